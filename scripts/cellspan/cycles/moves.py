"""Rainflow counting in which each cycle keeps the rates and temperature of its own moves.

A cycle closes at the very level at which it began, so a step that passes that level is split there:
one part is the cycle's, and the rest is its parent's.

Where a series returns to the same level, the four-point rule may pair a move with the one before it
or the one after. It takes the one before, so that a cycle is the way out from that level and back.

A processor cannot foresee which turns will pair. So they are paired in a short loop of their own,
and the arithmetic follows in another, where no wrong guess holds it up.
"""

from typing import Any, NamedTuple

import numpy as np

from cellspan.battery.legs import Legs, leg_at
from cellspan.compiled import inlined, kernel
from cellspan.cycles.path import GRID, Path, Sums, less, on_grid, sums_between, sums_beyond
from cellspan.units import Floats, Ints, Rows

DEPTH, MEAN_SOC, CHARGE_C, DISCHARGE_C, TEMPERATURE_C = range(5)
"""The figures of a cycle. A rate is NaN where none of its moves was timed."""

MARK = np.dtype([("height", "i8"), ("timed", "f8"), ("by_rate", "f8"), ("by_temperature", "f8")])
"""A place on a range: its SOC `on_grid`, and a path's sums from the range's start to there."""
Mark = Any
LINK = np.dtype([("leg", "i4"), ("earlier", "i4")])
"""The leg that makes a move, and the move before it in its range. Either may be NONE."""
JOIN = np.dtype([("move", "u4"), ("start", "u4"), ("there", "u4"), ("is_tie", "u4")])
"""A move comes back to the level of the turn `start`, from the turn `there`, and joins the range
that ended at `start`. If the two are the same it closes no cycle, but only goes on the same way."""
NONE = -1
UNTIMED = GRID / 1000
"""Any less timed travel is what rounding leaves when sums are split, and tells no rate."""
LIFT = 2**62
"""Added to a height, to make it surely positive."""
ONE, TWO, THREE = np.uint64(1), np.uint64(2), np.uint64(3)


class Moves(NamedTuple):
    """The turns that were open before a path, and then the end of each leg that moves."""

    marks: Rows
    links: Rows
    joins: Rows
    turns: Ints
    """Which of them are the turns that stay open."""
    heights: Ints
    """Of those turns."""

    def cut_to(self, moves: int, joins: int, turns: int) -> "Moves":
        heights = self.heights[:turns].copy()  # which outlasts the rest
        return Moves(
            self.marks, self.links[:moves], self.joins[:joins], self.turns[:turns], heights
        )


def room_for_moves(most: int) -> Moves:
    marks, links, joins = np.empty(most, MARK), np.empty(most, LINK), np.empty(most, JOIN)
    return Moves(marks, links, joins, np.empty(most, np.int64), np.empty(most, np.int64))


def paired_moves(open_heights: Ints, path: Path, legs: Legs) -> Moves:
    room = room_for_moves(len(open_heights) + len(legs.end))
    return room.cut_to(*_lay_out_and_pair(open_heights, path, legs, room))


@kernel(allocates=False, around=[sums_between, leg_at])
def _lay_out_and_pair(
    open_heights: Ints, path: Path, legs: Legs, moves: Moves
) -> tuple[int, int, int]:
    """Each move starts as a range of its own."""
    count, here = begin_with(open_heights, moves), open_heights[-1]
    for leg in range(1, len(legs.end)):
        first, last, offset, scale = leg_at(legs, leg)
        goal = on_grid(offset + scale * path.level[last])
        sums = sums_between(path, first, last, scale)
        count, here = add_move(moves, count, leg, here, goal, sums), goal
    return pair_up(moves, count)


@inlined
def begin_with(open_heights: Ints, moves: Moves) -> np.uint64:
    """Returns the row for the first move."""
    for turn in range(len(open_heights)):
        moves.marks[turn].height = open_heights[turn]
        moves.links[turn].leg = moves.links[turn].earlier = NONE
    return np.uint64(len(open_heights))


@inlined
def add_move(moves: Moves, row: np.uint64, leg: int, here: int, goal: int, sums: Sums) -> np.uint64:
    """Returns the row for the next, which is the same if this one goes nowhere."""
    mark, link = moves.marks[row], moves.links[row]
    mark.height, link.leg, link.earlier = goal, leg, NONE
    set_sums(mark, sums)
    return row + np.uint64(goal != here)


@inlined
def pair_up(moves: Moves, count: np.uint64) -> tuple[int, int, int]:
    """Stack so many moves by the four-point rule. Returns how many moves, joins and open turns.

    A reach is a height that is negative after a fall, so that the greater is always further out.
    """
    marks, _, joins, turns, reaches = moves
    size = found = np.uint64(0)
    latest = marks[min(ONE, count - ONE)].height  # the start turns away from the first move
    for move in range(count):
        height = marks[move].height
        reach = (LIFT + height) * (1 if height > latest else -1)
        if size and (reach > 0) == (reaches[size - ONE] > 0):
            size -= ONE
            found = _add_join(joins, found, move, turns[size], turns[size], False)
        while size >= THREE and reach >= reaches[size - TWO]:
            a, c = reaches[size - THREE], reaches[size - ONE]
            if c > a:
                break
            size -= TWO
            found = _add_join(joins, found, move, turns[size], turns[size + ONE], a == c)
        turns[size], reaches[size], latest = move, reach, height
        size += ONE
    for turn in range(size):
        moves.heights[turn] = marks[turns[turn]].height
    return int(np.int64(count)), int(np.int64(found)), int(np.int64(size))


@inlined
def _add_join(
    joins: Rows, row: np.uint64, move: int, start: int, there: int, is_tie: bool
) -> np.uint64:
    join = joins[row]
    join.move, join.start, join.there, join.is_tie = move, start, there, is_tie
    return row + ONE


@inlined
def share_out(path: Path, legs: Legs, moves: Moves, cycles: Floats) -> int:
    """Split each move's sums between the cycle that it closes and the range that it then joins.

    Returns how many cycles it wrote. The moves of each open range are then linked, and have its
    sums.
    """
    marks, links, joins, _, _ = moves
    found = np.uint64(0)
    for row in range(len(joins)):
        join = joins[row]
        move, start, there = marks[join.move], marks[join.start], marks[join.there]
        if join.is_tie:  # the cycle is the range before, and the move's own range stays whole
            found = _add_cycle(cycles, found, start.height, there, sums_of(start))
            continue
        rest = sums_of(move)
        if join.start != join.there:
            leg, way = links[join.move].leg, np.copysign(1.0, start.height - there.height)
            rest = sums_beyond(start.height, way, path, legs, leg)
            found = _add_cycle(cycles, found, start.height, there, less(sums_of(move), rest))
        set_sums(
            move, (start.timed + rest[0], start.by_rate + rest[1], start.by_temperature + rest[2])
        )
        links[join.move].earlier = join.start
    return int(np.int64(found))


@inlined
def _add_cycle(cycles: Floats, row: np.uint64, height: int, there: Mark, back: Sums) -> np.uint64:
    """From this height to the end of one range, and back with these sums."""
    timed, by_rate, by_temperature = back
    depth, rises = abs(there.height - height) * GRID, np.uint64(there.height > height)
    cycles[row, DEPTH] = depth
    cycles[row, MEAN_SOC] = (there.height + height) * (0.5 * GRID)
    cycles[row, np.uint64(DISCHARGE_C) - rises] = _rate_c(there.timed, there.by_rate)
    cycles[row, np.uint64(CHARGE_C) + rises] = _rate_c(timed, by_rate)
    cycles[row, TEMPERATURE_C] = (there.by_temperature + by_temperature) / (2 * depth)
    return row + ONE


@inlined
def _rate_c(timed: float, by_rate: float) -> float:
    return by_rate / timed if timed > UNTIMED else np.nan


@inlined
def sums_of(mark: Mark) -> Sums:
    return mark.timed, mark.by_rate, mark.by_temperature


@inlined
def set_sums(mark: Mark, sums: Sums) -> None:
    mark.timed, mark.by_rate, mark.by_temperature = sums
