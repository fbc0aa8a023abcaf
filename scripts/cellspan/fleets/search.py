"""The search for a plan within the wanted gap, on ever more of the network."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cellspan.fleets.master import Master
from cellspan.fleets.model import Model
from cellspan.fleets.moves import Action
from cellspan.fleets.programme import Programme
from cellspan.fleets.relaxation import Relaxation, relax
from cellspan.fleets.rounding import round_to_plan
from cellspan.progress import set_progress
from cellspan.solver import OutOfTime, SolverError, clock_s
from cellspan.units import Ints

FIRST_CHOICES, CHOICE_GROWTH, NODE_GROWTH = 200, 2, 8
FIRST_WHOLE_NODES, NEARLY_PROVEN = 2_000, 0.003
ROUNDING = 1e-9
RELAXED_WITHIN = 0.02
"""The share of the gap that the relaxation may leave open."""
RELAXED_SHARE = 0.5
"""Of the work, the most for the relaxation."""
PROGRESS = 0.25
"""A round makes progress if it goes this share of the way that was left to the wanted gap."""
PATIENCE = 1 / 3
"""The share of its work that a search may spend without progress."""


@dataclass(frozen=True)
class Effort:
    gap: float
    deadline: float
    work_s: float = np.inf
    """As `Model` counts it, which is the same on any machine."""


@dataclass
class Search:
    """The best plan so far, and a bound that is infinite once no plan can exist."""

    relaxation: Relaxation
    bound: float
    flow: Ints | None = None
    cost: float = np.inf
    work_s: float = 0.0
    """Spent so far."""
    is_out_of_time: bool = False

    def within(self, gap: float) -> bool:
        if self.flow is None:
            return self.bound == np.inf
        return self.cost - self.bound <= max((gap + 1e-9) * abs(self.cost), 1e-6)

    def distance(self, gap: float) -> float:
        """By how much the cost must fall, or the bound rise, to come within the gap."""
        return np.inf if self.flow is None else self.cost - gap * abs(self.cost) - self.bound

    def offer(self, flow: Ints | None) -> None:
        if flow is not None and (cost := self.relaxation.programme.cost_of(flow)) < self.cost:
            self.flow, self.cost = flow, cost


def search(
    programme: Programme,
    effort: Effort,
    start: Ints | None = None,
    routes: sparse.csc_array | None = None,
) -> Search:
    best = begin(programme, effort, start, routes)
    improve(best, effort)
    return best


def begin(
    programme: Programme,
    effort: Effort,
    start: Ints | None = None,
    routes: sparse.csc_array | None = None,
) -> Search:
    """The relaxation, and its rounding or `start` if that is cheaper. `routes` are likely ones."""
    master = Master(programme)
    if routes is not None:
        master.add_routes(routes)
    work_s = effort.work_s if np.isfinite(effort.work_s) else effort.deadline - clock_s()
    within = RELAXED_WITHIN * min(effort.gap, 0.1)
    relaxation = relax(master, effort.deadline, within, RELAXED_SHARE * work_s)
    best = Search(
        relaxation,
        relaxation.bound,
        work_s=relaxation.work_s,
        is_out_of_time=relaxation.is_out_of_time,
    )
    best.offer(start)
    if best.bound < np.inf and not best.is_out_of_time:
        try:
            best.offer(round_to_plan(master, effort.deadline))
        except OutOfTime:
            best.is_out_of_time = True
    return best


def improve(best: Search, effort: Effort) -> None:
    """A plan that leaves the arcs of a round costs at least the bound plus the next detour.

    Rounds are cut short by their count of nodes and the search by its work, not by the clock, so
    that a plan which is found within the time limit is the same on any machine.
    """
    if best.within(effort.gap) or best.is_out_of_time:
        return
    gap, reach = effort.gap, _Reach(best)
    allowed_s, idle_s = effort.work_s - best.work_s, 0.0
    for round in itertools.count():
        distance = best.distance(gap)
        most_s = np.inf if best.flow is None else allowed_s
        is_by_clock = best.flow is not None and np.isinf(most_s)
        model = reach.model(gap, effort.deadline - clock_s() if is_by_clock else most_s)
        if model is None:
            best.is_out_of_time = is_by_clock
            return
        nodes = (np.inf if round else FIRST_WHOLE_NODES) if reach.is_whole else NODE_GROWTH**round
        nodes = min(nodes, 1 + (most_s - model.root_s) / model.node_s)
        attempt = model.solve(best.flow, effort.deadline, nodes, gap, _target(best.bound, gap))
        if attempt.bound == np.inf and best.flow is not None:
            raise SolverError("HiGHS called a programme infeasible that has a known plan.")
        best.bound = max(best.bound, min(attempt.bound, reach.bound_beyond))
        best.offer(attempt.flow)
        best.work_s += attempt.work_s
        best.is_out_of_time = attempt.is_out_of_time
        if best.within(gap) or best.is_out_of_time or (reach.is_whole and attempt.is_finished):
            return
        reach.widen()
        if best.flow is not None:
            set_progress(f"best plan {best.cost:,.0f}, bound {best.bound:,.0f}")
            has_gained = best.distance(gap) <= (1 - PROGRESS) * distance
            patience_s = PATIENCE * effort.work_s
            idle_s = 0 if has_gained else idle_s + attempt.work_s
            allowed_s = min(effort.work_s - best.work_s, patience_s - idle_s)


class _Reach:
    """The arcs of a round: those of the relaxation and the best plan, and of the least detours."""

    is_whole: bool
    """Whether they hold every plan that could bring the search within its gap."""
    bound_beyond: float
    """No plan that leaves them costs less."""

    def __init__(self, best: Search) -> None:
        self._best, relaxation = best, best.relaxation
        self._detours, self._is_taken = relaxation.detours(), relaxation.routes.sum(axis=1) > 0
        is_choice = relaxation.programme.network.action != Action.USE
        self._in_order = np.sort(self._detours[is_choice & np.isfinite(self._detours)])
        self._choices = FIRST_CHOICES + 2 * int((self._is_taken & is_choice).sum())
        self._is_first = True

    def widen(self) -> None:
        self._choices, self._is_first = CHOICE_GROWTH * max(self._choices, 1), False

    def model(self, gap: float, most_s: float) -> Model | None:
        """None if its first node is more work than this. The first round shrinks to fit."""
        best, relaxation = self._best, self._best.relaxation
        enough = best.distance(gap) + best.bound - relaxation.bound
        while True:
            ahead = self._in_order[self._choices :]
            widest = min(ahead[0] if len(ahead) else np.inf, enough) if self._choices else -np.inf
            arcs = (self._detours <= widest + ROUNDING * abs(relaxation.bound)) | self._is_taken
            arcs |= False if best.flow is None else best.flow > 0
            self.is_whole = widest >= enough
            self.bound_beyond = relaxation.bound + self._detours[~arcs].min(initial=np.inf)
            is_nearly_proven = not self._is_first and best.within(NEARLY_PROVEN)
            model = Model(relaxation.programme, arcs, is_nearly_proven)
            if model.root_s <= most_s:
                return model
            if not (self._is_first and self._choices):
                return None
            self._choices //= CHOICE_GROWTH


def _target(bound: float, gap: float) -> float:
    """The cost at which a plan is within the gap of this bound."""
    return bound / (1 + gap) if bound < 0 else bound / max(1 - gap, 1e-9)
