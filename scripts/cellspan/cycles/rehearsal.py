"""A tiny count, which compiles the kernels that every count needs and no duty does."""

import numpy as np

from cellspan.battery.legs import Legs
from cellspan.cycles.counter import NO_TEMPERATURE
from cellspan.cycles.histogram import CycleHistogram
from cellspan.cycles.path import NOT_KEPT, Path
from cellspan.cycles.ranges import OpenRanges
from cellspan.cycles.timing import Timer, path_of
from cellspan.relay import alone


def rehearse() -> None:
    """Timing comes last, as a count in another process compiles it first."""
    soc = np.array([0.2, 0.8])
    path, legs = Path(soc, NOT_KEPT, soc, NOT_KEPT), Legs(np.arange(2))
    CycleHistogram().add(alone(OpenRanges(0.2).follow(path, legs)), 1.0)
    path_of(soc, np.ones(1), NO_TEMPERATURE, 0.0, Timer(0.2, 1.0, 0.0, 0.2))
