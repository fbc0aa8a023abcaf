"""A record in words."""

from collections.abc import Iterable

import pandas as pd

from cellspan.records.dates import zone_in_words
from cellspan.records.record import Record
from cellspan.report.part import Headline, Measure, StageReport
from cellspan.study.stamps import zone_of
from cellspan.units import DAY_S
from cellspan.wording import duration, number

QUANTITIES = {
    "frequency_hz": ("Frequency", "Hz"),
    "signal": ("Signal", "−1 to 1"),
    "power_kw": ("Power", "kW"),
    "soc": ("SOC", "%"),
    "net_load_kw": ("Load less generation", "kW"),
    "temperature_c": ("Temperature", "°C"),
    "price_per_mwh": ("Price", "per MWh"),
}


def quantity_of(record: Record) -> tuple[str, str, float]:
    """Its words, its unit, and the factor that brings its values to that."""
    words, unit = QUANTITIES[record.quantity]
    if record.currency:
        unit = unit.replace("per ", f"{record.currency}/")
    return words, unit, 100 if unit == "%" else 1


def on_own_clock(record: Record, times: Iterable[str]) -> pd.DatetimeIndex:
    in_utc = pd.DatetimeIndex(pd.to_datetime(times, format="ISO8601", utc=True))
    return in_utc.tz_convert(zone_of(record.timezone)).tz_localize(None)


def answer(record: Record) -> str:
    words, unit, factor = quantity_of(record)
    unit = "" if " to " in unit else f" {unit}"
    samples = "synthetic samples" if record.synthetic else "samples"
    step = f"{record.step_s:g} s" if record.step_s < 120 else duration(record.step_s)
    span = f", {_dates(record)}" if record.dated else ""
    low, high, mean = (number(factor * value, 5) for value in (record.min, record.max, record.mean))
    return (
        f"{record.sample_count:,} {samples}, {step} apart, over "
        f"{_length(record)}{span}. "
        f"{words} runs from {low} to {high}{unit}, with a mean of {mean}{unit}."
    )


def headline(record: Record) -> Headline:
    span = _dates(record) if record.dated else ""
    figure, unit = _length(record).split()
    return Headline(figure, unit, span, f"{record.sample_count:,} samples")


def _length(record: Record) -> str:
    return f"{number(record.days)} days" if record.days >= 2 else duration(record.days * DAY_S)


def _dates(record: Record) -> str:
    first, last = on_own_clock(record, [record.start, record.end])
    return f"{first:%Y-%m-%d} to {last:%Y-%m-%d} ({zone_in_words(record.timezone)})"


REPORT = StageReport[Record](
    title="Records",
    noun="Record",
    headline=headline,
    answer=answer,
    measure=Measure(lambda record: record.sd, "standard deviation"),
    columns=("samples", "step_s", "start", "end", "missing_s", "mean", "min", "max"),
)
