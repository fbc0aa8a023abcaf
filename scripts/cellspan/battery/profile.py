"""What a battery is run on: named series over the same steps, a block at a time."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cellspan.compiled import read_only
from cellspan.units import DAY_S, SECOND_US, Floats, Ints, Times, each_of

MOST_PIECES = 65_536
"""In a block that is cut from longer steps."""


@dataclass(frozen=True)
class Signals:
    """One block."""

    duration_s: Floats
    series: Mapping[str, Floats]
    """By name and unit, such as `frequency_hz`, `load_kw` or `import_price`."""
    times_us: Times = range(0)
    """Each step's start, where the steps have a clock."""
    gap_follows: bool = False
    step_s: float | None = None
    """The one duration of all its steps, where that is known."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "duration_s", read_only(self.duration_s))

    @cached_property
    def time_us(self) -> Ints:
        return each_of(self.times_us)

    @cached_property
    def total_s(self) -> float:
        return self.step_s * len(self.duration_s) if self.step_s else float(self.duration_s.sum())

    @property
    def brief_duration_s(self) -> Floats:
        """As `duration_s`, or only its first where that stands for all."""
        return self.duration_s[:1] if self.step_s else self.duration_s

    def steps_at(self, offsets_s: Floats) -> Ints:
        """The step under way at each of these times from the start; past the end, the last."""
        if self.step_s:
            steps = (offsets_s // self.step_s).astype(np.int64)
        else:
            steps = np.searchsorted(self._ends_s, offsets_s, side="right")
        return np.minimum(np.maximum(steps, 0), len(self.duration_s) - 1)

    @cached_property
    def _ends_s(self) -> Floats:
        return self.duration_s.cumsum()

    @staticmethod
    def joined(blocks: Sequence["Signals"]) -> "Signals":
        series = {
            name: np.concatenate([block.series[name] for block in blocks])
            for name in blocks[0].series
        }
        duration_s = np.concatenate([block.duration_s for block in blocks])
        return Signals(duration_s, series, np.concatenate([block.time_us for block in blocks]))

    def in_steps_up_to(self, longest_s: float) -> Iterator["Signals"]:
        """Each longer step is cut into equal pieces, which all hold its values."""
        if (self.step_s or self.duration_s.max()) <= longest_s:
            yield self
            return
        counts = np.ceil(self.duration_s / longest_s).astype(np.int64)
        ends, piece_s = np.cumsum(counts), self.duration_s / counts
        for first in range(0, ends[-1], MOST_PIECES):
            pieces = np.arange(first, min(first + MOST_PIECES, ends[-1]))
            step = np.searchsorted(ends, pieces, side="right")
            within_s = (pieces - ends[step] + counts[step]) * piece_s[step]
            yield Signals(
                piece_s[step],
                {name: values[step] for name, values in self.series.items()},
                self.time_us[step] + np.rint(within_s * SECOND_US).astype(np.int64),
                self.gap_follows and pieces[-1] == ends[-1] - 1,
            )


@dataclass(frozen=True)
class Profile:
    """Blocks that can be streamed any number of times."""

    blocks: Callable[[], Iterator[Signals]]
    steps: int
    days: float
    gaps: int = 0
    """Those that are skipped. Each ends a block."""

    @property
    def steps_between_gaps(self) -> float:
        return self.steps / (self.gaps + 1)

    @staticmethod
    def of(signals: Signals) -> "Profile":
        days = signals.total_s / DAY_S
        return Profile(lambda: iter([signals]), len(signals.duration_s), days)

    def in_steps_up_to(self, longest_s: float) -> "Profile":
        """Its `steps` are then an estimate."""

        def blocks() -> Iterator[Signals]:
            for signals in self.blocks():
                yield from signals.in_steps_up_to(longest_s)

        return replace(
            self, blocks=blocks, steps=max(self.steps, int(self.days * DAY_S / longest_s))
        )

    def at_least(self, steps: int) -> "Profile":
        """Itself, or if it has fewer steps, itself laid end to end in one block."""
        if self.steps >= steps:
            return self
        return Profile.of(Signals.joined(list(self.blocks()) * math.ceil(steps / self.steps)))
