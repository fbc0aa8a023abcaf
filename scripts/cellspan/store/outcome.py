"""What a stage comes to. Each stage's `result.py` adds its own typed fields."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, Self, TypeVar, dataclass_transform

import pandas as pd

from cellspan.findings import Finding, from_sentence, most_pressing_first
from cellspan.store.fields import slots_of
from cellspan.store.result import Result, Status

T = TypeVar("T")


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def outcome_class(kind: type[T]) -> type[T]:
    """A frozen dataclass of keywords, which is compared by identity as it holds tables."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(kind)


@outcome_class
class Outcome:
    """What one entry came to, at one point of its sweep.

    With the status `ok` it is of its stage's own class, such as `Lifetime`. Otherwise it is of
    this class, and its notes say why there is no answer.
    """

    stage: str
    name: str = ""
    labels: dict[str, Any] = field(default_factory=dict)
    """The value of each swept key."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The keys that were given."""
    currency: str | None = None
    """That of its study, for its words and pictures."""
    inputs: dict[str, "Outcome"] = field(default_factory=dict)
    status: Status = "ok"
    findings: list[Finding] = field(default_factory=list)
    """Its own notes, caveats and warnings, as data."""
    more: Result = field(default_factory=Result)
    """Columns, tables and facts that no field names, such as a cell model's own."""

    @property
    def summary(self) -> dict[str, Any]:
        """Its row in its stage's table."""
        return self.result.summary

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return self.result.tables

    @property
    def notes(self) -> list[str]:
        """Sentences that only inform: what was inferred or, with no answer, why there is none."""
        return self.result.notes

    @property
    def caveats(self) -> list[str]:
        """Sentences that weaken the figures: its own, and those of all that it builds on."""
        return [finding.text for finding in self.all_findings() if finding.level != "note"]

    def all_findings(self) -> list[Finding]:
        """Its own findings, and the caveats that it inherits. Warnings come first."""
        inherited = [
            finding
            for earlier in self.lineage()
            for finding in earlier.findings
            if finding.level != "note"
        ]
        return most_pressing_first([*self.findings, *inherited])

    def lineage(self) -> Iterator["Outcome"]:
        """Itself and all that it builds on, some perhaps twice."""
        yield self
        for earlier in self.inputs.values():
            yield from earlier.lineage()

    @cached_property
    def result(self) -> Result:
        """As it is stored."""
        findings = most_pressing_first(self.findings)
        result = Result(
            caveats=[finding.text for finding in findings if finding.level != "note"],
            notes=[finding.text for finding in findings if finding.level == "note"],
            status=self.status,
            findings=[dict(vars(finding)) for finding in findings],
        )
        for slot in slots_of(type(self), Outcome):
            getattr(result, slot.part).update(slot.stored(getattr(self, slot.field)))
        result.summary |= self.more.summary
        result.tables |= self.more.tables
        result.facts |= self.more.facts
        return result

    @classmethod
    def from_result(cls, result: Result, **given: Any) -> Self:
        """The reverse of `result`. `given` are fields that are not stored, such as `name`."""
        rest = Result(dict(result.summary), dict(result.tables), facts=dict(result.facts))
        for slot in slots_of(cls, Outcome):
            given |= slot.take(getattr(rest, slot.part))
        findings = [Finding(**one) for one in result.findings] or [
            *(from_sentence(text, "caveat") for text in result.caveats),
            *(from_sentence(text, "note") for text in result.notes),
        ]
        return cls(status=result.status, findings=findings, more=rest, **given)

    def plot(self, picture: str | None = None, *, ax: Any = None) -> Any:
        """Draw its main picture, or the one of this name. Returns matplotlib's `Axes`."""
        return _notebook().plot(self, picture, ax)

    def _repr_html_(self) -> str:
        return _notebook().as_html(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.stage}: {self.name}, {self.labels | self.summary})"


def _notebook() -> Any:
    """Imported by name, so that the code of pictures is no part of a result's digest."""
    return import_module("cellspan.report.notebook")
