"""Pictures of a fleet's plan (as in Liu et al., Fig. 4)."""

from collections.abc import Iterator

import numpy as np

from cellspan.fleets.result import FleetPlan
from cellspan.report.chart import (
    BLACK,
    BLUE,
    LIGHT_TO_DARK,
    ORANGE,
    SKY,
    Area,
    Axis,
    Bars,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
    in_currency,
    stairs,
)
from cellspan.store.outcome import Outcome
from cellspan.wording import counted


def draw(plan: FleetPlan, _later: list[Outcome]) -> Iterator[Picture]:
    periods, months = plan.periods, plan.period_months
    edges = np.arange(len(periods) + 1) - 0.5
    time = Axis(f"Period ({counted(months, 'month')})" if months else "Period", scale="whole")
    units = Axis("Units", scale="whole")

    x, capacity, demand = stairs(edges, periods["capacity_kwh"], periods["demand_kwh"])
    marks: list[Mark] = [Area(x, 0, capacity, SKY, "In use"), Line(x, demand, BLACK, "Demand")]
    yield Picture("capacity", "Capacity against demand", time, Axis("Capacity (kWh)"), marks)

    moves = plan.schedule.groupby("period")[["buy_units", "retire_units"]].sum()
    marks = [
        Bars(moves.index, moves["buy_units"], BLUE, "Bought"),
        Bars(moves.index, -moves["retire_units"], ORANGE, "Retired"),
        Rule(y=0),
    ]
    caption = "Purchases and retirements. All that is left is retired at the end"
    yield Picture("moves", caption, time, units, marks)

    if len(ages := plan.ages.query("use_units + store_units > 0")):
        width = ages["age_periods"].max() // len(LIGHT_TO_DARK) + 1
        marks, below = [], np.zeros(len(periods))
        for band, rows in ages.groupby(ages["age_periods"] // width):
            held = np.bincount(rows["period"], rows["use_units"] + rows["store_units"], len(below))
            span = f"{band * width}–{(band + 1) * width - 1}" if width > 1 else f"{band}"
            x, low, high = stairs(edges, below, below + held)
            marks.append(Area(x, low, high, LIGHT_TO_DARK[band], f"Age {span}"))
            below = below + held
        yield Picture("ages", "The fleet by age, in periods", time, units, marks)

    costs = plan.costs.set_index("kind").dropna(axis=1)
    costs = costs[costs.abs().sum(axis=1) > 0]
    costs.loc["total"] = costs.sum()
    sides = ((-0.2, BLUE, "Plan"), (0.2, ORANGE, "Baseline"))
    marks = [
        Bars(np.arange(len(costs)) + shift, costs[column], colour, words, 0.4, lying=True)
        for column, (shift, colour, words) in zip(costs, sides, strict=False)
    ]
    kinds = Axis("", names=[kind.capitalize() for kind in costs.index])
    caption = "Cost against the baseline, which keeps every unit to its end"
    yield Picture("cost", caption, in_currency("Present cost", plan.currency), kinds, marks)


PICTURES = StagePictures(draw)
