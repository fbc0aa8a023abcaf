"""Time in service, which stands still in a skipped gap."""

import numpy as np

from cellspan.battery.profile import Signals
from cellspan.units import Ints


class Clock:
    """Divides a stream of samples into periods of equal length, such as days."""

    def __init__(self, period_s: float) -> None:
        self.period_s = period_s
        self.elapsed_s = 0.0
        self._samples = 0
        self.first_samples: Ints = np.zeros(1, np.int64)
        """The position of the first sample of each period so far."""

    def advance(self, signals: Signals) -> None:
        end_s = self.elapsed_s + signals.total_s
        # The margin keeps rounding in a sum of tenths of seconds from moving a boundary.
        starts = np.arange(len(self.first_samples), (end_s + 1e-3) // self.period_s + 1)
        if len(starts):
            ended = signals.steps_at(starts * self.period_s - self.elapsed_s - 1e-3)
            self.first_samples = np.append(self.first_samples, self._samples + ended + 1)
        self.elapsed_s = end_s
        self._samples += len(signals.duration_s)

    @property
    def whole_periods(self) -> int:
        return len(self.first_samples) - 1

    def period_of(self, positions: Ints) -> Ints:
        return np.searchsorted(self.first_samples, positions, side="right") - 1
