"""The search for a plan within the wanted gap, on ever more of the network."""

import time
from dataclasses import dataclass

import numpy as np

from cellspan.fleet.model import cost_of, solve_on
from cellspan.fleet.programme import Programme
from cellspan.fleet.relaxation import Relaxation
from cellspan.progress import set_progress
from cellspan.units import Ints


@dataclass
class Search:
    """The best plan so far, and a bound that is infinite once no plan can exist."""

    bound: float
    flow: Ints | None = None
    cost: float = np.inf

    def within(self, gap: float) -> bool:
        if self.flow is None:
            return self.bound == np.inf
        return self.cost - self.bound <= max((gap + 1e-9) * abs(self.cost), 1e-6)


def search(programme: Programme, relaxation: Relaxation, gap: float, deadline: float) -> Search:
    best = Search(relaxation.bound)
    set_progress("searching")
    everything = np.ones(len(programme.network), dtype=bool)
    attempt = solve_on(programme, everything, None, deadline, mip_rel_gap=gap)
    best.bound = max(best.bound, attempt.bound)
    if attempt.flow is not None:
        best.flow, best.cost = attempt.flow, cost_of(programme, attempt.flow)
    return best
