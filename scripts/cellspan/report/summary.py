"""The answers as text: one screen for the terminal, and then every entry in full."""

import textwrap
from collections.abc import Iterator

from cellspan.report.entries import Entry, entries_of
from cellspan.report.first_screen import Card, cards_of, top_warnings
from cellspan.report.remarks import failures_of, ranked, remarks_of
from cellspan.report.sentences import answer_of
from cellspan.stages import SECTIONS
from cellspan.store.outcome import Outcome
from cellspan.store.plan import IN_FULL

WIDTH = 100


def summary_text(outcomes: list[Outcome], title: str | None = None) -> str:
    entries = entries_of(outcomes)
    lines = [title] if title else []
    lines += (line for card in cards_of(entries) for line in _card_lines(card))
    for remark in top_warnings(entries):
        lines.append(_wrapped(f"{remark.entry.name}: {remark.headline}", "! "))
    lines.append(IN_FULL)
    for stage in SECTIONS:
        if own := [entry for entry in entries if entry.stage == stage]:
            lines.append(own[0].report.title)
            lines += (line for entry in own for line in _entry_lines(entry))
    return "\n".join([*lines, ""])


def _card_lines(card: Card) -> Iterator[str]:
    figure, unit, span, more = card.headline
    yield _wrapped(f"{card.question}: {figure} {unit}".rstrip() + f" ({card.about})", "")
    if span or more:
        yield _wrapped(". ".join(filter(None, (span, more))) + ".", "    ")
    others = [f"{other.words}: {other.figure}" for other in card.others]
    if others:
        yield _wrapped("; ".join(others) + ".", "    ")


def _entry_lines(entry: Entry) -> Iterator[str]:
    if warnings := ranked(remarks_of(entry, "warning", inherited=True)):
        yield f"  {entry.name}:"
        yield from (_wrapped(warning.text, "    ! ") for warning in warnings)
        yield _wrapped(answer_of(entry), "    ")
    else:
        yield _wrapped(f"{entry.name}: {answer_of(entry)}", "  ")
    yield from (_wrapped(note.text, "    - ") for note in remarks_of(entry, "note"))
    for caveat in (*failures_of(entry), *ranked(remarks_of(entry, "caveat"))):
        yield _wrapped(caveat.text, "    ! ")


def _wrapped(text: str, lead: str) -> str:
    return textwrap.fill(
        text,
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * (len(lead) if "!" in lead else max(len(lead), 4)),
        break_long_words=False,
        break_on_hyphens=False,
    )
