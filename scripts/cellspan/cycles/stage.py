"""Cycles: the stress of a duty as it repeats, at each state of health that a lifetime needs."""

from cellspan.cycles.settings import CyclesSettings
from cellspan.stage import Stage


def _further_counting(counting: CyclesSettings) -> object:
    """Each further counting of a duty has its own file, so a new lifetime leaves the rest alone."""
    asked = counting.sohs, float(counting.min_depth), counting.temperature_record
    if counting.heating:
        return *asked, counting.heating.model_dump(), counting.air_c
    return None if asked == ((1,), 0, None) else asked


def _battery_mb(counting: CyclesSettings) -> float:
    """Temperatures make for many more bins, and prices for plans."""
    is_priced = counting.duty.prices or counting.duty.goes_by_price
    return 2 if counting.temperature_record or counting.heating or is_priced else 1


STAGE = Stage(
    name="cycles",
    settings=CyclesSettings,
    result="cellspan.cycles.result:CycleCount",
    function="cellspan.cycles.count:count_duties",
    report="cellspan.cycles.report:REPORT",
    rehearsal="cellspan.cycles.rehearsal:rehearse",
    is_section=False,
    takes_many=True,
    cheap=True,
    points_per_job=300,
    batteries=lambda counting: len(counting.sohs),
    battery_mb=_battery_mb,
    variant=_further_counting,
)
