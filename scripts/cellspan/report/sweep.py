"""A sweep's points side by side: the figures that a user chooses by, as a table and as pictures."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cellspan.report.chart import (
    ORANGE,
    SKY,
    Area,
    Axis,
    Bars,
    Dots,
    Line,
    Mark,
    Picture,
    Tiles,
    short,
)
from cellspan.report.entries import Entry
from cellspan.report.grids import aligned
from cellspan.report.labels import Quantity, is_number, quantity_of
from cellspan.report.part import Measure, report_of
from cellspan.store.outcome import Outcome
from cellspan.units import Floats
from cellspan.wording import number

MOST_PICTURES, MOST_DOTS, MOST_WRITTEN = 2, 40, 48


class Column(NamedTuple):
    """One measure over the points of a sweep, as it is shown. NaN where a point has none."""

    measure: Measure[Any]
    values: Floats
    lows: Floats
    highs: Floats

    @property
    def varies(self) -> bool:
        return len(np.unique(self.values[np.isfinite(self.values)].round(9))) > 1


def columns_of(entry: Entry) -> list[Column]:
    """Its own measure, and then those that differ: its further ones, and earlier stages'."""
    own = [_column(entry, entry.stage, one) for one in (entry.report.measure, *entry.report.beside)]
    stages = dict.fromkeys(one.stage for one in entry.shown.lineage()) if entry.shown else ()
    earlier = [
        _column(entry, stage, measure)
        for stage in stages
        for measure in report_of(stage).beside
        if measure.passes_on and stage != entry.stage
    ]
    further = [one for one in own[1:] if one.varies or one.measure.where_none]
    return [own[0], *(one for one in earlier if one.varies), *further]


def _column(entry: Entry, stage: str, measure: Measure[Any]) -> Column:
    def figures(point: Outcome) -> list[float]:
        source = next((one for one in point.lineage() if one.stage == stage), None)
        if point.status != "ok" or source is None:
            return [np.nan] * 3
        return [measure.shown(value) for value in (measure.of(source), *measure.ends(source))]

    return Column(measure, *np.array([figures(point) for point in entry.outcomes], float).T)


def table_of(entry: Entry, columns: list[Column]) -> dict[str, list[str]]:
    table = {}
    for key in entry.outcomes[0].labels:
        quantity = quantity_of(key, entry.currency)
        heading = key if quantity.heading in table else quantity.heading
        table[heading] = [quantity.text(point.labels.get(key)) for point in entry.outcomes]
    for place, column in enumerate(columns):
        heading = column.measure.heading(entry.currency)
        table[heading] = [
            text or (column.measure.where_none if one.status == "ok" else one.status * (place == 0))
            for one, text in zip(entry.outcomes, aligned(column.values), strict=True)
        ]
        if np.isfinite(column.lows).any():
            ends = zip(aligned(column.lows), aligned(column.highs), strict=True)
            table[f"Range of {column.measure.words}"] = [
                low and (f"{low} to {high}" if high else f"{low} or more") for low, high in ends
            ]
    return table


def pictures_of_sweep(entry: Entry, columns: list[Column]) -> Iterator[Picture]:
    """Over one key a line, over two a heat map, and over names or linked cases, bars."""
    if len(entry.keys) > 2:
        return
    along = {
        quantity_of(key, entry.currency): [outcome.labels[key] for outcome in entry.outcomes]
        for key in entry.keys
    }
    first, *others = along.values()
    is_grid = others and len(set(first)) * len(set(others[0])) == len(first)
    draw = _heat_map if is_grid else _line if not others and all(map(is_number, first)) else _bars
    drawn = [one for one in columns if one.varies or one is columns[0]]
    for column in drawn[:MOST_PICTURES]:
        if np.isfinite(column.values).any():
            words = column.measure.words
            name = "sweep" if column is columns[0] else f"sweep {words}"
            caption = f"{words[0].upper()}{words[1:]} by {' and '.join(one.words for one in along)}"
            filed_as = "sweeps {entry} " + entry.report.title + " {name}"
            yield Picture(name, caption, *draw(entry, along, column), filed_as)


Along = dict[Quantity, list[Any]]
Drawn = tuple[Axis, Axis, list[Mark]]


def _place_of_best(entry: Entry, column: Column) -> list[int]:
    places = [place for place, one in enumerate(entry.outcomes) if one is entry.best]
    return [place for place in places if np.isfinite(column.values[place])]


def _line(entry: Entry, along: Along, column: Column) -> Drawn:
    [(quantity, levels)] = along.items()
    x = np.array([quantity.shown(level) for level in levels], float)
    order = np.argsort(x)
    marks: list[Mark] = [Line(x[order], column.values[order])]
    if np.isfinite(column.lows + column.highs).any():
        band = Area(x[order], column.lows[order], column.highs[order], SKY, "80 % band", True)
        marks.insert(0, band)
    if len(x) <= MOST_DOTS:
        marks.append(Dots(x, column.values))
    if best := _place_of_best(entry, column):
        marks.append(Dots(x[best], column.values[best], ORANGE, entry.best_in_words, radius=6))
    return Axis(quantity.heading), Axis(column.measure.heading(entry.currency)), marks


def _bars(entry: Entry, along: Along, column: Column) -> Drawn:
    texts = ([quantity.text(level) for level in levels] for quantity, levels in along.items())
    names = [short(", ".join(case)) for case in zip(*texts, strict=True)]
    marks: list[Mark] = [Bars(np.arange(len(names)), column.values, lying=True)]
    if best := _place_of_best(entry, column):
        marks.append(Bars(best, column.values[best], ORANGE, entry.best_in_words, lying=True))
    heading = ", ".join(quantity.heading for quantity in along)
    return Axis(column.measure.heading(entry.currency)), Axis(heading, names=names), marks


def _heat_map(entry: Entry, along: Along, column: Column) -> Drawn:
    axes, places = [], []
    for quantity, labels in along.items():
        levels = list(dict.fromkeys(labels))
        levels = sorted(levels) if all(map(is_number, levels)) else levels
        axes.append(Axis(quantity.heading, names=[short(quantity.text(one), 16) for one in levels]))
        places.append([levels.index(label) for label in labels])
    y, x = axes
    grid = np.full((len(y.names), len(x.names)), np.nan)
    grid[places[0], places[1]] = column.values
    letters = max(len(number(value)) for value in column.values) * len(x.names)
    tiles = Tiles(
        np.arange(-0.5, len(x.names), dtype=float),
        np.arange(-0.5, len(y.names), dtype=float),
        grid,
        column.measure.heading(entry.currency),
        is_written=grid.size <= MOST_WRITTEN and letters < 40,
    )
    return x, y, [tiles]
