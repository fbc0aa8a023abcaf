"""The inner loops of rainflow counting. tests/counting/plain.py is the same without the speed.

Most cycles of a batch of turning points are peeled off in passes with no branches, and only the few
points left go through the usual stack. Indices are unsigned in the hot loops, which spares Numba's
test for a negative one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellspan.compiled import inlined, kernel
from cellspan.units import Floats, Ints

BATCH = 2048  # with its work arrays, about what a first-level cache holds
ONE = np.uint64(1)


class Points(NamedTuple):
    value: Floats
    position: Ints


class Cycles(NamedTuple):
    depth: Floats
    mean: Floats
    start: Ints
    end: Ints


@kernel(allocates=False)
def peel_turns(
    values: Floats, turns: Ints, closes: NDArray[np.uint8], left: Points, out: Cycles
) -> tuple[int, int]:
    """Write the cycles that need no stack, and the turns that are left. Returns how many of each.

    `closes` is room for the work on a batch.
    """
    found = kept = 0
    for first in range(0, len(turns), BATCH):
        batch = turns[first : first + BATCH]
        points, size = Points(left.value[kept:], left.position[kept:]), len(batch)
        for i in range(size):
            points.value[i], points.position[i] = values[np.uint64(batch[i])], batch[i]
        while size > 32:
            before = size
            size, found = _peel(points, size, closes, out, found)
            if size > 0.8 * before:
                break
        kept += size
    return found, kept


@inlined
def _peel(
    turns: Points, size: int, closes: NDArray[np.uint8], out: Cycles, found: int
) -> tuple[int, int]:
    """Take out every pair that lies within its two neighbours, and close up the rest.

    A tie on the left is left to the stack. So pairs never overlap, and each is the very pair
    that the stack alone would have found.
    """
    value, position = turns
    a, b, c, d, marks = value[:-3], value[1:], value[2:], value[3:], closes[1:]
    for i in range(size - 3):
        falls = (a[i] < c[i]) & (c[i] < b[i]) & (b[i] <= d[i])
        rises = (a[i] > c[i]) & (c[i] > b[i]) & (b[i] >= d[i])
        marks[i] = falls | rises
    closes[size - 2] = closes[size - 1] = 0
    kept, cycle, ends_pair = ONE, np.uint64(found), np.uint64(0)
    for here in range(ONE, np.uint64(size)):
        at = np.uint64(here)
        starts_pair = np.uint64(closes[at])
        # Write every point both as a cycle and as kept, and move on only where it is one.
        out.depth[cycle] = abs(value[at] - value[at + ONE])
        out.mean[cycle] = 0.5 * (value[at] + value[at + ONE])
        out.start[cycle], out.end[cycle] = position[at], position[at + ONE]
        cycle += starts_pair
        value[kept], position[kept] = value[at], position[at]
        kept += ONE - starts_pair - ends_pair
        ends_pair = starts_pair
    return np.int64(kept), np.int64(cycle)  # type: ignore[return-value]


@kernel(allocates=False)
def push_turns(
    turns: Points, offset: int, stack: Points, height: int, out: Cycles, found: int
) -> tuple[int, int]:
    """The four-point rule: of the top four, the middle two close if the outer two span them.

    The latest value may take part before it is known to turn, as it can only move further out.
    Returns the stack's new height, and how many cycles `out` now has.
    """
    value, position = stack
    for i in range(len(turns.value)):
        d = turns.value[i]
        if height and d == value[height - 1]:
            continue
        if height >= 2 and (d > value[height - 1]) == (value[height - 1] > value[height - 2]):
            height -= 1
        while height >= 3:
            a, b, c = value[height - 3], value[height - 2], value[height - 1]
            if min(b, c) < min(a, d) or max(b, c) > max(a, d):
                break
            out.depth[found], out.mean[found] = abs(b - c), 0.5 * (b + c)
            out.start[found], out.end[found] = position[height - 2], position[height - 1]
            found += 1
            height -= 2
        value[height], position[height] = d, offset + turns.position[i]
        height += 1
    return height, found
