"""Outcomes gathered by the entry that they belong to."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from cellspan.store.outcome import Outcome
from cellspan.study.sweep import describe

MOST_REMARKS = 8


class Measure(NamedTuple):
    """The figure by which the points of a sweep are compared."""

    column: str
    words: str
    unit: str = ""

    @property
    def label(self) -> str:
        words = self.words[0].upper() + self.words[1:]
        return f"{words} ({self.unit})" if self.unit else words


MEASURES = {
    "records": Measure("sd", "standard deviation"),
    "duties": Measure("efc_per_year", "use", "full cycles a year"),
    "cells": Measure("rmse", "error of the fit"),
    "lifetimes": Measure("life_years", "life", "years"),
    "fleets": Measure("total_cost", "total cost"),
    "second_lives": Measure("tac", "annual cost at the trade-off point"),
}


@dataclass(frozen=True)
class Entry:
    stage: str
    name: str
    outcomes: list[Outcome]

    @cached_property
    def answered(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.status == "ok"]

    @cached_property
    def shown(self) -> Outcome | None:
        """The point whose detail is drawn: the first with an answer."""
        return next(iter(self.answered), None)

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
        return describe({key: outcome.labels.get(key) for key in self.keys})

    def remarks(self, *, inherited: bool) -> list[str]:
        """Its caveats, with or without those of all that it builds on."""
        return self._merged([o.caveats if inherited else o.result.caveats for o in self.answered])

    @property
    def notes(self) -> list[str]:
        return self._merged([outcome.notes for outcome in self.answered])

    @property
    def failures(self) -> list[str]:
        lacking = [outcome.notes if outcome.status != "ok" else [] for outcome in self.outcomes]
        return self._merged(lacking, self.outcomes)

    def _merged(self, texts: list[list[str]], outcomes: list[Outcome] | None = None) -> list[str]:
        """Over a sweep, one of each kind of sentence, with the point where it is not of all."""
        outcomes = outcomes or self.answered
        kinds: dict[str, list[tuple[str, Outcome]]] = {}
        for outcome, own in zip(outcomes, texts, strict=True):
            for text in own:
                kind = re.sub(r"[\d.,]+", "", text)[:70] if len(outcomes) > 1 else text
                kinds.setdefault(kind, []).append((text, outcome))
        merged = []
        for (text, outcome), *others in kinds.values():
            if len(others) + 1 >= len(outcomes) and all(other == text for other, _ in others):
                merged.append(text)
            else:
                more = f", and likewise at {len(others):,} more" if others else ""
                merged.append(f"At {self.where(outcome)}{more}: {text}")
        if len(merged) > MOST_REMARKS and len(outcomes) > 1:
            merged[MOST_REMARKS:] = [f"More are in tables/{self.stage}.csv."]
        return merged


def entries_of(outcomes: list[Outcome]) -> list[Entry]:
    groups: dict[tuple[str, str], list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault((outcome.stage, outcome.name), []).append(outcome)
    return [Entry(stage, name, group) for (stage, name), group in groups.items()]


def measure_of(outcome: Outcome) -> Any:
    if outcome.status != "ok":
        return None
    column = MEASURES[outcome.stage].column
    if outcome.stage == "second_lives":
        return float(outcome.tables["points"].set_index("point")[column]["trade_off"])
    return outcome.summary[column]
