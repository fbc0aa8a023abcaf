"""Batches, in which kernels take a block, and the durations of their steps."""

from typing import NamedTuple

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
        return Durations(read_only(duration_s.repeat(BATCH)), 0)
    return Durations(read_only(duration_s), 1)
