"""Pictures of a second life (as in Wang et al., Fig. 2 and 3)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cellspan.report.chart import (
    COLOURS,
    DASHES,
    GREY,
    Axis,
    Bars,
    Dots,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
    in_currency,
)
from cellspan.second_lives.report import OPTIONS
from cellspan.second_lives.result import SecondLifePlan
from cellspan.store.outcome import Outcome
from cellspan.wording import percent

OBJECTIVES = {
    "lcc": "Life-cycle cost",
    "cost_per_km": "Life-cycle cost per km",
    "cost_per_kwh": "Life-cycle cost per kWh of first life",
}
STAGES = ("purchase", "first_life", "repurposing", "second_life", "recycling")


def draw(plan: SecondLifePlan, _later: list[Outcome]) -> Iterator[Picture]:
    marks: list[Mark] = []
    curves = plan.soh.groupby("point", sort=False)
    for colour, dash, (point, curve) in zip(COLOURS, DASHES, curves, strict=False):
        retired = curve[curve["life"] == "second"][:1]
        marks.append(Line(curve["years"], 100 * curve["soh"], colour, OPTIONS[point], dash))
        marks.append(Dots(retired["years"], 100 * retired["soh"], colour))
    caption = "Capacity over both lives. A dot marks retirement"
    yield Picture("soh", caption, Axis("Years"), Axis("SOH (%)"), marks)

    front, objective = plan.front, plan.objective
    yearly = in_currency("Site's cost a year", plan.currency)
    marks = [Line(front[objective], front["tac"], GREY), Dots(front[objective], front["tac"], GREY)]
    for colour, point in zip(COLOURS, plan.points.to_dict("records"), strict=False):
        label = f"{OPTIONS[point['point']]}: retire at {percent(point['retire_soh'])}"
        marks.append(Dots([point[objective]], [point["tac"]], colour, label, radius=6))
    caption = "The front: along it, neither cost can fall unless the other rises"
    yield Picture(
        "front", caption, in_currency(OBJECTIVES[objective], plan.currency), yearly, marks
    )

    stages = plan.points.set_index("point")[[f"{stage}_cost" for stage in STAGES]]
    caption = "The five stages of the life-cycle cost. Income lies to the left"
    yield _stacked("stages", caption, stages, in_currency("Cost", plan.currency))

    others = plan.alternatives.set_index("option")[
        ["capital_cost_per_year", "energy_cost_per_year"]
    ]
    yield _stacked("alternatives", "Against no store, and a store of new batteries", others, yearly)


def _stacked(name: str, caption: str, costs: pd.DataFrame, along: Axis) -> Picture:
    marks: list[Mark] = [Rule(x=0)]
    right, left = np.zeros((2, len(costs)))
    for colour, (column, amounts) in zip(COLOURS, costs.items(), strict=False):
        words = column.partition("_cost")[0].replace("_", " ").capitalize()
        base = np.where(amounts < 0, left, right)
        marks.append(Bars(np.arange(len(costs)), amounts, colour, words, 0.7, base, lying=True))
        right, left = right + amounts.clip(lower=0), left + amounts.clip(upper=0)
    return Picture(
        name, caption, along, Axis("", names=[OPTIONS[one] for one in costs.index]), marks
    )


PICTURES = StagePictures(draw)
