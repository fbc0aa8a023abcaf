"""What the page and the terminal lead with: the answers, and the warnings that matter most."""

from dataclasses import dataclass
from typing import NamedTuple

from cellspan.findings import SLIGHT, Finding
from cellspan.report.entries import Entry
from cellspan.report.part import MONEY, Headline
from cellspan.report.remarks import Remark, failures_of, ranked, remarks_of
from cellspan.store.outcome import Outcome
from cellspan.wording import rounded

MOST_CARDS, MOST_OTHERS, MOST_WARNINGS = 4, 3, 3


class Other(NamedTuple):
    """A line under a card's headline."""

    entry: Entry
    words: str
    figure: str


@dataclass(frozen=True)
class Card:
    """The answers of one stage."""

    question: str
    entry: Entry
    """Its first that has an answer."""
    headline: Headline
    about: str
    """Which entry and point the headline is of."""
    others: list[Other]


def leading(entries: list[Entry]) -> list[Entry]:
    """Those that answer a question, and then those that nothing builds on."""
    beneath = {key for entry in entries for key in beneath_of(entry)}
    answers = [entry for entry in entries if entry.report.question]
    others = [entry for entry in entries if not entry.report.question]
    return answers + [entry for entry in others if (entry.stage, entry.name) not in beneath]


def beneath_of(entry: Entry) -> list[tuple[str, str]]:
    """The stage and name of each entry that it builds on, the nearest first."""
    inputs = dict.fromkeys(one for outcome in entry.outcomes for one in outcome.inputs.values())
    return list(dict.fromkeys((one.stage, one.name) for near in inputs for one in near.lineage()))


def cards_of(entries: list[Entry]) -> list[Card]:
    stages: dict[str, list[Entry]] = {}
    for entry in leading(entries):
        if entry.report.question or entry.stage in stages or len(stages) < MOST_CARDS:
            stages.setdefault(entry.stage, []).append(entry)
    return [_card(own) for own in stages.values()]


def top_warnings(entries: list[Entry]) -> list[Remark]:
    """What has no answer comes first. Of the rest, one of each kind."""
    failures = [remark for entry in entries for remark in failures_of(entry)]
    doubts = [
        remark
        for entry in leading(entries)
        for remark in remarks_of(entry, "warning", "caveat", inherited=True)
        if remark.finding.level == "warning" or not _is_slight(remark.finding)
    ]
    kinds: dict[str, Remark] = {}
    for remark in failures + ranked(doubts):
        kinds.setdefault(remark.finding.kind, remark)
    return list(kinds.values())[:MOST_WARNINGS]


def headline_of(entry: Entry, outcome: Outcome) -> Headline:
    if entry.report.headline:
        return entry.report.headline(outcome)
    measure = entry.report.measure
    value = measure.of(outcome)
    figure = "None" if value is None else rounded(measure.shown(value))
    return Headline(figure, _unit(entry), measure.words.capitalize())


def in_short(entry: Entry) -> Headline:
    """For a list of entries. A sweep gives the range of its points."""
    if entry.shown and not entry.keys:
        return headline_of(entry, entry.shown)
    return Headline(_range([entry]), span=f"Over {len(entry.outcomes):,} points" * bool(entry.keys))


def _is_slight(finding: Finding) -> bool:
    return finding.effect is not None and abs(finding.effect) < SLIGHT


def _card(entries: list[Entry]) -> Card:
    lead = next((entry for entry in entries if entry.shown), entries[0])
    rest = [entry for entry in entries if entry is not lead]
    others = (
        [Other(lead, f"all {len(lead.outcomes):,} points", _range([lead]))] if lead.keys else []
    )
    room = MOST_OTHERS - len(others)
    named = rest if len(rest) <= room else rest[: room - 1]
    others += [Other(entry, entry.name, " ".join(in_short(entry)[:2]).rstrip()) for entry in named]
    if left := rest[len(named) :]:
        others.append(Other(left[0], f"{len(left):,} more", _range(left)))
    return Card(
        question=lead.report.question or lead.report.title,
        entry=lead,
        headline=headline_of(lead, lead.shown) if lead.shown else Headline("No answer"),
        about=_about(lead),
        others=others,
    )


def _about(entry: Entry) -> str:
    if not (entry.shown and entry.keys):
        return entry.name
    name = f"{entry.name}, best" if entry.chosen else entry.name
    return f"{name} {entry.at(entry.shown)}"


def _range(entries: list[Entry]) -> str:
    measure = entries[0].report.measure
    values = [measure.of(outcome) for entry in entries for outcome in entry.answered]
    known = [measure.shown(value) for value in values if value is not None]
    if not known:
        return measure.where_none if values else "no answer"
    ends = dict.fromkeys((rounded(min(known)), rounded(max(known))))
    if len(known) < len(values) and measure.none_is_endless:
        return f"{next(iter(ends))} {_unit(entries[0])} or more"
    return f"{' to '.join(ends)} {_unit(entries[0]) or f'({measure.words})'}"


def _unit(entry: Entry) -> str:
    unit = entry.report.measure.unit
    return entry.currency or "" if unit == MONEY else unit
