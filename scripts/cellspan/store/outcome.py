"""A result in its place: whose it is, and what it was built on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from cellspan.store.result import Result, Status

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one entry came to, at one point of its sweep."""

    stage: str
    name: str
    labels: dict[str, Any]
    """The value of each swept key."""
    settings: dict[str, Any]
    """The keys that were given."""
    result: Result
    inputs: dict[str, Outcome] = field(default_factory=dict)
    record: Any = None
    """For a record read in this process, the stream of its samples."""

    @property
    def status(self) -> Status:
        return self.result.status

    @property
    def summary(self) -> dict[str, Any]:
        return self.result.summary

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return self.result.tables

    @property
    def notes(self) -> list[str]:
        return self.result.notes

    @property
    def caveats(self) -> list[str]:
        """Its own, then those of all that it builds on."""
        return list(dict.fromkeys(text for one in self.lineage() for text in one.result.caveats))

    def lineage(self) -> Iterator[Outcome]:
        """Itself and all that it builds on, some perhaps twice."""
        yield self
        for earlier in self.inputs.values():
            yield from earlier.lineage()

    def __repr__(self) -> str:
        return f"Outcome({self.stage}: {self.name}, {self.labels | self.summary})"
