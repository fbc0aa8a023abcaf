"""What a cell model is, and how one is found by name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from inspect import isabstract
from typing import Any, Literal, get_args, get_type_hints

import numpy as np
import pandas as pd

from cellspan.cells import installed
from cellspan.cells.choice import CellChoice
from cellspan.cells.definition import CellDefinition, Parameters
from cellspan.cells.result import FittedCell
from cellspan.cycles.stress import Stress
from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.study.messages import parse
from cellspan.units import Floats

Cause = Literal["calendar", "cycling"]
Pace = Callable[[Floats], Floats]
"""From the exposure that each term has reached to its growth in a day."""


@dataclass(frozen=True)
class Remarks:
    """What a model has to add to a lifetime."""

    findings: list[Finding] = field(default_factory=list)
    summary: dict[str, float] = field(default_factory=dict)
    """Further columns of the lifetime's row."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


class Cell(ABC):
    """An ageing law with no state of its own.

    Each term gathers *exposure*, which adds up over time whatever the stress, and turns it into
    loss. For a loss k·x^z, exposure is k^(1/z)·x: so fade carries on from the loss reached.
    """

    parameters: Parameters
    """A model annotates this with its own class, against which a cell's file is checked."""
    terms: Mapping[str, Cause] = {"calendar": "calendar", "cycling": "cycling"}
    """Each term's name and cause, in the order of `wear` and `losses`."""
    uses_temperature: bool = True
    counts_ampere_hours: bool = False
    """Whether its law is of the charge and current that flow, so that a faded cell's full cycle
    counts for less. Otherwise throughput and rates are in present capacities."""

    def __init__(self, definition: CellDefinition) -> None:
        self.definition = definition
        self.parameters = definition.parameters(_parameters_of(type(self)))

    @property
    def spec(self) -> dict[str, Any]:
        """Its definition as a result stores it, from which `cell_from_spec` makes it again."""
        return self.definition.given()

    @abstractmethod
    def wear(self, stress: Stress) -> list[Floats]:
        """A new cell's exposure in a day, for each term; a cycling term's is by cycle bin."""

    @abstractmethod
    def losses(self, exposure: Floats) -> Floats:
        """The share of capacity that each term has cost. Terms lie along the first axis."""

    def resistance(self, exposure: Floats) -> Floats | None:
        """Relative to the new cell, or None if the model does not know it.

        Along the first axis lie the exposures of `terms`, and then those of `resistance_wear`.
        """
        return None

    def resistance_wear(self, stress: Stress) -> list[Floats]:
        """Like `wear`, for a law whose resistance has terms of its own."""
        return []

    def fades_like(self, other: "Cell") -> bool:
        """Whether an exposure means the same loss of capacity in both."""
        mine, theirs = (
            cell.parameters.model_dump(exclude={"resistance"}) for cell in (self, other)
        )
        return type(self) is type(other) and mine == theirs

    def felt(self, stress: Stress) -> Stress:
        """The stress in this law's own terms, which is what its other methods are given."""
        return stress.in_new_capacities() if self.counts_ampere_hours else stress

    def pace(self, stress: Stress) -> Pace:
        """Override this only where the exposure reached changes the rate."""
        per_day = np.array([np.sum(wear) for wear in self.wear(stress)])
        if len(per_day) != len(self.terms):
            raise InputError(
                f"{type(self).__module__}: wear must give one array for each of "
                f"{', '.join(self.terms)}, and gives {len(per_day)}. Correct it, or set `terms`."
            )
        return lambda _: per_day

    @property
    def has_one_pace(self) -> bool:
        """Whether exposure grows evenly under a steady stress."""
        return type(self).pace is Cell.pace

    def data_limits(self) -> dict[str, tuple[float, str]]:
        """For terms whose data ends at some exposure: that exposure, and the same in words."""
        return {}

    def remarks(self, stress: Stress) -> Remarks:
        return Remarks()


@cache
def _parameters_of(model: type) -> type[Parameters]:
    return get_type_hints(model)["parameters"]


def load_cell(choice: CellChoice, fitted: FittedCell | None = None) -> Cell:
    """An installed cell or, given the result of its fit, a fitted one."""
    if fitted:
        definition = parse(CellDefinition, fitted.spec)
    else:
        definition = installed.definition_of(choice.model)
    try:
        return _cell_of(choice.apply_to(definition))
    except ValueError as error:
        raise InputError(f"cell: {error}") from error


def cell_from_spec(spec: Mapping[str, Any]) -> Cell:
    return _cell_of(parse(CellDefinition, spec))


def _cell_of(definition: CellDefinition) -> Cell:
    name = installed.module_of(definition.model)
    try:
        model = getattr(import_module(name), "Model", None)
    except ImportError as error:
        raise InputError(f"{name} cannot be imported: {error}. Install what it needs.") from error
    if not (isinstance(model, type) and issubclass(model, Cell)):
        raise InputError(f"{name} has no class Model that derives from cellspan.Cell. Add one.")
    if isabstract(model):
        lacking = " and ".join(sorted(model.__abstractmethods__))
        raise InputError(f"{name}.Model does not define {lacking}. Add that.")
    if not set(model.terms.values()) <= set(get_args(Cause)):
        raise InputError(f'{name}.Model.terms: give each term the cause "calendar" or "cycling".')
    return model(definition)
