"""A histogram of the time at each SOC and temperature, which keeps that time exactly."""

import numpy as np
import pandas as pd

from cellspan.battery.course import Run
from cellspan.compiled import inlined, kernel, read_only
from cellspan.cycles.batches import BATCH, Durations, durations_of
from cellspan.cycles.soc_bins import SOC_BINS, column_of, edges_of
from cellspan.cycles.stays import add_stays
from cellspan.units import DAY_S, Floats
from cellspan.vectors import extremes_of

TEMPERATURE_BINS = 81


class DwellHistogram:
    """Time in bins of 2 °C, and of 0.01 in SOC that include their upper edge."""

    def __init__(self) -> None:
        self._sums = np.zeros((1, SOC_BINS, 3))
        """One row serves where there is no temperature."""
        self._by_rise: Floats | None = None

    def add(self, soc: Floats, duration_s: Floats, temperature_c: Floats, weight: float) -> None:
        if len(temperature_c) and len(self._sums) == 1:
            assert not self._sums.any(), "all blocks have a temperature, or none"
            self._sums = np.zeros((TEMPERATURE_BINS, SOC_BINS, 3))
        _add_dwell(read_only(soc), durations_of(duration_s), temperature_c, weight, self._sums)

    def add_run(self, run: Run, weight: float) -> None:
        """With no temperature."""
        add_stays(run, weight, self._sums[0])

    def add_rise(self, soc: Floats, rise_c_s: Floats, temperature_c: Floats, weight: float) -> None:
        """For the steps just added: each one's rise times its length."""
        if self._by_rise is None:
            self._by_rise = np.zeros_like(self._sums)
        _add_dwell(read_only(soc), durations_of(rise_c_s), temperature_c, weight, self._by_rise)

    def table(self) -> pd.DataFrame:
        is_met = self._sums[..., 0] > 0
        time_s, by_soc, by_temperature = self._sums[is_met].T
        means = {"soc": by_soc / time_s, "temperature_c": by_temperature / time_s}
        if self._by_rise is not None:
            means["rise_c"] = self._by_rise[is_met, 0] / time_s
        return pd.DataFrame({**means, "days": time_s / DAY_S})


@kernel(allocates=False, reorder_sums=True, around=[extremes_of, durations_of, column_of])
def _add_dwell(
    soc: Floats, durations: Durations, temperature_c: Floats, weight: float, dwell: Floats
) -> None:
    for first in range(0, len(soc), BATCH):
        socs, times_s = soc[first : first + BATCH], durations.each_s[durations.stride * first :]
        if len(temperature_c):
            _add_one_by_one(socs, times_s, temperature_c[first : first + BATCH], weight, dwell)
        else:
            _add_bin_by_bin(socs, times_s, not durations.stride, weight, dwell)


@inlined
def _add_bin_by_bin(
    socs: Floats, times_s: Floats, is_even: bool, weight: float, dwell: Floats
) -> None:
    """A batch meets few bins, so each is summed over all of it, in vectors."""
    lowest, highest = extremes_of(socs)
    first, last = column_of(lowest), column_of(highest)
    if is_even and first == last:
        total = 0.0
        for i in range(len(socs)):
            total += socs[i]
        _add_to_bin(dwell, first, 0.0, weight * times_s[0] * len(socs), weight * times_s[0] * total)
        return
    for column in range(first, last + 1):
        low, high = edges_of(column)
        low, high = low if column > first else -np.inf, high if column < last else np.inf
        time_s = by_soc = 0.0
        for i in range(len(socs)):
            step_s = times_s[i]
            within_s = step_s if (low < socs[i]) & (socs[i] <= high) else 0.0
            time_s, by_soc = time_s + within_s, by_soc + within_s * socs[i]
        _add_to_bin(dwell, column, 0.0, weight * time_s, weight * by_soc)


@inlined
def _add_one_by_one(
    socs: Floats, times_s: Floats, temperatures_c: Floats, weight: float, dwell: Floats
) -> None:
    column, celsius = column_of(socs[0]), temperatures_c[0]
    low, high = edges_of(column)
    time_s = by_soc = 0.0
    for i in range(len(socs)):
        if socs[i] <= low or socs[i] > high or temperatures_c[i] != celsius:
            _add_to_bin(dwell, column, celsius, weight * time_s, weight * by_soc)
            column, celsius = column_of(socs[i]), temperatures_c[i]
            low, high = edges_of(column)
            time_s = by_soc = 0.0
        time_s, by_soc = time_s + times_s[i], by_soc + times_s[i] * socs[i]
    _add_to_bin(dwell, column, celsius, weight * time_s, weight * by_soc)


@inlined
def _add_to_bin(dwell: Floats, column: int, celsius: float, time_s: float, by_soc: float) -> None:
    row = int(min(max(celsius * 0.5 + 30, 0.0), len(dwell) - 1.0))
    column = min(max(column, 0), SOC_BINS - 1)
    dwell[row, column, 0] += time_s
    dwell[row, column, 1] += by_soc
    dwell[row, column, 2] += time_s * celsius
