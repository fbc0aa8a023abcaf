"""Batches, in which kernels take a block, and the durations of their steps."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cellspan.compiled import read_only
from cellspan.units import Floats

BATCH = 256


class Durations(NamedTuple):
    """Those of the batch from step `i` begin at `each_s[stride * i]`."""

    each_s: Floats
    stride: int


def durations_of(duration_s: Floats) -> Durations:
    """Of each step, or one for them all. Then one batch serves for each, and stays in the cache."""
    if len(duration_s) == 1:
        return _evenly(duration_s.item())
    return Durations(read_only(duration_s), 1)


@lru_cache(maxsize=1)
def _evenly(step_s: float) -> Durations:
    return Durations(read_only(np.full(BATCH, step_s)), 0)
