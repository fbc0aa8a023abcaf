"""The turning points of a series, found 64 samples at a time."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from cellspan.compiled import kernel, read_only
from cellspan.errors import InputError
from cellspan.units import Floats, Ints
from cellspan.vectors import WORD, rises_and_falls

RISE, FALL = 1, 2
ONE = np.uint64(1)


def turns_of(values: Floats, offset: int = 0) -> Ints:
    """The positions of the first value, each turning point, the last move's end and the last value.

    On a plateau, a turn is at its start. `offset` is where the values lie in a longer series.
    """
    positions = np.empty(len(values) + 2, np.int64)
    count = _find_turns(read_only(values), positions)
    if count < 0:
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(
            f"The series holds {values[first]} at position {offset + first}, and cycles "
            "cannot be counted across a value that is NaN or infinite. "
            "Drop such values or fill them first."
        )
    return positions[:count]


@kernel(allocates=False, around=[rises_and_falls])
def _find_turns(values: Floats, positions: Ints) -> int:
    """Returns how many it wrote, or -1 for a NaN or ∞."""
    count, slope, moved_until = np.uint64(0), 0, np.int64(0)
    for first in range(0, len(values), WORD):
        rises, falls = rises_and_falls(values, first)
        if rises & falls:
            return -1
        moves = rises | falls
        if not moves:
            continue
        if not slope:  # the first move makes a turn of the start
            slope = FALL if rises & ~(moves - ONE) else RISE
        # In this sum a rise makes a carry and a plateau passes it on, so the carry into each
        # bit says whether the last move before it was a rise.
        after_a_rise = (~falls + rises + np.uint64(slope == RISE)) ^ ~falls ^ rises
        turning = (falls & after_a_rise) | (rises & ~after_a_rise)
        while turning:
            earlier = moves & ~turning & (turning - ONE)  # the moves before the first turn left
            at = first + WORD - np.int64(leading_zeros(earlier)) if earlier else moved_until
            if abs(values[np.uint64(at)]) == np.inf:  # any ∞ is a turn, or the last value
                return -1
            positions[count] = at
            count += ONE
            turning &= turning - ONE
        moved_until = first + WORD - np.int64(leading_zeros(moves))
        slope = RISE if rises > falls else FALL
    positions[count], positions[count + ONE] = moved_until, len(values) - 1
    return int(np.int64(count)) + 2 if abs(values[-1]) < np.inf else -1
