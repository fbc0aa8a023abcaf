"""The band of a lifetime, and the course of a battery whose capacity has been checked.

Each edge is a battery of its own, which meets the stress of its own SOH. Its course is found by
iteration: the SOH at every age gives the stress, and that gives the next SOH.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cellspan.cells.joint.curve import (
    SMALL_LOSS,
    Course,
    best_loss,
    correlation,
    course_of,
    stretch,
    unstretch,
    worst_loss,
)
from cellspan.cells.models.joint import Model as JointCell
from cellspan.cycles.stress import Stress
from cellspan.lifetimes.checks import CapacityCheck
from cellspan.lifetimes.fade import TOTALS, Fade, totals_per_day
from cellspan.lifetimes.phases import Phase, years_of_life
from cellspan.units import YEAR_DAYS, Floats

YEARS = np.append(0, np.geomspace(1e-4, 1e4, 500))
"""The ages at which a course is computed. Between them it is interpolated."""
HALF_STEPS = np.diff(YEARS) / 2
SAME_SOH = 1e-5
MOST_ITERATIONS = 60


@dataclass(frozen=True)
class Edge:
    """One battery's course, with its age counted from `start_soh`."""

    years: Floats
    soh: Floats

    def soh_at(self, years: Floats) -> Floats:
        return np.interp(years, self.years, self.soh)

    def years_to(self, soh: float) -> float:
        """Infinite if it never falls so far."""
        reached = np.flatnonzero(self.soh <= soh)
        if not len(reached):
            return np.inf
        around = slice(max(reached[0] - 1, 0), reached[0] + 1)
        return float(np.interp(-soh, -self.soh[around], self.years[around]))


class Band(NamedTuple):
    """Four batteries in five lie between its edges."""

    low: Edge
    high: Edge


class _Belief(NamedTuple):
    """Of the stretched loss at each of the YEARS."""

    course: Course
    """Before any check."""
    mean: Floats
    variance: Floats
    knee_spread: Floats


class _Paces(NamedTuple):
    """Of the moments and the TOTALS, on one duty."""

    sohs: list[float]
    per_year: Floats
    """A column for each of those."""

    def gathered(self, soh: Floats) -> Floats:
        """By each of the YEARS, on this duty from new, for a battery with that course."""
        places = np.arange(len(self.sohs))
        weights = np.maximum(1 - np.abs(np.interp(soh, self.sohs, places) - places[:, None]), 0)
        years_at_each = np.zeros_like(weights)
        np.cumsum((weights[:, :-1] + weights[:, 1:]) * HALF_STEPS, axis=1, out=years_at_each[:, 1:])
        return self.per_year @ years_at_each


def _paces(cell: JointCell, stresses: Mapping[float, Stress]) -> _Paces:
    sohs = sorted(stresses)
    per_day = [
        [*cell.moments_per_day(cell.felt(stresses[soh])), *totals_per_day(stresses[soh])]
        for soh in sohs
    ]
    return _Paces(sohs, YEAR_DAYS * np.array(per_day).T)


class Prospects:
    """What one battery of a joint cell may come to on a duty, given any checks of its own."""

    def __init__(
        self,
        cell: JointCell,
        stresses: Mapping[float, Stress],
        checks: Sequence[CapacityCheck] = (),
        later: Sequence[Phase] = (),
    ) -> None:
        """`later` are the duties that follow the first, whose `stresses` these are."""
        self._cell, self._checks = cell, checks
        self._first = _paces(cell, stresses)
        self._later = [(phase.from_years, _paces(cell, phase.stresses)) for phase in later]

    def band(self, start_soh: float = 1.0) -> Band:
        low, _ = self._follow(_worst_loss, start_soh)
        high, _ = self._follow(_best_loss, start_soh)
        return Band(_from_soh(low, start_soh), _from_soh(high, start_soh))

    def central(self, start_soh: float = 1.0) -> Edge:
        return _from_soh(self._follow(_central_loss, start_soh)[0], start_soh)

    def fade(self, phases: Sequence[Phase], horizon_years: float) -> Fade:
        """The central course, with what the checks add shared between the terms."""
        soh, sums = self._follow(_central_loss)
        course = self._belief(sums).course
        terms = np.array([course.calendar_loss, course.cycling_loss])
        shares = np.divide(terms, course.loss, out=np.zeros_like(terms), where=course.loss > 0)

        def state(years: Floats) -> Floats:
            losses = _at(years, shares * (1 - soh))
            return np.vstack([self._cell.exposure_of(losses), _at(years, sums[-len(TOTALS) :])])

        life_years = years_of_life(Edge(YEARS, soh).years_to, phases)
        return Fade(self._cell, min(life_years, horizon_years), life_years <= horizon_years, state)

    def _follow(
        self, loss_of: Callable[[_Belief], Floats], start_soh: float = 1.0
    ) -> tuple[Floats, Floats]:
        """SOH at each of the YEARS, and the moments and TOTALS gathered by then."""
        if len(self._first.sohs) == 1 and not self._later:
            sums, belief = self._without_feedback
            return 1 - np.maximum.accumulate(loss_of(belief)), sums
        soh = np.ones(len(YEARS))
        for _ in range(MOST_ITERATIONS):
            sums = self._gathered(soh, start_soh)
            before, soh = soh, 1 - np.maximum.accumulate(loss_of(self._belief(sums)))
            if np.abs(soh - before).max() < SAME_SOH:
                break
        return soh, sums

    @cached_property
    def _without_feedback(self) -> tuple[Floats, _Belief]:
        """Under one stress, every battery gathers the same."""
        sums = self._first.per_year * YEARS
        return sums, self._belief(sums)

    def _gathered(self, soh: Floats, start_soh: float) -> Floats:
        """A change of duty counts from the age at which this very battery reaches `start_soh`."""
        sums = self._first.gathered(soh)
        for from_years, paces in self._later:
            change = np.array([Edge(YEARS, soh).years_to(start_soh) + from_years])
            own = paces.gathered(soh)
            sums = np.where(change < YEARS, _at(change, sums) + own - _at(change, own), sums)
        return sums

    def _belief(self, sums: Floats) -> _Belief:
        estimate = self._cell.estimate
        moments = sums[: -len(TOTALS)]
        course = course_of(estimate.mean, moments)
        prior = _Belief(course, course.stretched, course.variance(estimate), course.knee_spread)
        if not self._checks:
            return prior
        years = np.array([check.years for check in self._checks])
        checked = course_of(estimate.mean, _at(years, moments))

        def with_checks(other: Course, other_years: Floats) -> Floats:
            """The covariance of the checked ages, down, with others, across."""
            own = np.outer(checked.per_share, other.per_share) * estimate.spreads.battery_variance
            of_curve = checked.gradient.T @ estimate.covariance @ other.gradient
            return of_curve + own * correlation(years[:, None], other_years)

        across = with_checks(course, YEARS)
        among, misses = _as_observed(self._checks, checked.stretched, with_checks(checked, years))
        gains = np.linalg.solve(among, across)
        unobserved_share = 1 - years.max() / np.maximum(YEARS, years.max())
        return _Belief(
            course,
            mean=prior.mean + misses @ gains,
            variance=(prior.variance - (gains * across).sum(axis=0)).clip(min=0),
            knee_spread=prior.knee_spread * unobserved_share,
        )


def _as_observed(
    checks: Sequence[CapacityCheck], expected: Floats, covariance: Floats
) -> tuple[Floats, Floats]:
    """The checks' covariance with their errors, and how far each lies from what was expected.

    A check errs in SOH, not in stretched loss, so that is linearised where the battery turns out
    to be. All checks also share one error, as a nameplate is inexact.
    """
    measured = np.array([1 - check.soh for check in checks])
    errors = np.array([check.uncertainty for check in checks])
    in_soh = np.diag(errors**2) + errors.min() ** 2
    believed = np.maximum(expected, stretch(measured))
    for _ in range(8):
        loss = unstretch(believed)
        slopes = 1 / np.hypot(loss, SMALL_LOSS)
        among = covariance + in_soh * np.outer(slopes, slopes)
        misses = believed + slopes * (measured - loss) - expected
        believed = expected + covariance @ np.linalg.solve(among, misses)
    return among, misses


def _worst_loss(belief: _Belief) -> Floats:
    return worst_loss(belief.mean, belief.variance, belief.knee_spread)


def _best_loss(belief: _Belief) -> Floats:
    return best_loss(belief.mean, belief.variance)


def _central_loss(belief: _Belief) -> Floats:
    return unstretch(belief.mean).clip(0, 1)


def _at(years: Floats, rows: Floats) -> Floats:
    return np.array([np.interp(years, YEARS, row) for row in rows])


def _from_soh(soh: Floats, start_soh: float) -> Edge:
    """A used battery is as if it had aged on this duty, each edge at its own pace."""
    start_years = Edge(YEARS, soh).years_to(start_soh)
    later = start_years < YEARS
    return Edge(np.append(0, YEARS[later] - start_years), np.append(start_soh, soh[later]))
