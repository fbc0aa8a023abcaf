"""What a duty's settings and its first pass can show."""

import math
from dataclasses import dataclass

from cellspan.findings import LARGE, MODERATE, SMALL, WHOLE, caveat, effect, note, warning
from cellspan.units import DAY_S, HOUR_S, YEAR_DAYS
from cellspan.wording import duration, number, percent

FAR_FROM_SPOT = 20
_POWERS = {
    "power_kw": "power",
    "charge_power_kw": "charge power",
    "discharge_power_kw": "discharge power",
    "reserve_kw": "reserve",
}


def error_of_a_sample(days: float) -> float:
    """Roughly, of a year's mean from so many of its days: moderate for a month, and as 1/√n."""
    return min(MODERATE * math.sqrt(30 / days * max(1 - days / YEAR_DAYS, 0)), WHOLE)


def _price(key: str) -> str:
    """Such as "import price" for `prices.import_per_kwh`."""
    return f"{key.removeprefix('prices.').partition('_per_')[0].replace('_', ' ')} price"


@effect(error_of_a_sample)
@caveat
def short_record(days: float) -> str:
    return (
        f"The record is short: {duration(days * DAY_S)}, or {percent(days / YEAR_DAYS)} of a year. "
        "It is repeated as if all seasons were alike."
    )


@note
def service_of_another_grid(service: str) -> str:
    return f"{service} is a 50 Hz service, applied around 60 Hz."


@effect(SMALL)
@caveat
def cycle_does_not_fit(ramps_h: float, period_h: float) -> str:
    return (
        f"At its rates the cycle takes {number(ramps_h)} h, which does not fit its period of "
        f"{number(period_h)} h. The rates count as stress only."
    )


@effect(WHOLE)
@warning
def implausible_size(key: str, power_kw: float, energy_kwh: float) -> str:
    return (
        f"The battery's size is implausible: at a {_POWERS[key]} of {number(power_kw)} kW, its "
        f"{number(energy_kwh)} kWh would last {duration(energy_kwh / power_kw * HOUR_S)}. Check "
        f"`{key}` and `energy_kwh`: 1 MW is 1000 kW, and 1 MWh is 1000 kWh."
    )


@effect(lambda reserve_kw, power_kw: 1 - power_kw / reserve_kw)
@warning
def reserve_above_power(reserve_kw: float, power_kw: float) -> str:
    return (
        f"The {number(reserve_kw)} kW of reserve sold is far above the {number(power_kw)} kW that "
        "the battery can deliver. Check `reserve_kw` and `power_kw`: 1 MW is 1000 kW."
    )


@effect(WHOLE)
@warning
def implausible_standby(standby_kw: float, energy_kwh: float) -> str:
    return (
        f"A standby draw of {number(standby_kw)} kW alone would empty the battery in "
        f"{duration(energy_kwh / standby_kw * HOUR_S)}. Check `standby_kw`: 10 W is 0.01 kW."
    )


@dataclass(frozen=True)
class Lack:
    key: str
    """A field of `Size`."""
    have: float
    need: float


@effect(WHOLE)
@caveat
def does_not_qualify(service: str, lacking: list[Lack], soc_window: float) -> str:
    told = []
    for lack in lacking:
        have, need = number(lack.have, 4), number(lack.need, 4)
        if lack.key == "usable_kwh":
            whole = math.ceil(round(lack.need / soc_window, 6) * 10) / 10
            told.append(
                f"{need} kWh usable, which takes `energy_kwh: {whole:.10g}`, and has {have}"
            )
        else:
            told.append(f"{need} kW of {_POWERS[lack.key]}, and has {have}")
    return (
        f"The battery does not qualify for {service}, even when new. It needs {'; '.join(told)}. "
        "Give it more, or sell less with `reserve_kw`."
    )


@effect(lambda share: MODERATE * share)
@caveat
def prices_of_another_year(key: str, share: float) -> str:
    return (
        f"For {percent(share)} of the record, the {_price(key)} is that of the same date in "
        "another year. Those days had other weather and fell on other weekdays."
    )


@effect(lambda share: share)
@caveat
def prices_held(key: str, skipped_s: float, share: float) -> str:
    return (
        f"The {_price(key)} has gaps of {duration(skipped_s)} in all, or {percent(share)} of its "
        "record. Through them the last price holds."
    )


@effect(SMALL)
@caveat
def management_energy_is_free(bought_kwh: float, sold_kwh: float) -> str:
    return (
        "The energy that keeps the battery charged is taken to be free. Beside its service it "
        f"draws {number(bought_kwh)} kWh and gives back {number(sold_kwh)} kWh. To price that, add "
        "`import_per_kwh` to its `prices`."
    )


@effect(WHOLE)
@warning
def implausible_price(key: str, per_kwh: float) -> str:
    return (
        f"The {_price(key)} of {number(per_kwh)} a kWh is over {FAR_FROM_SPOT} times the record's "
        f"usual price. Check `prices.{key}`: 20 a MWh is 0.02 a kWh."
    )


@effect(LARGE)
@caveat
def real_time_prices_foreseen(step_s: float) -> str:
    return (
        f"The revenue takes foresight that no trader has: prices in steps of {duration(step_s)} "
        "are mostly set in real time. For a revenue that needs none, give `foresight: past-days`."
    )


@note
def load_is_foreseen() -> str:
    return (
        "The controller knows the site's load and generation as far ahead as it plans. A real "
        "one has only forecasts of them, and saves less."
    )
