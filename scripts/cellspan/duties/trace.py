"""SOC over the first days, thinned for a picture, and the energy refused as time goes by."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from cellspan.battery.profile import Signals
from cellspan.battery.simulation import Shared, Simulation
from cellspan.units import DAY_S, Floats, Ints

TRACE_DAYS, TRACE_POINTS = 5, 1_440


class Readings:
    """When a trace is read, which is the same for every battery on a record."""

    def __init__(self, record_days: float) -> None:
        self.soc_days = np.linspace(0, min(record_days, TRACE_DAYS), TRACE_POINTS, endpoint=False)
        every_days = max(record_days / 365, min(record_days / 20, 1))
        self.unserved_days = np.arange(every_days, record_days - every_days / 2, every_days)
        self.elapsed_s = 0.0
        self.soc_due: Ints = np.empty(0, np.int64)
        self.unserved_due: list[int] = []
        """These two are positions in the latest block."""

    def advance(self, signals: Signals) -> None:
        start_s, self.elapsed_s = self.elapsed_s, self.elapsed_s + signals.total_s

        def due(days: Floats) -> Ints:
            times_s = days * DAY_S
            first, last = times_s.searchsorted([start_s, self.elapsed_s])
            return signals.steps_at(times_s[first:last] - start_s)

        self.soc_due, self.unserved_due = due(self.soc_days), due(self.unserved_days).tolist()


class Trace:
    def __init__(self, readings: Readings) -> None:
        self._readings = readings
        self._soc: list[float] = []
        self._unserved_kwh: list[float] = []
        self._refused_kwh = 0.0

    def add_unserved(
        self,
        simulation: Simulation,
        shared: Shared,
        energy_until: Callable[[int], tuple[float, float]],
    ) -> None:
        """`energy_until` a sample is what was discharged and charged in the block before it."""
        for end in self._readings.unserved_due:
            short_kwh = 0.0
            if simulation.energy.unserved_kwh > self._refused_kwh:
                served_kwh = simulation.controller.counted(*energy_until(end))
                short_kwh = max(shared.asked_kwh_until(simulation, end) - served_kwh, 0.0)
            self._unserved_kwh.append(self._refused_kwh + short_kwh)
        self._refused_kwh = simulation.energy.unserved_kwh

    def add_soc(self, soc_at: Callable[[Ints], Floats]) -> None:
        if len(self._readings.soc_due):
            self._soc += soc_at(self._readings.soc_due).tolist()

    def soc_table(self) -> pd.DataFrame:
        return pd.DataFrame({"day": self._readings.soc_days[: len(self._soc)], "soc": self._soc})

    def unserved_table(self) -> pd.DataFrame | None:
        if not self._unserved_kwh:
            return None
        readings = self._readings
        days = [*readings.unserved_days[: len(self._unserved_kwh)], readings.elapsed_s / DAY_S]
        so_far_kwh = [*self._unserved_kwh, self._refused_kwh]
        return pd.DataFrame({"day": days, "unserved_so_far_kwh": so_far_kwh})
