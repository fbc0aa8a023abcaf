"""Seeded stand-ins for measured records."""

from collections.abc import Callable, Iterator

import numpy as np

from cellspan.records import findings
from cellspan.records.record import BLOCK_SAMPLES, Samples
from cellspan.records.series import Series, default_max_gap_s
from cellspan.records.settings import RecordSettings, Synthetic
from cellspan.units import DAY_S, HOUR_S, SECOND_US, YEAR_DAYS, Floats

START_US = 1_735_689_600 * SECOND_US  # 1 January 2025
_START_WEEKDAY = 2  # from Monday
Shape = Callable[[Floats], tuple[Floats, ...]]
"""From seconds since the start to a block of each value column."""

# Frequency is a sum of random parts, each a standard deviation in Hz with a memory in seconds.
# They were fitted to the autocorrelation of Statnett's record of 1 to 11 January 2015, and of the
# German operators' record of 3 to 9 March 2025.
_PARTS = {
    "nordic": ((0.0196, 28), (0.0393, 2600)),
    "continental": ((0.0042, 4), (0.0172, 170), (0.0120, 20_000)),
}
_MARKET_HZ = 0.07  # Continental schedules change on the hour, while load changes smoothly
_MARKET_MEMORY_S = 260

_LATITUDE = np.radians(48)
_PEAK_SOLAR_KW = 5.0


def synthetic_series(settings: RecordSettings, synthetic: Synthetic) -> Series:
    makers = {"site": (_home, 300), "price": (_market, HOUR_S), "soc": (_vehicle, 300)}
    make, usual_step_s = makers.get(settings.kind, (_frequency, 1))
    step_us = round((settings.step_s or usual_step_s) * SECOND_US)
    count = max(round(synthetic.days * DAY_S * SECOND_US / step_us), 2)
    shape = make(settings, synthetic, step_us / SECOND_US)

    def samples() -> Iterator[Samples]:
        for start in range(0, count, BLOCK_SAMPLES):
            elapsed_us = np.arange(start, min(start + BLOCK_SAMPLES, count)) * step_us
            yield Samples(START_US + elapsed_us, shape(elapsed_us / SECOND_US))

    return Series(
        settings.kind,
        samples(),
        count,
        START_US,
        START_US + (count - 1) * step_us,
        step_us,
        default_max_gap_s(settings.kind, step_us),
        timezone="UTC",
        dated=True,
        nominal_hz=(settings.nominal_hz or 50) if settings.kind == "frequency" else None,
        synthetic=True,
        findings=[findings.synthetic_record(synthetic.area)],
    )


class _Wander:
    """An Ornstein-Uhlenbeck process of unit variance, exact at any step."""

    def __init__(self, seed: list[int], memory_s: float, step_s: float) -> None:
        self.random = np.random.default_rng(seed)
        self.kept = np.exp(-step_s / memory_s)
        self.state = self.kept * self.random.standard_normal(1)

    def next(self, count: int) -> Floats:
        from scipy.signal import lfilter

        noise = self.random.standard_normal(count)
        gain = np.sqrt(1 - self.kept**2)
        values, self.state = lfilter([gain], [1, -self.kept], noise, zi=self.state)
        return values


def _frequency(settings: RecordSettings, synthetic: Synthetic, step_s: float) -> Shape:
    parts = [
        (sd_hz, _Wander([synthetic.seed, index], memory_s, step_s))
        for index, (sd_hz, memory_s) in enumerate(_PARTS[synthetic.area])
    ]

    def shape(elapsed_s: Floats) -> tuple[Floats, ...]:
        deviation_hz = sum(sd_hz * part.next(len(elapsed_s)) for sd_hz, part in parts)
        if synthetic.area == "continental":
            deviation_hz += _market_hz(elapsed_s)
        return (np.round((settings.nominal_hz or 50) + deviation_hz, 3),)

    return shape


def _market_hz(elapsed_s: Floats) -> Floats:
    """A swell after each hour, and a smaller one after each quarter, that follow the day's load."""

    def swell(period_s: float) -> Floats:
        age = elapsed_s % period_s / (_MARKET_MEMORY_S / 2)
        return age * np.exp(1 - age)

    return _MARKET_HZ * np.sin(2 * np.pi * elapsed_s / DAY_S) * (swell(HOUR_S) + swell(900) / 8)


def _home(settings: RecordSettings, synthetic: Synthetic, step_s: float) -> Shape:
    """About 4,500 kWh of load a year, and 5 kW of panels in central Europe."""
    use, weather, cloud = (
        _Wander([synthetic.seed, index], memory_s, step_s)
        for index, memory_s in enumerate((1800, 2 * DAY_S, 1200))
    )
    load_scale, solar_scale = (
        sum(channel.scale for channel in settings.channels(role)) for role in ("load", "generation")
    )

    def shape(elapsed_s: Floats) -> tuple[Floats, ...]:
        count, hour = len(elapsed_s), elapsed_s % DAY_S / HOUR_S
        winter = np.cos(2 * np.pi * (elapsed_s / DAY_S + 10) / YEAR_DAYS)
        habit_kw = 0.25 + sum(
            peak_kw * np.exp(-(((hour - at) / width) ** 2))
            for peak_kw, at, width in ((0.4, 7.5, 1.2), (0.2, 13, 2), (0.7, 19, 2.4))
        )
        load_kw = habit_kw * (1 + 0.2 * winter) * np.exp(0.5 * use.next(count) - 0.08)
        clear = 1 / (1 + np.exp(-0.3 - 1.2 * weather.next(count) - 0.6 * cloud.next(count)))
        solar_kw = _PEAK_SOLAR_KW * _sun(hour, winter) * clear
        return load_scale * load_kw.round(3), solar_scale * solar_kw.round(3)

    return shape


def _sun(hour: Floats, winter: Floats) -> Floats:
    """The sine of its height, or 0 at night."""
    tilt = -np.radians(23.44) * winter
    sun = np.sin(_LATITUDE) * np.sin(tilt)
    sun -= np.cos(_LATITUDE) * np.cos(tilt) * np.cos(2 * np.pi * hour / 24)
    return sun.clip(min=0)


def _market(_settings: RecordSettings, synthetic: Synthetic, step_s: float) -> Shape:
    """About 80 per MWh: dear in the morning and evening, and at times negative in sun or wind."""
    wind, cloud, scarcity, noise = (
        _Wander([synthetic.seed, index], memory_s, step_s)
        for index, memory_s in enumerate((2 * DAY_S, DAY_S, DAY_S, 2 * HOUR_S))
    )

    def shape(elapsed_s: Floats) -> tuple[Floats, ...]:
        count, hour = len(elapsed_s), elapsed_s % DAY_S / HOUR_S
        winter = np.cos(2 * np.pi * (elapsed_s / DAY_S + 10) / YEAR_DAYS)
        is_weekend = (elapsed_s // DAY_S + _START_WEEKDAY) % 7 >= 5
        peaks = sum(
            size * np.exp(-(((hour - at) / width) ** 2))
            for size, at, width in ((35, 7.5, 2), (50, 19, 2.4))
        )
        price = 85 + peaks * np.exp(0.6 * scarcity.next(count)) - 18 * is_weekend
        price -= 130 * _sun(hour, winter) / (1 + np.exp(-cloud.next(count)))
        return ((price - 27 * wind.next(count) + 8 * noise.next(count)).round(2),)

    return shape


def _vehicle(_settings: RecordSettings, synthetic: Synthetic, _step_s: float) -> Shape:
    """A van that uses about half its charge from 7:00 to 17:00, but not on Sundays.

    It is charged back to 90 % between 19:00 and 23:00.
    """
    days = np.arange(int(synthetic.days) + 2)
    depths = np.random.default_rng(synthetic.seed).normal(0.5, 0.12, len(days)).clip(0.1, 0.8)
    depths[(days + _START_WEEKDAY) % 7 == 6] = 0

    def shape(elapsed_s: Floats) -> tuple[Floats, ...]:
        used = np.interp(elapsed_s % DAY_S / HOUR_S, [7, 17, 19, 23], [0, 1, 1, 0])
        return ((0.9 - used * depths[(elapsed_s // DAY_S).astype(int)]).round(4),)

    return shape
