"""The least and the greatest of some floats, in vectors, for kernels."""

from typing import Any

import numpy as np

from cellspan.compiled import inlined
from cellspan.units import Floats

ALL_BUT_THE_SIGN = 2**63 - 1


@inlined
def extremes_of(values: Floats) -> tuple[float, float]:
    """One is NaN if any value is. They are sought as integers, as LLVM compares floats singly."""
    low, high = ALL_BUT_THE_SIGN, -ALL_BUT_THE_SIGN
    for i in range(len(values)):
        rank = _in_order(np.float64(values[i]).view(np.int64))
        low, high = min(low, rank), max(high, rank)
    return np.int64(_in_order(low)).view(np.float64), np.int64(_in_order(high)).view(np.float64)


@inlined
def _in_order(bits: Any) -> Any:
    """A float's bits as an integer that sorts as the float does, and back."""
    return bits ^ ALL_BUT_THE_SIGN if bits < 0 else bits
