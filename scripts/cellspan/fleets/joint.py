"""The programmes of several futures as one, and one future after its early purchases."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np
from scipy import sparse

from cellspan.fleets.moves import Action
from cellspan.fleets.network import OUTSIDE, Mask, Network
from cellspan.fleets.problem import Problem
from cellspan.fleets.programme import Programme, formulate
from cellspan.units import Floats, Ints


class Joint:
    """The least expected cost, with the same purchases in the periods before `known_from`."""

    def __init__(
        self, futures: Sequence[Programme], weights: Floats, known_from: int, types: int
    ) -> None:
        network, order = _side_by_side([future.network for future in futures], futures[0].periods)
        self._future_of = network.slot // futures[0].periods
        same_units, same_orders = _ties(
            network, len(futures), futures[0].periods, known_from, types
        )
        tie_rows = same_units.shape[0] + same_orders.shape[0]
        first_rows = np.cumsum([0, *(len(future.limits) for future in futures)])

        def weighted(key: str) -> Floats:
            costs = [
                weight * getattr(one, key) for one, weight in zip(futures, weights, strict=True)
            ]
            return np.concatenate(costs)

        def rows(key: str) -> sparse.csr_array:
            return sparse.block_diag([getattr(future, key) for future in futures], "csr")

        def blank(like: sparse.csr_array, columns: int) -> sparse.csr_array:
            return sparse.csr_array((like.shape[0], columns))

        slots = same_orders.shape[1]
        self.programme = Programme(
            network=network,
            periods=futures[0].periods,
            known_from=known_from,
            demand_kwh=np.concatenate([future.demand_kwh for future in futures]),
            arc_cost=weighted("arc_cost")[order],
            order_cost=weighted("order_cost"),
            constant_cost=float(weights @ [future.constant_cost for future in futures]),
            weights=sparse.vstack(
                [rows("weights")[:, order], same_units, blank(same_orders, len(network))], "csr"
            ),
            order_weights=sparse.vstack(
                [rows("order_weights"), blank(same_units, slots), same_orders], "csr"
            ),
            spare_weights=sparse.vstack(
                [rows("spare_weights"), sparse.csr_array((tie_rows, slots))], "csr"
            ),
            limits=np.concatenate([*(future.limits for future in futures), np.zeros(tie_rows)]),
            demand_rows=np.concatenate(
                [one.demand_rows + first for one, first in zip(futures, first_rows, strict=False)]
            ),
            shortfall_cost=weighted("shortfall_cost"),
            most_bought=np.concatenate([future.most_bought for future in futures]),
            rises=np.concatenate([future.rises for future in futures]),
        )
        self._order = order

    def flow(self, branches: Sequence[Ints]) -> Ints:
        return np.concatenate(branches)[self._order]

    def branch(self, flow: Ints, future: int) -> Ints:
        return flow[self._future_of == future]

    def routes_in(self, routes: sparse.csc_array, future: int) -> sparse.csc_array:
        own = routes[np.flatnonzero(self._future_of == future)]
        return own[:, np.flatnonzero(np.diff(own.indptr))]


def early_purchases(network: Network, flow: Ints, known_from: int, types: int) -> Ints:
    """By period and type."""
    arcs = _is_early_purchase(network, known_from)
    purchases = np.zeros((known_from, types), dtype=np.int64)
    purchases[network.period[arcs], network.battery[arcs]] = flow[arcs]
    return purchases


def committed(problem: Problem, programme: Programme, purchases: Ints) -> Programme | None:
    """With these early purchases and no others. None if they break a limit, or are not on sale."""
    network, early = programme.network, slice(len(purchases))
    arcs = _is_early_purchase(network, len(purchases))
    owned, most_bought = network.owned.copy(), programme.most_bought.copy()
    owned[arcs] = purchases[network.period[arcs], network.battery[arcs]]
    most_bought[early] = purchases.sum(axis=1)
    spent = problem.order_cost * problem.inflation * (most_bought > 0)
    spent += np.bincount(network.period, owned * network.spending, problem.periods)
    if (
        owned[arcs].sum() < purchases.sum()
        or (most_bought > problem.max_purchase_units).any()
        or (spent > problem.budget * (1 + 1e-12))[early].any()
    ):
        return None
    return formulate(problem, most_bought, replace(network, owned=owned))


def _is_early_purchase(network: Network, known_from: int) -> Mask:
    return (network.action == Action.BUY) & (network.period < known_from)


def _side_by_side(networks: Sequence[Network], periods: int) -> tuple[Network, Ints]:
    """One network in the order of time, and where its arcs were in the networks end to end."""
    shifted, nodes = [], 0
    for future, network in enumerate(networks):
        tail, head = (
            np.where(end == OUTSIDE, end, end + nodes) for end in (network.tail, network.head)
        )
        shifted.append(replace(network, slot=network.slot + future * periods, tail=tail, head=head))
        nodes += network.nodes - 1
    columns = {
        one.name: np.concatenate([getattr(network, one.name) for network in shifted])
        for one in fields(Network)
    }
    order = np.lexsort((columns["action"], columns["period"]))
    return Network(**{key: column[order] for key, column in columns.items()}), order


def _ties(
    network: Network, futures: int, periods: int, known_from: int, types: int
) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Rows on arcs and on orders: no future buys or orders more than the next, round a ring."""
    ring = sparse.csr_array(np.eye(futures) - np.roll(np.eye(futures), 1, axis=1))
    arcs = np.flatnonzero(_is_early_purchase(network, known_from))
    purchase = np.ravel_multi_index(
        (network.slot[arcs] // periods, network.period[arcs], network.battery[arcs]),
        (futures, known_from, types),
    )
    shape = futures * known_from * types, len(network)
    bought = sparse.csr_array((np.ones(len(arcs)), (purchase, arcs)), shape=shape)
    return (
        sparse.kron(ring, sparse.eye_array(known_from * types), "csr") @ bought,
        sparse.kron(ring, sparse.eye_array(known_from, periods), "csr"),
    )
