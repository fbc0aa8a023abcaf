"""The time that a run spends in each bin of SOC, at a cost by the stay and not by the step.

A stay lasts until SOC leaves its bin, or the legs' offset or scale changes. Each search for the
step that leaves a bin is a chain of waits for memory, so several are made in lockstep.
"""

import numpy as np

from cellspan.battery.course import Run, Running
from cellspan.battery.legs import Legs
from cellspan.compiled import inlined, kernel
from cellspan.cycles.soc_bins import SOC_BINS, column_of, edges_of
from cellspan.units import Floats, Rows

STAY = np.dtype(
    [
        ("column", "i8"),
        ("offset", "f8"),
        ("scale", "f8"),
        ("end", "u8"),  # its last point, or the first that may be
        ("doubt", "u8"),  # how many points further on that may lie
        ("slope", "f8"),
        ("far", "f8"),  # it ends where slope · level reaches this
    ]
)
IN_LOCKSTEP = 16
ONE = np.uint64(1)


def add_stays(run: Run, weight: float, sums: Floats) -> None:
    """`sums` has a row for each bin: its time, and that time by SOC."""
    stays = np.empty(len(run.socs) + 2 * SOC_BINS, STAY)
    while not _add_run(run.socs, run.legs, run.course.running, weight, stays, sums):
        stays = np.empty(4 * len(stays), STAY)


@kernel(allocates=False, around=[column_of])
def _add_run(
    socs: Floats, legs: Legs, running: Running, weight: float, stays: Rows, sums: Floats
) -> bool:
    """False, with nothing added, if `stays` is too short."""
    count = _list_stays(socs, legs, stays)
    _add_stays(stays[:count], running, weight, sums)
    return count > 0


@inlined
def _list_stays(socs: Floats, legs: Legs, stays: Rows) -> int:
    """Returns how many there are, or 0 if they need more room."""
    count, column, offset, scale = 0, column_of(socs[0]), legs.offset[0], legs.scale[0]
    low, high = edges_of(column)
    for leg in range(1, len(socs)):
        is_shifted = (legs.offset[leg] != offset) | (legs.scale[leg] != scale)
        if not is_shifted | (socs[leg] <= low) | (socs[leg] > high):
            continue
        if count + SOC_BINS + 2 > len(stays):
            return 0
        first, last = legs.end[leg - 1], legs.end[leg]
        if is_shifted:
            count = _add_stay(stays, count, column, offset, scale, first)
            offset, scale = legs.offset[leg], legs.scale[leg]
        while (socs[leg] <= low) | (socs[leg] > high):
            way, stay = 1 if socs[leg] > high else -1, stays[count]
            count = _add_stay(stays, count, column, offset, scale, first + 1)
            stay.doubt, stay.slope = last - first - 1, way * scale
            stay.far = way * ((high if way > 0 else low) - offset)
            column += way
            low, high = edges_of(column)
    return _add_stay(stays, count, column, offset, scale, legs.end[-1])


@inlined
def _add_stay(stays: Rows, row: int, column: int, offset: float, scale: float, end: int) -> int:
    stay = stays[row]
    stay.column, stay.offset, stay.scale = column, offset, scale
    stay.end, stay.doubt, stay.slope, stay.far = end, 0, 0.0, 0.0
    return row + 1


@inlined
def _add_stays(stays: Rows, running: Running, weight: float, sums: Floats) -> None:
    level, _, time_s, by_level = running
    since = np.uint64(0)
    for first in range(0, len(stays), IN_LOCKSTEP):
        some = stays[first : first + IN_LOCKSTEP]
        while _halve_doubts(some, level):
            pass
        for i in range(len(some)):
            stay = some[i]
            stay_s = time_s[stay.end] - time_s[since]
            by_soc = stay.offset * stay_s + stay.scale * (by_level[stay.end] - by_level[since])
            sums[stay.column, 0] += weight * stay_s
            sums[stay.column, 1] += weight * min(max(by_soc, 0.0), stay_s)  # long sums are rounded
            since = stay.end


@inlined
def _halve_doubts(stays: Rows, level: Floats) -> bool:
    """Returns whether any is left."""
    left = np.uint64(0)
    for i in range(len(stays)):
        stay = stays[i]
        half = stay.doubt >> ONE
        is_short = stay.slope * level[stay.end + half] < stay.far
        stay.end += np.uint64(is_short) * (stay.doubt - half)
        stay.doubt = half
        left |= half
    return bool(left)
