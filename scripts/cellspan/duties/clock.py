"""Time in service, which stands still in a skipped gap."""

import numpy as np

from cellspan.battery.profile import Signals
from cellspan.units import Ints


class Clock:
    """Divides a stream of samples into periods of equal length, such as days."""

    def __init__(self, period_s: float) -> None:
        self.period_s = period_s
        self.elapsed_s = 0.0
        self.whole_periods = 0
        self.begun: Ints = np.empty(0, np.int64)
        """The position in the latest block of the first sample of each new period."""

    def advance(self, signals: Signals) -> None:
        end_s = self.elapsed_s + signals.total_s
        # The margin keeps rounding in a sum of tenths of seconds from moving a boundary.
        periods = np.arange(self.whole_periods, (end_s + 1e-3) // self.period_s) + 1
        self.begun = signals.steps_at(periods * self.period_s - self.elapsed_s - 1e-3) + 1
        self.whole_periods += len(periods)
        self.elapsed_s = end_s
