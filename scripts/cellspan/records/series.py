"""Samples on their way to a record, with what is known of them beforehand."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, fields

import numpy as np

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.records.record import Repairs, Samples
from cellspan.records.settings import MAX_SPAN_YEARS
from cellspan.units import DAY_S, FIRST_US, LAST_US, SECOND_US, Ints

GAP_STEPS = 1.5  # a shorter step is jitter


@dataclass
class RepairLog:
    """Counts of rows, unless the name has a unit."""

    missing_values: int = 0
    unreadable_rows: int = 0
    out_of_range: int = 0
    spikes: int = 0
    repeated_stamps: int = 0
    backward_steps: int = 0
    clipped: int = 0
    blank_as_zero: int = 0
    edge_blanks: int = 0
    """Of the missing values, those before the first value and after the last."""
    conflicts: int = 0
    """Of the repeated stamps, those with another value."""
    known_blanks: int = 0
    """Read as `blanks` says."""
    leaps: int = 0
    still: int = 0
    resets: int = 0
    bridged_gaps: int = 0
    """Gaps that were filled with samples, and so no longer show."""
    bridged_us: int = 0
    long_holds: int = 0

    def reported(self) -> dict[str, int]:
        return {one.name: int(getattr(self, one.name)) for one in fields(Repairs)}

    def add(self, other: "RepairLog") -> None:
        for name, count in asdict(other).items():
            setattr(self, name, getattr(self, name) + count)


@dataclass
class Series:
    kind: str
    samples: Iterator[Samples]
    """Can be streamed once. RepairLog and findings are complete only after that."""
    count: int
    """About as many as there are samples."""
    first_us: int
    last_us: int
    step_us: int
    max_gap_s: float
    timezone: str
    dated: bool
    nominal_hz: int | None = None
    synthetic: bool = False
    repairs: RepairLog = field(default_factory=RepairLog)
    inferred: dict[str, object] = field(default_factory=dict)
    """The keys that would say outright how the file was read."""
    findings: list[Finding] = field(default_factory=list)
    is_held_by_design: bool = False
    """Whether a long step is no gap, as in a log that writes only on change."""


def default_max_gap_s(kind: str, step_us: int) -> float:
    """SOC gets a day, since loggers sleep while a vehicle is parked."""
    return max(DAY_S if kind == "soc" else 600.0, 3 * step_us / SECOND_US)


def iso(time_us: int) -> str:
    return isos(np.array([min(max(int(time_us), FIRST_US), LAST_US)]))[0]


def isos(time_us: Ints) -> list[str]:
    moments = np.datetime_as_string(time_us.clip(FIRST_US, LAST_US).astype("M8[us]"))
    return [f"{moment.removesuffix('.000000')}Z" for moment in moments.tolist()]


def check_span(first_us: int, last_us: int, name: str) -> None:
    if int(last_us) - int(first_us) > MAX_SPAN_YEARS * 365.25 * DAY_S * SECOND_US:
        raise InputError(
            f"{name} runs from {iso(first_us)} to {iso(last_us)}, past the limit of "
            f"{MAX_SPAN_YEARS} years for a record. If one of those is a stray stamp, remove its "
            "row, or leave it out with `start:` or `end:`."
        )
