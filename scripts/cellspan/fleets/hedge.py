"""The plan of least expected cost over several futures, and what it is compared with."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy import sparse

from cellspan.fleets.joint import Joint, committed, early_purchases
from cellspan.fleets.mean import mean_future
from cellspan.fleets.problem import Problem
from cellspan.fleets.programme import Programme, formulate
from cellspan.fleets.search import Effort, Search, begin, improve
from cellspan.solver import clock_s
from cellspan.units import Floats, Ints

JOINT_SHARE = 0.25
"""Of the work, the least for the search over all futures at once. The others share the rest."""
OWN_GAP_SHARE = 0.25
"""Of the gap, for each future after the plan's own early purchases. Those take the rest."""


@dataclass(frozen=True)
class Hedge:
    """Each array is by future."""

    best: Search
    flows: list[Ints]
    """Empty if no plan was found."""
    foresight_costs: Floats
    """Planned alone."""
    mean_plan_costs: Floats
    """After the mean future's early purchases: infinite if they cannot serve, NaN if not known."""


class Hedger:
    def __init__(
        self,
        problems: Sequence[Problem],
        programmes: Sequence[Programme],
        weights: Floats,
        known_from: int,
        effort: Effort,
    ) -> None:
        self._problems, self._programmes, self._weights = problems, programmes, weights
        self._known_from, self._types = known_from, len(problems[0].batteries)
        self._joint = Joint(programmes, weights, known_from, self._types)
        self._effort = effort
        self._share_each = (1 - JOINT_SHARE) / (3 * len(problems) + 1)
        self._spent_s = 0.0
        self._is_out_of_time = False
        self._routes: list[sparse.csc_array] = []
        self._continued: dict[tuple[int, bytes], Search | None] = {}

    def solve(self, start: Sequence[Ints] | None) -> Hedge:
        """Each search is offered the others' plans, so that the three costs keep their order."""
        joint, futures = self._joint, range(len(self._problems))
        best = begin(joint.programme, self._effort, joint.flow(start) if start else None)
        self._routes = [joint.routes_in(best.relaxation.routes, future) for future in futures]
        unknown = np.full(len(futures), np.nan)
        if best.bound == np.inf:
            return Hedge(best, [], unknown, unknown)

        # The answer comes before what it is compared with, in case the time runs out.
        if best.flow is not None and not best.within(self._effort.gap):
            self._continue(self._purchases(best.flow), best, OWN_GAP_SHARE)
        mean_purchases = self._mean_purchases()
        as_mean = [] if mean_purchases is None else self._continue(mean_purchases, best)
        alone = [self._search(self._programmes[future], future) for future in futures]
        best.bound = max(best.bound, float(self._weights @ [one.bound for one in alone]))
        improve(best, replace(self._effort, work_s=self._effort.work_s - self._spent_s))
        best.is_out_of_time |= self._is_out_of_time
        if best.flow is None:
            return Hedge(best, [], unknown, unknown)

        flows = [joint.branch(best.flow, future) for future in futures]
        costs = np.array([self._programmes[future].cost_of(flows[future]) for future in futures])
        mean_plan_costs = np.array([_cost(one) for one in as_mean]) if as_mean else unknown
        if mean_purchases is not None and np.array_equal(
            mean_purchases, self._purchases(best.flow)
        ):
            mean_plan_costs = costs
        foresight_costs = np.fmin(np.fmin(costs, mean_plan_costs), [one.cost for one in alone])
        return Hedge(best, flows, foresight_costs, mean_plan_costs)

    def _mean_purchases(self) -> Ints | None:
        programme = formulate(mean_future(self._problems, self._weights))
        flow = self._search(programme).flow
        if flow is None:
            return None
        return early_purchases(programme.network, flow, self._known_from, self._types)

    def _purchases(self, flow: Ints) -> Ints:
        network, branch = self._programmes[0].network, self._joint.branch(flow, 0)
        return early_purchases(network, branch, self._known_from, self._types)

    def _continue(self, purchases: Ints, best: Search, gap_share: float = 1) -> list[Search | None]:
        """Each future on its own after these purchases. Together they are offered to `best`."""
        known = best.flow
        if known is not None and not np.array_equal(purchases, self._purchases(known)):
            known = None
        found = []
        for future, problem in enumerate(self._problems):
            key = future, purchases.tobytes()
            if key not in self._continued:
                programme = committed(problem, self._programmes[future], purchases)
                start = None if known is None else self._joint.branch(known, future)
                self._continued[key] = (
                    None if programme is None else self._search(programme, future, start, gap_share)
                )
            found.append(self._continued[key])
        flows = [one.flow for one in found if one and one.flow is not None]
        if len(flows) == len(found):
            best.offer(self._joint.flow(flows))
        return found

    def _search(
        self,
        programme: Programme,
        future: int | None = None,
        start: Ints | None = None,
        gap_share: float = 1,
    ) -> Search:
        gap, deadline, work_s = astuple(self._effort)
        if np.isinf(work_s):  # then the clock is shared instead
            deadline = clock_s() + self._share_each * (deadline - clock_s())
        effort = Effort(gap_share * gap, deadline, self._share_each * work_s)
        routes = None if future is None else self._routes[future]
        found = begin(programme, self._effort, start, routes)
        improve(found, effort if found.flow is not None else self._effort)
        self._spent_s += found.work_s
        self._is_out_of_time |= found.is_out_of_time
        return found


def _cost(found: Search | None) -> float:
    if found is None or found.bound == np.inf:
        return np.inf
    return np.nan if found.flow is None else found.cost
