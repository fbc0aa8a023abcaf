"""A sparse histogram of cycles, which keeps their count and throughput exactly."""

import numpy as np
import pandas as pd

from cellspan.compiled import inlined, kernel
from cellspan.units import DEPTH_DECIMALS, Floats

# Most cycles are tiny, so depth bins grow geometrically up to 0.04 and are 0.01 wide from there.
# Every bin includes its upper edge, and 0.01, 0.5 and 0.9 are edges.
_TINY = np.outer(10.0 ** np.arange(-DEPTH_DECIMALS, -4), [1, 2, 5])
_SMALL = np.outer([1e-4, 1e-3, 1e-2], [1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8])
DEPTH_EDGES = np.concatenate([_TINY.ravel(), _SMALL[_SMALL < 0.04], np.arange(4, 101) / 100]).round(
    12
)
# Some models are steep in SOC near the top.
SOC_EDGES = np.concatenate([np.arange(16) / 20, np.arange(40, 45) / 50, np.arange(90, 101) / 100])
# Wear is exponential in the rate, so these are of equal width. An unknown rate has the last bin.
RATE_EDGES_C = np.concatenate([[0.125], np.arange(1, 80) / 4, 20 * 1.5 ** np.arange(20), [np.inf]])
TEMPERATURE_EDGES_C = np.arange(-60.0, 101.0, 2.0)

CONDITIONS = ("mean_soc", "charge_c", "discharge_c", "temperature_c")

# A search among edges would take most of the time. So the leading bits of a figure, its exponent
# and seven more, look up the one edge that may lie among the numbers that begin alike.
_DROPPED_BITS = 45
_FIRST, _LAST = np.array([2.0**-31, 2.0**16]).view(np.int64) >> _DROPPED_BITS
_SHIFTS = np.array([0.0, 0.0, 0.0, 0.0, 64.0])  # which make each figure positive
_ROUNDING = 0.5 * 10.0 ** -np.array([DEPTH_DECIMALS, DEPTH_DECIMALS, 6, 6, 6])
_EDGES = (_SHIFTS + _ROUNDING)[:, None] + [
    np.pad(edges, (0, 256 - len(edges)), constant_values=np.inf)
    for edges in (DEPTH_EDGES, SOC_EDGES, RATE_EDGES_C, RATE_EDGES_C, TEMPERATURE_EDGES_C)
]
_LOWEST = (np.arange(_FIRST, _LAST + 1) << _DROPPED_BITS).view(np.float64)
_NEXT_EDGE = np.array([np.searchsorted(edges, _LOWEST) for edges in _EDGES], np.uint8)

KEY, COUNT, EFC = range(3)
"""The first columns of a hash table of bins. A free row has a key of 0."""
FULLEST = 0.7
SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Knuth's multiplier for hashing: 2⁶⁴ ÷ the golden ratio
ONE = np.uint64(1)


class CycleHistogram:
    """Each bin holds its mean depth, and its other conditions as means weighted by throughput."""

    def __init__(self, min_depth: float = 0.0, *, is_heated: bool = False) -> None:
        self._min_depth = float(min_depth)
        self._conditions = (*CONDITIONS, "rise_c") if is_heated else CONDITIONS
        self._bins = np.zeros((256, 3 + len(self._conditions)))
        self._used = 0

    def add(self, cycles: Floats, weight: float) -> None:
        """Rows of a depth, the CONDITIONS and any rise. Each counts as `weight` cycles."""
        keys = np.empty(len(cycles))
        _find_keys(cycles, self._min_depth, keys)
        while True:
            done, self._used = _add_cycles(cycles, keys, weight, self._bins, self._used)
            if done == len(cycles):
                return
            smaller, cycles, keys = self._bins, cycles[done:], keys[done:]
            self._bins = np.zeros((2 * len(smaller), smaller.shape[1]))
            _move_bins(smaller, self._bins)

    def table(self) -> pd.DataFrame:
        """A rate that a cycle's own moves did not show is the mean of the other cycles'."""
        used = self._bins[self._bins[:, KEY] > 0]
        _, count, efc, *weighted = used[np.argsort(used[:, KEY])].T
        means = {name: total / efc for name, total in zip(self._conditions, weighted, strict=True)}
        either_c = _mean(np.append(means["charge_c"], means["discharge_c"]), np.tile(efc, 2), 0.0)
        for rate in ("charge_c", "discharge_c"):
            means[rate][np.isnan(means[rate])] = _mean(means[rate], efc, either_c)
        return pd.DataFrame({"depth": efc / count, **means, "count": count})


def _mean(values: Floats, weights: Floats, otherwise: float) -> float:
    is_known = ~np.isnan(values)
    if not is_known.any():
        return otherwise
    return float(np.average(values[is_known], weights=weights[is_known]))


@kernel(allocates=False)
def _find_keys(cycles: Floats, min_depth: float, keys: Floats) -> None:
    """A number for each cycle's bin, which sorts as its figures do. 0 if it is too shallow."""
    for cycle in range(len(cycles)):
        key = 1  # each further digit is the bin of a figure
        for figure in range(len(_SHIFTS)):
            value = np.float64(abs(cycles[cycle, figure] + _SHIFTS[figure]))
            leading = min(max(value.view(np.int64) >> _DROPPED_BITS, _FIRST), _LAST)
            edge = _NEXT_EDGE[figure, np.uint64(leading - _FIRST)]
            key = 256 * key + edge + (not value <= _EDGES[figure, edge])
        depth = np.rint(cycles[cycle, 0] * 10.0**DEPTH_DECIMALS) / 10.0**DEPTH_DECIMALS
        keys[cycle] = key if depth > min_depth else 0


@kernel(allocates=False)
def _add_cycles(
    cycles: Floats, keys: Floats, weight: float, bins: Floats, used: int
) -> tuple[int, int]:
    """Until the table is too full. Returns how many cycles are done, and the rows now in use."""
    for cycle in range(len(cycles)):
        key, depth = keys[cycle], cycles[cycle, 0]
        if not key:
            continue
        if used > FULLEST * len(bins):
            return cycle, used
        row = _row_of(bins, key)
        used += bins[row, KEY] == 0
        bins[row, KEY] = key
        bins[row, COUNT] += weight
        bins[row, EFC] += weight * depth
        for figure in range(1, cycles.shape[1]):
            bins[row, EFC + figure] += weight * depth * cycles[cycle, figure]
    return len(cycles), used


@kernel(allocates=False)
def _move_bins(old: Floats, new: Floats) -> None:
    for row in range(len(old)):
        if old[row, KEY]:
            place = _row_of(new, old[row, KEY])
            for column in range(old.shape[1]):
                new[place, column] = old[row, column]


@inlined
def _row_of(bins: Floats, key: float) -> np.uint64:
    """The row that has this key, or the free one that is to."""
    size, half = np.uint64(len(bins)), np.uint64(32)
    row = (np.uint64(np.int64(key)) * SCATTER >> half) * size >> half
    while bins[row, KEY] != key and bins[row, KEY] != 0:
        row = (row + ONE) & (size - ONE)
    return row
