"""A histogram of the time at each SOC and temperature, which keeps that time exactly."""

import numpy as np
import pandas as pd

from cellspan.battery.course import Run
from cellspan.battery.legs import last_short_of
from cellspan.compiled import inlined, kernel, read_only
from cellspan.units import DAY_S, Floats, Ints

SOC_BINS, TEMPERATURE_BINS = 101, 81
BATCH = 64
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

    def add_run(self, run: Run, weight: float) -> None:
        """With no temperature."""
        level, _, _, time_s, by_level = run.course.running
        _add_dwell_on_legs(level, time_s, by_level, run.socs, *run.legs, weight, self._sums)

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


@kernel(allocates=False, reorder_sums=True)
def _add_dwell(
    soc: Floats, duration_s: Floats, temperature_c: Floats, weight: float, dwell: Floats
) -> None:
    """SOC stays in a bin for many samples, so most batches of them are summed whole, in vectors."""
    has_temperature = len(temperature_c) > 0
    for first in range(0, len(soc), BATCH):
        socs, times_s = soc[first : first + BATCH], duration_s[first : first + BATCH]
        celsius = temperature_c[first] if has_temperature else 0.0
        column, low, high = _bin_of(socs[0])
        time_s, by_soc, leaves = 0.0, 0.0, False
        for i in range(len(socs)):
            time_s, by_soc = time_s + times_s[i], by_soc + times_s[i] * socs[i]
            leaves |= (socs[i] <= low) | (socs[i] > high)
        if leaves or has_temperature:
            time_s = by_soc = 0.0
            for i in range(len(socs)):
                now_c = temperature_c[first + i] if has_temperature else 0.0
                if socs[i] <= low or socs[i] > high or now_c != celsius:
                    _add_to_bin(dwell, column, celsius, weight * time_s, weight * by_soc)
                    column, low, high = _bin_of(socs[i])
                    time_s, by_soc, celsius = 0.0, 0.0, now_c
                time_s, by_soc = time_s + times_s[i], by_soc + times_s[i] * socs[i]
        _add_to_bin(dwell, column, celsius, weight * time_s, weight * by_soc)


@kernel(allocates=False, around=[last_short_of])
def _add_dwell_on_legs(
    level: Floats,
    time_s: Floats,
    by_level: Floats,
    socs: Floats,
    ends: Ints,
    offsets: Floats,
    scales: Floats,
    weight: float,
    dwell: Floats,
) -> None:
    """Time is added to a bin when SOC leaves it, or when the legs' offset or scale changes."""
    since, offset, scale = np.uint64(0), offsets[0], scales[0]
    column, low, high = _bin_of(socs[0])
    for leg in range(1, len(ends)):
        first, end = np.uint64(ends[leg - 1]), np.uint64(ends[leg])
        if (offsets[leg] != offset) | (scales[leg] != scale):
            _add_stay(dwell, column, weight, time_s, by_level, since, first, offset, scale)
            since, offset, scale = first, offsets[leg], scales[leg]
        while (socs[leg] <= low) | (socs[leg] > high):
            way = 1 if socs[leg] > high else -1
            far = way * ((high if way > 0 else low) - offset)
            left = last_short_of(far, way * scale, level, first, end - ONE) + ONE
            _add_stay(dwell, column, weight, time_s, by_level, since, left, offset, scale)
            since, column = left, column + way
            low, high = _edges_of(float(column))
    last = np.uint64(ends[-1])
    _add_stay(dwell, column, weight, time_s, by_level, since, last, offset, scale)


@inlined
def _add_stay(
    dwell: Floats,
    column: int,
    weight: float,
    time_s: Floats,
    by_level: Floats,
    first: np.uint64,
    end: np.uint64,
    offset: float,
    scale: float,
) -> None:
    within_s = time_s[end] - time_s[first]
    by_soc = offset * within_s + scale * (by_level[end] - by_level[first])
    dwell[0, column, 0] += weight * within_s
    dwell[0, column, 1] += weight * min(max(by_soc, 0.0), within_s)  # against rounding in long sums


@inlined
def _bin_of(soc: float) -> tuple[int, float, float]:
    """Its column, and its edges."""
    upper = np.ceil(soc * 100 - 1e-7)
    column = int(min(max(upper, 0.0), SOC_BINS - 1.0))
    low, high = _edges_of(upper)
    return column, low, high


@inlined
def _edges_of(column: float) -> tuple[float, float]:
    return (column - 1 + 1e-7) / 100, (column + 1e-7) / 100


@inlined
def _add_to_bin(dwell: Floats, column: int, celsius: float, time_s: float, by_soc: float) -> None:
    row = int(min(max(celsius * 0.5 + 30, 0.0), len(dwell) - 1.0))
    dwell[row, column, 0] += time_s
    dwell[row, column, 1] += by_soc
    dwell[row, column, 2] += time_s * celsius
