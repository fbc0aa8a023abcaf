"""A rainflow counter that takes a series a chunk at a time."""

from typing import Literal, NamedTuple

import numpy as np

from cellspan.compiled import read_only
from cellspan.rainflow.kernels import Cycles, Points, Room, count_chunk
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


class Rainflow:
    """Feed it chunks, take the cycles found whenever convenient, and close it at the end."""

    def __init__(self, expected_cycles: int = 0) -> None:
        self.samples = 0
        self.found = 0
        self._stack = Points(np.empty(0), np.empty(0, np.int64))
        self._height = 0
        self._out = _empty_cycles(expected_cycles)
        self._halves: list[slice] = []

    def feed(self, values: Floats, turns: Ints | None = None, *, follows_gap: bool = False) -> None:
        """Count on. `turns` are the `turns_of` the values, where those are at hand.

        A jump across a gap is no part of a cycle, so the series is cut there.
        """
        if not len(values):
            return
        turns = turns_of(values, self.samples) if turns is None else turns
        if follows_gap and self._height and values[0] != self._stack.value[self._height - 1]:
            self.close("half")
        if self._height + len(turns) > len(self._stack.value):
            self._stack = Points(*_grown(self._stack, self._height, len(turns)))
        self._make_room((self._height + len(turns)) // 2 + 1)
        self._height, self.found = count_chunk(
            read_only(values),
            turns,
            self.samples,
            self._stack,
            self._height,
            self._out,
            self.found,
            Room.empty(),
        )
        self.samples += len(values)

    def close(self, residue: Residue) -> None:
        """End the series: count what is still open as half cycles, or as if the series repeated."""
        value, position = self._stack.value[: self._height], self._stack.position[: self._height]
        if residue == "half":
            depth, mean = np.abs(np.diff(value)), 0.5 * (value[:-1] + value[1:])
            last = Cycles(depth, mean, position[:-1], position[1:])
            self._halves.append(slice(self.found, self.found + len(depth)))
        else:
            twice = Rainflow()
            twice.feed(np.tile(value, 2))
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
