"""Pictures of an investment's money, and of its wear prices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cellspan.investments.result import Investment
from cellspan.report.chart import (
    BLACK,
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    ORANGE,
    SKY,
    Area,
    Axis,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
    in_currency,
    stairs,
)
from cellspan.store.outcome import Outcome

YEARS = Axis("Years")


def draw(found: Investment, _later: list[Outcome]) -> Iterator[Picture]:
    yield _balance(found)
    yield _revenue(found)
    if found.wear_prices is not None:
        yield _wear_prices(found.wear_prices, found.currency)


def _balance(found: Investment) -> Picture:
    years = found.years
    marks: list[Mark] = [
        Rule(y=0, colour=BLACK),
        Line(years["years"], years["balance"], ORANGE, "Undiscounted"),
        Line(years["years"], years["present_value"].cumsum(), BLUE, "Discounted"),
    ]
    if (given := found.years_as_given) is not None:
        so_far = given["present_value"].cumsum()
        marks.append(Line(given["years"], so_far, GREY, "Discounted, as given", "dashed"))
    caption = "Income so far, less capital. The discounted line ends at the NPV"
    return Picture("balance", caption, YEARS, in_currency("Balance", found.currency), marks)


def _revenue(found: Investment) -> Picture:
    label = "" if found.years_as_given is None else "Wear-aware"
    edges, revenue = _per_year(found.years)
    x, level = stairs(edges, revenue)
    marks: list[Mark] = [Area(x, 0, level, SKY), Line(x, level, BLUE, label)]
    if found.years_as_given is not None:
        x, level = stairs(*_per_year(found.years_as_given))
        marks.append(Line(x, level, GREY, "As given", "dashed"))
    caption = "Revenue as capacity fades, until the end of life"
    return Picture("revenue", caption, YEARS, in_currency("Revenue a year", found.currency), marks)


def _per_year(years: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    return years["years"], years["revenue"][1:] / np.diff(years["years"])


def _wear_prices(prices: pd.DataFrame, currency: str | None) -> Picture:
    stages = [rows for _, rows in prices.groupby(["years", "soh"], sort=False)]
    shown = [stages[place] for place in sorted({0, len(stages) // 2, len(stages) - 1})]
    lines = []
    for colour, dash, rows in zip(COLOURS, DASHES, shown, strict=False):
        depth, cost = stairs(np.append(0, 100 * rows["depth"]), rows["wear_cost_per_mwh"])
        lines.append(Line(depth, cost, colour, f"SOH {100 * rows['soh'].iloc[0]:.3g} %", dash))
    up = Axis(in_currency("Wear cost of a further MWh", currency).label, low=0)
    caption = "The wear prices to set, by depth and with age"
    return Picture("wear_prices", caption, Axis("Depth of the cycle (%)"), up, lines)


PICTURES = StagePictures(draw)
