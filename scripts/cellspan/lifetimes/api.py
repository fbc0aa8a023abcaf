"""Lifetimes, for a notebook or a script."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from cellspan.cells.result import FittedCell
from cellspan.cycles.stage import STAGE as CYCLES
from cellspan.duties.result import Duty
from cellspan.duties.settings import DutySettings
from cellspan.lifetimes.result import Lifetime
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.lifetimes.stage import STAGE
from cellspan.records.frames import Table
from cellspan.records.record import Record
from cellspan.run.single import Keys, compute, computed_by, prepare
from cellspan.store.outcome import Outcome
from cellspan.study.messages import parse

__all__ = ["Lifetime", "predict_lifetime"]


def _count_and_age(keys: Keys) -> Outcome:
    settings, inputs = prepare(STAGE, keys)
    assert isinstance(settings, LifetimeSettings)
    weather = {key: inputs.pop(key) for key in {"temperature_record"} & set(inputs)}
    counted = {}
    for duty_key, cycles_key in settings.duty_keys().items():
        duty = inputs.pop(duty_key)
        assert isinstance(duty, Duty)
        needed = settings.cycles_needed(parse(DutySettings, duty.settings), duty.kind)
        counted[cycles_key] = compute(CYCLES, needed, {"duty": duty, **duty.inputs, **weather})
    return compute(STAGE, settings, counted | inputs)


@computed_by(_count_and_age)
def predict_lifetime(
    duty: Duty,
    *,
    then: Sequence[Mapping[str, float | Duty]] | Mapping[str, float | Duty] | None = None,
    cell: str | FittedCell | Mapping[str, Any] = "naumann-lfp",
    temperature_c: float = 25.0,
    temperature_record: Record | Table | None = None,
    heating: Mapping[str, float] | None = None,
    start_soh: float = 1.0,
    end_of_life_soh: float = 0.8,
    ends_with_qualification: bool = False,
    fade_feedback: bool = True,
    feedback_step: float = 0.05,
    min_depth: float = 0.0,
    horizon_years: float = 100.0,
    capacity_checks: Sequence[Mapping[str, float]]
    | str
    | os.PathLike[str]
    | Mapping[str, Any]
    | Table
    | None = None,
) -> Lifetime:
    """How long a cell lasts on a duty that repeats, and what wears it.

    Parameters
    ----------
    duty
        What `simulate_duty` returned.
    then
        The duties that follow it, as in `[{"from_years": 5, "duty": trade}]`.
    cell
        A cell's name, what `fit_cell` returned, or `{"model": ..., <coefficient>: ...}`.
    temperature_c
        The cell's temperature, if it is constant. Under `heating`, the air's [°C].
    temperature_record
        A record of temperature or a dated Series in °C, in place of `temperature_c`.
    heating
        The cells' own heat: `rise_c_at_1c`, `time_constant_min` and `cooling_setpoint_c`.
    start_soh
        Below 1, the battery starts as if it had aged to this on the same duty [0 to 1].
    end_of_life_soh
        Life ends at this share of the new capacity [0 to 1].
    ends_with_qualification
        Life ends sooner, if fade leaves less energy than the rule of the duty's service asks.
    fade_feedback
        Simulate the duty again as capacity shrinks. No effect on a cycle or a measured SOC.
    feedback_step
        The fall in SOH between those simulations [0 to 1]. Stress is interpolated between them.
    min_depth
        Cycles no deeper than this are taken for noise, and left out [0 to 1].
    horizon_years
        Life is sought up to this age [years].
    capacity_checks
        This battery's own, as in `[{"years": 2.1, "soh": 0.94}]`, a DataFrame or a file. They
        move and narrow its band, so the cell must have one.
    """
