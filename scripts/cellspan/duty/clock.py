"""Time in service, which stands still in a skipped gap."""

import numpy as np

from cellspan.units import Floats, Ints


class Clock:
    """Divides a stream of samples into periods of equal length, such as days."""

    def __init__(self, period_s: float) -> None:
        self.period_s = period_s
        self.elapsed_s = 0.0
        self._samples = 0
        self._first_samples = [0]

    def advance(self, duration_s: Floats) -> None:
        end_s = self.elapsed_s + float(duration_s.sum())
        # The margin keeps rounding in a sum of tenths of seconds from moving a boundary.
        starts_s = np.arange(len(self._first_samples), (end_s + 1e-3) // self.period_s + 1)
        if len(starts_s):
            ends_s = self.elapsed_s + np.cumsum(duration_s)
            ended = np.searchsorted(ends_s, starts_s * self.period_s - 1e-3)
            self._first_samples += (self._samples + ended + 1).tolist()
        self.elapsed_s = end_s
        self._samples += len(duration_s)

    @property
    def whole_periods(self) -> int:
        return len(self._first_samples) - 1

    @property
    def first_samples(self) -> Ints:
        """The position of the first sample of each period so far."""
        return np.array(self._first_samples)

    def period_of(self, positions: Ints) -> Ints:
        return np.searchsorted(self.first_samples, positions, side="right") - 1
