"""A sparse histogram of cycles that keeps their count and their throughput exactly."""

from typing import Any

import numpy as np
import pandas as pd

from cellspan.units import DEPTH_DECIMALS, Floats, Ints

# Most cycles are tiny, so depth bins grow geometrically up to 0.04 and are 0.01 wide from there.
# Every bin includes its upper edge, and 0.01, 0.5 and 0.9 are edges.
_TINY = np.outer(10.0 ** np.arange(-DEPTH_DECIMALS, -4), [1, 2, 5])
_SMALL = np.outer([1e-4, 1e-3, 1e-2], [1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8])
DEPTH_EDGES = np.concatenate([_TINY.ravel(), _SMALL[_SMALL < 0.04], np.arange(4, 101) / 100]).round(
    12
)
# Some models are steep in SOC near the top.
SOC_EDGES = np.concatenate([np.arange(16) / 20, np.arange(40, 45) / 50, np.arange(90, 101) / 100])
RATE_EDGES_C = 0.02 * 1.5 ** np.arange(24)
TEMPERATURE_EDGES_C = np.arange(-60.0, 101.0, 2.0)

CONDITIONS = ("mean_soc", "charge_c", "discharge_c", "temperature_c")


class CycleHistogram:
    """Each bin holds its mean depth, and its other conditions as means weighted by throughput."""

    def __init__(self) -> None:
        self._keys: Ints = np.empty(0, np.int64)
        self._sums = np.empty((2 + len(CONDITIONS), 0))

    def add(self, count: Floats, depth: Floats, *conditions: Floats) -> None:
        keys = np.concatenate([self._keys, _bin_keys(depth, *conditions)])
        known = len(self._keys)
        bins, self._keys = pd.factorize(keys)  # by hashing; known keys keep their places
        efc = count * depth
        amounts = (count, efc, *(efc * value for value in conditions))
        sums: Any = np.array([np.bincount(bins[known:], each, len(self._keys)) for each in amounts])
        sums[:, :known] += self._sums
        self._sums = sums

    def table(self) -> pd.DataFrame:
        count, efc, *weighted = self._sums[:, np.argsort(self._keys)]
        means = {name: total / efc for name, total in zip(CONDITIONS, weighted, strict=True)}
        return pd.DataFrame({"depth": efc / count, **means, "count": count})


def _bin_keys(
    depth: Floats, mean_soc: Floats, charge_c: Floats, discharge_c: Floats, temperature_c: Floats
) -> Ints:
    depth, mean_soc = depth.round(DEPTH_DECIMALS), mean_soc.round(DEPTH_DECIMALS)
    bins = (
        np.searchsorted(DEPTH_EDGES, depth),
        np.searchsorted(SOC_EDGES, mean_soc),
        np.searchsorted(RATE_EDGES_C, charge_c),
        np.searchsorted(RATE_EDGES_C, discharge_c),
        np.searchsorted(TEMPERATURE_EDGES_C, temperature_c),
    )
    return np.ravel_multi_index(bins, (512,) * len(bins))
