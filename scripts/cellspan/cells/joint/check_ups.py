"""Check-ups under constant conditions, and what the joint model predicts for them.

A table of check-ups has `days`, `efc` in new capacities, and the STRESSES. To be fitted, it also
has `soh`, `condition` and `cell`.
"""

import numpy as np
import pandas as pd

from cellspan.cells.joint.corrections import NO_CORRECTIONS, Corrections
from cellspan.cells.joint.curve import (
    FIRST_CHECK_ERROR_SOH,
    SMALL_LOSS,
    Course,
    Estimate,
    best_loss,
    calendar_exposure,
    course_of,
    cycling_exposure,
    worst_loss,
)
from cellspan.cells.joint.factors import calendar_factors, cycling_factors
from cellspan.units import YEAR_DAYS, Floats

STRESSES = ("temperature_c", "depth", "mean_soc", "charge_c", "discharge_c")


class Histories:
    """Like a `cycle` duty, a cycle test is taken to spend half its time at each end."""

    def __init__(self, check_ups: pd.DataFrame) -> None:
        self.stresses = [check_ups[name].to_numpy(float) for name in STRESSES]
        temperature_c, depth, mean_soc, *_ = self.stresses
        socs = mean_soc - depth / 2, mean_soc + depth / 2
        self.ends = [(temperature_c, soc.clip(0, 1)) for soc in socs]
        self._at_ends = [calendar_factors(*end) for end in self.ends]
        self._cycling = cycling_factors(*self.stresses)
        self._years = check_ups["days"].to_numpy(float) / YEAR_DAYS
        self._efc = check_ups["efc"].to_numpy(float)

    def moments(self, coefficients: Floats) -> tuple[list[Floats], Floats]:
        """Those of the time at each end and those of the cycles, before any correction."""
        at_ends = [
            factors * calendar_exposure(coefficients, factors, self._years / 2)
            for factors in self._at_ends
        ]
        return at_ends, self._cycling * cycling_exposure(coefficients, self._cycling, self._efc)

    def course(self, coefficients: Floats, corrections: Corrections = NO_CORRECTIONS) -> Course:
        at_ends, in_use = self.moments(coefficients)
        calendar = sum(
            moments * corrections.calendar.pace(*end)
            for moments, end in zip(at_ends, self.ends, strict=True)
        )
        cycling = in_use * corrections.cycling.pace(*self.stresses)
        return course_of(coefficients, np.vstack([calendar, cycling]))


def predict(
    estimate: Estimate, check_ups: pd.DataFrame, *, with_noise: bool = True
) -> pd.DataFrame:
    """`soh`, `soh_low` and `soh_high`. With noise, the band is that of a laboratory's reading."""
    course = Histories(check_ups).course(estimate.mean, estimate.corrections)
    variance = course.variance(estimate)
    if with_noise:
        of_first = FIRST_CHECK_ERROR_SOH / np.hypot(course.loss, SMALL_LOSS)
        variance += np.where(course.loss > 0, estimate.spreads.noise**2 + of_first**2, 0)
    columns = {
        "soh": 1 - course.loss.clip(max=1),
        "soh_low": 1 - worst_loss(course.stretched, variance, course.knee_spread),
        "soh_high": 1 - best_loss(course.stretched, variance),
    }
    return pd.DataFrame(columns, check_ups.index)
