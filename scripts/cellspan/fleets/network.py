"""Every life that a unit can lead, as a network.

A node is a unit of some type, age and rest at the start of a period. An arc is a move. Units
enter from the outside node when bought or owned, and return to it when retired, so a plan is a
whole-numbered flow. Only demand, limits and orders tie one unit's route to another's.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cellspan.errors import InputError
from cellspan.fleets.moves import Action, Move, Plan
from cellspan.fleets.problem import Battery, Problem
from cellspan.units import Floats, Ints

OUTSIDE = 0
MAX_ARCS = 3_000_000
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Network:
    """One entry for each arc, in the order of period, action, type, age and rest."""

    period: Ints
    slot: Ints
    """The period, counted on from one future to the next."""
    action: Ints
    battery: Ints
    age: Ints
    rest: Ints
    tail: Ints
    head: Ints
    cost: Floats
    """At present value, before revenue."""
    capacity_kwh: Floats
    installed_kwh: Floats
    spending: Floats
    """What counts against the budget."""
    owned: Ints
    """The units that must take the arc."""

    def __len__(self) -> int:
        return len(self.period)

    @cached_property
    def nodes(self) -> int:
        return int(self.head.max(initial=OUTSIDE)) + 1

    @cached_property
    def layers(self) -> list[slice]:
        """The arcs that leave nodes, in runs of which each needs only the runs after it."""
        kind = 2 * self.period + (self.action == Action.RETIRE)
        kind[self.tail == OUTSIDE] = -1
        edges = [0, *(np.flatnonzero(np.diff(kind)) + 1), len(kind)]
        return [slice(start, end) for start, end in pairwise(edges) if end and kind[start] >= 0]

    def balances(self) -> sparse.csr_array:
        """For each node but the outside, what enters less what leaves."""
        arcs = np.arange(len(self))
        places = np.append(self.head, self.tail), np.append(arcs, arcs)
        signs = np.repeat([1.0, -1.0], len(arcs))
        return sparse.csr_array((signs, places), shape=(self.nodes, len(arcs)))[OUTSIDE + 1 :]

    def plan(self, problem: Problem, flow: Ints) -> Plan:
        plan = Plan()
        for arc in np.flatnonzero(flow * (self.action != Action.OWN)):
            when, what = int(self.period[arc]), Action(self.action[arc])
            name = problem.batteries[self.battery[arc]].name
            plan[Move(when, what, name, int(self.age[arc]), int(self.rest[arc]))] = int(flow[arc])
        return plan

    def flow(self, problem: Problem, plan: Plan) -> Ints:
        """The reverse of `plan`."""
        names = [battery.name for battery in problem.batteries]
        moves = [(*move[:2], names.index(move.battery), *move[3:]) for move in plan]
        arcs = self.period, self.action, self.battery, self.age, self.rest
        shape = [int(column.max(initial=0)) + 1 for column in arcs]
        flow = self.owned.astype(np.int64)
        if moves:  # the arcs are sorted by these very columns
            wanted = np.ravel_multi_index(tuple(np.transpose(moves)), shape)
            flow[np.searchsorted(np.ravel_multi_index(arcs, shape), wanted)] = list(plan.values())
        return flow


def build_network(problem: Problem) -> Network:
    blocks, arcs, nodes = [], 0, 1
    for index, battery in enumerate(problem.batteries):
        for block in _arcs_of(problem, battery, first_node=nodes):
            size = len(block["age"])
            arcs, nodes = arcs + size, max(nodes, np.max(block["head"], initial=0) + 1)
            if arcs > MAX_ARCS:
                raise InputError(
                    f"The fleet is too large: its units could make over {MAX_ARCS:,} different "
                    "moves. Use longer periods, fewer types, or storage_ageing: full."
                )
            blocks.append((size, {"battery": index, **block}))
    sizes = [size for size, _ in blocks]
    columns = {
        key: _column([block.get(key, 0) for _, block in blocks], sizes)
        for key in Network.__annotations__
    }
    order = np.lexsort((columns["action"], columns["period"]))
    return Network(**{key: column[order] for key, column in columns.items()})


def _column(values: list[Any], sizes: list[int]) -> NDArray[Any]:
    """Blocks end to end. Each has an array, or one value for all its arcs."""
    is_array = [isinstance(value, np.ndarray) for value in values]
    shared = np.array([0 if own else value for value, own in zip(values, is_array, strict=True)])
    arrays = np.concatenate([shared[:0], *compress(values, is_array)])
    column = np.repeat(shared.astype(arrays.dtype), sizes)
    column[np.repeat(is_array, sizes)] = arrays
    return column


def _arcs_of(problem: Problem, battery: Battery, first_node: int) -> Iterator[dict[str, Any]]:
    """Blocks of arcs, period by period, that leave the states which a unit can have reached."""
    width = battery.alive.shape[1]
    alive = battery.alive.ravel()
    step = {Action.USE: width, Action.STORE: width + battery.rests_in_storage}
    node = np.zeros(alive.size, dtype=np.int64)
    owned = np.flatnonzero(battery.initial_units) * width
    states = np.union1d(owned, [0] * int(battery.on_sale[0])).astype(np.int64)
    node[states] = first_node + np.arange(len(states))
    next_node = first_node + len(states)

    def block(period: int, action: Action, states: Ints, **ends: Any) -> dict[str, Any]:
        age, rest = np.divmod(states, width)
        values = _values(problem, battery, period, action, age, rest)
        return {
            "period": period,
            "slot": period,
            "action": action,
            "age": age,
            "rest": rest,
            **ends,
            **values,
        }

    yield block(0, Action.OWN, owned, head=node[owned])
    for period in range(problem.periods):
        if battery.on_sale[period]:
            yield block(period, Action.BUY, np.array([0]), head=node[0])
        kept = states[alive[states]]
        tail = node[kept]
        actions = [Action.USE, Action.STORE][: 1 + _storage_may_pay(problem, battery, period)]
        aged = np.unique([kept + step[action] for action in actions])
        buys_next = period + 1 < problem.periods and battery.on_sale[period + 1]
        states = np.append(0, aged) if buys_next else aged
        node[states] = next_node + np.arange(len(states))
        next_node += len(states)
        for action in actions:
            yield block(period, action, kept, tail=tail, head=node[kept + step[action]])
        yield block(period, Action.RETIRE, aged, tail=node[aged], head=OUTSIDE)


def _storage_may_pay(problem: Problem, battery: Battery, period: int) -> bool:
    return bool(
        battery.storage_cost[period] < battery.upkeep_cost[period]
        or battery.rests_in_storage
        or np.isfinite(problem.max_installed_kwh[period])
    )


def _values(
    problem: Problem, battery: Battery, period: int, action: Action, age: Ints, rest: Ints
) -> dict[str, Any]:
    """What a move costs and gives. All that is left out is zero."""
    inflation = problem.inflation[period]
    present_value = inflation * problem.discount[period]
    match action:
        case Action.OWN:
            return {"owned": battery.initial_units[age]}
        case Action.BUY:
            price = battery.price[period]
            return {"cost": price * present_value, "spending": price * inflation}
        case Action.USE:
            return {
                "cost": battery.upkeep_cost[period] * present_value,
                "capacity_kwh": battery.capacity_kwh[age, rest],
                "installed_kwh": battery.energy_kwh,
            }
        case Action.STORE:
            return {"cost": battery.storage_cost[period] * present_value}
        case Action.RETIRE:
            by_kwh = battery.salvage_per_kwh[period] * battery.saleable_kwh[age, rest]
            salvage = battery.salvage_by_age[age] + by_kwh
            return {"cost": -salvage * inflation * problem.discount[period + 1]}
