"""The cycles stage: histograms of a duty as it repeats, at each state of health asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NotRequired, TypedDict

import numpy as np
import pandas as pd

from cellspan.cycles import climate, findings
from cellspan.cycles.heating import Heater
from cellspan.cycles.loads import heated_cycle
from cellspan.cycles.repeats import Level, count_measured, count_simulated
from cellspan.cycles.result import CycleCount
from cellspan.cycles.settings import AS_NEW, CyclesSettings
from cellspan.cycles.weather import shares_of_time
from cellspan.duties.result import Duty
from cellspan.duties.settings import Cycle, DutySettings
from cellspan.duties.sharing import by_record
from cellspan.duties.simulate import SHORT_RECORD_DAYS
from cellspan.duties.tariff import tariff_of
from cellspan.findings import Finding
from cellspan.records.record import Record
from cellspan.study import catalogue
from cellspan.units import YEAR_DAYS

LITTLE_SERVED = 0.5
NEXT_TO_NOTHING_SERVED = 0.02
NOTABLY_MORE_UNSERVED = 0.05
NOTABLE_SEAM_SHARE = 0.05


class CyclesInputs(TypedDict):
    duty: Duty
    record: NotRequired[Record]
    temperature_record: NotRequired[Record]
    as_new: NotRequired[CycleCount]


Question = tuple[CyclesSettings, CyclesInputs]


@dataclass(frozen=True)
class _Climate:
    matches: Sequence[climate.Match | None]
    """A pass for each. None is a pass with no temperature in its steps."""
    shares: pd.DataFrame | None
    findings: list[Finding]


def count_duties(questions: Sequence[Question]) -> list[CycleCount]:
    return by_record(questions, _count_together, lambda question: question[0].duty.is_managed)


def _count_together(questions: Sequence[Question]) -> list[CycleCount]:
    _, shared = questions[0]
    record, temperature = shared.get("record"), shared.get("temperature_record")
    met = _climate(temperature, record) if temperature else _Climate([None], None, [])
    asked = [_still_to_count(settings, inputs) for settings, inputs in questions]
    if met.shares is not None:
        asked = [_before_the_air(settings) for settings in asked]
    if record is None:
        counted = [[_one_day(one.duty.cycle, one)] for one in asked if one.duty.cycle]
    elif record.kind == "soc":
        resolution = shared["duty"].soc_resolution
        counted = count_measured(record, asked, resolution, met.matches)
    else:
        tariffs = [tariff_of(settings.duty, inputs) for settings, inputs in questions]
        counted = count_simulated(record, asked, tariffs, met.matches)
    return [
        _extended(inputs[AS_NEW], levels)
        if AS_NEW in inputs
        else _result(settings, inputs["duty"], levels, met)
        for (settings, inputs), levels in zip(questions, counted, strict=True)
    ]


def _still_to_count(settings: CyclesSettings, inputs: CyclesInputs) -> CyclesSettings:
    if AS_NEW not in inputs:
        return settings
    return settings.model_copy(update={"sohs": settings.sohs[1:]})


def _climate(temperature: Record, record: Record | None) -> _Climate:
    days = temperature.days
    short = [findings.short_temperature_record(days)] if days < SHORT_RECORD_DAYS else []
    if record is None or not climate.can_match(temperature, record):
        return _Climate(
            [None], shares_of_time(temperature), [findings.temperature_spread(), *short]
        )
    matches, own_share = climate.matches(temperature, record)
    return _Climate(matches, None, [findings.temperature_matched(own_share), *short])


def _before_the_air(settings: CyclesSettings) -> CyclesSettings:
    """Where the duty is to meet every temperature, its rise alone is counted, with no cooling."""
    if settings.heating is None:
        return settings
    return settings.model_copy(update={"heating": settings.heating.uncooled(), "air_c": 0.0})


def _one_day(cycle: Cycle, settings: CyclesSettings) -> Level:
    row = cycle.model_dump(exclude={"per_day"}) | {"temperature_c": np.nan, "count": cycle.per_day}
    dwell = pd.DataFrame({"soc": cycle.ends, "temperature_c": np.nan, "days": 0.5})
    if settings.heating:
        own, dwell = heated_cycle(cycle, Heater(settings.heating, settings.air_c))
        row |= own
    return Level(1.0, pd.DataFrame([row], dtype=float)[[cycle.depth > settings.min_depth]], dwell)


def _result(settings: CyclesSettings, duty: Duty, levels: list[Level], met: _Climate) -> CycleCount:
    new = levels[0]
    histogram, dwell, totals = _tables(levels)
    return CycleCount(
        days=float(new.dwell["days"].sum()),
        cycles=float(new.cycles["count"].sum()),
        efc=float((new.cycles["count"] * new.cycles["depth"]).sum()),
        histogram=histogram,
        dwell=dwell,
        levels=totals,
        temperatures=met.shares,
        kind=duty.kind,
        soc_resolution=duty.soc_resolution,
        qualifies=duty.qualifies,
        qualifies_to_soh=duty.qualifies_to_soh,
        energy_kwh=settings.duty.energy_kwh,
        findings=[*_on_repeating(settings, duty, new), *met.findings],
    )


def _extended(new: CycleCount, aged: list[Level]) -> CycleCount:
    pairs = zip((new.histogram, new.dwell, new.levels), _tables(aged), strict=True)
    histogram, dwell, totals = (pd.concat(pair, ignore_index=True) for pair in pairs)
    return replace(new, histogram=histogram, dwell=dwell, levels=totals)


def _tables(levels: list[Level]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    return (
        pd.concat([one.cycles.assign(soh=one.soh) for one in levels], ignore_index=True),
        pd.concat([one.dwell.assign(soh=one.soh) for one in levels], ignore_index=True),
        pd.DataFrame(map(_totals, levels), dtype=float),
    )


def _totals(level: Level) -> dict[str, float]:
    row = {"soh": level.soh, "asked_kwh": level.asked_kwh, "unserved_kwh": level.unserved_kwh}
    if money := level.money:
        row |= {key: getattr(money, key) for key in ("revenue", "charging_cost", "delivered_kwh")}
        if money.forgone_income is not None:
            row["revenue_if_qualified"] = money.revenue + money.forgone_income
    return row


def _on_repeating(settings: CyclesSettings, duty: Duty, new: Level) -> Iterator[Finding]:
    """How the duty, repeated, differs from the one pass that the user knows."""
    kind, service = duty.kind, settings.duty.service
    steering = _steering(settings.duty, kind)
    unserved, at_first = new.unserved_share, duty.unserved_share
    if kind == "site" and service != "peak-shaving":  # covering a part of the load is no failure
        if 1 - unserved < NEXT_TO_NOTHING_SERVED:
            yield findings.site_battery_idle(unserved)
    elif 1 - unserved < LITTLE_SERVED:
        yield findings.serves_little(unserved, at_first, steering)
    elif unserved > at_first + NOTABLY_MORE_UNSERVED:
        yield findings.unbalanced_record(unserved, at_first, steering)
    if new.settling_days > YEAR_DAYS:
        yield findings.settles_slowly(new.settling_days)
    added_efc = abs(new.seam_soc) / 2
    if kind == "soc" and added_efc > NOTABLE_SEAM_SHARE * duty.efc > 0:
        share = added_efc / duty.efc
        yield findings.closing_adds_throughput(new.seam_soc, share)


def _steering(duty: DutySettings, kind: str) -> findings.Steering:
    if kind == "site":
        return "site"
    if duty.restore or duty.is_managed:
        return "restored" if duty.restore else "managed"
    return "has a rule" if duty.service in catalogue.names("services") else "none"
