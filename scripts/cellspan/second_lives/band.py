"""The same question, for batteries at each end of their cell's band."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cellspan.errors import NoAnswerError
from cellspan.second_lives.alternatives import Alternatives, against, cheapest_new_store
from cellspan.second_lives.capacity_grid import CapacityGrid
from cellspan.second_lives.edge_cell import ENDS, EdgeCell, End, with_a_band
from cellspan.second_lives.first_life import History, first_cell_of, first_life_at
from cellspan.second_lives.front import Front, find_front
from cellspan.second_lives.inputs import SecondLifeInputs
from cellspan.second_lives.problem import Problem, after
from cellspan.second_lives.simulate import Design

PACE_STEP = 0.2
"""In SOH, with which the joint model's pace is nearly linear."""


class Answer(NamedTuple):
    problem: Problem
    front: Front
    others: Alternatives


@dataclass(frozen=True)
class Band:
    cell: str
    """The name of the cell whose band it is."""
    answers: dict[End, Answer]
    is_generic: bool
    why_none: dict[End, str]
    """For an end that has no answer."""


def answer_band(central: Answer, inputs: SecondLifeInputs) -> Band | None:
    """New batteries stay at the centre of the band: they are not the ones that turned out so."""
    problem, settings = central.problem, central.problem.settings
    choice = settings.store.cell or first_cell_of(settings, inputs)
    cell = with_a_band(problem.grid.cell, choice)
    if (
        not settings.band
        or cell is None
        or settings.first_life.whole_pack
        or settings.store.whole_pack
    ):
        return None
    # How fast each moment grows is the same all over the band, so one grid serves.
    grid = replace(problem.grid, cell=EdgeCell(cell.definition, "central"), pace_step=PACE_STEP)
    # Like is compared with like, so a generic cell's band gets new batteries of that cell.
    new_store = _new_store_on(grid, problem) if choice.generic else central.others.new_store
    band = Band(choice.generic or choice.model, {}, bool(choice.generic), {})
    for end in ENDS:
        try:
            first_life = first_life_at(end, settings, inputs) or problem.first_life
            at_end = after(first_life, EdgeCell(cell.definition, end), grid, problem.site, settings)
            band.answers[end] = Answer(at_end, find_front(at_end), against(new_store, at_end))
        except NoAnswerError as error:
            band.why_none[end] = str(error)
    return band


def _new_store_on(grid: CapacityGrid, problem: Problem) -> Design | None:
    cell = grid.cell
    unused = History(cell, np.ones(1), np.zeros(1), np.zeros(1), np.zeros((len(cell.terms), 1)))
    return cheapest_new_store(replace(problem, past=unused, grid=grid))
