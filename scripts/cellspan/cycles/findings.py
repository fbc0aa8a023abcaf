"""What repeating a duty, and bringing it together with a temperature record, can show."""

from typing import Literal

from cellspan.findings import LARGE, MODERATE, WHOLE, caveat, effect, note, warning
from cellspan.units import DAY_S, YEAR_DAYS
from cellspan.wording import duration, number, percent

Steering = Literal["site", "restored", "managed", "has a rule", "none"]
"""What steers a duty's SOC, or could."""
_CURES: dict[Steering, str] = {
    "site": "Raise `import_limit_kw`, or give the battery more energy or power.",
    "restored": "Raise `restore.power_kw`, `power_kw` or `energy_kwh`.",
    "managed": "Raise `power_kw` or `energy_kwh`, or sell less with `reserve_kw`.",
    "has a rule": (
        "Give the duty `management: operator` or `restore: true` to recharge it, or more energy "
        "or power."
    ),
    "none": "Give the duty `restore: true` to recharge it, or more energy or power.",
}


def _shortfall(unserved_share: float, steering: Steering) -> str:
    if steering == "site":
        return f"{percent(unserved_share)} of the energy above the import limit is not shaved"
    return f"{percent(unserved_share)} of the energy asked is not served"


@effect(lambda unserved_share: unserved_share)
@warning
def serves_little(unserved_share: float, at_first: float, steering: Steering) -> str:
    first = ""
    if at_first < 0.9 * unserved_share:
        first = (
            f" On the first pass, which lives off its starting charge, that is {percent(at_first)}."
        )
    return (
        f"As the record repeats, {_shortfall(unserved_share, steering)}, so the life is that of "
        f"a mostly idle battery.{first} {_CURES[steering]}"
    )


@effect(lambda unserved_share, at_first: unserved_share - at_first)
@caveat
def unbalanced_record(unserved_share: float, at_first: float, steering: Steering) -> str:
    return (
        f"The record does not balance: as it repeats, {_shortfall(unserved_share, steering)}. On "
        f"the first pass that is {percent(at_first)}, and the life is that of the repeats. "
        f"{_CURES[steering]}"
    )


@effect(WHOLE)
@warning
def site_battery_idle(unserved_share: float) -> str:
    return (
        f"The battery stands all but idle: it meets only {percent(1 - unserved_share)} of the "
        "site's surplus and deficit. Check that the site has both, and the units of its record "
        "and of `energy_kwh`."
    )


@effect(MODERATE)
@caveat
def settles_slowly(days: float) -> str:
    return (
        f"The record drifts so slowly that SOC takes {duration(days * DAY_S)} to reach the state "
        "that the life is computed for. Give the duty `restore: true` to hold it."
    )


@effect(lambda share: share)
@caveat
def closing_adds_throughput(seam_soc: float, share: float) -> str:
    move = "recharge" if seam_soc > 0 else "discharge"
    return (
        f"Repeating the record takes a {move} that was not measured, which adds {percent(share)} "
        f"to the throughput. Its SOC ends {number(100 * abs(seam_soc), 2)} points from where it "
        "began. Give a longer record, or cut it with `start` and `end` where SOC is alike."
    )


@note
def temperature_matched(own_share: float) -> str:
    text = "Temperature goes with the duty by season and time of day."
    if own_share == 1:
        return text
    return (
        f"{text} For the {percent(1 - own_share)} of its seasons that the duty does not cover, it "
        "goes by time of day alone."
    )


@note
def temperature_spread() -> str:
    return (
        "Every part of the duty meets every temperature, in proportion to its time. To match "
        "them by season and time of day, both need dates and the duty a whole day."
    )


@effect(lambda days: LARGE * (1 - days / YEAR_DAYS))
@caveat
def short_temperature_record(days: float) -> str:
    return (
        f"The temperature record is short: its {duration(days * DAY_S)} stand for the whole year. "
        "Give a year of it, or a typical year's weather."
    )
