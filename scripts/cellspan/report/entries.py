"""Outcomes gathered by the entry that they belong to."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cellspan.report.labels import point_in_words
from cellspan.report.part import Measure, StageReport, report_of
from cellspan.stages import SECTIONS
from cellspan.store.outcome import Outcome


@dataclass(frozen=True, eq=False)
class Entry:
    stage: str
    name: str
    outcomes: list[Outcome]
    built_on: Outcome | None = None
    """The point on which a later entry's answer rests."""

    @property
    def report(self) -> StageReport[Any]:
        return report_of(self.stage)

    @property
    def currency(self) -> str | None:
        return self.outcomes[0].currency

    @cached_property
    def answered(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.status == "ok"]

    @cached_property
    def shown(self) -> Outcome | None:
        """The point that stands for it, so that all of a report's answers are of one battery."""
        return self.chosen or self.built_on or next(iter(self.answered), None)

    @property
    def chosen(self) -> Outcome | None:
        """Its best point, where that is itself an answer, as the best size is."""
        return self.best if self.report.leads_with_best else None

    @cached_property
    def judged_by(self) -> Measure[Any] | None:
        """The first of its measures that has a better end, and that tells its points apart."""
        for measure in (self.report.measure, *self.report.beside):
            if measure.best and len({measure.rank(one) for one in self.answered} - {None}) > 1:
                return measure
        return None

    @cached_property
    def best(self) -> Outcome | None:
        if (measure := self.judged_by) is None:
            return None
        known = {one: value for one in self.answered if (value := measure.rank(one)) is not None}
        choose = max if measure.best == "most" else min
        return choose(known, key=lambda one: known[one])

    @property
    def best_in_words(self) -> str:
        return f"Best {self.judged_by.words}" if self.judged_by else ""

    @cached_property
    def keys(self) -> list[str]:
        """The swept keys. Of those that move together, only the first."""
        kept: list[str] = []
        for key in self.outcomes[0].labels:
            if self._points_told_by([*kept, key]) > self._points_told_by(kept):
                kept.append(key)
        return kept

    def _points_told_by(self, keys: list[str]) -> int:
        return len({tuple(outcome.labels.get(key) for key in keys) for outcome in self.outcomes})

    def where(self, outcome: Outcome) -> str:
        """Such as "15 °C". Empty if there is but one point."""
        words = point_in_words({key: outcome.labels.get(key) for key in self.keys}, self.currency)
        return words or "the defaults" * bool(self.keys)

    def at(self, outcome: Outcome) -> str:
        """Such as "at 15 °C" or "with generic-lfp"."""
        where = self.where(outcome)
        return where and f"{'at' if where[0] in '-0123456789' else 'with'} {where}"


def entries_of(outcomes: list[Outcome]) -> list[Entry]:
    """Those of the study's sections, in its order."""
    groups: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.stage in SECTIONS:
            groups.setdefault((outcome.stage, outcome.name), []).append(outcome)
    entries: dict[tuple[str, str], Entry] = {}
    built_on: dict[tuple[str, str], Outcome] = {}
    for stage in reversed(SECTIONS):
        for key in (key for key in groups if key[0] == stage):
            entry = entries[key] = Entry(*key, groups[key], built_on.get(key))
            for earlier in entry.shown.lineage() if entry.shown else ():
                built_on.setdefault((earlier.stage, earlier.name), earlier)
    return [entries[key] for key in groups]
