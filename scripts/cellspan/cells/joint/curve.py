"""The joint model's loss after any history of stress, and how sure that is.

A history is summed up in its *moments*: for each factor, the sum of that factor times the exposure
gathered under it. They add up over time, and give the loss and its gradient alike.

Errors are taken in the *stretched* loss, asinh(L / 0.03), which is linear in a small loss and
logarithmic in a large one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellspan.cells.joint.corrections import NO_CORRECTIONS, Corrections
from cellspan.cells.joint.factors import CALENDAR, CYCLING, THROUGHPUT_POWER, TIME_POWER
from cellspan.units import Floats

SMALL_LOSS = 0.03
BAND_SIGMAS = 1.2816
"""From the median to the 10 % or the 90 % point."""
MEMORY_LOG_DAYS = 3.0
"""A battery's deviation from the curve is forgotten over this span of ln(age)."""
KNEE_SPREAD, KNEE_FROM_LOSS = 0.3, 0.2
EFC_UNIT = 1000.0
FIRST_CHECK_ERROR_SOH = 0.005
"""SOH is relative to a cell's first check-up, so all its later ones share that one's error."""


class Spreads(NamedTuple):
    """Standard deviations around the curve."""

    condition: float = 0.2
    """The share of its loss by which the form misses a condition."""
    cell: float = 0.07
    """The share by which cells under one condition differ."""
    noise: float = 0.085
    """Of one check-up in a laboratory, in stretched loss."""

    @property
    def battery_variance(self) -> float:
        return self.condition**2 + self.cell**2


USUAL_SPREADS = Spreads()


@dataclass(frozen=True)
class Estimate:
    """What is known of a type of cell: a normal distribution over the COEFFICIENTS."""

    mean: Floats
    covariance: Floats
    spreads: Spreads = USUAL_SPREADS
    corrections: Corrections = NO_CORRECTIONS


@dataclass(frozen=True)
class Course:
    """The central loss at some points, as shares of the new capacity."""

    calendar_loss: Floats
    cycling_loss: Floats
    gradient: Floats
    """Of the stretched loss, with a row for each coefficient."""

    @property
    def loss(self) -> Floats:
        return self.calendar_loss + self.cycling_loss

    @property
    def stretched(self) -> Floats:
        return stretch(self.loss)

    @property
    def per_share(self) -> Floats:
        """The change in stretched loss for a relative change in loss."""
        return self.loss / np.hypot(self.loss, SMALL_LOSS)

    @property
    def knee_spread(self) -> Floats:
        """Knees come of cycling, and late. Early data locates none, so they only widen the band."""
        return KNEE_SPREAD * self.cycling_loss / np.maximum(self.loss, KNEE_FROM_LOSS)

    def variance(self, estimate: Estimate) -> Floats:
        """Of one battery's stretched loss."""
        of_curve = (self.gradient * (estimate.covariance @ self.gradient)).sum(axis=0)
        return of_curve + self.per_share**2 * estimate.spreads.battery_variance


def stretch(loss: Floats) -> Floats:
    return np.arcsinh(loss / SMALL_LOSS)


def unstretch(stretched: Floats) -> Floats:
    return SMALL_LOSS * np.sinh(stretched)


def correlation(days: Floats, other_days: Floats) -> Floats:
    """Between one battery's deviations at two ages. The arguments broadcast."""
    return (np.minimum(days, other_days) / np.maximum(days, other_days)) ** (1 / MEMORY_LOG_DAYS)


def calendar_exposure(coefficients: Floats, factors: Floats, years: Floats) -> Floats:
    return years * np.exp(coefficients[CALENDAR] @ factors / np.exp(coefficients[TIME_POWER]))


def cycling_exposure(coefficients: Floats, factors: Floats, efc: Floats) -> Floats:
    power = np.exp(coefficients[THROUGHPUT_POWER])
    return efc / EFC_UNIT * np.exp(coefficients[CYCLING] @ factors / power)


def course_of(coefficients: Floats, moments: Floats) -> Course:
    """`moments` has a row for each factor, and a column for each point."""
    gradient = np.empty((len(coefficients), moments.shape[1]))
    losses = []
    for term, power in ((CALENDAR, TIME_POWER), (CYCLING, THROUGHPUT_POWER)):
        exposure = np.maximum(moments[term][0], 1e-100)  # the first factor is 1
        mean_factors = moments[term] / exposure
        log_loss = np.exp(coefficients[power]) * np.log(exposure)
        loss = np.where(moments[term][0] > 0, np.exp(log_loss), 0.0)
        gradient[term] = loss * mean_factors
        gradient[power] = loss * (log_loss - coefficients[term] @ mean_factors)
        losses.append(loss)
    calendar_loss, cycling_loss = losses
    gradient /= np.hypot(calendar_loss + cycling_loss, SMALL_LOSS)
    return Course(calendar_loss, cycling_loss, gradient)


def worst_loss(stretched: Floats, variance: Floats, knee_spread: Floats) -> Floats:
    """One battery in ten loses more."""
    return unstretch(stretched + BAND_SIGMAS * np.sqrt(variance + knee_spread**2)).clip(0, 1)


def best_loss(stretched: Floats, variance: Floats) -> Floats:
    """One battery in ten loses less."""
    return unstretch(stretched - BAND_SIGMAS * np.sqrt(variance)).clip(0, 1)
