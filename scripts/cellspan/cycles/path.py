"""A block of SOC as the counter takes it: running sums along its points, and legs between turns."""

from typing import NamedTuple

import numpy as np

from cellspan.battery.course import Course
from cellspan.battery.legs import Legs, last_short_of, leg_at
from cellspan.compiled import inlined
from cellspan.units import DEPTH_DECIMALS, Floats

GRID = 10.0**-DEPTH_DECIMALS
ONE = np.uint64(1)
NOT_KEPT = np.empty(0)

Sums = tuple[float, float, float]
"""A path's `timed`, `by_rate` and `by_temperature`."""


class Path(NamedTuple):
    """Figures at each point. A leg scales the level to SOC, and the sums with it."""

    level: Floats
    timed: Floats
    """The travel so far whose rate is known. Empty where that is all of it, as the level tells."""
    by_rate: Floats
    """That travel, times its rate."""
    by_temperature: Floats
    """All travel so far, times its temperature. Empty where there is none."""


def path_along(course: Course) -> Path:
    return Path(course.running.level, NOT_KEPT, course.running.by_rate, NOT_KEPT)


@inlined
def on_grid(soc: float) -> int:
    """In whole steps of GRID, so that levels which differ by a rounding error are the same."""
    return int(np.rint(soc * 10.0**DEPTH_DECIMALS))


@inlined
def sums_between(path: Path, first: np.uint64, last: np.uint64, scale: float) -> Sums:
    """From one point of a leg to a later one."""
    level, timed, by_rate, by_temperature = path
    return (
        scale * (timed[last] - timed[first] if len(timed) else abs(level[last] - level[first])),
        scale * scale * (by_rate[last] - by_rate[first]),
        scale * (by_temperature[last] - by_temperature[first]) if len(by_temperature) else 0.0,
    )


@inlined
def less(sums: Sums, part: Sums) -> Sums:
    return sums[0] - part[0], sums[1] - part[1], sums[2] - part[2]


@inlined
def sums_beyond(height: int, way: float, path: Path, legs: Legs, leg: int) -> Sums:
    """From where a leg passes this SOC, which is `on_grid`, to its end."""
    first, last, offset, scale = leg_at(legs, leg)
    far = way * (height * GRID - offset)
    point = last_short_of(far, way * scale, path.level, first, last - ONE)
    start = on_grid(offset + scale * path.level[point])
    end = on_grid(offset + scale * path.level[point + ONE])
    share = (end - height) / (end - start) if end != start else 0.0
    step = sums_between(path, point, point + ONE, scale)
    later = sums_between(path, point + ONE, last, scale)
    return later[0] + share * step[0], later[1] + share * step[1], later[2] + share * step[2]
