"""Bins of 0.01 in SOC that include their upper edge, for kernels."""

import numpy as np

from cellspan.compiled import inlined

SOC_BINS = 101


@inlined
def column_of(soc: float) -> int:
    return int(np.ceil(soc * 100 - 1e-7))


@inlined
def edges_of(column: int) -> tuple[float, float]:
    return (column - 1 + 1e-7) / 100, (column + 1e-7) / 100
