"""Finding a level along a leg, which only rises or only falls."""

import numpy as np

from cellspan.compiled import inlined
from cellspan.units import Floats

ONE, STRIDE = np.uint64(1), np.uint64(8)


@inlined
def last_short_of(
    far: float, slope: float, level: Floats, point: np.uint64, last: np.uint64
) -> np.uint64:
    """The last point up to `last` at which `slope · level` is under `far`, or else `point`."""
    while point + STRIDE <= last and slope * level[point + STRIDE] < far:
        point += STRIDE
    while point < last and slope * level[point + ONE] < far:
        point += ONE
    return point
