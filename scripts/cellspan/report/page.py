"""The report: one page that opens offline, and its figures as files."""

import base64
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup, escape

from cellspan.bundle import TEMPLATES
from cellspan.report import svg
from cellspan.report.articles import Article, Articles
from cellspan.report.entries import Entry, entries_of
from cellspan.report.first_screen import Card, cards_of, in_short, top_warnings
from cellspan.report.provenance import provenance
from cellspan.store.outcome import Outcome
from cellspan.store.plan import REPORT, Plan


class Section(NamedTuple):
    stage: str
    title: str
    side_by_side: list[svg.Drawing]
    articles: list[Article]


def report_files(plan: Plan, outcomes: list[Outcome]) -> Iterator[tuple[str, str]]:
    """Each file's path within the results, and its text. The page comes last."""
    entries, articles = entries_of(outcomes), Articles(outcomes)
    cards = cards_of(entries)
    sections = list(_sections(entries, articles))
    yield from articles.files.items()
    script = (TEMPLATES / "page.js").read_text(encoding="utf-8")
    page = _template().render(
        study=plan.title or Path(plan.study).stem,
        cards=cards,
        main_picture=_main_picture(cards, articles),
        top_warnings=top_warnings(entries),
        sections=sections,
        in_short=in_short,
        anchors={entry: f"{entry.stage}-{place}" for place, entry in enumerate(entries)},
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **provenance(plan, entries),
    )
    yield REPORT, page


def _sections(entries: list[Entry], articles: Articles) -> Iterator[Section]:
    by_stage: dict[str, list[Article]] = {}
    for article in articles.of(entries):
        by_stage.setdefault(article.entry.stage, []).append(article)
    for stage, own in by_stage.items():
        report = own[0].entry.report
        side_by_side = articles.side_by_side(stage, entries)
        yield Section(stage, report.question or report.title, side_by_side, own)


def _main_picture(cards: list[Card], articles: Articles) -> svg.Drawing | None:
    """The first of the first answer: a lifetime's fade, where there is one."""
    for card in cards:
        if card.entry.shown and (pictures := articles.pictures_at(card.entry.shown)):
            return svg.draw(pictures[0])
    return None


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        finalize=_typeset,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["with_minus"] = lambda text: re.sub(r"(?<!\w)-(?=\d)", "−", text)
    return environment.get_template("page.html")


def _typeset(value: object) -> object:
    """A unit stays on its number's line, and what is to be typed is set as code."""
    if type(value) is not str:
        return value
    text = re.sub(r"(?<=\d) (?=%|°C)", "\u00a0", str(escape(value)))
    return Markup(re.sub("`([^`<>]+)`", r"<code>\1</code>", text))
