"""The result of the record stage: a clean series, and the blocks in which it is streamed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd

from cellspan.store.fields import Fact, StoredAs
from cellspan.store.outcome import Outcome, outcome_class
from cellspan.store.parquet import open_parquet
from cellspan.units import SECOND_US, Floats, Ints, Times, each_of

VALUE_COLUMNS = {
    "frequency": ("frequency_hz",),
    "signal": ("signal",),  # -1 to 1; positive asks for discharge
    "power": ("power_kw",),  # positive is discharge
    "soc": ("soc",),
    "site": ("load_kw", "generation_kw"),
    "temperature": ("temperature_c",),
    "price": ("price_per_mwh",),  # of energy, or of reserve for each MW and hour
}
BLOCK_SAMPLES = 65_536
STREAMED_SAMPLES = 131_072
"""In a block of a finished record. Fewer cost time in Python, and more outgrow the cache."""
SKIMMED_SAMPLES = 4 * STREAMED_SAMPLES
"""In a block that is read once, with no work arrays of its size to keep in the cache."""

Part = tuple[Times, tuple[Floats, ...]]
"""`Samples`, or the same with their times as a range."""


def valid_range(kind: str, nominal_hz: float) -> tuple[float, float]:
    """What a value can be. Generators trip before frequency is 5 Hz off, so that is a dropout."""
    return {
        "frequency": (nominal_hz - 5, nominal_hz + 5),
        "signal": (-1, 1),
        "soc": (0, 1),
        "temperature": (-60, 100),
    }.get(kind, (-1e9, 1e9))


class Samples(NamedTuple):
    """Valid samples in strictly rising time."""

    time_us: Ints
    values: tuple[Floats, ...]
    """One array for each of the kind's VALUE_COLUMNS."""

    def take(self, rows: Any) -> "Samples":
        return Samples(self.time_us[rows], tuple(column[rows] for column in self.values))

    @staticmethod
    def joined(parts: "Sequence[Samples]") -> "Samples":
        columns = zip(*(part.values for part in parts), strict=True)
        time_us = np.concatenate([part.time_us for part in parts])
        return Samples(time_us, tuple(map(np.concatenate, columns)))


class Block(NamedTuple):
    """Samples with the time that each one holds. No skipped gap lies inside a block."""

    times_us: Times
    values: tuple[Floats, ...]
    duration_s: Floats
    gap_follows: bool
    step_s: float | None = None
    """The one duration of all its samples, if they have one."""

    @property
    def time_us(self) -> Ints:
        """Even times are made anew on each use."""
        return each_of(self.times_us)


@dataclass(frozen=True)
class Repairs:
    """How many rows or samples were left out or mended, for each cause."""

    missing_values: int = 0
    unreadable_rows: int = 0
    out_of_range: int = 0
    spikes: int = 0
    repeated_stamps: int = 0
    backward_steps: int = 0
    clipped: int = 0
    blank_as_zero: int = 0


@outcome_class
class Record(Outcome):
    """A series that can be streamed any number of times.

    Only valid samples are kept. Each holds until the next one, unless that is further off than
    `max_gap_s`: then it holds for one step, and the rest of the gap is skipped.
    """

    stage: str = "records"

    kind: str
    sample_count: Annotated[int, StoredAs("samples")]
    step_s: float
    start: str
    """Of its first sample, in UTC and ISO 8601."""
    end: str
    days: float
    """In service, so without skipped gaps."""
    missing_s: float
    mean: float
    """In the unit of `quantity`, as are `min`, `max` and `sd`."""
    min: float
    max: float
    sd: float
    synthetic: bool
    held_gaps: int
    skipped_gaps: int
    repairs: Repairs
    load_kwh: float | None = None
    generation_kwh: float | None = None

    envelope: pd.DataFrame
    distribution: pd.DataFrame
    gaps: pd.DataFrame

    max_gap_s: Fact[float]
    quantity: Fact[str]
    """Its value column or, for a site, `net_load_kw`: load less generation."""
    timezone: Fact[str]
    """Of the site's clock."""
    dated: Fact[bool]
    """False where the file gave only elapsed time."""
    nominal_hz: Fact[float | None] = None
    is_even: Fact[bool] = False
    """Whether it is known that each sample follows the last by just `step_s`."""

    source: Callable[[], Iterator[Part]] | None = field(default=None, metadata={"stored": False})
    """None for a record that was loaded without its samples."""

    def samples(self) -> Iterator[Samples]:
        parts = self._parts(STREAMED_SAMPLES)
        return (Samples(each_of(times_us), values) for times_us, values in parts)

    def _parts(self, most: int) -> Iterator[Part]:
        assert self.source, "checked where a loaded record is handed to a stage"
        return (piece for part in self.source() for piece in in_pieces(part, most))

    def blocks(self, most: int = STREAMED_SAMPLES) -> Iterator[Block]:
        """`most` is for even steps. Others need work arrays, and so keep to the usual size."""
        if self.is_even:
            for times_us, values in self._parts(most):
                yield Block(
                    times_us, values, _evenly(self.step_s, len(times_us)), False, self.step_s
                )
            return
        waiting = None
        for samples in self.samples():
            if waiting is not None:
                yield from self._split_at_gaps(waiting, int(samples.time_us[0]))
            waiting = samples
        if waiting is not None:
            end_us = int(waiting.time_us[-1]) + round(self.step_s * SECOND_US)
            yield from self._split_at_gaps(waiting, end_us)

    def _split_at_gaps(self, samples: Samples, next_us: int) -> Iterator[Block]:
        time_us = samples.time_us
        duration_s = np.empty(len(time_us))
        np.subtract(time_us[1:], time_us[:-1], out=duration_s[:-1])
        duration_s[-1] = next_us - time_us[-1]
        duration_s /= SECOND_US
        before_gap = duration_s > self.max_gap_s + self.step_s
        ends = np.flatnonzero(before_gap) + 1
        duration_s[ends - 1] = self.step_s
        for start, end in zip([0, *ends], [*ends, len(time_us)], strict=True):
            if start < end:
                values = tuple(column[start:end] for column in samples.values)
                yield Block(time_us[start:end], values, duration_s[start:end], before_gap[end - 1])


def in_pieces(part: Part, most: int) -> Iterator[Part]:
    times_us, values = part
    for start in range(0, len(times_us), most):
        rows = slice(start, start + most)
        yield times_us[rows], tuple(column[rows] for column in values)


@lru_cache(maxsize=4)
def _evenly(step_s: float, count: int) -> Floats:
    duration_s = np.full(count, step_s)
    duration_s.flags.writeable = False
    return duration_s


def stored_record(path: Path, record: Record) -> Record:
    """The record whose samples are the body of this file: `time`, then its VALUE_COLUMNS."""

    def parts() -> Iterator[Part]:
        names = VALUE_COLUMNS[record.kind]
        columns = [*names] if record.is_even else ["time", *names]
        next_us = int(np.datetime64(record.start.removesuffix("Z"), "us").astype(np.int64))
        step_us = round(record.step_s * SECOND_US)
        with open_parquet(path) as file:
            for group in range(file.num_row_groups):  # one at a time keeps memory flat
                for batch in file.iter_batches(
                    STREAMED_SAMPLES, [group], columns, use_threads=False
                ):
                    values = tuple(batch[name].to_numpy() for name in names)
                    if record.is_even:
                        first_us, next_us = next_us, next_us + len(batch) * step_us
                        yield range(first_us, next_us, step_us), values
                    else:
                        yield batch["time"].to_numpy().view(np.int64), values

    return replace(record, source=parts)
