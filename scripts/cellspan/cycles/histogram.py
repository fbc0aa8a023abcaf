"""A sparse histogram of cycles that keeps their count and their throughput exactly."""

import numpy as np
import pandas as pd

from cellspan.units import DEPTH_DECIMALS, SHALLOW_DEPTH, Floats, Ints

# Most cycles are tiny, so depth bins grow geometrically up to 0.02 and are 0.005 wide from there.
# Every bin includes its upper edge, and 0.01, 0.5 and 0.9 are edges.
_DECADE = (1, 1.25, 1.6, 2, 2.5, 3.15, 4, 5, 6.3, 8)
_GEOMETRIC = [step * 10.0**power for power in range(-DEPTH_DECIMALS, -1) for step in _DECADE]
DEPTH_EDGES = np.union1d(
    np.round([edge for edge in _GEOMETRIC if edge < 0.02], 12), np.arange(4, 201) / 200
)
# Some models are steep in SOC near the top. Deep cycles are few enough for fine bins throughout.
SHALLOW_SOC_EDGES = np.union1d(np.arange(21) / 20, np.arange(85, 101) / 100)
DEEP_SOC_EDGES = np.arange(201) / 200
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
        efc = count * depth
        sums = np.hstack([self._sums, [count, efc, *(efc * value for value in conditions)]])
        self._keys, bins = np.unique(keys, return_inverse=True)
        self._sums = np.array([np.bincount(bins, row) for row in sums], dtype=float)

    def table(self) -> pd.DataFrame:
        count, efc, *weighted = self._sums
        means = {name: total / efc for name, total in zip(CONDITIONS, weighted, strict=True)}
        return pd.DataFrame({"depth": efc / count, **means, "count": count})


def _bin_keys(
    depth: Floats, mean_soc: Floats, charge_c: Floats, discharge_c: Floats, temperature_c: Floats
) -> Ints:
    depth, mean_soc = depth.round(DEPTH_DECIMALS), mean_soc.round(DEPTH_DECIMALS)
    soc_bin = np.searchsorted(SHALLOW_SOC_EDGES, mean_soc)
    is_deep = depth > SHALLOW_DEPTH
    soc_bin[is_deep] = np.searchsorted(DEEP_SOC_EDGES, mean_soc[is_deep])
    bins = (
        np.searchsorted(DEPTH_EDGES, depth),
        soc_bin,
        np.searchsorted(RATE_EDGES_C, charge_c),
        np.searchsorted(RATE_EDGES_C, discharge_c),
        np.searchsorted(TEMPERATURE_EDGES_C, temperature_c),
    )
    return np.ravel_multi_index(bins, (512,) * len(bins))
