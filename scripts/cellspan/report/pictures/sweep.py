"""A sweep over one key as a line, and over two as a heat map."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axis import Axis

from cellspan.report.entries import MEASURES, Entry, measure_of
from cellspan.report.pictures.style import THOUSANDS, Picture, axes, picture, short
from cellspan.report.sentences import number

MOST_TICKS, MOST_WRITTEN = 9, 48


def sweep(entry: Entry) -> Iterator[Picture]:
    values = np.array([measure_of(outcome) for outcome in entry.outcomes], float)
    if len(entry.keys) > 2 or np.isnan(values).all():
        return
    measure = MEASURES[entry.stage]
    labels = [[outcome.labels[key] for outcome in entry.outcomes] for key in entry.keys]
    levels = [_levels(along) for along in labels]
    places = [
        [order.index(one) for one in along] for along, order in zip(labels, levels, strict=True)
    ]
    names = [short(key, 36) for key in entry.keys]
    if len(names) == 2:
        grid = np.full((len(levels[0]), len(levels[1])), np.nan)
        grid[tuple(places)] = values
        drawn = axes(names[1], names[0])
        image = drawn.imshow(grid, origin="lower", aspect="auto")
        drawn.figure.colorbar(image, label=measure.label, format=THOUSANDS)
        _mark(drawn.yaxis, levels[0])
        _mark(drawn.xaxis, levels[1])
        middle = 0.45 * np.nanmin(grid) + 0.55 * np.nanmax(grid)
        texts = {at: number(grid[at]) for at in zip(*np.nonzero(~np.isnan(grid)), strict=True)}
        if len(texts) <= MOST_WRITTEN and max(map(len, texts.values())) * len(levels[1]) < 40:
            for (row, column), text in texts.items():
                colour = "black" if grid[row, column] > middle else "white"
                drawn.text(column, row, text, ha="center", va="center", color=colour, size=8)
    elif _are_numbers(levels[0]):
        drawn, order = axes(names[0], measure.label), np.argsort(labels[0])
        drawn.plot(np.array(labels[0])[order], values[order], "o-" if len(order) < 40 else "-")
    else:
        drawn = axes(measure.label, names[0])
        drawn.barh(places[0], values)
        drawn.invert_yaxis()
        _mark(drawn.yaxis, levels[0], most=14)
    caption = f"{measure.label} against {' and '.join(entry.keys)}."
    yield picture("sweep", caption, drawn)


def _are_numbers(values: list[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def _levels(values: list[Any]) -> list[Any]:
    distinct = list(dict.fromkeys(values))
    return sorted(distinct) if _are_numbers(distinct) else distinct


def _mark(axis: Axis, levels: list[Any], most: int = MOST_TICKS) -> None:
    ticks = range(0, len(levels), (len(levels) - 1) // most + 1)
    texts = [short(levels[tick], 16) for tick in ticks]
    is_crowded = axis.axis_name == "x" and sum(map(len, texts)) > 30  # type: ignore[attr-defined]
    style: dict[str, Any] = {"rotation": 35, "ha": "right"} if is_crowded else {}
    axis.set_ticks(ticks, texts, **style)
