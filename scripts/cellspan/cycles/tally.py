"""From a stream of SOC to histograms of cycles and of time."""

import numpy as np
import pandas as pd

from cellspan.compiled import kernel
from cellspan.cycles.histogram import CycleHistogram
from cellspan.cycles.stress import Stress
from cellspan.duty.clock import Clock
from cellspan.rainflow.counter import Counted, Rainflow
from cellspan.units import DAY_S, DEPTH_DECIMALS, HOUR_S, Floats, Ints

SOC_BINS, TEMPERATURE_BINS = 101, 81
NO_TEMPERATURE = np.empty(0)
# What is summed for each day: SOC's travel each way, and what that travel weights.
RISE, FALL, RISE_BY_RATE, FALL_BY_RATE, TRAVEL_BY_TEMPERATURE = range(5)


class Tally:
    """Counts a repeating record. A cycle takes the rates and temperature of the days it spans.

    `days` is advanced by the caller before each `add`, so that many tallies can share it.
    """

    def __init__(self, days: Clock, min_depth: float = 0.0, soc_resolution: float = 0.0) -> None:
        self._days = days
        self._min_depth = min_depth
        # One tick of a rounded SOC says nothing of the rate; two in a row do.
        self._least_move = max(min_depth, 1.5 * soc_resolution, 10.0**-DEPTH_DECIMALS / 1000)
        self._counter = Rainflow()
        self._waiting: list[Counted] = []
        self._histogram = CycleHistogram()
        self._daily = np.zeros((0, 5))
        self._dwell = np.zeros((TEMPERATURE_BINS, SOC_BINS, 3))
        self._move: tuple[float, float, float, float] | None = None
        self._temperature_c = NO_TEMPERATURE

    def add(
        self,
        soc: Floats,
        duration_s: Floats,
        temperature_c: Floats = NO_TEMPERATURE,
        follows_gap: bool = False,
    ) -> None:
        if self._move is None or follows_gap:
            self._move = (soc[0], 0.0, soc[0], 0.0)
        if (missing := self._days.whole_periods + 1 - len(self._daily)) > 0:
            self._daily = np.vstack([self._daily, np.zeros((missing, 5))])
        day_starts = (self._days.first_samples - self._counter.samples).clip(0, len(soc))
        self._move = _accumulate(
            *(_read_only(soc), duration_s, temperature_c, np.append(day_starts, len(soc))),
            *(self._least_move, self._move, self._daily, self._dwell),
        )
        self._temperature_c = temperature_c[-1:]
        self._counter.feed(soc, follows_gap=follows_gap)
        if self._counter.found > 20_000:
            self._bin_cycles(before_day=self._days.whole_periods)

    def close(self, last_soc: float) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The cycles and the time at each SOC. Temperature is NaN where none was given."""
        self.add(np.array([last_soc]), np.zeros(1), self._temperature_c)
        # The stretches of a record that was cut do not join up, so it cannot be closed as a loop.
        self._counter.close("half" if self._counter.was_cut else "repeat")
        self._bin_cycles(before_day=len(self._daily))
        time_s, by_soc, by_temperature = self._dwell[self._dwell[..., 0] > 0].T
        dwell = {"soc": by_soc / time_s, "temperature_c": by_temperature / time_s}
        tables = self._histogram.table(), pd.DataFrame({**dwell, "days": time_s / DAY_S})
        if not len(self._temperature_c):
            for table in tables:
                table["temperature_c"] = np.nan
        return tables

    def _bin_cycles(self, before_day: int) -> None:
        """Cycles that reach into a day still under way wait for its rates."""
        parts = zip(*self._waiting, self._counter.take(), strict=True)
        cycles = Counted(*map(np.concatenate, parts))
        first_day = self._days.period_of(np.minimum(cycles.start, cycles.end))
        last_day = self._days.period_of(np.maximum(cycles.start, cycles.end))
        counts = cycles.depth.round(DEPTH_DECIMALS) > self._min_depth
        ready = counts & (last_day < before_day)
        self._waiting = [Counted._make(column[counts & ~ready] for column in cycles)]
        if ready.any():
            conditions = self._conditions(first_day[ready], last_day[ready])
            self._histogram.add(
                cycles.weight[ready], cycles.depth[ready], cycles.mean[ready], *conditions
            )

    def _conditions(self, first_day: Ints, last_day: Ints) -> tuple[Floats, Floats, Floats]:
        so_far = np.vstack([np.zeros(5), self._daily.cumsum(axis=0)])
        spans = (so_far[last_day + 1] - so_far[first_day]).T
        whole = so_far[-1]

        def mean(weighted: list[int], travel: list[int], fallback: float) -> Floats:
            # Days with no travel in one direction take that of the whole record so far.
            total = whole[travel].sum()
            means = np.full(len(first_day), whole[weighted].sum() / total if total else fallback)
            moved = spans[travel].sum(axis=0)
            return np.divide(spans[weighted].sum(axis=0), moved, out=means, where=moved > 1e-9)

        travel = whole[RISE] + whole[FALL]
        either_c = (whole[RISE_BY_RATE] + whole[FALL_BY_RATE]) / travel if travel else 0.0
        by_time_c = self._dwell[..., 2].sum() / self._dwell[..., 0].sum()
        return (
            mean([RISE_BY_RATE], [RISE], either_c),
            mean([FALL_BY_RATE], [FALL], either_c),
            mean([TRAVEL_BY_TEMPERATURE], [RISE, FALL], by_time_c),
        )


def stress_of(soc: Floats, duration_s: Floats, temperature_c: float) -> Stress:
    """The stress of a repeating series in memory, whose last step leads back to its first SOC."""
    days = Clock(DAY_S)
    days.advance(duration_s)
    tally = Tally(days)
    tally.add(soc, duration_s)
    return Stress.from_tables(*tally.close(soc[0])).at_temperature(temperature_c)


def _read_only(values: Floats) -> Floats:
    """One compiled kernel then serves simulated and stored SOC alike."""
    view = values.view()
    view.flags.writeable = False
    return view


@kernel()
def _accumulate(
    soc: Floats,
    duration_s: Floats,
    temperature_c: Floats,
    day_starts: Ints,
    least_move: float,
    move: tuple[float, float, float, float],
    daily: Floats,
    dwell: Floats,
) -> tuple[float, float, float, float]:
    """Add the samples to the daily sums and to the time at each SOC.

    Rates are measured over moves of more than `least_move`. The state returned is where and how
    long ago the present move began, and the latest sample with its duration.
    """
    anchor, moving_s, latest, latest_s = move
    for day in range(len(day_starts) - 1):
        rise = fall = rise_by_rate = fall_by_rate = by_temperature = 0.0
        for i in range(np.uint64(day_starts[day]), np.uint64(day_starts[day + 1])):
            now, now_s = soc[i], duration_s[i]
            celsius = temperature_c[i] if len(temperature_c) else 0.0
            moving_s += latest_s
            travel = abs(now - anchor)
            if travel > least_move:
                # A step that is a move by itself owes nothing to the rest before it.
                rate_c = (
                    travel * HOUR_S / (latest_s if abs(now - latest) > least_move else moving_s)
                )
                if now > anchor:
                    rise += travel
                    rise_by_rate += travel * rate_c
                else:
                    fall += travel
                    fall_by_rate += travel * rate_c
                by_temperature += travel * celsius
                anchor, moving_s = now, 0.0
            latest, latest_s = now, now_s
            # Bins of 0.01 in SOC that include their upper edge, and of 2 °C.
            column = np.uint64(min(max(now * 100 + (1 - 1e-7), 0.0), SOC_BINS - 1.0))
            row = np.uint64(min(max(celsius * 0.5 + 30, 0.0), TEMPERATURE_BINS - 1.0))
            dwell[row, column, 0] += now_s
            dwell[row, column, 1] += now_s * now
            dwell[row, column, 2] += now_s * celsius
        daily[day, RISE] += rise
        daily[day, FALL] += fall
        daily[day, RISE_BY_RATE] += rise_by_rate
        daily[day, FALL_BY_RATE] += fall_by_rate
        daily[day, TRAVEL_BY_TEMPERATURE] += by_temperature
    return anchor, moving_s, latest, latest_s
