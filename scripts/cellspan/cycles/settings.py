"""What the cycles stage is asked for. No study names it: it follows from duties and lifetimes."""

import math
from pathlib import Path
from typing import Annotated, Final, Self

from pydantic import Field

from cellspan.duties.settings import DutySettings
from cellspan.study.base import Celsius, Entry, NonNegative, Settings

AS_NEW: Final = "as_new"
"""The input that has the first state of health counted already, if there is one."""


class Heating(Settings):
    """The cells stand above the air, by the square of the load and more as resistance grows."""

    rise_c_at_1c: Annotated[NonNegative, Field(le=200)]
    """How far new cells end above the air, at a steady power of `energy_kwh` an hour."""
    time_constant_min: Annotated[NonNegative, Field(le=10_080)] = 60.0
    """The time in which they make 63 % of a change."""
    cooling_setpoint_c: Celsius | None = None
    """Cooling keeps the cells from passing this temperature, even in hotter air."""

    @property
    def ceiling_c(self) -> float:
        return math.inf if self.cooling_setpoint_c is None else self.cooling_setpoint_c

    def uncooled(self) -> Self:
        return self.model_copy(update={"cooling_setpoint_c": None})


class CyclesSettings(Entry):
    duty: DutySettings
    sohs: tuple[float, ...] = (1.0,)
    """The states of health at which the duty is simulated."""
    min_depth: float = 0.0
    temperature_record: str | None = None
    heating: Heating | None = None
    air_c: float = 0.0
    """Under heating, where there is no temperature record."""

    def resources(self) -> list[Path]:
        return self.duty.resources()
