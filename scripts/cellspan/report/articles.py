"""The page below its first screen: an article for each answer, with what it rests on inside."""

import base64
import gzip
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from html import escape
from itertools import zip_longest

from cellspan.progress import set_progress
from cellspan.report import svg, sweep
from cellspan.report.chart import Picture
from cellspan.report.entries import Entry
from cellspan.report.first_screen import beneath_of, leading
from cellspan.report.grids import grids_of
from cellspan.report.part import pictures_of
from cellspan.report.remarks import Remark, failures_of, ranked, remarks_of
from cellspan.report.sentences import answer_at, answer_of, spread_of
from cellspan.store.outcome import Outcome

MOST_DRAWN = 40
"""Entries of a section that get pictures, so that the page stays small enough to mail."""
MOST_PICKED = 2_000
"""Likewise, the points of all sweeps that can be picked."""


@dataclass(frozen=True)
class Point:
    """A row of a sweep's table."""

    texts: tuple[str, ...]
    where: str
    is_best: bool
    is_shown: bool
    view: int | None
    """Its place in the sweep's views, if it can be picked."""


@dataclass(frozen=True)
class Sweep:
    pictures: list[svg.Drawing]
    headings: list[str]
    points: list[Point]
    views: str
    """Each point's words, pictures and tables, packed."""


@dataclass
class Article:
    entry: Entry
    lead: str
    warnings: list[Remark]
    caveats: list[Remark]
    notes: list[Remark]
    view: str = ""
    """The HTML of the point that is shown."""
    sweep: Sweep | None = None
    beneath: list["Article"] = field(default_factory=list)
    """Of the entries that it is the first to build on."""
    also_on: list[Entry] = field(default_factory=list)
    """Those that it builds on, and that stand elsewhere."""


class Articles:
    """Draws the entries, and keeps each figure's file by its path within the results."""

    def __init__(self, outcomes: list[Outcome]) -> None:
        self.files: dict[str, str] = {}
        self._drawn: Counter[str] = Counter()
        self._picked = 0
        self._later: dict[Outcome, list[Outcome]] = defaultdict(list)
        for outcome in outcomes:
            for earlier in outcome.inputs.values():
                self._later[earlier].append(outcome)

    def of(self, entries: list[Entry]) -> list[Article]:
        articles = {(entry.stage, entry.name): self._article(entry) for entry in entries}
        answers = [articles[entry.stage, entry.name] for entry in leading(entries)]
        placed = {answer.entry for answer in answers}
        for answer in answers:
            for other in (articles[key] for key in beneath_of(answer.entry) if key in articles):
                if other.entry in placed:
                    answer.also_on.append(other.entry)
                    continue
                placed.add(other.entry)
                answer.beneath.append(other)
                answer.caveats = answer.caveats + other.caveats
                other.warnings, other.caveats = [], []
            answer.caveats = ranked(answer.caveats)
        return answers

    def side_by_side(self, stage: str, entries: list[Entry]) -> list[svg.Drawing]:
        results = [one for entry in entries if entry.stage == stage for one in entry.answered]
        return [self._filed(one, stage, "") for one in pictures_of(stage).side_by_side(results)]

    def pictures_at(self, outcome: Outcome) -> list[Picture]:
        return list(pictures_of(outcome.stage).of_result(outcome, self._later[outcome]))

    def _article(self, entry: Entry) -> Article:
        set_progress(f"drawing {entry.stage}.{entry.name}")
        article = Article(
            entry,
            lead=answer_of(entry),
            warnings=failures_of(entry) + ranked(remarks_of(entry, "warning", inherited=True)),
            caveats=remarks_of(entry, "caveat"),
            notes=remarks_of(entry, "note"),
        )
        self._drawn[entry.stage] += 1
        if entry.shown and self._drawn[entry.stage] <= MOST_DRAWN:
            pictures = self.pictures_at(entry.shown)
            drawn = [self._filed(one, entry.stage, entry.name) for one in pictures]
            article.view = "".join(_view(entry, entry.shown, drawn))
            if entry.keys:
                article.lead, article.sweep = spread_of(entry), self._sweep(entry)
        return article

    def _sweep(self, entry: Entry) -> Sweep:
        columns = sweep.columns_of(entry)
        pictures = sweep.pictures_of_sweep(entry, columns)
        table = sweep.table_of(entry, columns)
        points: list[Point] = []
        views: list[list[str]] = []
        for outcome, texts in zip(entry.outcomes, zip(*table.values(), strict=True), strict=True):
            is_best, is_shown, view = outcome is entry.best, outcome is entry.shown, None
            has_room = self._picked < MOST_PICKED or is_best or is_shown
            if has_room and outcome.status == "ok":
                view = len(views)
                views.append(_view(entry, outcome, list(map(svg.draw, self.pictures_at(outcome)))))
                self._picked += 1
            if has_room or len(points) < MOST_PICKED:
                points.append(Point(texts, entry.where(outcome), is_best, is_shown, view))
        drawn = [self._filed(one, entry.stage, entry.name) for one in pictures]
        return Sweep(drawn, list(table), points, _packed(views))

    def _filed(self, picture: Picture, stage: str, entry: str) -> svg.Drawing:
        words = picture.filed_as.format(stage=stage, entry=entry[:60], name=picture.name)
        stem = re.sub(r"[^a-z0-9]+", "_", words.lower())
        file, copy = f"figures/{stem}.svg", 1
        while file in self.files:
            copy += 1
            file = f"figures/{stem}_{copy}.svg"
        drawing = svg.draw(picture)
        self.files[file] = drawing.as_file()
        return drawing


def _view(entry: Entry, outcome: Outcome, drawn: list[svg.Drawing]) -> list[str]:
    """The pieces of HTML that are of one point alone."""
    words = f"<p>{escape(answer_at(entry, outcome))}</p>" if entry.keys else ""
    figures = (drawing.for_page() for drawing in drawn if not drawing.picture.is_blank)
    tables = (grid.for_page() for grid in grids_of(outcome))
    return [f'{words}<div class="figures">', *figures, "</div>", *tables]


def _packed(views: list[list[str]]) -> str:
    """As JSON in gzip in base64. Like pieces stand together, as gzip looks back only 32 kB."""
    pieces = json.dumps(list(zip_longest(*views, fillvalue="")))
    return base64.b64encode(gzip.compress(pieces.encode(), compresslevel=3, mtime=0)).decode()
