"""A lower bound from the linear relaxation, solved by generating whole routes as columns."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from cellspan.fleets.master import Master, Solution
from cellspan.fleets.moves import Action
from cellspan.fleets.programme import Programme
from cellspan.fleets.routes import Routes
from cellspan.fleets.whole import solve_whole, whole_work_s
from cellspan.solver import OutOfTime
from cellspan.units import Floats

MAX_ROUNDS = 300
CLOSE_ENOUGH = 1e-6
SHORT_UNITS = 1e-5
"""A shortfall of less than this share of a unit is rounding."""
ROUNDS_SHARE, LEAST_WORK_S = 0.2, 1.0
"""Of the work of solving it whole, which routes may take before that is done, and again after."""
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
    work_s: float
    is_out_of_time: bool

    def detours(self) -> Floats:
        """No plan that uses an arc costs less than the bound plus the arc's detour."""
        return cheapest_routes(self.programme, self.prices).detours()


def relax(master: Master, deadline: float, within: float = 0, work_s: float = np.inf) -> Relaxation:
    """It ends once the bound is within this share of its optimum, or after about this work."""
    rounds, network = _Rounds(master, deadline, max(within, CLOSE_ENOUGH)), master.programme.network
    whole_s, is_out_of_time = whole_work_s(network), False
    may_solve_whole = (network.action == Action.STORE).any() and whole_s <= work_s
    rounds_s = max(ROUNDS_SHARE * whole_s if may_solve_whole else work_s, LEAST_WORK_S)
    try:
        if not rounds.converge(rounds_s) and may_solve_whole:
            prices, routes = solve_whole(master, deadline)
            rounds.price(prices)
            master.replace_routes(routes)
            rounds.converge(rounds_s)
    except OutOfTime:
        is_out_of_time = True
    programme, solution = master.programme, rounds.solution
    has_no_plan = solution and master.falls_short(solution) and _has_no_plan(master, deadline)
    taken = np.flatnonzero(solution.units > 1e-9) if solution else np.zeros(0, dtype=int)
    return Relaxation(
        programme,
        bound=np.inf if has_no_plan else rounds.bound + programme.constant_cost,
        prices=np.pad(rounds.prices, (0, len(programme.limits) - len(rounds.prices))),
        routes=master.routes[:, taken],
        work_s=master.work_s,
        is_out_of_time=is_out_of_time,
    )


class _Rounds:
    """Of pricing routes and solving the master. They keep the best bound, with its prices."""

    def __init__(self, master: Master, deadline: float, within: float) -> None:
        self._master, self._deadline, self._within = master, deadline, within
        self.bound, self.prices = -np.inf, np.zeros(len(master.programme.limits))
        self.solution: Solution | None = None
        self.price(self.prices)

    def price(self, prices: Floats) -> Routes:
        routes = cheapest_routes(self._master.programme, prices)
        if (bound := _bound(self._master.programme, prices, routes)) > self.bound:
            self.bound, self.prices = bound, prices
        return routes

    def converge(self, work_s: float) -> bool:
        """False if the work runs out first."""
        master, last_s = self._master, self._master.work_s + work_s
        self.solution = None
        for _ in range(MAX_ROUNDS):
            self.solution = solution = master.solve(self._deadline)
            routes = self.price(solution.prices)
            if master.work_s > last_s:
                break
            left = (solution.cost - self.bound) / max(abs(solution.cost), 1e-9)
            has_gained = left > self._within and master.add_gaining_routes(routes)
            is_near = left < CUT_WITHIN or not has_gained
            if not (is_near and master.add_broken_cuts(solution)) and not has_gained:
                return True
        return False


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
    return relax(free, deadline, 0.5, LEAST_WORK_S + master.work_s).bound > SHORT_UNITS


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
