"""The objective and the limits that tie units together, as weights on the network's arcs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from cellspan.fleets.cuts import Cuts, lasting_kwh, rises
from cellspan.fleets.moves import Action
from cellspan.fleets.network import Network, build_network
from cellspan.fleets.problem import Battery, Problem
from cellspan.units import Floats, Ints

ROUNDING = 1e-6
"""By which a plan may pass a limit."""


@dataclass(frozen=True)
class Programme:
    """Minimise the costs of flow, orders and shortfall, with each row at most its limit.

    A row is `weights @ flow + order_weights @ orders + spare_weights @ spare − shortfall`. Each
    slot, which is a period of one future, has an order and some spare capacity (see `cuts`).
    """

    network: Network
    periods: int
    demand_kwh: Floats
    """In each slot."""
    arc_cost: Floats
    order_cost: Floats
    constant_cost: float
    weights: sparse.csr_array
    order_weights: sparse.csr_array
    spare_weights: sparse.csr_array
    limits: Floats
    demand_rows: Ints
    """Those that ask for capacity, with the sign turned. Only they may have a shortfall."""
    shortfall_cost: Floats
    """For each of those rows."""
    most_bought: Floats
    """In each slot, of all types together. Some cheapest plan keeps to it."""
    rises: Floats
    """By slot and periods on: the spare capacity that it takes to order nothing until then."""
    known_from: int = 0
    """The periods in which its futures buy alike."""

    @property
    def slots(self) -> int:
        return len(self.order_cost)

    @property
    def shortfall_weights(self) -> sparse.csc_array:
        return -sparse.eye_array(len(self.limits), format="csc")[:, self.demand_rows]

    def with_cuts(self, cuts: Cuts) -> Self:
        no_arcs = sparse.csr_array((len(cuts.limits), len(self.network)))
        return replace(
            self,
            weights=sparse.vstack([self.weights, no_arcs], "csr"),
            order_weights=sparse.vstack([self.order_weights, cuts.order_weights], "csr"),
            spare_weights=sparse.vstack([self.spare_weights, cuts.spare_weights], "csr"),
            limits=np.append(self.limits, cuts.limits),
        )

    def orders(self, flow: Ints) -> Floats:
        bought = flow * (self.network.action == Action.BUY)
        return (np.bincount(self.network.slot, bought, self.slots) > 0).astype(float)

    def excess(self, flow: Ints) -> Floats:
        """By how much a plan passes each row's limit. No plan breaks a cut."""
        excess = self.weights @ flow + self.order_weights @ self.orders(flow) - self.limits
        return np.where(self.spare_weights.sum(axis=1) < 0, 0, excess)

    def allows(self, flow: Ints) -> bool:
        excess = self.excess(flow)
        excess[self.demand_rows[np.isfinite(self.shortfall_cost)]] = 0
        is_owned = self.network.owned > 0
        keeps_owned = np.array_equal(flow[is_owned], self.network.owned[is_owned])
        return keeps_owned and bool(excess.max(initial=0) <= ROUNDING)

    def cost_of(self, flow: Ints) -> float:
        priced = np.isfinite(self.shortfall_cost)
        shortfall = self.excess(flow)[self.demand_rows[priced]].clip(min=0)
        return float(
            self.arc_cost @ flow
            + self.order_cost @ self.orders(flow)
            + self.shortfall_cost[priced] @ shortfall
            + self.constant_cost
        )


def formulate(
    problem: Problem, most_bought: Floats | None = None, network: Network | None = None
) -> Programme:
    """Give `most_bought` where other futures bear on it, and `network` where it is at hand."""
    periods = problem.periods
    network = build_network(problem) if network is None else network
    most_bought = most_useful([problem], 0)[0] if most_bought is None else most_bought
    # Capacity is counted in units of the largest type, so that tolerances suit any size.
    unit_kwh = problem.largest_unit_kwh
    capacity, demand = network.capacity_kwh / unit_kwh, problem.demand_kwh / unit_kwh
    rise = rises(problem) / unit_kwh
    held = lasting_kwh(problem, network) / unit_kwh if rise.any() else capacity
    # With nothing in store, what is held is what serves, and one row will do for both.
    is_apart = not np.array_equal(held, capacity)
    zeros, ones, no_limit = np.zeros(periods), np.ones(periods), np.full(periods, np.inf)
    rows = [  # the weights of each arc, of the period's order and of its spare, and the limit
        (-capacity, zeros, zeros if is_apart else ones, -demand),
        (-held, zeros, ones, -demand if is_apart else no_limit),
        (network.installed_kwh / unit_kwh, zeros, zeros, problem.max_installed_kwh / unit_kwh),
        (network.spending, problem.order_cost * problem.inflation, zeros, problem.budget),
        ((network.action == Action.BUY) * 1.0, -most_bought, zeros, zeros),
    ]
    by_arc, by_order, by_spare, limits = zip(
        *(row for row in rows if np.isfinite(row[-1]).any()), strict=True
    )
    earning = (problem.earning_per_kwh * problem.present_value)[network.period]
    shortfall_cost = np.tile(problem.unmet_cost * unit_kwh, 1 + is_apart)
    return Programme(
        network=network,
        periods=periods,
        demand_kwh=problem.demand_kwh,
        arc_cost=network.cost - earning * network.capacity_kwh,
        order_cost=problem.order_cost * problem.present_value,
        constant_cost=problem.constant_cost,
        weights=sparse.vstack([by_slot(network, weight, periods) for weight in by_arc], "csr"),
        order_weights=sparse.vstack([sparse.diags_array(weight) for weight in by_order], "csr"),
        spare_weights=sparse.vstack([sparse.diags_array(weight) for weight in by_spare], "csr"),
        limits=np.concatenate(limits),
        demand_rows=np.arange(len(shortfall_cost)),
        shortfall_cost=shortfall_cost,
        most_bought=most_bought,
        rises=rise,
    )


def by_slot(network: Network, weight: Floats, slots: int) -> sparse.csr_array:
    arcs = np.flatnonzero(weight)
    places = network.slot[arcs], arcs
    return sparse.csr_array((weight[arcs], places), shape=(slots, len(network)))


def most_useful(futures: Sequence[Problem], known_from: int) -> Floats:
    """By future and period. In place of eq. 16, whose bound can forbid buying ahead of a rise.

    Before `known_from`, a unit is worth buying in every future if it is of use in one.
    """
    by_type = np.array(
        [[_most_useful(problem, battery) for battery in problem.batteries] for problem in futures]
    )
    by_type[:, :, :known_from] = by_type[:, :, :known_from].max(axis=0)
    return np.minimum(by_type.sum(axis=1), [problem.max_purchase_units for problem in futures])


def _most_useful(problem: Problem, battery: Battery) -> Floats:
    """No unit pays for itself by salvage, so each one bought is needed in some period."""
    with np.errstate(invalid="ignore"):
        serves = battery.alive & (battery.capacity_kwh > 0)
        least_kwh = np.where(serves, battery.capacity_kwh, np.inf).min(axis=1)
    fitting = np.floor(problem.max_installed_kwh / battery.energy_kwh + 1e-9)
    most = np.zeros(problem.periods)
    for age in np.flatnonzero(serves[: problem.periods].any(axis=1)):
        needed = np.minimum(np.ceil(problem.demand_kwh / least_kwh[age]), fitting)
        useful = np.where(problem.earning_per_kwh > 0, fitting, needed)[age:]
        bought = slice(problem.periods - age)
        # Units that rest can take turns, whereas others are alike and the same ones serve.
        most[bought] = (np.add if battery.rests_in_storage else np.maximum)(most[bought], useful)
    with np.errstate(divide="ignore", invalid="ignore"):
        affordable = np.floor(problem.budget / (battery.price * problem.inflation) + 1e-9)
    return np.fmin(most, affordable) * battery.on_sale
