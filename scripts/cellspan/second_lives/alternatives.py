"""What a buyer would compare a second-life store with."""

from dataclasses import dataclass

from cellspan.progress import set_progress
from cellspan.second_lives.costs import Figures, annuity
from cellspan.second_lives.dispatch import Year, year_with
from cellspan.second_lives.mesh import FIRST
from cellspan.second_lives.problem import Problem
from cellspan.second_lives.search import DesignSearch
from cellspan.second_lives.simulate import Design
from cellspan.units import Floats


@dataclass(frozen=True)
class Alternatives:
    no_store: Year
    new_store: Design | None
    """The cheapest store of new batteries that meets the same requirement, if one does."""
    break_even: Design | None
    """The second-life store that matches its annual cost at the highest price."""
    break_even_price_per_kwh: float | None


def cheapest_new_store(problem: Problem) -> Design | None:
    set_progress("sizing a store of new batteries")
    return DesignSearch(problem, (1, 1), lambda costs: (costs["tac"], costs["tac"])).least(FIRST)


def against(new_store: Design | None, problem: Problem) -> Alternatives:
    no_store = year_with(problem.site, problem.settings.store, 0)
    if new_store is None:
        return Alternatives(no_store, None, None, None)

    def dearest(figures: Figures) -> tuple[Floats, Floats]:
        price = price_to_match(problem, figures, new_store.figure("tac"))
        return -price, -price

    even = DesignSearch(problem, problem.soh_range, dearest).least(FIRST)
    price = -float(dearest(even.figures)[0][0]) if even else None
    return Alternatives(no_store, new_store, even, price)


def price_to_match(problem: Problem, figures: Figures, tac: float) -> Floats:
    """The price of a retired kWh at which these designs would have that annual cost."""
    for_batteries = tac - figures["energy_cost_per_year"]
    return for_batteries / (annuity(problem.settings) * figures["retired_kwh"])
