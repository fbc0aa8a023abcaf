"""The cycles that batteries on one course have in common, counted once for them all.

Whether two turns make a cycle depends only on the series from the turn before them until it closes.
A battery that meets no limit in that span follows the course, scaled and shifted, and so has that
very cycle. Only the moves that such cycles leave are counted for each battery.
"""

import numpy as np
from numpy.typing import NDArray

from cellspan.battery.course import Course, Run
from cellspan.battery.legs import Legs, leg_at
from cellspan.compiled import inlined, kernel
from cellspan.cycles.moves import (
    CHARGE_C,
    DEPTH,
    DISCHARGE_C,
    MEAN_SOC,
    NONE,
    TEMPERATURE_C,
    Moves,
    add_move,
    begin_with,
    pair_up,
    paired_moves,
    room_for_moves,
)
from cellspan.cycles.path import GRID, Path, on_grid, path_along, sums_between, sums_beyond
from cellspan.cycles.ranges import OpenRanges
from cellspan.units import Floats, Ints, Rows

SPAN = np.dtype([("before", "u4"), ("start", "u4"), ("there", "u4"), ("closed", "u4")])
"""The four turns of the course that make a cycle. That of a tie has `there` at its `start`."""
TAIL = np.dtype(
    [
        ("start", "u4"),  # the turn from whose level it counts
        ("end", "u4"),  # the turn at which it ends
        ("cycle", "u4"),  # the one that it belongs to
        ("earlier", "i4"),  # the tail before it in its range
        ("range_start", "u4"),
        ("timed", "f8"),
        ("by_rate", "f8"),
    ],
    align=True,
)
"""What is left of a move after the cycles that it closes."""
Flags = NDArray[np.bool_]


class CommonCycles:
    def __init__(self, course: Course, store_kwh: float) -> None:
        """They are counted as if in a store of this size with no limits. Give the smallest
        battery's, so that no move is lost to rounding which any of them would count."""
        self.course, self.path = course, path_along(course)
        self._store_kwh = store_kwh
        turns = len(course.turns)
        legs = Legs(course.turns, np.zeros(turns), np.full(turns, 1 / store_kwh))
        ranges = OpenRanges(0.0)
        moves = paired_moves(ranges.heights, self.path, legs)
        self._cycles = ranges.follow_paired(self.path, legs, moves)
        self._spans = np.empty(len(self._cycles), SPAN)
        self._tails = np.empty(len(moves.links), TAIL)
        _trace(moves, self._spans, self._tails)
        # Each battery in turn works in these.
        self._own_cycles, self._room = np.empty_like(self._cycles), room_for_moves(0)
        self._is_had = np.zeros(len(self._cycles) + 1, np.bool_)

    def parted(self, run: Run, open_heights: Ints) -> tuple[Floats, Moves]:
        """The common cycles that this battery has, and the moves that they leave, paired.

        Both last only until the next call.
        """
        assert run.course is self.course
        if (most := len(open_heights) + len(run.socs)) > len(self._room.marks):
            self._room = room_for_moves(2 * most)
        scale, is_had = self._store_kwh / run.battery.energy_kwh, self._is_had
        had = _take_cycles(self._cycles, self._spans, scale, run.turns, is_had, self._own_cycles)
        used = _pair_the_rest(
            self._tails, scale, is_had, run.turns, self.path, run.legs, open_heights, self._room
        )
        return self._own_cycles[:had], self._room.cut_to(*used)


@kernel(allocates=False, around=[paired_moves])
def _trace(moves: Moves, spans: Rows, tails: Rows) -> None:
    """Go through the joins again, for each cycle's span and each move's tail.

    A tail that stays open belongs to the number after the last cycle's. So do those of a tie, as
    its pairing depends on what came before the block.
    """
    turn = 0
    for move in range(len(tails)):
        tail, mark = tails[move], moves.marks[move]
        tail.start = tail.range_start = turn
        tail.end = turn = max(moves.links[move].leg, 0)
        tail.cycle, tail.earlier = len(spans), NONE
        tail.timed, tail.by_rate = mark.timed, mark.by_rate
    cycle = 0
    for row in range(len(moves.joins)):
        join = moves.joins[row]
        tail, start, there = tails[join.move], tails[join.start], tails[join.there]
        if join.start != join.there:
            span = spans[cycle]
            span.before, span.start, span.closed = start.range_start, start.end, tail.end
            span.there = start.end if join.is_tie else there.end
            if not join.is_tie:
                _give_range(tails, join.there, cycle)
                _give_range(tails, tail.earlier, cycle)
            cycle += 1
        if join.is_tie:
            continue
        tail.start, tail.earlier, tail.range_start = start.end, join.start, start.range_start
        mark, before = moves.marks[join.move], moves.marks[join.start]
        tail.timed, tail.by_rate = mark.timed - before.timed, mark.by_rate - before.by_rate


@inlined
def _give_range(tails: Rows, last: int, cycle: int) -> None:
    move = np.int64(last)
    while move != NONE:
        tails[move].cycle = cycle
        move = tails[move].earlier


@kernel(allocates=False, around=[on_grid, paired_moves])
def _take_cycles(
    common: Floats, spans: Rows, scale: float, turns: Rows, is_had: Flags, cycles: Floats
) -> int:
    """Write those that the battery has, in its own SOC and rates. Returns how many."""
    had = np.uint64(0)
    for cycle in range(len(spans)):
        span = spans[cycle]
        start, there = on_grid(turns[span.start].soc), on_grid(turns[span.there].soc)
        cycles[had, DEPTH] = abs(there - start) * GRID
        cycles[had, MEAN_SOC] = (there + start) * (0.5 * GRID)
        cycles[had, CHARGE_C] = scale * common[cycle, CHARGE_C]
        cycles[had, DISCHARGE_C] = scale * common[cycle, DISCHARGE_C]
        cycles[had, TEMPERATURE_C] = 0.0
        is_free = turns[span.before].limits_met == turns[span.closed].limits_met
        is_had[cycle] = is_free & (span.start != span.there)
        had += np.uint64(is_had[cycle])
    return int(np.int64(had))


@kernel(allocates=False, around=[pair_up, sums_beyond, leg_at])
def _pair_the_rest(
    tails: Rows,
    scale: float,
    is_had: Flags,
    turns: Rows,
    path: Path,
    legs: Legs,
    open_heights: Ints,
    moves: Moves,
) -> tuple[int, int, int]:
    """Each move counts from where the one before it ended. Until there, it closed common cycles."""
    count, here = begin_with(open_heights, moves), open_heights[-1]
    for move in range(np.uint64(1), np.uint64(len(tails))):
        tail = tails[move]
        if is_had[tail.cycle]:
            continue
        is_free = turns[tail.start].limits_met == turns[tail.end].limits_met
        if is_free and here == on_grid(turns[tail.start].soc):
            goal = on_grid(turns[tail.end].soc)
            sums = scale * tail.timed, scale * scale * tail.by_rate, 0.0
            count, here = add_move(moves, count, turns[tail.end].leg, here, goal, sums), goal
            continue
        for leg in range(turns[tail.end - 1].leg + 1, turns[tail.end].leg + 1):
            first, last, offset, own_scale = leg_at(legs, leg)
            start = on_grid(offset + own_scale * path.level[first])
            goal = on_grid(offset + own_scale * path.level[last])
            way = np.copysign(1.0, goal - start)
            if goal == start or way * (goal - here) <= 0:
                continue
            if start == here:
                sums = sums_between(path, first, last, own_scale)
            else:
                sums = sums_beyond(here, way, path, legs, leg)
            count, here = add_move(moves, count, leg, here, goal, sums), goal
    return pair_up(moves, count)
