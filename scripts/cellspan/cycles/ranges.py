"""The ranges of a series that no cycle has closed yet, and what becomes of them at its end."""

import numpy as np

from cellspan.battery.legs import Legs, last_short_of, leg_at
from cellspan.compiled import inlined, kernel
from cellspan.cycles.moves import (
    MARK,
    NONE,
    UNTIMED,
    Mark,
    Moves,
    paired_moves,
    set_sums,
    share_out,
    sums_of,
)
from cellspan.cycles.path import GRID, Path, Sums, less, on_grid, sums_between
from cellspan.relay import Stepwise, alone
from cellspan.units import Floats, Ints, Rows

PIECE = round(0.001 / GRID)
"""The travel between marks that outlast their path. Closing the loop takes its rate as even."""
SUMS = "timed", "by_rate", "by_temperature"
ONE, STRIDE = np.uint64(1), np.uint64(8)


class OpenRanges:
    def __init__(self, soc: float) -> None:
        self.heights = np.array([on_grid(soc)])
        """Of the turns, for the step that pairs them."""
        self._pieces = np.array([(on_grid(soc), 0, 0, 0)], MARK)
        """Marks along the ranges, with room to spare."""
        self._ends = np.zeros(1, np.int64)
        """Which of them are on a turning point, or on the latest SOC."""

    @property
    def first_soc(self) -> float:
        return float(self._pieces["height"][0] * GRID)

    def follow(self, path: Path, legs: Legs) -> Stepwise[Floats]:
        """The cycles that these legs close."""
        moves = paired_moves(self.heights, path, legs)
        self.heights = moves.heights
        yield
        return self._closed_by(path, legs, moves)

    def follow_paired(self, path: Path, legs: Legs, moves: Moves) -> Floats:
        """As `follow`, for moves that were paired on top of `heights`."""
        self.heights = moves.heights
        return self._closed_by(path, legs, moves)

    def _closed_by(self, path: Path, legs: Legs, moves: Moves) -> Floats:
        cycles, ends = np.empty((len(moves.joins), 5)), np.empty_like(moves.turns)
        while True:
            needed, found = _close(path, legs, moves, self._ends, self._pieces, ends, cycles)
            if needed <= len(self._pieces):
                self._ends = ends
                return cycles[:found]
            smaller, self._pieces = self._pieces, np.empty(9 * needed // 8, MARK)
            self._pieces[: len(smaller)] = smaller

    def as_a_loop(self, seam: Sums) -> Floats:
        """The cycles that close when a move with these sums leads back to the start, and all
        repeats."""
        pieces, firsts = self._pieces[: self._ends[-1] + 1], self._ends[:-1]
        running = []
        for name, of_seam in zip(SUMS, seam, strict=True):
            own = np.diff(pieces[name])
            own[firsts] = pieces[name][firsts + 1]
            running.append(np.append([0.0, of_seam], own).cumsum())
        level = np.append(pieces["height"][-1], pieces["height"]) * GRID
        return alone(self.follow(Path(level, *running), Legs(np.append(0, self._ends + 1))))

    def as_half_cycles(self) -> Floats:
        """Each range has one rate of its own, and takes the other from the range beside it."""
        if len(self._ends) < 2:
            return np.empty((0, 5))
        turns = self._pieces[self._ends]
        levels, ranges = turns["height"] * GRID, turns[1:]
        own_c = np.full(len(ranges), np.nan)
        np.divide(ranges["by_rate"], ranges["timed"], out=own_c, where=ranges["timed"] > UNTIMED)
        other_c = np.append(own_c[1:], own_c[-2] if len(own_c) > 1 else np.nan)
        rises, depth = np.diff(levels) > 0, np.abs(np.diff(levels))
        return np.column_stack(
            [
                depth,
                0.5 * (levels[:-1] + levels[1:]),
                np.where(rises, own_c, other_c),
                np.where(rises, other_c, own_c),
                ranges["by_temperature"] / depth,
            ]
        )


@kernel(allocates=False, around=[share_out, sums_between, last_short_of])
def _close(
    path: Path, legs: Legs, moves: Moves, old_ends: Ints, pieces: Rows, ends: Ints, cycles: Floats
) -> tuple[int, int]:
    """Returns how many pieces it needs, and cycles it wrote. With fewer pieces it does nothing."""
    travel = 0
    for turn in range(1, len(moves.turns)):
        travel += _depth(moves, turn)
    by_points = old_ends[-1] + 1 + len(path.level) + len(legs.end)
    needed = min(travel // PIECE + len(moves.turns), by_points)
    if needed > len(pieces):
        return needed, 0
    for turn in range(len(old_ends)):
        moves.marks[turn] = pieces[old_ends[turn]]
    found = share_out(path, legs, moves, cycles)
    _cut_in_pieces(path, legs, moves, old_ends, pieces, ends)
    return needed, found


@inlined
def _cut_in_pieces(
    path: Path, legs: Legs, moves: Moves, old_ends: Ints, pieces: Rows, ends: Ints
) -> None:
    """Cut and join the moves of the ranges that are left to pieces, which need no path.

    Only the loop's closing splits them, and never one that follows a narrowing: that is left whole.
    Of the ranges that changed, only the first can begin with old pieces. So they go in place.
    """
    marks, links, _, turns, _ = moves
    for turn in range(len(turns)):
        if turns[turn] < len(old_ends):
            top = ends[turn] = old_ends[turn]
            continue
        move, later = turns[turn], NONE
        if turn >= 3 and _depth(moves, turn - 1) < _depth(moves, turn - 2):
            top = ends[turn] = top + 1
            pieces[top] = marks[move]
            continue
        while move != NONE:  # turn the range's links round
            earlier = links[move].earlier
            links[move].earlier = later
            move, later = earlier, move
        move = later
        while move != NONE:
            mark = marks[move]
            if links[move].leg == NONE:
                for piece in range(old_ends[move - 1] + 1, old_ends[move]):
                    top += 1
                    pieces[top] = pieces[piece]
            elif abs(mark.height - pieces[top].height) > PIECE:
                top = _cut_leg(path, legs, links[move].leg, mark, pieces, top)
            if move == turns[turn] or abs(mark.height - pieces[top].height) >= PIECE:
                top += 1
                pieces[top] = mark
            move = links[move].earlier
        ends[turn] = top


@inlined
def _depth(moves: Moves, turn: int) -> int:
    """Of the open range that ends there."""
    end, start = moves.marks[moves.turns[turn]], moves.marks[moves.turns[turn - 1]]
    return abs(end.height - start.height)


@inlined
def _cut_leg(path: Path, legs: Legs, leg: int, end: Mark, pieces: Rows, top: int) -> int:
    """Add a mark at each point short of its end that is a piece beyond the top one."""
    point, last, offset, scale = leg_at(legs, leg)
    way = 1 if end.height > pieces[top].height else -1
    far = (way * pieces[top].height + PIECE - 1) * GRID - way * offset
    point = last_short_of(far, way * scale, path.level, point, last - ONE)
    while point < last:
        far, point = (way * pieces[top].height + PIECE - 1) * GRID - way * offset, point + ONE
        while point + STRIDE < last and way * scale * path.level[point + STRIDE] < far:
            point += STRIDE
        while point < last and way * scale * path.level[point] < far:
            point += ONE
        here = on_grid(offset + scale * path.level[point])
        if way * (end.height - here) <= 0:
            break
        if way * (here - pieces[top].height) >= PIECE:
            top += 1
            to_go = sums_between(path, point, last, scale)
            pieces[top].height = here
            set_sums(pieces[top], less(sums_of(end), to_go))
    return top
