"""What the tests show near their own conditions, beyond the joint model's factors.

Where the form misses a condition, it goes on missing it, and misses its neighbours alike. So the
logarithm of each term's pace has a Gaussian process added, which dies away far from every test.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellspan.units import Floats

CALENDAR_STEPS = np.array([10, 0.3])
"""The differences in temperature [K] and in SOC at which two conditions are half alike."""
CYCLING_STEPS = np.array([10, 0.3, 0.3, 0.5, 1])
"""The same of temperature, depth, mean SOC, charge rate and discharge rate."""
_POINTS_AT_ONCE = 2048


@dataclass(frozen=True)
class Correction:
    """Of one term."""

    steps: Floats
    rows: Floats
    """For each tested condition: its stresses, and then its weight."""

    def pace(self, *stresses: Floats) -> Floats | float:
        """The factor on the term's exposure under these."""
        if not len(self.rows):
            return 1.0
        points, tested, weights = np.column_stack(stresses), self.rows[:, :-1], self.rows[:, -1]
        blocks = np.array_split(points, 1 + len(points) // _POINTS_AT_ONCE)
        logs = [likeness(block, tested, self.steps) @ weights for block in blocks]
        return np.exp(np.concatenate(logs))


class Corrections(NamedTuple):
    calendar: Correction = Correction(CALENDAR_STEPS, np.empty(0))
    cycling: Correction = Correction(CYCLING_STEPS, np.empty(0))


NO_CORRECTIONS = Corrections()


def likeness(points: Floats, others: Floats, steps: Floats) -> Floats:
    """Matérn's correlation of order 3/2, with a row for each point and a column for each other."""
    down, across = points / steps, others / steps
    squares = (down**2).sum(axis=1)[:, None] + (across**2).sum(axis=1) - 2 * down @ across.T
    distance = np.sqrt(3 * squares.clip(min=0))
    return (1 + distance) * np.exp(-distance)
