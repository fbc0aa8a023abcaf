"""The cheapest routes through the network at given costs, by dynamic programming."""

import numpy as np
from scipy import sparse

from cellspan.fleets.network import OUTSIDE, Network
from cellspan.units import Floats, Ints


class Routes:
    def __init__(self, network: Network, cost: Floats) -> None:
        self._network, self._cost = network, cost
        onward = np.full(network.nodes, np.inf)
        onward[OUTSIDE] = 0
        for arcs in reversed(network.layers):
            np.minimum.at(onward, network.tail[arcs], cost[arcs] + onward[network.head[arcs]])
        self._onward = onward
        self.least_cost = cost + onward[network.head]
        """For each arc, the least cost from taking it to being retired."""

    def follow(self, entries: Ints) -> sparse.csc_array:
        """The cheapest route from each of these arcs, as a column with 1 for each arc on it."""
        network = self._network
        best = np.flatnonzero(self.least_cost <= self._onward[network.tail])
        best_arc = np.zeros(network.nodes, dtype=np.int64)
        best_arc[network.tail[best]] = best
        arcs, routes = [entries], [np.arange(len(entries))]
        while len(arcs[-1]):
            node = network.head[arcs[-1]]
            arcs.append(best_arc[node[node != OUTSIDE]])
            routes.append(routes[-1][node != OUTSIDE])
        places = np.concatenate(arcs), np.concatenate(routes)
        shape = len(network), len(entries)
        return sparse.csc_array((np.ones(len(places[0])), places), shape=shape)

    def detours(self) -> Floats:
        """For each arc, the least that a route through it adds to the relaxation's bound."""
        network, cost = self._network, self._cost
        entries = np.flatnonzero(network.tail == OUTSIDE)
        least = self.least_cost[entries]
        # The bound has counted the best route of an owned unit, and of a purchase that gains.
        counted = np.where(network.owned[entries] > 0, least, least.clip(max=0))
        so_far = np.full(network.nodes, np.inf)
        np.minimum.at(so_far, network.head[entries], cost[entries] - counted)
        for arcs in network.layers:
            np.minimum.at(so_far, network.head[arcs], so_far[network.tail[arcs]] + cost[arcs])
        detours = so_far[network.tail] + self.least_cost
        detours[entries] = least - counted
        return detours
