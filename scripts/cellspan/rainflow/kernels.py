"""The inner loops of rainflow counting. tests/counting/plain.py is the same without the speed.

A batch of samples is reduced to its turning points, most of its cycles are peeled off in passes
with no branches, and only the few points left go through the usual stack. Indices are unsigned in
the hot loops, which spares Numba's test for a negative one.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from cellspan.compiled import inlined, kernel
from cellspan.units import Floats, Ints

BATCH = 4096  # with its work arrays, about what a first-level cache holds
EACH_BYTE = np.uint64(0x0101010101010101)
GATHER = np.uint64(0x0102040810204080)
"""Times this, the lowest bits of eight bytes line up in the highest byte."""
RISE, FALL = 1, 2
ONE = np.uint64(1)


class Points(NamedTuple):
    value: Floats
    position: Ints


class Cycles(NamedTuple):
    depth: Floats
    mean: Floats
    start: Ints
    end: Ints


class Room(NamedTuple):
    """For the work on a batch."""

    slopes: NDArray[np.uint8]
    eights: NDArray[np.uint64]
    """The same, eight at a time."""
    closes: NDArray[np.uint8]
    turns: Points

    @staticmethod
    def empty() -> "Room":
        slopes, closes = np.empty(BATCH + 64, np.uint8), np.empty(BATCH + 2, np.uint8)
        turns = Points(np.empty(BATCH + 2), np.empty(BATCH + 2, np.int64))
        return Room(slopes, slopes.view(np.uint64), closes, turns)


@kernel(allocates=False)
def count_chunk(
    values: Floats,
    offset: int,
    slope: int,
    stack: Points,
    height: int,
    out: Cycles,
    found: int,
    room: Room,
) -> tuple[int, int, int]:
    """Append the cycles that `values` close to `out`; return the new slope, height and count.

    The top of the stack is the latest value, which is a turning point only if the slope turns.
    The height comes back as -1 if a value is not finite.
    """
    slopes, eights, closes, turns = room
    for first in range(0, len(values), BATCH):
        batch = values[first : first + BATCH]
        latest, latest_position = stack.value[height - 1], stack.position[height - 1]
        if not _mark_slopes(batch, latest, slopes):
            return slope, -1, found
        turns.position[0] = latest_position
        size, slope = _find_turns(eights, len(batch), offset + first, slope, turns.position)
        for i in range(size):
            at = turns.position[i] - offset - first
            turns.value[i] = batch[at] if at >= 0 else latest
        while size > 32:
            before = size
            size, found = _peel(turns, size, closes, out, found)
            if size > 0.8 * before:
                break
        height, found = _push(turns, size, stack, height - 1, out, found)
    return slope, height, found


@inlined
def _mark_slopes(batch: Floats, latest: float, slopes: NDArray[np.uint8]) -> bool:
    """Whether each sample rose, fell or stayed; false if one is not finite."""
    slopes[0] = RISE * (batch[0] > latest) + FALL * (batch[0] < latest)
    finite = abs(batch[0]) < np.inf
    earlier, later, marks = batch[:-1], batch[1:], slopes[1:]
    for i in range(len(later)):
        marks[i] = np.uint8(later[i] > earlier[i]) | np.uint8(later[i] < earlier[i]) << 1
        finite &= abs(later[i]) < np.inf
    for i in range(64):
        slopes[len(batch) + i] = 0
    return finite


@inlined
def _find_turns(
    eights: NDArray[np.uint64], size: int, offset: int, slope: int, positions: Ints
) -> tuple[int, int]:
    """Positions of the turning points, and last of all of the latest value's first sample."""
    latest_position = positions[0]
    turns = np.uint64(0)
    for word in range((size + 63) // 64):
        rises = falls = np.uint64(0)  # a bit for each of 64 samples
        for part in range(8):
            eight, shift = eights[np.uint64(8 * word + part)], np.uint64(8 * part)
            rises |= (eight & EACH_BYTE) * GATHER >> np.uint64(56) << shift
            falls |= (eight >> ONE & EACH_BYTE) * GATHER >> np.uint64(56) << shift
        moves = rises | falls
        if not moves:
            continue
        if not slope:  # the series' first move makes a turn of its start
            slope = FALL if rises & ~(moves - ONE) else RISE
        # In this sum a rise makes a carry and a plateau passes it on, so the carry into each bit
        # says whether the last move before it was a rise.
        after_a_rise = (~falls + rises + np.uint64(slope == RISE)) ^ ~falls ^ rises
        turning = (falls & after_a_rise) | (rises & ~after_a_rise)
        last_of_word = offset + 64 * word + 63
        while turning:
            earlier = moves & ~turning & (turning - ONE)  # the moves before the first turn left
            at = last_of_word - np.int64(leading_zeros(earlier))
            positions[turns] = at if earlier else latest_position
            turns += ONE
            turning &= turning - ONE
        latest_position = last_of_word - np.int64(leading_zeros(moves))
        slope = RISE if rises > falls else FALL
    positions[turns] = latest_position
    return np.int64(turns) + 1, slope  # type: ignore[return-value]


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


@inlined
def _push(
    turns: Points, size: int, stack: Points, height: int, out: Cycles, found: int
) -> tuple[int, int]:
    """The four-point rule: of the top four, the middle two close if the outer two span them.

    The latest value may take part before it is known to turn, as it can only move further out.
    """
    value, position = stack
    for i in range(size):
        d = turns.value[i]
        while height >= 3:
            a, b, c = value[height - 3], value[height - 2], value[height - 1]
            if min(b, c) < min(a, d) or max(b, c) > max(a, d):
                break
            out.depth[found], out.mean[found] = abs(b - c), 0.5 * (b + c)
            out.start[found], out.end[found] = position[height - 2], position[height - 1]
            found += 1
            height -= 2
        value[height], position[height] = d, turns.position[i]
        height += 1
    return height, found
