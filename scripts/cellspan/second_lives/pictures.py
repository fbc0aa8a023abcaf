"""Pictures of a second life (as in Wang et al., Fig. 2 and 3)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from cellspan.report.chart import (
    BLACK,
    BLUE,
    COLOURS,
    GREEN,
    ORANGE,
    Axis,
    Bars,
    Dash,
    Dots,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
    in_currency,
)
from cellspan.second_lives.report import LIVES, named_points
from cellspan.second_lives.result import SecondLifePlan
from cellspan.store.outcome import Outcome
from cellspan.wording import percent

OBJECTIVES = {
    "lcc": "Life-cycle cost",
    "cost_per_km": "Life-cycle cost per km",
    "cost_per_kwh": "Life-cycle cost per kWh of first life",
}
STAGES = ("purchase", "first_life", "repurposing", "second_life", "recycling")
STYLES: dict[str, tuple[str, Dash]] = {
    "low": (BLUE, "solid"),
    "central": (ORANGE, "dashed"),
    "high": (GREEN, "dotted"),
}


def draw(plan: SecondLifePlan, _later: list[Outcome]) -> Iterator[Picture]:
    yield _both_lives(plan)
    yield _fronts(plan)

    points = named_points(plan).set_index("point")
    stages = points[[f"{stage}_cost" for stage in STAGES]]
    stages.columns = [stage.replace("_", " ").capitalize() for stage in STAGES]
    caption = "The five stages of the life-cycle cost. Income lies to the left"
    yield _stacked("stages", caption, stages, in_currency("Cost", plan.currency))
    yield _against_no_store(plan)


def _style(plan: SecondLifePlan, life: str) -> tuple[str, Dash, str]:
    """Its colour, its dash and its name."""
    if len(plan.fronts) == 1:
        return *STYLES["low"], "Second life"
    return *STYLES[life], LIVES[life]


def _both_lives(plan: SecondLifePlan) -> Picture:
    central = plan.soh[plan.soh["point"] == "trade_off"]
    curves = {"central": central}
    if plan.band_soh is not None:
        curves |= dict(list(plan.band_soh.groupby("life")))
    marks: list[Mark] = []
    for life, point in plan.trade_offs.items():
        curve, (colour, dash, name) = curves[life], _style(plan, life)
        label = f"{name}: retire at {percent(point['retire_soh'])}"
        marks.append(Line(curve["years"], 100 * curve["soh"], colour, label, dash))
        marks.append(Dots([point["first_life_years"]], [100 * point["retire_soh"]], colour))
    caption = "Capacity over both lives. A dot marks retirement"
    return Picture("soh", caption, Axis("Years"), Axis("SOH (%)"), marks)


def _fronts(plan: SecondLifePlan) -> Picture:
    marks: list[Mark] = []
    objective = plan.objective
    for life, front in plan.fronts.items():
        chosen, (colour, dash, name) = plan.trade_offs[life], _style(plan, life)
        marks += [
            Line(front[objective], front["tac"], colour, name, dash),
            Dots(front[objective], front["tac"], colour, radius=2.5),
            Dots([chosen[objective]], [chosen["tac"]], colour, radius=6),
        ]
    caption = "Along a front, one cost falls as the other rises. A large dot marks the trade-off"
    x, y = (
        in_currency(label, plan.currency) for label in (OBJECTIVES[objective], "Site's cost a year")
    )
    return Picture("front", caption, x, y, marks)


def _against_no_store(plan: SecondLifePlan) -> Picture:
    stores = {_style(plan, life)[2]: point for life, point in plan.trade_offs.items()}
    if plan.new_store_tac is not None:
        stores["New batteries"] = plan.alternatives.set_index("option").loc["new_store"]
    yearly = pd.DataFrame.from_dict(stores, orient="index")
    bill = yearly["energy_cost_per_year"] - plan.no_store_tac
    costs = pd.DataFrame({"Batteries": yearly["capital_cost_per_year"], "Energy bill": bill})
    along = in_currency("Cost a year, against no store", plan.currency)
    picture = _stacked("alternatives", "What a store costs, and what it saves", costs, along)
    net = Dots(costs.sum(axis=1), np.arange(len(costs)), BLACK, "In all", radius=5)
    return replace(picture, marks=[*picture.marks, net])


def _stacked(name: str, caption: str, costs: pd.DataFrame, along: Axis) -> Picture:
    marks: list[Mark] = [Rule(x=0)]
    right, left = np.zeros((2, len(costs)))
    for colour, (words, amounts) in zip(COLOURS, costs.items(), strict=False):
        base = np.where(amounts < 0, left, right)
        marks.append(Bars(np.arange(len(costs)), amounts, colour, words, 0.7, base, lying=True))
        right, left = right + amounts.clip(lower=0), left + amounts.clip(upper=0)
    return Picture(name, caption, along, Axis("", names=list(costs.index)), marks)


PICTURES = StagePictures(draw)
