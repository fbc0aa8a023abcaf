"""The integer programme over some of the network's arcs, in Pyomo, solved by HiGHS."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.core.expr import LinearExpression
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cellspan.fleets.moves import Action
from cellspan.fleets.network import OUTSIDE, Mask, Network
from cellspan.fleets.programme import Programme, by_slot
from cellspan.solver import clock_s, solve
from cellspan.units import Ints

FEW_ARCS = 2_000
"""Presolve removes the counts of units in use. Up to this size, they are worth more than it is."""
ROOT_S_PER_WEIGHT, ROOT_S_PER_CHAIN, NODE_S_PER_WEIGHT = 1e-4, 1.2e-4, 3e-6
"""Fitted roughly to HiGHS on one core. The first node's heuristics grow as chains ** 1.5."""
MOST_NODES = 1_000_000_000
# The relaxation has a bound, so the programme cannot be unbounded.
_INFEASIBLE = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)
_SOLVED = (TerminationCondition.convergenceCriteriaSatisfied, TerminationCondition.objectiveLimit)
_CUT_SHORT = (TerminationCondition.maxTimeLimit, TerminationCondition.iterationLimit)


@dataclass(frozen=True)
class Attempt:
    flow: Ints | None
    bound: float
    """No plan on these arcs costs less."""
    work_s: float
    is_finished: bool = True
    """Otherwise its nodes or its time ran out."""
    is_out_of_time: bool = False


class Model:
    """On some of the arcs."""

    def __init__(self, programme: Programme, arcs: Mask, is_nearly_proven: bool) -> None:
        self._programme = programme
        self._counts_units = is_nearly_proven and arcs.sum() <= FEW_ARCS
        self._chains = _chains(programme.network, arcs)
        weights = (programme.weights @ self._chains).nnz + programme.order_weights.nnz
        self.root_s = ROOT_S_PER_WEIGHT * weights + ROOT_S_PER_CHAIN * self._chains.shape[1] ** 1.5
        """The work of the first node: about its time, but from the model's size and no clock."""
        self.node_s = NODE_S_PER_WEIGHT * max(weights, 1)

    def solve(
        self, start: Ints | None, deadline: float, nodes: float, gap: float, target: float
    ) -> Attempt:
        """It ends early with a plan that costs at most `target`."""
        programme, chains = self._programme, self._chains
        model = _model(programme, chains)
        options: dict[str, Any] = {"mip_rel_gap": gap, "objective_target": target}
        options["mip_max_nodes"] = int(min(nodes, MOST_NODES))
        if start is not None:
            _start_from(model, programme, chains, start)
        if self._counts_units:
            _count_units_in_use(model, programme, chains)
            options["presolve"] = "off"
        results = solve(
            model,
            expected=_SOLVED + _CUT_SHORT + _INFEASIBLE,
            time_limit=max(deadline - clock_s(), 0.01),
            warmstart_discrete_vars=start is not None,
            solver_options=options,
        )
        work_s = self.root_s + self.node_s * max(
            getattr(results.extra_info, "mip_node_count", 0), 0
        )
        if results.termination_condition in _INFEASIBLE:
            return Attempt(None, np.inf, work_s)
        ended = results.termination_condition
        how = ended in _SOLVED, ended == TerminationCondition.maxTimeLimit
        bound = -np.inf if results.objective_bound is None else results.objective_bound
        if results.incumbent_objective is None:
            return Attempt(None, bound, work_s, *how)
        results.solution_loader.load_solution()
        units = np.array([chain.value or 0 for chain in model.units.values()])
        return Attempt((chains @ units.round()).astype(np.int64), bound, work_s, *how)


def _model(programme: Programme, chains: sparse.csc_array) -> pyo.ConcreteModel:
    network, slots = programme.network, range(programme.slots)
    owned = network.owned @ chains
    may_fall_short = np.flatnonzero(np.isfinite(programme.shortfall_cost)).tolist()

    model = pyo.ConcreteModel()
    model.units = pyo.Var(
        range(len(owned)),
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, chain: (owned[chain], owned[chain] or None),
    )
    model.order = pyo.Var(slots, domain=pyo.Binary)
    model.shortfall = pyo.Var(may_fall_short, domain=pyo.NonNegativeReals)
    model.spare = pyo.Var(slots, bounds=lambda _, slot: (0, programme.rises[slot, -1]))
    variables = [*model.units.values(), *model.order.values(), *model.shortfall.values()]

    costs = programme.arc_cost @ chains, programme.order_cost, programme.shortfall_cost
    model.cost = pyo.Objective(
        expr=LinearExpression(
            constant=programme.constant_cost,
            linear_coefs=np.concatenate([*costs[:2], costs[2][may_fall_short]]).tolist(),
            linear_vars=variables,
        )
    )
    model.units_are_conserved = pyo.ConstraintList()
    for balance in _sums(network.balances() @ chains, variables):
        if balance.args:
            model.units_are_conserved.add(balance == 0)

    shortfall = programme.shortfall_weights[:, may_fall_short]
    rows = sparse.hstack(
        [programme.weights @ chains, programme.order_weights, shortfall, programme.spare_weights]
    )
    variables = [*variables, *model.spare.values()]
    model.limits = pyo.ConstraintList()
    for row, limit in zip(_sums(rows, variables), programme.limits, strict=True):
        model.limits.add(row <= limit)
    return model


def _count_units_in_use(model: Any, programme: Programme, chains: sparse.csc_array) -> None:
    """Branching on how many units are in use, not on which, closes the last of a gap far sooner.

    While orders are still in doubt, it only slows each node.
    """
    is_use = 1.0 * (programme.network.action == Action.USE)
    use = by_slot(programme.network, is_use, programme.slots) @ chains
    counts = _sums(use, list(model.units.values()))
    model.in_use = pyo.Var(range(len(counts)), domain=pyo.NonNegativeIntegers)
    model.units_are_counted = pyo.ConstraintList()
    for count, used in zip(model.in_use.values(), counts, strict=True):
        model.units_are_counted.add(used == count)
        count.set_value(pyo.value(used, exception=False))


def _sums(matrix: sparse.sparray, variables: list[Any]) -> list[LinearExpression]:
    rows = sparse.csr_array(matrix)
    rows.eliminate_zeros()
    weights, terms = rows.data.tolist(), [variables[column] for column in rows.indices]
    return [
        LinearExpression(linear_coefs=weights[start:end], linear_vars=terms[start:end])
        for start, end in zip(rows.indptr[:-1], rows.indptr[1:], strict=True)
    ]


def _chains(network: Network, chosen: Mask) -> sparse.csc_array:
    """Arcs by chains. Arcs that follow each other with no branch carry the same units."""
    arcs = np.flatnonzero(chosen)
    head, tail = network.head[arcs], network.tail[arcs]
    entering, leaving = (np.bincount(end, minlength=network.nodes) for end in (head, tail))
    passed_through = (entering == 1) & (leaving == 1)
    passed_through[OUTSIDE] = False
    way_out = np.zeros(network.nodes, dtype=np.int64)
    way_out[tail] = np.arange(len(arcs))
    linked = np.flatnonzero(passed_through[head])
    links = (np.ones(len(linked)), (linked, way_out[head[linked]]))
    count, chain = connected_components(sparse.csr_array(links, shape=(len(arcs),) * 2))
    return sparse.csc_array((np.ones(len(arcs)), (arcs, chain)), shape=(len(network), count))


def _start_from(
    model: pyo.ConcreteModel, programme: Programme, chains: sparse.csc_array, flow: Ints
) -> None:
    units = flow[chains.indices[chains.indptr[:-1]]]
    model.units.set_values(dict(enumerate(units.tolist())))
    model.order.set_values(dict(enumerate(programme.orders(flow).tolist())))
