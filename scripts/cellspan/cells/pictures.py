"""Pictures of a fitted cell."""

from collections.abc import Iterator

import pandas as pd

from cellspan.cells.result import FittedCell
from cellspan.report.chart import (
    BLACK,
    BLUE,
    COLOURS,
    ORANGE,
    SKY,
    Area,
    Axis,
    Dots,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
)
from cellspan.store.outcome import Outcome


def draw(cell: FittedCell, _later: list[Outcome]) -> Iterator[Picture]:
    if cell.curves is None:
        yield from _each_curve(cell)
    else:
        yield from _with_bands(cell.curves, cell.points)
    if cell.point_count > 2:
        yield _errors(cell)


def _with_bands(curves: pd.DataFrame, points: pd.DataFrame) -> Iterator[Picture]:
    for place, (condition, curve) in enumerate(curves.groupby("series", sort=False), start=1):
        own, days = points[points["series"] == condition], curve["days"]
        marks: list[Mark] = [
            Area(days, 100 * curve["soh_low"], 100 * curve["soh_high"], SKY, "80 % band", True),
            Line(days, 100 * curve["soh"], BLUE, "Predicted"),
            Dots(own["x"], 100 * own["measured"], BLACK, "Given", radius=2.5),
        ]
        caption = f"Fit and data: {condition}"
        yield Picture(f"test_{place}", caption, Axis("Days on test"), Axis("SOH (%)"), marks)


def _each_curve(cell: FittedCell) -> Iterator[Picture]:
    label, factor = _quantity(cell)
    for name, points in cell.points.groupby("curve", sort=False):
        marks: list[Mark] = []
        for place, (_, series) in enumerate(points.sort_values("x").groupby("series")):
            x, colour = series["x"], COLOURS[place % len(COLOURS)]
            tests, fit = ("Tests", "Fit") if place == 0 else ("", "")
            marks.append(Dots(x, factor * series["measured"], colour, tests, radius=2.5))
            if x.nunique() > 1:
                marks.append(Line(x, factor * series["fitted"], colour, fit, width=1.2))
            else:
                marks.append(Dots(x, factor * series["fitted"], BLACK, fit, radius=1.5))
        caption = f"The {name} curve, with a colour for each test"
        yield Picture(f"{name}_fit", caption, Axis(cell.x_label), Axis(label), marks)


def _errors(cell: FittedCell) -> Picture:
    label, factor = _quantity(cell)
    measured, fitted, held_back = (
        factor * cell.points[column].astype(float) for column in ("measured", "fitted", "held_back")
    )
    marks: list[Mark] = [
        Rule(y=0),
        Dots(measured, fitted - measured, BLUE, "Fitted to all", radius=2),
        Dots(measured, held_back - measured, ORANGE, "Held back", radius=2),
    ]
    caption = "The errors, also where a test was left out of the fit"
    along, up = Axis(f"Measured {label}"), Axis("Predicted less measured")
    return Picture("errors", caption, along, up, marks)


def _quantity(cell: FittedCell) -> tuple[str, float]:
    return ("SOH (%)", 100) if cell.y_label == "SOH" else (cell.y_label, 1)


PICTURES = StagePictures(draw)
