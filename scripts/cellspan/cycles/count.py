"""The cycles stage: histograms of a duty as it repeats, at each state of health asked for."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cellspan.cycles.climate import Climate
from cellspan.cycles.tally import NO_TEMPERATURE, Tally
from cellspan.duty.clock import Clock
from cellspan.duty.operation import Energy, blocks_with_progress, by_record, start_operation
from cellspan.duty.simulate import SHORT_RECORD_DAYS
from cellspan.records.record import Record
from cellspan.store.result import Result
from cellspan.study.cycles import CyclesSettings
from cellspan.study.duties import Cycle
from cellspan.units import DAY_S

Case = tuple[CyclesSettings, Mapping[str, Any]]


class _Level(NamedTuple):
    cycles: pd.DataFrame
    dwell: pd.DataFrame
    energy: Energy


def count_duties(cases: Sequence[Case]) -> list[Result]:
    """Inputs: `duty` (its first pass), and `record` and `temperature_record` where it has them."""
    return by_record(cases, _count_together)


def _count_together(cases: Sequence[Case]) -> list[Result]:
    record, temperature = (cases[0][1].get(key) for key in ("record", "temperature_record"))
    climate = temperature and Climate(temperature, record)
    if record is None:
        levels = [_one_day(c.duty.cycle, c.min_depth) for c, _ in cases if c.duty.cycle]
    else:
        levels = _second_pass(record, cases, climate)
    in_order = iter(levels)
    return [
        _result({soh: next(in_order) for soh in settings.sohs}, inputs["duty"], climate)
        for settings, inputs in cases
    ]


def _second_pass(record: Record, cases: Sequence[Case], climate: Climate | None) -> list[_Level]:
    """The record repeats, so each battery starts from the SOC at which its first pass ended."""
    runs = [(c, inputs["duty"].facts, soh) for c, inputs in cases for soh in c.sohs]
    first_passes = {
        index: start_operation(c.duty, record, soh)
        for index, (c, _, soh) in enumerate(runs)
        if soh < 1  # the duty stage has made the new battery's
    }
    for block in blocks_with_progress(record, "simulating as it ages") if first_passes else ():
        for operation in first_passes.values():
            operation.advance(block)

    days, passes = Clock(DAY_S), []
    for index, (c, new, soh) in enumerate(runs):
        soc = first_passes[index].soc if soh < 1 else new["soc_end"]
        tally = Tally(days, c.min_depth, new["soc_resolution"])
        passes.append((start_operation(c.duty, record, soh, soc), tally))
    first_passes.clear()
    for block in blocks_with_progress(record, "counting cycles"):
        days.advance(block.duration_s)
        celsius = climate.during(block) if climate and climate.is_aligned else NO_TEMPERATURE
        for operation, tally in passes:
            tally.add(operation.advance(block), block.duration_s, celsius, operation.follows_gap)
    return [_Level(*tally.close(operation.soc), operation.energy) for operation, tally in passes]


def _one_day(cycle: Cycle, min_depth: float) -> _Level:
    row = cycle.model_dump(exclude={"per_day"}) | {"temperature_c": np.nan, "count": cycle.per_day}
    ends = cycle.mean_soc + np.array([-0.5, 0.5]) * cycle.depth
    dwell = pd.DataFrame({"soc": ends.clip(0, 1), "temperature_c": np.nan, "days": 0.5})
    return _Level(pd.DataFrame([row], dtype=float)[[cycle.depth > min_depth]], dwell, Energy())


def _result(levels: dict[float, _Level], duty: Result, climate: Climate | None) -> Result:
    cycles, dwell = (
        pd.concat([getattr(level, name).assign(soh=soh) for soh, level in levels.items()])
        for name in ("cycles", "dwell")
    )
    result = Result(facts=duty.facts)
    if climate and climate.is_aligned:
        result.notes.append("Temperature goes with the duty by the clock.")
    elif climate:
        cycles, dwell = climate.spread(cycles, "count"), climate.spread(dwell, "days")
        result.notes.append(
            "The temperature record tells of another time than the duty, so every part of the "
            "duty meets every temperature, in proportion to its time."
        )
    if climate and climate.days < SHORT_RECORD_DAYS:
        result.caveats.append(f"The temperature record is short: {climate.days:.3g} days.")
    energy = [
        {"soh": soh, "asked_kwh": level.energy.asked_kwh, "unserved_kwh": level.energy.unserved_kwh}
        for soh, level in levels.items()
    ]
    result.tables = {
        "cycles": cycles.reset_index(drop=True),
        "dwell": dwell.reset_index(drop=True),
        "levels": pd.DataFrame(energy, dtype=float),
    }
    new = levels[1.0]
    result.summary = {
        "days": new.dwell["days"].sum(),
        "cycles": new.cycles["count"].sum(),
        "efc": (new.cycles["count"] * new.cycles["depth"]).sum(),
    }
    return result
