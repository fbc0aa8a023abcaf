"""A first plan, by rounding the relaxation's orders and then its units, and solving it again."""

import math

import numpy as np

from cellspan.fleets.master import Master, Solution
from cellspan.fleets.moves import Action
from cellspan.fleets.programme import Programme
from cellspan.fleets.relaxation import cheapest_routes
from cellspan.solver import Infeasible
from cellspan.units import Floats, Ints

WHOLE = 1e-7
MAX_STEPS = 30
NEARLY = 0.25
"""Orders this near to 0 or 1 are settled at once."""


def round_to_plan(master: Master, deadline: float) -> Ints | None:
    """None if the rounding runs into a limit. It uses the master up."""
    try:
        units = _round_units(master, _round_orders(master, deadline), deadline)
    except Infeasible:
        return None
    programme, flow = master.programme, (master.routes @ units.round()).astype(np.int64)
    sound = filter(programme.allows, (flow, _store_the_spare(programme, flow)))
    return min(sound, key=programme.cost_of, default=None)


def _round_orders(master: Master, deadline: float) -> Solution:
    """Each step settles the clearer half of the open orders."""
    master.fix_orders(np.flatnonzero(master.programme.order_cost == 0), to=1)
    solution = master.solve(deadline)
    for _ in range(MAX_STEPS):
        clarity = np.abs(solution.orders - 0.5)
        is_open = clarity < 0.5 - WHOLE
        if not is_open.any():
            break
        is_settled = clarity >= min(np.median(clarity[is_open]), 0.5 - NEARLY)
        is_placed = solution.orders >= 0.5
        master.fix_orders(np.flatnonzero(is_settled & is_placed), to=1)
        master.fix_orders(np.flatnonzero(is_settled & ~is_placed), to=0)
        solution = master.solve(deadline)
        if master.add_gaining_routes(cheapest_routes(master.programme, solution.prices)):
            solution = master.solve(deadline)
        if master.falls_short(solution):
            master.fix_orders(np.flatnonzero(is_open & is_settled), to=1)
            solution = master.solve(deadline)
    return solution


def _round_units(master: Master, solution: Solution, deadline: float) -> Floats:
    """Parts of units are added up from the last retired back, and each unit begun is made whole.

    So about one unit is gained at any time, however many routes are broken. A cohort that is
    owned, or shared between futures, is added up alone, which keeps its size the same in all.
    """
    programme, network, routes = master.programme, master.programme.network, master.routes
    routes.sort_indices()
    entry, retirement = routes.indices[routes.indptr[:-1]], routes.indices[routes.indptr[1:] - 1]
    is_alone = (network.owned[entry] > 0) | (network.period[entry] < programme.known_from)
    group = np.where(is_alone, entry, -1 - network.slot[entry] // programme.periods)
    last_first = np.argsort(-retirement, kind="stable")
    for _ in range(MAX_STEPS):
        units = np.floor(solution.units + WHOLE)
        parts = solution.units - units
        broken = last_first[parts[last_first] > WHOLE]
        if not len(broken):
            break
        for one in np.unique(group[broken]):
            members = broken[group[broken] == one]
            begun = np.ceil(np.cumsum(parts[members]) - WHOLE)
            units[members] += np.diff(begun, prepend=0)
        master.keep_at_least(units)
        solution = master.solve(deadline)
    return solution.units


def _store_the_spare(programme: Programme, flow: Ints) -> Ints:
    """Where storing a unit changes nothing later, use the cheapest that meet the demand."""
    network, flow = programme.network, flow.copy()
    is_held = np.bincount(network.tail, flow, network.nodes)[network.tail] > 0
    stores = np.flatnonzero(is_held & (network.action == Action.STORE))
    use_from = np.zeros(network.nodes, dtype=np.int64)
    uses = np.flatnonzero(network.action == Action.USE)
    use_from[network.tail[uses]] = uses
    uses = use_from[network.tail[stores]]
    saving = programme.arc_cost[uses] - programme.arc_cost[stores]
    is_free = (network.head[uses] == network.head[stores]) & (saving > 0)
    is_free &= network.capacity_kwh[uses] > 0
    uses, stores, saving = uses[is_free], stores[is_free], saving[is_free]

    flow[stores] += flow[uses]
    flow[uses] = 0
    held_kwh = np.bincount(network.slot, flow * network.capacity_kwh, programme.slots)
    short_kwh = programme.demand_kwh - held_kwh
    cheapest_first = np.argsort(saving / network.capacity_kwh[uses], kind="stable")
    for use, store in zip(uses[cheapest_first], stores[cheapest_first], strict=True):
        slot, unit_kwh = network.slot[use], network.capacity_kwh[use]
        flow[use] = min(max(math.ceil(short_kwh[slot] / unit_kwh - WHOLE), 0), flow[store])
        flow[store] -= flow[use]
        short_kwh[slot] -= flow[use] * unit_kwh
    return flow
