"""The Pareto front of the two costs, and its three named points."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from cellspan.errors import NoAnswerError
from cellspan.progress import set_progress
from cellspan.second_lives.augmecon import PayOff, distance, epsilon_point, trade_off
from cellspan.second_lives.mesh import FIRST, SECOND
from cellspan.second_lives.problem import Problem
from cellspan.second_lives.requirement import reach
from cellspan.second_lives.search import DesignSearch
from cellspan.second_lives.simulate import Design, simulate
from cellspan.units import Floats
from cellspan.wording import number, percent

SAME = 1e-5
"""Costs that differ by less than this share count as equal."""


@dataclass(frozen=True)
class Front:
    designs: list[Design]
    """From the least first objective to the least annual cost."""
    named: dict[str, int]
    model_error: float
    """The model's greatest error at the points found, as a share of that cost's greatest size."""


def find_front(problem: Problem) -> Front:
    settings = problem.settings
    set_progress("refining the model near the front")
    search = DesignSearch(
        problem, problem.soh_range, lambda costs: (costs[settings.objective], costs["tac"])
    )
    ends = [end for leading in (FIRST, SECOND) if (end := search.least(leading))]
    if not ends:
        raise NoAnswerError(_why_no_store_serves(problem))
    designs = _efficient(search, ends)
    if len(designs) > 1:
        payoff = _payoff(np.array([search.objectives(end) for end in designs]))
        shares = np.linspace(1, 0, settings.points)[1:-1]
        programs = [partial(epsilon_point, payoff=payoff, share=share) for share in shares]
        if 0 < settings.lcc_weight < 1:
            programs.append(partial(trade_off, payoff=payoff, weight=settings.lcc_weight))
        for done, program in enumerate(programs):
            set_progress(f"point {done + 3} of {len(programs) + 2}")
            if design := search.solve(program):
                designs.append(design)
        designs = _efficient(search, designs)

    costs = np.array([search.objectives(design) for design in designs])
    nearest = 0
    if len(designs) > 1:
        nearest = int(distance(_payoff(costs).scale(costs), settings.lcc_weight).argmin())
    named = {"min_lcc": 0, "trade_off": nearest, "min_tac": len(designs) - 1}
    size = np.abs(costs).max(axis=0)
    return Front(designs, named, float((np.abs(search.errors) / np.where(size, size, 1)).max()))


def _payoff(costs: Floats) -> PayOff:
    return PayOff(costs.min(axis=0), np.ptp(costs, axis=0))


def _efficient(search: DesignSearch, designs: list[Design]) -> list[Design]:
    """In order of the first objective, without repeats and without any that another beats."""
    kept: list[Design] = []
    for design in sorted(designs, key=lambda design: tuple(search.objectives(design))):
        if kept:
            last = search.objectives(kept[-1])
            change, noise = search.objectives(design) - last, SAME * np.abs(last)
            if change[1] >= -noise[1]:
                continue
            if change[0] <= noise[0]:
                kept.pop()
        kept.append(design)
    return kept


def _why_no_store_serves(problem: Problem) -> str:
    store, soh = problem.settings.store, problem.soh_range[1]
    best = simulate(problem, soh, problem.max_kwh)
    largest = f"The largest, {number(problem.max_kwh)} kWh of batteries retired at {percent(soh)},"
    if best.figure("end_soh") < store.end_of_life_soh:
        years = brentq(
            lambda years: best.fade.soh(np.array([years]))[0] - store.end_of_life_soh,
            0,
            best.fade.years,
        )
        return (
            f"No store that meets the requirement lasts {store.life_years:g} years. {largest} "
            f"falls to {percent(store.end_of_life_soh)} after {years:.3g} years. Lower "
            "store.life_years or store.end_of_life_soh, or raise store.max_kwh."
        )
    end_kwh = best.figure("new_kwh") * best.figure("end_soh")
    return (
        f"No store that is allowed meets the requirement, which takes "
        f"{problem.needed_kwh:,.1f} kWh on the last day. {largest} has {end_kwh:,.1f} kWh left and "
        "reaches "
        f"{reach(problem.settings, problem.site, end_kwh)}. Ask for less, or raise store.max_kwh."
    )
