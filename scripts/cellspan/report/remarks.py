"""An entry's findings, each said once for its whole sweep."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from cellspan.findings import Finding, Level, by_effect
from cellspan.report.entries import Entry
from cellspan.store.outcome import Outcome
from cellspan.wording import counted

MOST_REMARKS = 8
"""Of one level, for a sweep whose points each say something else."""


class Remark(NamedTuple):
    finding: Finding
    entry: Entry
    where: str = ""
    """The points that it is true of, where those are not all."""
    is_of_shown: bool = True
    """Whether it is true of the point that stands for the entry."""

    @property
    def headline(self) -> str:
        return f"{self.finding.headline} {'' if self.is_of_shown else self.where}".rstrip()

    @property
    def text(self) -> str:
        return f"{self.finding.text} {self.where}".rstrip()


def remarks_of(entry: Entry, *levels: Level, inherited: bool = False) -> list[Remark]:
    """Its findings of these levels, with or without those of all that it builds on."""

    def findings(outcome: Outcome) -> list[Finding]:
        found = outcome.all_findings() if inherited else outcome.findings
        return [finding for finding in dict.fromkeys(found) if finding.level in levels]

    return _merged(entry, entry.answered, findings)


def failures_of(entry: Entry) -> list[Remark]:
    return _merged(entry, entry.outcomes, lambda one: one.findings if one.status != "ok" else [])


def ranked(remarks: list[Remark]) -> list[Remark]:
    """Each text once, by how far it could move an answer."""
    first = {remark.finding: remark for remark in reversed(remarks)}
    return [first[finding] for finding in by_effect(remark.finding for remark in remarks)]


def _merged(
    entry: Entry, outcomes: list[Outcome], findings: Callable[[Outcome], list[Finding]]
) -> list[Remark]:
    subjects: dict[object, dict[Outcome, Finding]] = {}
    for outcome in outcomes:
        seen: Counter[object] = Counter()  # two records may both be short
        for finding in findings(outcome):
            subject = finding.subject
            seen[subject] += 1
            subjects.setdefault((subject, seen[subject]), {})[outcome] = finding
    merged = [_said_once(entry, found, len(outcomes)) for found in subjects.values()]
    if len(merged) > MOST_REMARKS and len(outcomes) > 1:
        merged = ranked(merged)
        rest = Finding("more", "note", f"More are in tables/{entry.stage}.csv.")
        merged[MOST_REMARKS:] = [Remark(rest, entry)]
    return merged


def _said_once(entry: Entry, found: dict[Outcome, Finding], points: int) -> Remark:
    told = entry.shown if entry.shown in found else next(iter(found))
    if len(found) == points and len(set(found.values())) == 1:
        return Remark(found[told], entry)
    at = entry.at(told)
    others = [one for one in found if one is not told]
    if not others:
        return Remark(found[told], entry, f"(Only {at}.)", told is entry.shown)
    like = entry.at(others[0]) if len(others) == 1 else f"at {counted(len(others), 'other point')}"
    where = f"({at[:1].upper()}{at[1:]}; similar {like}.)"
    return Remark(found[told], entry, where, told is entry.shown)
