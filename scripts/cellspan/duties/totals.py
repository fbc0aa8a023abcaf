"""What is kept of a new battery's first pass over a record."""

import math
from array import array
from collections import defaultdict

import numpy as np
import pandas as pd

from cellspan.battery.course import Run
from cellspan.battery.profile import Signals
from cellspan.compiled import inlined, kernel
from cellspan.duties.clock import Clock
from cellspan.duties.result import GridExchange, ShallowCycles
from cellspan.rainflow.counter import Peeled, Rainflow, peeled
from cellspan.records.record import STREAMED_SAMPLES
from cellspan.units import DEPTH_DECIMALS, HOUR_S, SHALLOW_DEPTH, Floats, Ints

WINDOW_S = 10_000.0
COLLECTED_CYCLES = 1_000
SOC_RESOLUTIONS = (0.01, 0.005, 0.001)
NEVER = 2**62


class CycleTotals:
    """Cycles and throughput, with the shallow cycles of each window (Zhao et al., Fig. 7)."""

    def __init__(self, windows: Clock) -> None:
        self._windows = windows
        self._counter = Rainflow()
        self._window_starts = array("q")
        """Of all windows but the first, among the values that the counter was fed."""
        self._shallow = array("d")
        self._follows_gap = False
        self.cycles = self.efc = 0.0

    def add(self, soc: Peeled, *, gap_follows: bool = False) -> None:
        self._add(soc, self._windows.begun)
        self._follows_gap = gap_follows

    def add_run(self, run: Run) -> None:
        self._add(peeled(run.socs), run.legs.end.searchsorted(self._windows.begun))

    def _add(self, soc: Peeled, windows_begun: Ints) -> None:
        earlier = self._counter.samples
        self._window_starts.extend((earlier + windows_begun).tolist())
        self._tally(soc.cycles.depth, soc.cycles.start, earlier, weight=1.0)
        self._counter.add_left(soc, follows_gap=self._follows_gap)
        if self._counter.found > COLLECTED_CYCLES:
            self._collect()

    def close(self, last_soc: float) -> None:
        self._counter.add(peeled(np.array([last_soc])))
        self._counter.close("half")
        self._collect()

    def _collect(self) -> None:
        depth, _, weight, start, _ = self._counter.take()
        for each in (1.0, 0.5):
            self._tally(depth[weight == each], start[weight == each], 0, each)

    def _tally(self, depth: Floats, start: Ints, earlier: int, weight: float) -> None:
        """Each `start` counts from so many `earlier` values."""
        self._shallow.extend([0.0] * (self._windows.whole_periods + 1 - len(self._shallow)))
        window_starts, shallow = np.asarray(self._window_starts), np.asarray(self._shallow)
        cycles, efc = _tally(depth, start, earlier, weight, window_starts, shallow)
        self.cycles, self.efc = self.cycles + cycles, self.efc + efc

    def shallow(self) -> ShallowCycles:
        whole = np.array(self._shallow[:-1])
        return ShallowCycles(
            shallow_per_10000_s=sum(self._shallow) * WINDOW_S / self._windows.elapsed_s,
            shallow_sd=float(whole.std(ddof=1)) if len(whole) > 1 else None,
        )

    def shallow_distribution(self) -> pd.DataFrame:
        """How many windows held each count, beside a normal distribution fitted to them."""
        whole = np.array(self._shallow[:-1])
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


@kernel(allocates=False)
def _tally(
    depth: Floats, start: Ints, earlier: int, weight: float, window_starts: Ints, shallow: Floats
) -> tuple[float, float]:
    """Add each shallow cycle to the window in which it starts. Returns all cycles and the EFC."""
    cycles = efc = in_window = 0.0
    window, begins, ends = _window_at(NEVER - 1, window_starts, len(window_starts))
    for i in range(len(depth)):
        if not begins <= earlier + start[i] < ends:
            shallow[window] += in_window
            window, begins, ends = _window_at(earlier + start[i], window_starts, window)
            in_window = 0.0
        rounded = np.rint(depth[i] * 10.0**DEPTH_DECIMALS)
        cycles += weight * (rounded > 0)
        efc += weight * depth[i]
        in_window += weight * (0 < rounded <= SHALLOW_DEPTH * 10.0**DEPTH_DECIMALS)
    shallow[window] += in_window
    return cycles, efc


@inlined
def _window_at(position: int, starts: Ints, window: int) -> tuple[int, int, int]:
    """Which it is, sought from one nearby, and the positions at which it begins and ends."""
    while window > 0 and position < starts[window - 1]:
        window -= 1
    while window < len(starts) and position >= starts[window]:
        window += 1
    begins = starts[window - 1] if window > 0 else 0
    return window, begins, starts[window] if window < len(starts) else NEVER


class GridTotals:
    """A site's exchange with the grid."""

    def __init__(self, export_limit_kw: float | None) -> None:
        self._export_limit_kw = export_limit_kw
        self._kwh: dict[str, float] = defaultdict(float)
        self._peak_kw = 0.0

    def add(self, signals: Signals, battery_kw: Floats) -> None:
        load_kw, generation_kw = signals.series["load_kw"], signals.series["generation_kw"]
        grid_kw = load_kw - generation_kw - battery_kw
        self._peak_kw = max(self._peak_kw, float(grid_kw.max()))
        flows_kw = {"load": load_kw, "import": grid_kw.clip(min=0), "export": -grid_kw.clip(max=0)}
        if self._export_limit_kw is not None:
            flows_kw["curtailed"] = (flows_kw["export"] - self._export_limit_kw).clip(min=0)
            flows_kw["export"] = flows_kw["export"].clip(max=self._export_limit_kw)
        for name, power_kw in flows_kw.items():
            self._kwh[name] += float((power_kw * signals.duration_s).sum()) / HOUR_S

    @property
    def curtailed_kwh(self) -> float | None:
        return self._kwh.get("curtailed")

    def exchange(self) -> GridExchange:
        kwh = self._kwh
        return GridExchange(
            import_kwh=kwh["import"],
            export_kwh=kwh["export"],
            peak_import_kw=self._peak_kw,
            self_sufficiency=1 - kwh["import"] / kwh["load"] if kwh["load"] else None,
        )


class Resolution:
    """The step to which a measured SOC was rounded, such as whole per cent; else 0."""

    def __init__(self) -> None:
        self._candidates = list(SOC_RESOLUTIONS)

    def add(self, soc: Floats) -> None:
        stride = 1 + min(len(soc), STREAMED_SAMPLES) // 4096  # no sparser in a longer block
        soc = soc[::stride]  # as telling as every sample
        self._candidates = [
            step
            for step in self._candidates
            if np.abs(soc / step - np.rint(soc / step)).max() < 1e-3
        ]

    @property
    def step(self) -> float:
        return max(self._candidates, default=0.0)
