"""The sums and extremes of a block's values, span by span."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cellspan.units import Floats, Ints


class Spans(NamedTuple):
    lows: Floats
    highs: Floats
    sums: Floats
    squares: float
    """Of every value's distance from an origin, summed."""


SpansOf = Callable[[Floats, Ints, float], Spans]


def spans_of(values: Floats, starts: Ints, origin: float) -> Spans:
    """Each span runs from its start to the next one's. The first starts at 0."""
    offsets = values - origin
    return Spans(
        lows=np.minimum.reduceat(values, starts),
        highs=np.maximum.reduceat(values, starts),
        sums=np.add.reduceat(values, starts),
        squares=float(np.einsum("i,i", offsets, offsets)),
    )
