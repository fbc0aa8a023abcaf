"""A sparse histogram of cycles, which keeps their count and throughput exactly."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
"""The first columns of the bins."""
SLOTS_PER_BIN = 4
"""Of the hash table that finds a bin's row. With fewer, keys would often meet."""
SCATTER = np.uint64(0x9E3779B97F4A7C15)  # Knuth's multiplier for hashing: 2⁶⁴ ÷ the golden ratio
LEVELS = 10.0**DEPTH_DECIMALS
ONE = np.uint64(1)

Slots = NDArray[np.uint32]


class CycleHistogram:
    """Each bin holds its mean depth, and its other conditions as means weighted by throughput."""

    def __init__(self, min_depth: float = 0.0, *, is_heated: bool = False) -> None:
        self._least_depth = (math.floor(round(min_depth * LEVELS, 3)) + 0.5) / LEVELS
        """Any less rounds to `min_depth` at most."""
        self._conditions = (*CONDITIONS, "rise_c") if is_heated else CONDITIONS
        self._bins = np.zeros((1, 3 + len(self._conditions)))
        self._used = 1  # the first row, whose key is 0, is for free slots
        self._grow(256)

    def add(self, cycles: Floats, weight: float) -> None:
        """Rows of a depth, the CONDITIONS and any rise. Each counts as `weight` cycles."""
        keys = np.empty(len(cycles))
        while True:
            done, self._used = _add_cycles(
                cycles, self._least_depth, keys, weight, self._slots, self._bins, self._used
            )
            if done == len(cycles):
                return
            cycles, keys = cycles[done:], keys[done:]
            self._grow(self._used // 2)

    def _grow(self, more: int) -> None:
        self._bins = np.concatenate([self._bins, np.zeros((more, self._bins.shape[1]))])
        self._slots = np.zeros(SLOTS_PER_BIN * len(self._bins), np.uint32)
        _fill_slots(self._slots, self._bins, self._used)

    def table(self) -> pd.DataFrame:
        """A rate that a cycle's own moves did not show is the mean of the other cycles'."""
        used = self._bins[1 : self._used]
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


@inlined
def _find_keys(cycles: Floats, least_depth: float, keys: Floats) -> None:
    """A number for each cycle's bin, which sorts as its figures do. 0 if it is too shallow."""
    for cycle in range(len(cycles)):
        key = 1  # each further digit is the bin of a figure
        for figure in range(len(_SHIFTS)):
            value = np.float64(abs(cycles[cycle, figure] + _SHIFTS[figure]))
            leading = min(max(value.view(np.int64) >> _DROPPED_BITS, _FIRST), _LAST)
            edge = _NEXT_EDGE[figure, np.uint64(leading - _FIRST)]
            key = 256 * key + edge + (not value <= _EDGES[figure, edge])
        keys[cycle] = key if cycles[cycle, 0] >= least_depth else 0


@kernel(allocates=False)
def _add_cycles(
    cycles: Floats,
    least_depth: float,
    keys: Floats,
    weight: float,
    slots: Slots,
    bins: Floats,
    used: int,
) -> tuple[int, int]:
    """Until the bins run out. Returns how many cycles are done, and the rows now in use."""
    _find_keys(cycles, least_depth, keys)
    for cycle in range(len(cycles)):
        key = keys[cycle]
        if not key:
            continue
        slot = _slot_of(key, slots, bins)
        if not slots[slot]:
            if used == len(bins):
                return cycle, used
            slots[slot], bins[used, KEY] = used, key
            used += 1
        row, efc = slots[slot], weight * cycles[cycle, 0]
        bins[row, COUNT] += weight
        bins[row, EFC] += efc
        for figure in range(1, len(_SHIFTS)):
            bins[row, EFC + figure] += efc * cycles[cycle, figure]
        if cycles.shape[1] > len(_SHIFTS):
            bins[row, -1] += efc * cycles[cycle, -1]
    return len(cycles), used


@kernel(allocates=False)
def _fill_slots(slots: Slots, bins: Floats, used: int) -> None:
    for row in range(1, used):
        slots[_slot_of(bins[row, KEY], slots, bins)] = row


@inlined
def _slot_of(key: float, slots: Slots, bins: Floats) -> np.uint64:
    """The slot that has this key's row, or the free one that is to."""
    size, half = np.uint64(len(slots)), np.uint64(32)
    slot = (np.uint64(np.int64(key)) * SCATTER >> half) * size >> half
    while bins[slots[slot], KEY] != key and slots[slot]:
        slot = slot + ONE if slot + ONE < size else np.uint64(0)
    return slot
