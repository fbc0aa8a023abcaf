"""Legs: the stretches between two turns, in which SOC only rises or only falls."""

from typing import NamedTuple

import numpy as np

from cellspan.compiled import inlined
from cellspan.units import Floats, Ints

UNSCALED = np.empty(0)
ONE, TWO, THREE = np.uint64(1), np.uint64(2), np.uint64(3)


class Legs(NamedTuple):
    """End to end along the points of a level, with SOC as `offset + scale · level`.

    The first has no length, and only marks the start. With no scales, the level is SOC itself.
    """

    end: Ints
    offset: Floats = UNSCALED
    scale: Floats = UNSCALED


@inlined
def leg_at(legs: Legs, leg: int) -> tuple[np.uint64, np.uint64, float, float]:
    """Its first and last points, offset and scale."""
    at = np.uint64(leg)
    offset, scale = (legs.offset[at], legs.scale[at]) if len(legs.scale) else (0.0, 1.0)
    return np.uint64(legs.end[at - ONE]), np.uint64(legs.end[at]), offset, scale


@inlined
def last_short_of(
    far: float, slope: float, level: Floats, point: np.uint64, last: np.uint64
) -> np.uint64:
    """The last point up to `last` at which `slope · level` is under `far`, or else `point`.

    It counts the quarters that fall short, and searches on in the next. A search by halves would
    branch on each level, which a processor cannot foresee.
    """
    stride = last - point + ONE
    while True:
        stride, short = (stride + THREE) >> TWO, np.uint64(0)
        for quarters in range(1, 4):
            short += np.uint64(slope * level[min(point + np.uint64(quarters) * stride, last)] < far)
        point = min(point + short * stride, last)
        if stride <= ONE:
            return point
