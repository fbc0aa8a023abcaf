"""`spans_of` as a kernel, for a record in memory. The record step does without Numba."""

import numpy as np

from cellspan.compiled import kernel, read_only
from cellspan.records.spans import Spans
from cellspan.units import Floats, Ints
from cellspan.vectors import extremes_of


def compiled_spans_of(values: Floats, starts: Ints, origin: float) -> Spans:
    lows, highs, sums = np.empty((3, len(starts)))
    squares = _fill_spans(read_only(values), starts, origin, lows, highs, sums)
    return Spans(lows, highs, sums, squares)


@kernel(allocates=False, reorder_sums=True, around=[extremes_of])
def _fill_spans(
    values: Floats, starts: Ints, origin: float, lows: Floats, highs: Floats, sums: Floats
) -> float:
    squares = 0.0
    for row in range(len(starts)):
        span = values[starts[row] : starts[row + 1] if row + 1 < len(starts) else len(values)]
        total = 0.0
        for i in range(len(span)):
            total += span[i]
            squares += (span[i] - origin) ** 2
        sums[row] = total
        lows[row], highs[row] = (np.nan, np.nan) if np.isnan(total) else extremes_of(span)
    return squares
