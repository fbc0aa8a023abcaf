"""A rainflow counter that takes a series a chunk at a time."""

from typing import Literal, NamedTuple

import numpy as np

from cellspan.compiled import read_only
from cellspan.rainflow.kernels import BATCH, Cycles, Points, peel_turns, push_turns
from cellspan.rainflow.turns import turns_of
from cellspan.units import Floats, Ints

Residue = Literal["half", "repeat"]


class Counted(NamedTuple):
    depth: Floats
    mean: Floats
    weight: Floats
    """1 for a whole cycle and 0.5 for a half."""
    start: Ints
    end: Ints


class Peeled(NamedTuple):
    """A chunk, counted as far as it can be by itself. Positions are from its own start."""

    samples: int
    cycles: Cycles
    left: Points


def peeled(values: Floats, offset: int = 0) -> Peeled:
    """`offset` is where the values lie in a longer series, to name the place of a fault."""
    turns = turns_of(values, offset)
    left = Points(np.empty(len(turns) + 1), np.empty(len(turns) + 1, np.int64))
    cycles, closes = _empty_cycles(len(turns) // 2 + 1), np.empty(BATCH + 1, np.uint8)
    found, kept = peel_turns(read_only(values), turns, closes, left, cycles)
    depth, mean, start, end = cycles
    cycles = Cycles(depth[:found], mean[:found], start[:found], end[:found])
    return Peeled(len(values), cycles, Points(left.value[:kept], left.position[:kept]))


class Rainflow:
    """Add chunks, take the cycles found whenever convenient, and close it at the end."""

    def __init__(self, expected_cycles: int = 0) -> None:
        self.samples = 0
        self.found = 0
        self._stack = Points(np.empty(0), np.empty(0, np.int64))
        self._height = 0
        self._out = _empty_cycles(expected_cycles)
        self._halves: list[slice] = []

    def add(self, chunk: Peeled) -> None:
        depth, mean, start, end = chunk.cycles
        self._make_room(len(depth))
        out, rows = self._out, slice(self.found, self.found + len(depth))
        out.depth[rows], out.mean[rows] = depth, mean
        np.add(start, self.samples, out=out.start[rows])
        np.add(end, self.samples, out=out.end[rows])
        self.found = rows.stop
        self.add_left(chunk)

    def add_left(self, chunk: Peeled, *, follows_gap: bool = False) -> None:
        """Count on through the turns that a chunk has left, and keep none of its own cycles.

        A jump across a gap is no part of a cycle, so the series is cut there.
        """
        left = chunk.left
        if follows_gap and self._height and left.value[0] != self._stack.value[self._height - 1]:
            self.close("half")
        if self._height + len(left.value) > len(self._stack.value):
            self._stack = Points(*_grown(self._stack, self._height, len(left.value)))
        self._make_room((self._height + len(left.value)) // 2)
        self._height, self.found = push_turns(
            left, self.samples, self._stack, self._height, self._out, self.found
        )
        self.samples += chunk.samples

    def close(self, residue: Residue) -> None:
        """End the series: count what is still open as half cycles, or as if the series repeated."""
        value, position = self._stack.value[: self._height], self._stack.position[: self._height]
        if residue == "half":
            depth, mean = np.abs(np.diff(value)), 0.5 * (value[:-1] + value[1:])
            last = Cycles(depth, mean, position[:-1], position[1:])
            self._halves.append(slice(self.found, self.found + len(depth)))
        else:
            twice = Rainflow()
            if len(value):
                twice.add(peeled(np.tile(value, 2)))
            depth, mean, _, start, end = twice.take()
            last = Cycles(depth, mean, np.tile(position, 2)[start], np.tile(position, 2)[end])
        self._make_room(len(depth))
        for column, new in zip(self._out, last, strict=True):
            column[self.found : self.found + len(depth)] = new
        self.found += len(depth)
        self._height = 0

    def take(self) -> Counted:
        """Hand over the cycles found since the last call."""
        weight = np.ones(self.found)
        for halves in self._halves:
            weight[halves] = 0.5
        for column in self._out:
            column.resize(self.found, refcheck=False)  # shrinks in place
        depth, mean, start, end = self._out
        self._out, self.found, self._halves = _empty_cycles(0), 0, []
        return Counted(depth, mean, weight, start, end)

    def _make_room(self, cycles: int) -> None:
        if self.found + cycles > len(self._out.depth):
            self._out = Cycles(*_grown(self._out, self.found, cycles))


def _empty_cycles(size: int) -> Cycles:
    return Cycles(
        np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(size, np.int64)
    )


def _grown(columns: Points | Cycles, used: int, more: int) -> list[np.ndarray]:
    larger = [np.empty(2 * (used + more), column.dtype) for column in columns]
    for new, old in zip(larger, columns, strict=True):
        new[:used] = old[:used]
    return larger
