"""One end of a cell's band, as a cell of its own that can be taken through both lives."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from cellspan.cells.choice import CellChoice
from cellspan.cells.definition import CellDefinition
from cellspan.cells.joint.curve import best_loss, course_of, worst_loss
from cellspan.cells.joint.factors import CALENDAR_FACTORS, CYCLING_FACTORS
from cellspan.cells.law import Cause, Cell, load_cell
from cellspan.cells.models.joint import Model as JointCell
from cellspan.cycles.stress import Stress
from cellspan.units import Floats

End = Literal["low", "high"]
ENDS: tuple[End, End] = ("low", "high")

_CAUSES: dict[Cause, tuple[str, ...]] = {"calendar": CALENDAR_FACTORS, "cycling": CYCLING_FACTORS}


class EdgeCell(JointCell):
    """The battery than which one in ten ages faster (`low`), or more slowly (`high`), or the
    `central` one.

    The band follows from the moments of all the stress so far, so those are its exposures. A
    moment may fall and an exposure may not, so each is kept as its rise and its fall.
    """

    terms: Mapping[str, Cause] = {
        f"{factor} {way}": cause
        for way in ("rise", "fall")
        for cause, factors in _CAUSES.items()
        for factor in factors
    }

    def __init__(self, definition: CellDefinition, end: End | Literal["central"]) -> None:
        super().__init__(definition)
        self.end = end

    def wear(self, stress: Stress) -> list[Floats]:
        moments = self.moments_per_day(stress)
        return list(np.append(moments, -moments).clip(min=0)[:, None])

    def losses(self, exposure: Floats) -> Floats:
        """In one row, as the band is of the whole loss."""
        rise, fall = exposure.reshape(2, len(exposure) // 2, -1)
        course = course_of(self.estimate.mean, rise - fall)
        variance = course.variance(self.estimate)
        loss = course.loss
        if self.end == "low":
            loss = worst_loss(course.stretched, variance, course.knee_spread)
        elif self.end == "high":
            loss = best_loss(course.stretched, variance)
        return loss.reshape(1, *exposure.shape[1:])

    def resistance(self, exposure: Floats) -> None:
        return None


def with_a_band(cell: Cell, choice: CellChoice) -> JointCell | None:
    """Itself or, for a published cell, the generic one of its chemistry, if there is one."""
    if choice.generic:
        cell = load_cell(CellChoice(model=choice.generic))
    return cell if isinstance(cell, JointCell) else None
