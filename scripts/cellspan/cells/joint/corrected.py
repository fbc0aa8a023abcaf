"""The curve of some check-ups with its corrections still open, as a regression needs it."""

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from cellspan.cells.joint.check_ups import STRESSES, Histories
from cellspan.cells.joint.corrections import (
    CALENDAR_STEPS,
    CYCLING_STEPS,
    Correction,
    Corrections,
    likeness,
)
from cellspan.cells.joint.curve import SMALL_LOSS, Course, Estimate, course_of
from cellspan.cells.joint.factors import CALENDAR, COEFFICIENTS, THROUGHPUT_POWER, TIME_POWER
from cellspan.units import Floats

MOST_CONDITIONS = 100
"""For each term. Those between them are corrected as their neighbours are."""


class _Process:
    """One term's Gaussian process at the tested conditions, as a sum of standard normal parts."""

    def __init__(self, conditions: Floats, steps: Floats, sd: float) -> None:
        distinct = np.unique(conditions.round(3), axis=0)
        self._tested = distinct[:: 1 + len(distinct) // (MOST_CONDITIONS + 1)]
        self._steps, self.size = steps, len(self._tested)
        among = likeness(self._tested, self._tested, steps) + 1e-4 * np.eye(self.size)
        self._to_weights = sd * np.linalg.inv(np.linalg.cholesky(among)).T

    def parts_at(self, *stresses: Floats) -> Floats:
        """A row for each part."""
        return (likeness(np.column_stack(stresses), self._tested, self._steps) @ self._to_weights).T

    def correction(self, parts: Floats) -> Correction:
        return Correction(self._steps, np.column_stack([self._tested, self._to_weights @ parts]))


class CorrectedHistories:
    """Its unknowns are the COEFFICIENTS, then the parts of the calendar and cycling processes.

    The processes are of the logarithm of loss, with `spread` as their standard deviation. Were
    they of the pace, the fit would raise the powers to make large corrections cheap.
    """

    def __init__(self, check_ups: pd.DataFrame, spread: float) -> None:
        self._histories = Histories(check_ups)
        conditions = check_ups.groupby("condition")[list(STRESSES)].mean()
        is_stored = conditions["depth"] == 0
        stored = conditions.loc[is_stored, ["temperature_c", "mean_soc"]].to_numpy(float)
        self._calendar = _Process(stored, CALENDAR_STEPS, spread)
        self._cycling = _Process(conditions[~is_stored].to_numpy(float), CYCLING_STEPS, spread)
        self._at_ends = [self._calendar.parts_at(*end) for end in self._histories.ends]
        self._in_use = self._cycling.parts_at(*self._histories.stresses)

    def widened(self, estimate: Estimate) -> Estimate:
        """Over all the unknowns."""
        size = self._calendar.size + self._cycling.size
        mean = np.append(estimate.mean, np.zeros(size))
        return Estimate(mean, block_diag(estimate.covariance, np.eye(size)), estimate.spreads)

    def parted(self, unknowns: Floats) -> tuple[Floats, Corrections]:
        coefficients, calendar, cycling = self._split(unknowns)
        time_power, throughput_power = _powers(coefficients)
        return coefficients, Corrections(
            self._calendar.correction(calendar / time_power),
            self._cycling.correction(cycling / throughput_power),
        )

    def course(self, unknowns: Floats) -> Course:
        """Its gradient has a row for each unknown."""
        coefficients, calendar, cycling = self._split(unknowns)
        time_power, throughput_power = _powers(coefficients)
        plain_ends, plain_use = self._histories.moments(coefficients)
        ends = [
            moments * np.exp(calendar @ parts / time_power)
            for moments, parts in zip(plain_ends, self._at_ends, strict=True)
        ]
        in_use = plain_use * np.exp(cycling @ self._in_use / throughput_power)
        moments = np.vstack([sum(ends), in_use])
        course = course_of(coefficients, moments)

        at_rest = sum(end[0] * parts for end, parts in zip(ends, self._at_ends, strict=True))
        per_loss = 1 / np.hypot(course.loss, SMALL_LOSS)
        of_calendar = per_loss * course.calendar_loss * at_rest / moments[CALENDAR][0]
        of_cycling = per_loss * course.cycling_loss * self._in_use
        gradient = np.vstack([course.gradient, of_calendar, of_cycling])
        gradient[TIME_POWER] -= calendar @ of_calendar
        gradient[THROUGHPUT_POWER] -= cycling @ of_cycling
        return Course(course.calendar_loss, course.cycling_loss, gradient)

    def _split(self, unknowns: Floats) -> list[Floats]:
        return np.split(unknowns, [len(COEFFICIENTS), len(COEFFICIENTS) + self._calendar.size])


def _powers(coefficients: Floats) -> Floats:
    return np.exp(coefficients[[TIME_POWER, THROUGHPUT_POWER]])
