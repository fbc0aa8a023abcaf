"""A histogram of the time at each SOC and temperature, which keeps that time exactly."""

import numpy as np
import pandas as pd

from cellspan.battery.course import Running
from cellspan.battery.legs import Legs, last_short_of
from cellspan.compiled import inlined, kernel, read_only
from cellspan.units import DAY_S, Floats, Ints

SOC_BINS, TEMPERATURE_BINS = 101, 81
ONE = np.uint64(1)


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
        _add_dwell(read_only(soc), read_only(duration_s), temperature_c, weight, self._sums)

    def add_legs(self, running: Running, legs: Legs, weight: float) -> None:
        """With no temperature."""
        level, _, _, time_s, by_level = running
        _add_dwell_on_legs(level, time_s, by_level, *legs, weight, self._sums)

    def add_rise(self, soc: Floats, rise_c_s: Floats, temperature_c: Floats, weight: float) -> None:
        """For the steps just added: each one's rise times its length."""
        if self._by_rise is None:
            self._by_rise = np.zeros_like(self._sums)
        _add_dwell(read_only(soc), read_only(rise_c_s), temperature_c, weight, self._by_rise)

    def table(self) -> pd.DataFrame:
        is_met = self._sums[..., 0] > 0
        time_s, by_soc, by_temperature = self._sums[is_met].T
        means = {"soc": by_soc / time_s, "temperature_c": by_temperature / time_s}
        if self._by_rise is not None:
            means["rise_c"] = self._by_rise[is_met, 0] / time_s
        return pd.DataFrame({**means, "days": time_s / DAY_S})


@kernel(allocates=False)
def _add_dwell(
    soc: Floats, duration_s: Floats, temperature_c: Floats, weight: float, dwell: Floats
) -> None:
    i, end = np.uint64(0), np.uint64(len(soc))
    has_temperature = len(temperature_c) > 0
    while i < end:
        celsius = temperature_c[i] if has_temperature else 0.0
        column, low, high = _bin_of(soc[i])
        time_s = by_soc = 0.0
        while True:  # SOC stays in a bin for many samples, which are summed in registers
            time_s += duration_s[i]
            by_soc += duration_s[i] * soc[i]
            i += np.uint64(1)
            if i == end or soc[i] <= low or soc[i] > high:
                break
            if has_temperature and temperature_c[i] != celsius:
                break
        _add_to_bin(dwell, column, celsius, weight * time_s, weight * by_soc)


@kernel(allocates=False, around=[last_short_of])
def _add_dwell_on_legs(
    level: Floats,
    time_s: Floats,
    by_level: Floats,
    ends: Ints,
    offsets: Floats,
    scales: Floats,
    weight: float,
    dwell: Floats,
) -> None:
    """Time is gathered over all the legs that stay in a bin, and then added to it."""
    first, within_s, by_soc = np.uint64(0), 0.0, 0.0
    column, low, high = _bin_of(offsets[0])
    for leg in range(len(ends)):
        end, offset, scale = np.uint64(ends[leg]), offsets[leg], scales[leg]
        while first < end:
            soc, last = offset + scale * level[first], end - ONE
            if not low < soc <= high:
                _add_to_bin(dwell, column, 0.0, weight * within_s, weight * by_soc)
                within_s = by_soc = 0.0
                column, low, high = _bin_of(soc)
            soc = offset + scale * level[last]
            if soc > high:
                last = last_short_of(high - offset, scale, level, first, last)
            elif soc <= low:
                last = last_short_of(offset - low, -scale, level, first, last)
            more_s = time_s[last + ONE] - time_s[first]
            more = offset * more_s + scale * (by_level[last + ONE] - by_level[first])
            within_s += more_s
            by_soc += min(max(more, 0.0), more_s)  # against the rounding of long sums
            first = last + ONE
    _add_to_bin(dwell, column, 0.0, weight * within_s, weight * by_soc)


@inlined
def _bin_of(soc: float) -> tuple[int, float, float]:
    """Its column, and its edges."""
    upper = np.ceil(soc * 100 - 1e-7)
    column = int(min(max(upper, 0.0), SOC_BINS - 1.0))
    return column, (upper - 1 + 1e-7) / 100, (upper + 1e-7) / 100


@inlined
def _add_to_bin(dwell: Floats, column: int, celsius: float, time_s: float, by_soc: float) -> None:
    row = int(min(max(celsius * 0.5 + 30, 0.0), len(dwell) - 1.0))
    dwell[row, column, 0] += time_s
    dwell[row, column, 1] += by_soc
    dwell[row, column, 2] += time_s * celsius
