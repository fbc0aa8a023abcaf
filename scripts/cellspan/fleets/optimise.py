"""From a fleet's futures to the cheapest plan found for each, or to why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cellspan.errors import InputError, NoAnswerError
from cellspan.fleets.baseline import Baseline
from cellspan.fleets.dates import Calendar
from cellspan.fleets.diagnosis import explain_failure
from cellspan.fleets.futures import Future, in_future
from cellspan.fleets.hedge import Hedge, Hedger
from cellspan.fleets.inputs import refuse_profit_from_salvage
from cellspan.fleets.moves import Plan
from cellspan.fleets.network import MAX_ARCS
from cellspan.fleets.programme import Programme, formulate, most_useful
from cellspan.fleets.search import Effort, Search, search
from cellspan.fleets.settings import FleetSettings
from cellspan.solver import clock_s
from cellspan.units import Floats

WORK_SHARE = 0.5
"""Of the time limit, so that the work runs out first even on a slow machine."""
NOT_FOUND = "No plan was found in the time, though one may exist. Raise time_limit_s."


@dataclass(frozen=True)
class Optimum:
    """Its lists are by future, and as in `Hedge`."""

    search: Search
    plans: list[Plan]
    foresight_costs: Floats
    mean_plan_costs: Floats


class Optimiser:
    """Futures that are alike are planned as one."""

    def __init__(self, futures: Sequence[Future], known_from: int) -> None:
        keys = [future.settings.model_dump(warnings=False) for future in futures]
        self._firsts, self._alike = np.unique(
            [keys.index(key) for key in keys], return_inverse=True
        )
        self._futures = [futures[first] for first in self._firsts]
        self._weights = np.bincount(self._alike, [future.weight for future in futures]).astype(
            float
        )
        self._known_from = known_from
        self._problems = [future.problem for future in self._futures]
        most_bought = most_useful(self._problems, known_from)
        self._programmes: list[Programme] = []
        for problem, most in zip(self._problems, most_bought, strict=True):
            self._programmes.append(programme := formulate(problem, most))
            refuse_profit_from_salvage(problem, programme.network)
            if sum(len(one.network) for one in self._programmes) > MAX_ARCS:
                raise InputError(
                    f"futures: are too many for this fleet, whose units could make over "
                    f"{MAX_ARCS:,} different moves in them. Use fewer, or longer periods."
                )

    def solve(
        self,
        settings: FleetSettings,
        baseline: Baseline | None,
        deadline: float,
        calendar: Calendar,
    ) -> Optimum:
        """Starting from the baseline, no plan is dearer than that, whatever the gap."""
        pairs = list(zip(self._problems, self._programmes, strict=True))
        starts = baseline and [
            programme.network.flow(problem, baseline.plans[first])
            for (problem, programme), first in zip(pairs, self._firsts, strict=True)
        ]
        work_s = WORK_SHARE * settings.time_limit_s if settings.gap else np.inf
        effort = Effort(settings.gap, deadline, work_s)
        if len(pairs) == 1:
            best = search(self._programmes[0], effort, starts[0] if starts else None)
            costs = np.array([best.cost])
            hedge = Hedge(best, [] if best.flow is None else [best.flow], costs, costs)
        else:
            hedger = Hedger(
                self._problems, self._programmes, self._weights, self._known_from, effort
            )
            hedge = hedger.solve(starts)
        if not hedge.flows:
            raise NoAnswerError(self._why_no_plan(hedge.best, settings.time_limit_s, calendar))
        plans = [
            programme.network.plan(problem, flow)
            for (problem, programme), flow in zip(pairs, hedge.flows, strict=True)
        ]
        return Optimum(
            hedge.best,
            [plans[future] for future in self._alike],
            hedge.foresight_costs[self._alike],
            hedge.mean_plan_costs[self._alike],
        )

    def _why_no_plan(self, best: Search, time_limit_s: float, calendar: Calendar) -> str:
        deadline = clock_s() + time_limit_s
        for future in self._futures:
            if cause := explain_failure(future.problem, deadline, calendar):
                return in_future(future.name, cause) if self._futures[1:] else cause
        if best.bound < np.inf or not self._futures[1:] or clock_s() > deadline:
            return NOT_FOUND
        return (
            "Each future has a plan of its own, but no one set of early purchases serves them all. "
            "Lower known_from, loosen a limit, or allow a shortfall with unmet_cost_per_kwh."
        )
