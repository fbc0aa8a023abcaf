"""Rainflow counting in which each cycle keeps the rates and temperature of its own moves.

The open ranges are kept as a stack of rows. Each has the SOC that it ends on, and three sums over
its range so far. A cycle closes at the very level at which it began, so a step that passes that
level is split there: one part is the cycle's, and the rest is its parent's.

Where a series returns to the same level, the four-point rule may pair a move with the one before it
or the one after. It takes the one before, so that a cycle is the way out from that level and back.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cellspan.battery.course import Legs
from cellspan.battery.search import last_short_of
from cellspan.compiled import inlined, kernel
from cellspan.cycles.path import Path, unscaled
from cellspan.units import DEPTH_DECIMALS, Floats, Ints

SOC, TIMED, BY_RATE, BY_TEMPERATURE, LEG = range(5)
"""The columns of the stack. The sums are those of a `Path`, and `LEG` is the row's place in it."""
DEPTH, MEAN_SOC, CHARGE_C, DISCHARGE_C, TEMPERATURE_C = range(5)
"""The figures of a cycle. A rate is NaN where none of its moves was timed."""

LEVELS = 10.0**DEPTH_DECIMALS
PIECE = 0.001
"""The travel of a row that outlasts its path. The loop's closing takes its rate to be even."""
NO_LEG = -1.0
ONE = np.uint64(1)

Sums = tuple[float, float, float]
T = TypeVar("T", np.float64, np.int64)


class OpenRanges:
    """The ranges of a series that no cycle has closed yet."""

    def __init__(self, soc: float) -> None:
        self._stack = np.array([[on_grid(soc), 0.0, 0.0, 0.0, NO_LEG]])
        self._turns = np.zeros(1, np.int64)
        """The rows that end on a turning point, or on the latest SOC."""
        self._height = 1
        """How many of those there are. Both arrays have room to spare."""

    @property
    def _top(self) -> int:
        return self._turns.item(self._height - 1)

    @property
    def first_soc(self) -> float:
        return float(self._stack[0, SOC])

    def follow(self, path: Path, legs: Legs) -> Floats:
        """The cycles that these legs close."""
        more = len(legs.end)
        stack = self._stack = _with_room(self._stack, self._top + 1, more + 1)
        turns = self._turns = _with_room(self._turns, self._height, more)
        cycles = np.empty(((self._height + more) // 2, 5))
        self._height, found = _close_cycles(path, legs, stack, turns, self._height, cycles)
        pieces = np.empty((more + len(path.level) + 2, 5))  # most of it is never touched
        first, count = _cut_in_pieces(path, legs, stack, turns[: self._height], pieces)
        self._stack = _with_room(stack, first, count)
        self._stack[first : first + count] = pieces[:count]
        return cycles[:found]

    def as_a_loop(self, seam: Sums) -> Floats:
        """The cycles that close when a move with these sums leads back to the start, and all
        repeats."""
        stack, turns = self._stack[: self._top + 1], self._turns[: self._height]
        sums = stack[:, TIMED:LEG]
        own = np.diff(sums, axis=0)
        own[turns[:-1]] = sums[turns[:-1] + 1]
        running = np.vstack([np.zeros(3), seam, own]).cumsum(axis=0)
        level = np.append(stack[-1, SOC], stack[:, SOC])
        return self.follow(Path(level, *running.T.copy()), unscaled(turns + 1))

    def as_half_cycles(self) -> Floats:
        """Each range has one rate of its own, and takes the other from the range beside it."""
        if self._height < 2:
            return np.empty((0, 5))
        at_turns = self._stack[self._turns[: self._height]]
        levels, sums = at_turns[:, SOC], at_turns[1:]
        own_c = np.full(len(sums), np.nan)
        np.divide(sums[:, BY_RATE], sums[:, TIMED], out=own_c, where=sums[:, TIMED] > 0)
        other_c = np.append(own_c[1:], own_c[-2] if len(own_c) > 1 else np.nan)
        rises, depth = np.diff(levels) > 0, np.abs(np.diff(levels))
        return np.column_stack(
            [
                depth,
                0.5 * (levels[:-1] + levels[1:]),
                np.where(rises, own_c, other_c),
                np.where(rises, other_c, own_c),
                sums[:, BY_TEMPERATURE] / depth,
            ]
        )


def _with_room(rows: NDArray[T], used: int, more: int) -> NDArray[T]:
    if used + more <= len(rows):
        return rows
    larger = np.empty_like(rows, shape=(9 * (used + more) // 8, *rows.shape[1:]))
    larger[:used] = rows[:used]
    return larger


@inlined
def on_grid(soc: float) -> float:
    """Levels that differ by a rounding error are the same level."""
    return np.rint(soc * LEVELS) / LEVELS


@kernel(allocates=False, around=last_short_of)
def _close_cycles(
    path: Path, legs: Legs, stack: Floats, turns: Ints, height: int, cycles: Floats
) -> tuple[int, int]:
    """Push legs by the four-point rule. Returns the new height, and how many cycles it wrote."""
    found, top, last = 0, turns[height - 1], np.uint64(0)
    for leg in range(len(legs.end)):
        point, last = last, np.uint64(legs.end[leg])
        offset, scale = legs.offset[leg], legs.scale[leg]
        goal, here = on_grid(offset + scale * path.level[last]), stack[top, SOC]
        if goal == here:
            continue
        way = 1.0 if goal > here else -1.0
        has_turned = height == 1 or way * (here - stack[top - 1, SOC]) < 0
        height += has_turned
        before = _sums_at(path, point, scale)
        while True:
            reached, closes = goal, False
            if height >= 4:
                a, b, c = turns[height - 4], turns[height - 3], turns[height - 2]
                passes_b = way * (goal - stack[b, SOC]) >= 0
                if passes_b & (way * (stack[c, SOC] - stack[a, SOC]) >= 0):
                    reached, closes = stack[b, SOC], True
            if reached != here:
                if reached == goal:
                    after = _sums_at(path, last, scale)
                else:
                    point, after = _sums_on_reaching(reached, way, path, point, last, offset, scale)
                kept = 0.0 if has_turned else 1.0
                top += 1
                stack[top, SOC], stack[top, LEG] = reached, leg
                for k in range(3):
                    stack[top, TIMED + k] = kept * stack[top - 1, TIMED + k] + (
                        after[k] - before[k]
                    )
                here, before, has_turned = reached, after, False
            if closes:
                top = _take_cycle(stack, a, b, c, top, cycles, found)
                found += 1
                height -= 2
            turns[height - 1] = top
            if not closes:
                break
    return height, found


@inlined
def _sums_at(path: Path, point: np.uint64, scale: float) -> Sums:
    by_temperature = scale * path.by_temperature[point] if len(path.by_temperature) else 0.0
    return scale * path.timed[point], scale * scale * path.by_rate[point], by_temperature


@inlined
def _sums_on_reaching(
    soc: float,
    way: float,
    path: Path,
    point: np.uint64,
    last: np.uint64,
    offset: float,
    scale: float,
) -> tuple[np.uint64, Sums]:
    """The start of the step, from `point` on, in which a leg passes this SOC, and the sums then."""
    point = last_short_of(way * (soc - offset), way * scale, path.level, point, last - ONE)
    start = on_grid(offset + scale * path.level[point])
    end = on_grid(offset + scale * path.level[point + ONE])
    share = (soc - start) / (end - start) if end != start else 1.0
    timed, by_rate, by_temperature = _sums_at(path, point, scale)
    later = _sums_at(path, point + ONE, scale)
    return point, (
        timed + share * (later[0] - timed),
        by_rate + share * (later[1] - by_rate),
        by_temperature + share * (later[2] - by_temperature),
    )


@inlined
def _take_cycle(stack: Floats, a: int, b: int, c: int, d: int, cycles: Floats, row: int) -> int:
    """Of the three ranges between four turns, write two as a cycle. Returns the stack's new top."""
    is_tie = stack[a, SOC] == stack[c, SOC]
    there, back = (b, c) if is_tie else (c, d)
    there_c = stack[there, BY_RATE] / stack[there, TIMED] if stack[there, TIMED] > 0 else np.nan
    back_c = stack[back, BY_RATE] / stack[back, TIMED] if stack[back, TIMED] > 0 else np.nan
    rise = stack[there, SOC] - stack[back, SOC]
    by_temperature = stack[there, BY_TEMPERATURE] + stack[back, BY_TEMPERATURE]
    cycles[row, DEPTH] = abs(rise)
    cycles[row, MEAN_SOC] = 0.5 * (stack[there, SOC] + stack[back, SOC])
    cycles[row, CHARGE_C + (rise < 0)], cycles[row, CHARGE_C + (rise > 0)] = there_c, back_c
    cycles[row, TEMPERATURE_C] = by_temperature / (2 * abs(rise))
    if not is_tie:
        return b
    for piece in range(1, d - c + 1):
        for column in range(5):
            stack[a + piece, column] = stack[c + piece, column]
    return a + d - c


@kernel(allocates=False, around=last_short_of)
def _cut_in_pieces(
    path: Path, legs: Legs, stack: Floats, turns: Ints, pieces: Floats
) -> tuple[int, int]:
    """Cut and join the rows from this path to pieces, which need no path, and renumber `turns`.

    Returns the row of the stack at which the pieces belong, and their number.
    """
    first = last_row = turns[len(turns) - 1]
    while stack[first, LEG] != NO_LEG:
        first -= 1
    first = max(first - 1, 0)  # the last old row may be short
    turn = len(turns) - 1
    while turn > 0 and turns[turn - 1] >= first:
        turn -= 1
    top = -1
    for row in range(first, last_row + 1):
        soc, leg = stack[row, SOC], int(stack[row, LEG])
        if leg >= 0 and abs(soc - pieces[top, SOC]) > PIECE:
            way = 1.0 if soc > pieces[top, SOC] else -1.0
            offset, scale = legs.offset[leg], legs.scale[leg]
            point, last = np.uint64(legs.end[leg - 1] if leg else 0), np.uint64(legs.end[leg])
            at_end = _sums_at(path, last, scale)
            if soc != on_grid(offset + scale * path.level[last]):
                _, at_end = _sums_on_reaching(soc, way, path, point, last, offset, scale)
            while point < last:
                far = way * (pieces[top, SOC] - offset) + PIECE - 1 / LEVELS
                point = last_short_of(far, way * scale, path.level, point, last - ONE) + ONE
                here = on_grid(offset + scale * path.level[point])
                if way * (soc - here) <= 0:
                    break
                if abs(here - pieces[top, SOC]) >= PIECE:
                    top += 1
                    pieces[top, SOC], pieces[top, LEG] = here, NO_LEG
                    sums = _sums_at(path, point, scale)
                    for k in range(3):
                        pieces[top, TIMED + k] = stack[row, TIMED + k] - (at_end[k] - sums[k])
        is_turn = row == turns[turn]
        if row == first or is_turn or abs(soc - pieces[top, SOC]) >= PIECE:
            top += 1
            for column in range(LEG):
                pieces[top, column] = stack[row, column]
            pieces[top, LEG] = NO_LEG
            if is_turn:
                turns[turn] = first + top
                turn += 1
    return first, top + 1
