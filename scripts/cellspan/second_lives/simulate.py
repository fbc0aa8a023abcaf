"""A second life from start to end: exactly for one design, and roughly for thousands at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cellspan.cells.law import Cell
from cellspan.lifetimes.fade import Fade, age
from cellspan.second_lives.costs import Figures, price_designs
from cellspan.second_lives.dispatch import year_with
from cellspan.second_lives.edge_cell import ENDS, EdgeCell
from cellspan.second_lives.problem import Problem
from cellspan.units import YEAR_DAYS, Floats, Ints

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
SHARE_OF_LIFE, SHARE_OF_TIME = (_NODES + 1) / 2, _WEIGHTS / 2
SPENT_SOH = 0.01
# A pace that depends on the exposure is asked for design by design, so it gets fewer steps.
# So do the ends of the band, whose batteries are used, and so never fade steeply.
STEPS, COSTLY_STEPS = 64, 12


class Design(NamedTuple):
    """One retirement point and size, simulated."""

    figures: Figures
    fade: Fade

    def figure(self, column: str) -> float:
        return float(self.figures[column][0])


def simulate(problem: Problem, soh: float, retired_kwh: float) -> Design:
    """Integrate the fade, and run the site again at the capacities that the store then has."""
    store, new_kwh, start_soh = problem.settings.store, retired_kwh / soh, np.array([soh])
    by_soh = problem.grid.stresses_of(new_kwh, store.end_of_life_soh, soh)
    start = problem.exposure_at(start_soh)[:, 0]
    fade = age(problem.past.cell, by_soh, SPENT_SOH, store.life_years, start)
    capacities_kwh = new_kwh * fade.soh(fade.years * SHARE_OF_LIFE)
    if store.dispatch == "least-bill":  # whose plans take long, and are close to the grid's
        mean_year = problem.grid.years_at(capacities_kwh) @ SHARE_OF_TIME
    else:
        mean_year = SHARE_OF_TIME @ [year_with(problem.site, store, kwh) for kwh in capacities_kwh]
    end_soh = fade.soh(np.array([fade.years]))
    figures = price_designs(
        problem, start_soh, np.array([retired_kwh]), end_soh, mean_year[:, None]
    )
    return Design(figures, fade)


def estimate(problem: Problem, soh: Floats, retired_kwh: Floats) -> Figures:
    """The same in a few steps of the midpoint rule, with the site's totals interpolated."""
    cell, grid, new_kwh = problem.past.cell, problem.grid, retired_kwh / soh
    pace_on_node, steps = _paces(problem)
    step_days = problem.settings.store.life_years * YEAR_DAYS / steps
    nodes = np.arange(len(grid.capacity_kwh))

    def soh_of(exposure: Floats) -> Floats:
        return 1 - cell.losses(exposure).sum(axis=0)

    def rates(exposure: Floats) -> tuple[Floats, Floats]:
        soh_now = soh_of(exposure)
        place = np.interp(new_kwh * soh_now, grid.capacity_kwh, nodes)
        below = np.minimum(place.astype(int), len(nodes) - 2)
        lower, upper = (
            np.vstack([pace_on_node(node, soh_now, exposure), grid.years[:, node]])
            for node in (below, below + 1)
        )
        between = lower + (place - below) * (upper - lower)
        return between[: len(exposure)], between[len(exposure) :]

    exposure, mean_year = problem.exposure_at(soh), np.zeros((len(grid.years), len(soh)))
    for _ in range(steps):
        pace, year = rates(exposure + rates(exposure)[0] * step_days / 2)
        exposure += pace * step_days
        mean_year += year / steps
    return price_designs(problem, soh, retired_kwh, soh_of(exposure).clip(min=SPENT_SOH), mean_year)


def _paces(problem: Problem) -> tuple[Callable[[Ints, Floats, Floats], Floats], int]:
    """Each design's pace from its node, its SOH and its exposure, and the steps to take."""
    cell, grid = problem.past.cell, problem.grid
    sohs, paces = grid.pace_sohs, grid.paces
    is_fixed = type(cell).pace is Cell.pace

    def at_level(nodes: Ints, levels: Ints, exposure: Floats) -> Floats:
        if is_fixed:
            return grid.paces_when_new[nodes, levels].T
        designs = zip(nodes, levels, exposure.T, strict=True)
        return np.array([paces[node][level](own) for node, level, own in designs]).T

    def pace_on_node(nodes: Ints, soh: Floats, exposure: Floats) -> Floats:
        if len(sohs) == 1:
            return at_level(nodes, np.zeros_like(nodes), exposure)
        place = np.interp(soh, sohs, range(len(sohs)))
        below = np.minimum(place.astype(int), len(sohs) - 2)
        lower, upper = (at_level(nodes, level, exposure) for level in (below, below + 1))
        return lower + (place - below) * (upper - lower)

    is_at_an_end = isinstance(cell, EdgeCell) and cell.end in ENDS
    return pace_on_node, STEPS if is_fixed and not is_at_an_end else COSTLY_STEPS
