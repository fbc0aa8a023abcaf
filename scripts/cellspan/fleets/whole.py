"""The linear relaxation with a column for each arc.

Where units go in and out of storage, routes are too many to generate one by one. This is slower
than generating them elsewhere, but it ends.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from cellspan.fleets.master import Master
from cellspan.fleets.network import OUTSIDE, Network
from cellspan.solver import check, new_linear, solve_linear
from cellspan.units import Floats

WORK_S_PER_ARC_SQUARED = 2.3e-9
SOME_UNITS = 1e-6


def whole_work_s(network: Network) -> float:
    return WORK_S_PER_ARC_SQUARED * len(network) ** 2


def solve_whole(master: Master, deadline: float) -> tuple[Floats, sparse.csc_array]:
    """The price of each of the programme's rows, and arcs by the routes that it takes."""
    programme, network = master.programme, master.programme.network
    others = programme.shortfall_weights, programme.order_weights, programme.spare_weights
    matrix = sparse.block_array(
        [[programme.weights, *others], [network.balances(), None, None, None]], format="csc"
    )
    slots, balanced = np.zeros(programme.slots), np.zeros(network.nodes - 1)
    cost = np.concatenate([programme.arc_cost, master.shortfall_cost, programme.order_cost, slots])
    least = np.pad(network.owned.astype(float), (0, len(cost) - len(network)))
    most = np.where(least > 0, least, np.inf)
    most[-2 * programme.slots :] = np.append(slots + 1, programme.rises[:, -1])

    highs, limits = new_linear(), programme.limits
    lower, upper = np.append(limits - np.inf, balanced), np.append(limits, balanced)
    check(highs.addRows(len(lower), lower, upper, 0, [], [], []), "add the limits")
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    check(highs.addCols(len(cost), cost / master.money, least, most, *entries), "add the arcs")
    solve_linear(highs, deadline)
    master.work_s += whole_work_s(network)
    found = highs.getSolution()
    flow = np.array(found.col_value[: len(network)])
    return master.prices_from(np.array(found.row_dual[: len(limits)])), _routes_of(network, flow)


def _routes_of(network: Network, flow: Floats) -> sparse.csc_array:
    """Each is peeled off the flow in turn, which empties at least one arc."""
    leaving: defaultdict[int, list[int]] = defaultdict(list)
    for arc in np.flatnonzero(flow > SOME_UNITS).tolist():
        leaving[network.tail[arc]].append(arc)
    routes = []
    for entry in leaving[OUTSIDE]:
        while flow[entry] > SOME_UNITS:
            route = [entry]
            while (node := network.head[route[-1]]) != OUTSIDE and leaving[node]:
                route.append(max(leaving[node], key=flow.item))
            if node != OUTSIDE or (units := flow[route].min()) <= 0:
                break  # what is left is rounding
            flow[route] -= units
            routes.append(route)
    starts = np.cumsum([0, *map(len, routes)])
    arcs = np.array([arc for route in routes for arc in route], dtype=np.int64)
    return sparse.csc_array((np.ones(len(arcs)), arcs, starts), shape=(len(network), len(routes)))
