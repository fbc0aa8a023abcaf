"""The linear relaxation over the routes found so far. Pyomo cannot add columns quickly enough."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cellspan.fleets.cuts import broken_cuts
from cellspan.fleets.network import OUTSIDE
from cellspan.fleets.programme import Programme
from cellspan.fleets.routes import Routes
from cellspan.solver import check, money_unit, new_linear, solve_linear
from cellspan.units import Floats, Ints

WORK_S_PER_WEIGHT = 3e-7
PROHIBITIVE = 1e4
"""Demand that must be met may fall short here, at this many times the dearest move."""


@dataclass(frozen=True)
class Solution:
    cost: float
    prices: Floats
    """Of each of the programme's rows."""
    shortfall: Floats
    orders: Floats
    spare: Floats
    units: Floats
    """On each route."""


class Master:
    """Its rows are the owned units and then the programme's. Its columns are as in `Solution`."""

    def __init__(self, programme: Programme) -> None:
        self.programme, network = programme, programme.network
        self._highs = new_linear()
        check(self._highs.setOptionValue("presolve", "off"), "turn presolve off")
        self.work_s = 0.0
        """About the time of its solves, but from their size and no clock."""
        self._routes: list[sparse.csc_array] = []
        self._owned = np.flatnonzero(network.owned)
        self._buys = np.flatnonzero((network.tail == OUTSIDE) & (network.owned == 0))
        self._worth_of_owned = np.full(len(self._owned), np.inf)
        self._is_closed = np.zeros(programme.slots, dtype=bool)
        self._weights = programme.weights.tocsc()

        units, limits = network.owned[self._owned], programme.limits
        lower, upper = np.append(units, limits - np.inf), np.append(units, limits)
        check(self._highs.addRows(len(lower), lower, upper, 0, [], [], []), "add the limits")
        dearest = max(np.abs(programme.arc_cost).max(initial=1), programme.order_cost.max())
        finite = np.isfinite(programme.shortfall_cost)
        dearest = programme.shortfall_cost[finite].max(initial=dearest)
        self.shortfall_cost = np.minimum(programme.shortfall_cost, PROHIBITIVE * dearest)
        self._tolerance = 1e-9 * dearest
        self.money = money_unit(dearest)
        self._first_order = len(self.shortfall_cost)
        self._first_route = self._first_order + 2 * programme.slots
        self._add(self.shortfall_cost, programme.shortfall_weights, np.inf)
        self._add(programme.order_cost, programme.order_weights, 1)
        self._add(np.zeros(programme.slots), programme.spare_weights, programme.rises[:, -1])
        self._add_stored_fleet()

    @property
    def routes(self) -> sparse.csc_array:
        """Arcs by routes."""
        none = sparse.csc_array((len(self.programme.network), 0))
        self._routes = [sparse.hstack([none, *self._routes], "csc")]
        return self._routes[0]

    def add_routes(self, routes: sparse.csc_array) -> None:
        self._routes.append(routes)
        cost = self.programme.arc_cost @ routes
        self._add(cost, self._weights @ routes, np.inf, routes[self._owned])

    def replace_routes(self, routes: sparse.csc_array) -> None:
        old = np.arange(self._first_route, self._highs.getNumCol())
        check(self._highs.deleteCols(len(old), old), "drop columns")
        self._routes = []
        self._add_stored_fleet()
        self.add_routes(routes)

    def add_gaining_routes(self, routes: Routes) -> bool:
        """The best of each owned cohort and of each slot's purchases, if it would gain."""
        owned = self._owned[routes.least_cost[self._owned] < self._worth_of_owned - self._tolerance]
        slot_of = self.programme.network.slot
        buys = self._buys[routes.least_cost[self._buys] < -self._tolerance]
        buys = buys[~self._is_closed[slot_of[buys]]]
        buys = buys[np.argsort(routes.least_cost[buys], kind="stable")]
        entries = np.append(owned, buys[np.unique(slot_of[buys], return_index=True)[1]])
        if len(entries):
            self.add_routes(routes.follow(entries))
        return bool(len(entries))

    def add_broken_cuts(self, solution: Solution) -> bool:
        cuts = broken_cuts(self.programme.rises, solution.orders, solution.spare)
        if count := len(cuts.limits):
            self.programme = self.programme.with_cuts(cuts)
            rows = sparse.hstack([cuts.order_weights, cuts.spare_weights], "csr")
            entries = rows.nnz, rows.indptr[:-1], rows.indices + self._first_order, rows.data
            status = self._highs.addRows(count, cuts.limits - np.inf, cuts.limits, *entries)
            check(status, "add cuts")
        return bool(count)

    def fix_orders(self, slots: Ints, to: int) -> None:
        self._is_closed[slots] = not to
        self._bound(self._first_order + slots, np.full(len(slots), float(to)), to)

    def keep_at_least(self, units: Floats) -> None:
        """On each route."""
        self._bound(self._first_route + np.arange(len(units)), units, np.inf)

    def falls_short(self, solution: Solution) -> bool:
        """Of demand that must be met."""
        return bool(solution.shortfall[np.isinf(self.programme.shortfall_cost)].sum() > 1e-7)

    def solve(self, deadline: float) -> Solution:
        solve_linear(self._highs, deadline)
        found = self._highs.getSolution()
        self.work_s += WORK_S_PER_WEIGHT * self._highs.getNumNz()
        of_owned, duals = np.split(np.array(found.row_dual), [len(self._owned)])
        self._worth_of_owned = self.money * of_owned
        starts = self._first_order + self.programme.slots * np.arange(3)
        shortfall, orders, spare, units = np.split(np.array(found.col_value), starts)
        cost = self.money * self._highs.getObjectiveValue()
        return Solution(cost, self.prices_from(duals), shortfall, orders, spare, units)

    def prices_from(self, duals: Floats) -> Floats:
        """Of the programme's rows, within the range in which they give a bound."""
        prices, demand_rows = (-self.money * duals).clip(min=0), self.programme.demand_rows
        prices[demand_rows] = prices[demand_rows].clip(max=self.shortfall_cost)
        return prices

    def _add_stored_fleet(self) -> None:
        """Owned units kept out of use break no limit, so the first solve is feasible."""
        network = self.programme.network
        if len(self._owned):
            self.add_routes(Routes(network, network.installed_kwh * 1.0).follow(self._owned))

    def _bound(self, columns: Ints, lower: Floats, upper: float) -> None:
        uppers = np.full(len(columns), float(upper))
        check(self._highs.changeColsBounds(len(columns), columns, lower, uppers), "bound columns")

    def _add(
        self,
        cost: Floats,
        weights: sparse.sparray,
        most: float | Floats,
        owned: sparse.sparray | None = None,
    ) -> None:
        count = len(cost)
        owned = sparse.csc_array((len(self._owned), count)) if owned is None else owned
        columns = sparse.vstack([owned, weights], "csc")
        entries = columns.nnz, columns.indptr[:-1], columns.indices, columns.data
        lower = np.zeros(count)
        status = self._highs.addCols(count, cost / self.money, lower, lower + most, *entries)
        check(status, "add columns")
