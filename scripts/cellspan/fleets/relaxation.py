"""A lower bound from the linear relaxation, solved by generating whole routes as columns."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cellspan.fleets.master import Master, Solution
from cellspan.fleets.moves import Action
from cellspan.fleets.programme import Programme
from cellspan.fleets.routes import Routes
from cellspan.solver import OutOfTime
from cellspan.units import Floats

MAX_ROUNDS = 300
CLOSE_ENOUGH = 1e-6
SHORT_UNITS = 1e-5
"""A shortfall of less than this share of a unit is rounding."""
CUT_WITHIN = 0.02
"""Cuts wait until the relaxation is this near its optimum, as earlier ones are of little use."""


@dataclass(frozen=True)
class Relaxation:
    programme: Programme
    """With the cuts that were found."""
    bound: float
    """No plan costs less, however early the rounds ended."""
    prices: Floats
    """Of the programme's rows. They give that bound."""
    routes: sparse.csc_array
    """Arcs by the routes that it takes."""

    def detours(self) -> Floats:
        """No plan that uses an arc costs less than the bound plus the arc's detour."""
        return cheapest_routes(self.programme, self.prices).detours()


def relax(master: Master, deadline: float, within: float = 0) -> Relaxation:
    """It ends once the bound is within this share of the relaxation's optimum."""
    prices = best_prices = np.zeros(len(master.programme.limits))
    best_bound = -np.inf
    solution: Solution | None = None
    with suppress(OutOfTime):
        for _ in range(MAX_ROUNDS):
            routes = cheapest_routes(master.programme, prices)
            if (bound := _bound(master.programme, prices, routes)) > best_bound:
                best_bound, best_prices = bound, prices
            if solution is not None:
                left = (solution.cost - best_bound) / max(abs(solution.cost), 1e-9)
                has_gained = left > max(within, CLOSE_ENOUGH) and master.add_gaining_routes(routes)
                is_near = left < CUT_WITHIN or not has_gained
                if not (is_near and master.add_broken_cuts(solution)) and not has_gained:
                    break
            solution = master.solve(deadline)
            prices = solution.prices
    programme = master.programme
    best_prices = np.pad(best_prices, (0, len(programme.limits) - len(best_prices)))
    if solution and master.falls_short(solution) and _has_no_plan(master, deadline):
        best_bound = np.inf
    taken = np.flatnonzero(solution.units > 1e-9) if solution else np.zeros(0, dtype=int)
    return Relaxation(
        programme,
        bound=best_bound + programme.constant_cost,
        prices=best_prices,
        routes=master.routes[:, taken],
    )


def cheapest_routes(programme: Programme, prices: Floats) -> Routes:
    """With a price on each row in place of its limit."""
    return Routes(programme.network, programme.arc_cost + prices @ programme.weights)


def _has_no_plan(master: Master, deadline: float) -> bool:
    """Whether demand that must be met falls short even if nothing else costs anything."""
    programme = master.programme
    free = Master(
        replace(
            programme,
            arc_cost=0 * programme.arc_cost,
            order_cost=0 * programme.order_cost,
            constant_cost=0,
            shortfall_cost=1.0 * np.isinf(programme.shortfall_cost),
        )
    )
    free.add_routes(master.routes)
    return relax(free, deadline, within=0.5).bound > SHORT_UNITS


def _bound(programme: Programme, prices: Floats, routes: Routes) -> float:
    """Lagrange's, which holds at any prices."""
    network = programme.network
    owned = np.flatnonzero(network.owned)
    buys = np.flatnonzero((network.action == Action.BUY) & (network.owned == 0))
    best_purchase = np.zeros(programme.slots)
    np.minimum.at(best_purchase, network.slot[buys], routes.least_cost[buys])
    order = programme.order_cost + prices @ programme.order_weights
    return float(
        routes.least_cost[owned] @ network.owned[owned]
        + best_purchase @ programme.most_bought
        + order.clip(max=0).sum()
        + (prices @ programme.spare_weights).clip(max=0) @ programme.rises[:, -1]
        - prices @ programme.limits
    )
