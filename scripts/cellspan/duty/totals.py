"""What is kept of a new battery's first pass over a record."""

import math
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from cellspan.duty.clock import Clock
from cellspan.duty.operation import Operation, SimulatedOperation
from cellspan.rainflow.counter import Rainflow
from cellspan.records.record import Block
from cellspan.units import DAY_S, DEPTH_DECIMALS, HOUR_S, SHALLOW_DEPTH, Floats

WINDOW_S = 10_000.0
TRACE_DAYS, TRACE_POINTS = 5, 1_440
SOC_RESOLUTIONS = (0.01, 0.005, 0.001)


class CycleTotals:
    """Cycles and throughput, with the shallow cycles of each window (Zhao et al., Fig. 7)."""

    def __init__(self, windows: Clock) -> None:
        self._windows = windows
        self._counter = Rainflow()
        self._shallow = np.zeros(0)
        self.cycles = self.efc = 0.0

    def add(self, soc: Floats, follows_gap: bool) -> None:
        self._counter.feed(soc, follows_gap=follows_gap)
        if self._counter.found > 20_000:
            self._collect()

    def close(self, last_soc: float) -> None:
        self._counter.feed(np.array([last_soc]))
        self._counter.close("half")
        self._collect()

    def _collect(self) -> None:
        cycles = self._counter.take()
        depth = cycles.depth.round(DEPTH_DECIMALS)
        self.cycles += float(cycles.weight[depth > 0].sum())
        self.efc += float((cycles.weight * cycles.depth).sum())
        shallow = (depth > 0) & (depth <= SHALLOW_DEPTH)
        windows = self._windows.period_of(cycles.start[shallow])
        size = self._windows.whole_periods + 1
        counts = np.bincount(windows, cycles.weight[shallow], size).astype(float)
        counts[: len(self._shallow)] += self._shallow
        self._shallow = counts

    def shallow_summary(self) -> dict[str, float | None]:
        whole = self._shallow[:-1]
        return {
            "shallow_per_10000_s": self._shallow.sum() * WINDOW_S / self._windows.elapsed_s,
            "shallow_sd": float(whole.std(ddof=1)) if len(whole) > 1 else None,
        }

    def shallow_distribution(self) -> pd.DataFrame:
        """How many windows held each count, beside a normal distribution fitted to them."""
        whole = self._shallow[:-1]
        if len(whole) < 2 or whole.std() == 0:
            return pd.DataFrame({"shallow_cycles": [], "windows": [], "normal_fit": []})
        width = math.ceil((np.ptp(whole) + 1) / 30)
        edges = np.arange(np.floor(whole.min()) - 0.5, whole.max() + width + 0.5, width)
        middles, sd = edges[:-1] + width / 2, whole.std(ddof=1)
        density = np.exp(-0.5 * ((middles - whole.mean()) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
        return pd.DataFrame(
            {
                "shallow_cycles": middles,
                "windows": np.histogram(whole, edges)[0],
                "normal_fit": density * width * len(whole),
            }
        )


class Trace:
    """SOC over the first days, thinned for a picture, and the energy refused as time goes by."""

    def __init__(self, record_days: float) -> None:
        self._days = np.linspace(0, min(record_days, TRACE_DAYS), TRACE_POINTS, endpoint=False)
        self._soc: list[float] = []
        self._every_days = max(record_days / 365, min(record_days / 20, 1))
        self._marks = np.append(np.arange(0, record_days, self._every_days)[1:], record_days)
        self._unserved_kwh: list[float] = []
        self._elapsed_days = self._refused_kwh = 0.0

    def add(self, soc: Floats, block: Block, operation: Operation) -> None:
        start = self._elapsed_days
        self._elapsed_days += float(block.duration_s.sum()) / DAY_S
        due = self._days[len(self._soc) :]
        if len(due := due[due < self._elapsed_days]):
            ends = start + np.cumsum(block.duration_s) / DAY_S
            self._soc += soc[np.searchsorted(ends[:-1], due, side="right")].tolist()
        marks = self._marks[len(self._unserved_kwh) :]
        marks = marks[marks <= self._elapsed_days + 1e-6]
        if len(marks) and isinstance(operation, SimulatedOperation):
            ends = start + np.cumsum(block.duration_s) / DAY_S
            refused_kwh = np.cumsum(operation.refused_kw() * block.duration_s) / HOUR_S
            self._unserved_kwh += (self._refused_kwh + np.interp(marks, ends, refused_kwh)).tolist()
        self._refused_kwh = operation.energy.unserved_kwh

    def tables(self) -> dict[str, pd.DataFrame]:
        marks = self._marks[: len(self._unserved_kwh)]
        return {
            "trace": pd.DataFrame({"day": self._days[: len(self._soc)], "soc": self._soc}),
            "unserved": pd.DataFrame({"day": marks, "unserved_so_far_kwh": self._unserved_kwh}),
        }


class GridTotals:
    """A site's exchange with the grid."""

    def __init__(self) -> None:
        self._kwh: Counter[str] = Counter()
        self._peak_kw = 0.0

    def add(self, block: Block, served_kw: Floats) -> None:
        load_kw, generation_kw = block.values
        grid_kw = load_kw - generation_kw - served_kw
        self._peak_kw = max(self._peak_kw, float(grid_kw.max()))
        flows_kw = {"load": load_kw, "import": grid_kw.clip(min=0), "export": -grid_kw.clip(max=0)}
        self._kwh.update({k: (kw * block.duration_s).sum() / HOUR_S for k, kw in flows_kw.items()})

    def summary(self) -> dict[str, Any]:
        kwh = self._kwh
        return {
            "import_kwh": kwh["import"],
            "export_kwh": kwh["export"],
            "peak_import_kw": self._peak_kw,
            "self_sufficiency": 1 - kwh["import"] / kwh["load"] if kwh["load"] else None,
        }


class Resolution:
    """The step to which a measured SOC was rounded, such as whole per cent; else 0."""

    def __init__(self) -> None:
        self._candidates = list(SOC_RESOLUTIONS)

    def add(self, soc: Floats) -> None:
        self._candidates = [
            step
            for step in self._candidates
            if np.abs(soc / step - np.rint(soc / step)).max() < 1e-3
        ]

    @property
    def step(self) -> float:
        return max(self._candidates, default=0.0)
