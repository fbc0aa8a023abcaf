"""The turning points of a series, found 64 samples at a time."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from cellspan.compiled import inlined, kernel, read_only
from cellspan.errors import InputError
from cellspan.units import Floats, Ints

BATCH = 1024
EACH_BYTE = np.uint64(0x0101010101010101)
GATHER = np.uint64(0x0102040810204080)
"""Times this, the lowest bits of eight bytes line up in the highest byte."""
RISE, FALL = 1, 2
ONE = np.uint64(1)


def turns_of(values: Floats, offset: int = 0) -> Ints:
    """The positions of the first value, each turning point, the last move's end and the last value.

    On a plateau, a turn is at its start. `offset` is where the values lie in a longer series.
    """
    positions, slopes = np.empty(len(values) + 2, np.int64), np.empty(BATCH + 64, np.uint8)
    count = _find_turns(read_only(values), slopes, slopes.view(np.uint64), positions)
    if count < 0:
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(
            f"The series holds {values[first]} at position {offset + first}, and cycles "
            "cannot be counted across a value that is NaN or infinite. "
            "Drop such values or fill them first."
        )
    return positions[:count]


@kernel(allocates=False)
def _find_turns(
    values: Floats, slopes: NDArray[np.uint8], eights: NDArray[np.uint64], positions: Ints
) -> int:
    """`eights` is `slopes`, eight at a time. Returns how many it wrote, or -1 for a NaN or ∞."""
    count, slope, moved_until = np.uint64(0), 0, np.int64(0)
    is_finite = abs(values[0]) < np.inf
    for first in range(1, len(values), BATCH):
        later = values[first : first + BATCH]
        is_finite &= _mark_slopes(values[first - 1 :], later, slopes)
        for word in range((len(later) + 63) // 64):
            rises, falls = _as_bits(eights, word)
            moves = rises | falls
            if not moves:
                continue
            if not slope:  # the first move makes a turn of the start
                slope = FALL if rises & ~(moves - ONE) else RISE
            # In this sum a rise makes a carry and a plateau passes it on, so the carry into each
            # bit says whether the last move before it was a rise.
            after_a_rise = (~falls + rises + np.uint64(slope == RISE)) ^ ~falls ^ rises
            turning = (falls & after_a_rise) | (rises & ~after_a_rise)
            last_of_word = first + 64 * word + 63
            while turning:
                earlier = moves & ~turning & (turning - ONE)  # the moves before the first turn left
                at = last_of_word - np.int64(leading_zeros(earlier))
                positions[count] = at if earlier else moved_until
                count += ONE
                turning &= turning - ONE
            moved_until = last_of_word - np.int64(leading_zeros(moves))
            slope = RISE if rises > falls else FALL
    positions[count], positions[count + ONE] = moved_until, len(values) - 1
    return int(np.int64(count)) + 2 if is_finite else -1


@inlined
def _mark_slopes(earlier: Floats, later: Floats, slopes: NDArray[np.uint8]) -> bool:
    """Whether each sample rose, fell or stayed; false if one is not finite."""
    is_finite = True
    for i in range(len(later)):
        slopes[i] = np.uint8(later[i] > earlier[i]) | np.uint8(later[i] < earlier[i]) << 1
        is_finite &= abs(later[i]) < np.inf
    for i in range(64):
        slopes[len(later) + i] = 0
    return is_finite


@inlined
def _as_bits(eights: NDArray[np.uint64], word: int) -> tuple[np.uint64, np.uint64]:
    """The rises and the falls among 64 samples."""
    rises = falls = np.uint64(0)
    for part in range(8):
        eight, shift = eights[np.uint64(8 * word + part)], np.uint64(8 * part)
        rises |= (eight & EACH_BYTE) * GATHER >> np.uint64(56) << shift
        falls |= (eight >> ONE & EACH_BYTE) * GATHER >> np.uint64(56) << shift
    return rises, falls
