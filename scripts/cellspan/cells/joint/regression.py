"""From check-ups and a prior to an estimate of the coefficients and of the spreads around them.

Check-ups are not independent: those of one condition share a deviation from the curve, and those
of one cell another. Damped Gauss-Newton steps for the coefficients alternate with restricted
likelihood for the spreads. A condition far off the rest, as one with a knee, is weighted down as
Student's t would.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from cellspan.cells.joint.check_ups import Histories
from cellspan.cells.joint.corrected import CorrectedHistories
from cellspan.cells.joint.curve import (
    FIRST_CHECK_ERROR_SOH,
    SMALL_LOSS,
    USUAL_SPREADS,
    Course,
    Estimate,
    Spreads,
    correlation,
    stretch,
)
from cellspan.units import Floats, Ints

CHECK_UPS_PER_CELL = 8
MOST_IN_A_CONDITION = 240
DEGREES_OF_FREEDOM = 8
ROUNDS, MOST_STEPS = 3, 50
LEAST_NOISE = 0.08
"""With less, the many early check-ups steer the fit."""
SPREADS_LOG_SD = 0.5
POWER_SPREAD = 0.15
"""Each condition comes to its latest loss by a power of its own, so early check-ups tell less."""


def regress(
    check_ups: pd.DataFrame,
    prior: Estimate,
    *,
    spreads: Spreads | None = None,
    field_error_soh: float = 0.0,
) -> Estimate:
    """The spreads are fitted, unless they are given.

    With a `field_error_soh`, each test errs by that much, and a battery's all by as much again.
    """
    kept = _thinned(check_ups)
    return _Regression(kept, Histories(kept), prior, field_error_soh).estimate(spreads)


def regress_with_corrections(
    check_ups: pd.DataFrame, prior: Estimate, *, spreads: Spreads | None = None
) -> Estimate:
    """The band keeps the width that the plain form earns, as far from any test it is that form."""
    plain, kept = regress(check_ups, prior, spreads=spreads), _thinned(check_ups)
    histories = CorrectedHistories(kept, plain.spreads.condition)
    whole = _Regression(kept, histories, histories.widened(prior), 0.0).estimate(plain.spreads)
    mean, corrections = histories.parted(whole.mean)
    return replace(plain, mean=mean, corrections=corrections)


def _thinned(check_ups: pd.DataFrame) -> pd.DataFrame:
    """Neighbouring check-ups tell little apart, and the work goes as the cube of their number."""
    aged = check_ups[check_ups["days"] > 0].sort_values("days", kind="stable", ignore_index=True)
    by_condition: dict[object, list[Ints]] = {}
    for (condition, _), rows in aged.groupby(["condition", "cell"]).indices.items():
        by_condition.setdefault(condition, []).append(rows)
    kept = []
    for cells in by_condition.values():
        per_cell = min(max(MOST_IN_A_CONDITION // len(cells), 1), CHECK_UPS_PER_CELL)
        for cell in _evenly(len(cells), MOST_IN_A_CONDITION):
            kept.append(cells[cell][_evenly(len(cells[cell]), per_cell)])
    return aged.iloc[np.concatenate(kept)].reset_index(drop=True)


def _evenly(count: int, most: int) -> Ints:
    """Places among so many, the last always among them."""
    return np.unique(np.linspace(count - 1, 0, min(most, count)).round().astype(np.int64))


@dataclass
class _Conditions:
    """Conditions with equally many check-ups, so that their matrices can be stacked."""

    rows: Ints
    over_time: Floats
    log_age: Floats
    """Of each check-up, over its condition's latest."""
    is_same_cell: Floats
    weights: Floats

    def covariances(self, course: Course, spreads: Spreads, field_error_soh: float) -> Floats:
        alone = np.eye(self.rows.shape[1])
        shares = spreads.condition**2 + spreads.cell**2 * self.is_same_cell
        relative = self.over_time * shares + _outer(POWER_SPREAD * self.log_age)
        ageing = _outer(course.per_share[self.rows]) * relative
        per_soh = _outer(1 / np.hypot(course.loss[self.rows], SMALL_LOSS))
        readings = spreads.noise**2 * alone + FIRST_CHECK_ERROR_SOH**2 * per_soh * self.is_same_cell
        in_field = field_error_soh**2 * per_soh * (self.is_same_cell + alone)
        return (ageing + readings) / self.weights[:, None, None] + in_field


def _outer(vectors: Floats) -> Floats:
    return vectors[:, :, None] * vectors[:, None, :]


class _Regression:
    def __init__(
        self,
        check_ups: pd.DataFrame,
        histories: Histories | CorrectedHistories,
        prior: Estimate,
        field_error_soh: float,
    ) -> None:
        self._histories = histories
        self._measured = stretch(1 - check_ups["soh"].to_numpy(float))
        self._prior_mean, self._prior_precision = prior.mean, np.linalg.inv(prior.covariance)
        self._field_error_soh = field_error_soh
        days, cells = check_ups["days"].to_numpy(float), pd.factorize(check_ups["cell"])[0]
        conditions = list(check_ups.groupby("condition").indices.values())
        self._stacks = []
        for size in sorted({len(rows) for rows in conditions}):
            rows = np.array([rows for rows in conditions if len(rows) == size])
            down, across = rows[:, :, None], rows[:, None, :]
            self._stacks.append(
                _Conditions(
                    rows=rows,
                    over_time=correlation(days[down], days[across]),
                    log_age=np.log(days[rows] / days[rows].max(axis=1, keepdims=True)),
                    is_same_cell=(cells[down] == cells[across]).astype(float),
                    weights=np.ones(len(rows)),
                )
            )

    def estimate(self, spreads: Spreads | None) -> Estimate:
        mean, found = self._prior_mean, spreads or USUAL_SPREADS
        for done in range(ROUNDS):
            if done:
                self._weigh_conditions(mean, found)
                found = spreads or self._likeliest_spreads(mean)
            mean, precision = self._likeliest_coefficients(mean, found)
        return Estimate(mean, np.linalg.inv(precision).astype(float), found)

    def _roots(self, course: Course, spreads: Spreads) -> list[Floats]:
        """The Cholesky factors of each stack's covariances."""
        return [
            np.linalg.cholesky(stack.covariances(course, spreads, self._field_error_soh)).astype(
                float
            )
            for stack in self._stacks
        ]

    def _whitened(self, roots: list[Floats], columns: Floats) -> Floats:
        """Columns over the check-ups, transformed so that their errors are independent."""
        parts = [
            np.linalg.solve(root, columns[stack.rows]).reshape(-1, columns.shape[1])
            for root, stack in zip(roots, self._stacks, strict=True)
        ]
        return np.vstack(parts)

    def _likeliest_coefficients(self, mean: Floats, spreads: Spreads) -> tuple[Floats, Floats]:
        """From `mean` onwards. Also gives their precision."""
        roots = self._roots(self._histories.course(mean), spreads)

        def cost(coefficients: Floats) -> float:
            with np.errstate(all="ignore"):  # a step too far is shortened
                misses = self._measured - self._histories.course(coefficients).stretched
                off_prior = coefficients - self._prior_mean
                of_data = np.square(self._whitened(roots, misses[:, None])).sum()
            return of_data + off_prior @ self._prior_precision @ off_prior

        for _ in range(MOST_STEPS):
            course = self._histories.course(mean)
            columns = np.column_stack([course.gradient.T, self._measured - course.stretched])
            white = self._whitened(roots, columns)
            design, misses = white[:, :-1], white[:, -1]
            precision = design.T @ design + self._prior_precision
            pull = design.T @ misses - self._prior_precision @ (mean - self._prior_mean)
            step = np.linalg.solve(precision, pull)
            if step @ pull < 1e-3:
                break
            so_far = cost(mean)
            shorter = (mean + step / 2**halvings for halvings in range(12))
            mean = next((trial for trial in shorter if cost(trial) <= so_far), mean)
        return mean, precision

    def _weigh_conditions(self, mean: Floats, spreads: Spreads) -> None:
        course = self._histories.course(mean)
        misses = self._measured - course.stretched
        for stack in self._stacks:
            stack.weights = np.ones(len(stack.rows))
        for stack, root in zip(self._stacks, self._roots(course, spreads), strict=True):
            squares = np.square(np.linalg.solve(root, misses[stack.rows, None])).sum(axis=(1, 2))
            size = stack.rows.shape[1]
            stack.weights = (DEGREES_OF_FREEDOM + size) / (DEGREES_OF_FREEDOM + squares)

    def _likeliest_spreads(self, mean: Floats) -> Spreads:
        """With the coefficients integrated out, and a log-normal prior on each spread."""
        course = self._histories.course(mean)
        off_prior = self._measured - course.stretched + (mean - self._prior_mean) @ course.gradient
        columns = np.column_stack([course.gradient.T, off_prior])

        def spreads_at(logs: Floats) -> Spreads:
            condition, cell, noise = np.exp(logs)
            usual = USUAL_SPREADS
            return Spreads(
                condition=float(usual.condition * condition),
                cell=float(usual.cell * cell),
                noise=float(LEAST_NOISE + (usual.noise - LEAST_NOISE) * noise**2),
            )

        def deviance(logs: Floats) -> float:
            roots = self._roots(course, spreads_at(logs))
            white = self._whitened(roots, columns)
            design, misses = white[:, :-1], white[:, -1]
            precision, pull = design.T @ design + self._prior_precision, design.T @ misses
            unexplained = misses @ misses - pull @ np.linalg.solve(precision, pull)
            volume = sum(2 * np.log(np.diagonal(root, axis1=1, axis2=2)).sum() for root in roots)
            volume += np.linalg.slogdet(precision)[1]
            return unexplained + volume + logs @ logs / SPREADS_LOG_SD**2

        best = minimize(deviance, np.zeros(3), bounds=[(-3, 3)] * 3, options={"ftol": 1e-6})
        return spreads_at(best.x)
