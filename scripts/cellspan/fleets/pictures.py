"""Pictures of a fleet's plan (as in Liu et al., Fig. 4)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cellspan.fleets.result import FleetPlan
from cellspan.report.chart import (
    BLACK,
    BLUE,
    COLOURS,
    DASHES,
    LIGHT_TO_DARK,
    ORANGE,
    RED,
    SKY,
    Area,
    Axis,
    Bars,
    Line,
    Mark,
    Picture,
    Rule,
    StagePictures,
    days_of,
    in_currency,
    short,
    stairs,
)
from cellspan.store.outcome import Outcome
from cellspan.units import Floats
from cellspan.wording import counted

FUTURES_DRAWN = 9
UNITS = Axis("Units", scale="whole")


class _Time(NamedTuple):
    axis: Axis
    edges: Floats
    """Of the periods, on that axis."""


def draw(plan: FleetPlan, _later: list[Outcome]) -> Iterator[Picture]:
    """With futures, the first shows them all, and the next three the likeliest."""
    time, shown, which = _time(plan), [plan.periods, plan.schedule, plan.ages], ""
    if plan.futures is not None and len(plan.futures) > 1:
        yield _futures(plan, plan.futures, time)
        name = plan.futures["future"][plan.futures["weight"].idxmax()]
        shown, which = [table[table["future"] == name] for table in shown], f" in “{short(name)}”"
    periods, schedule, ages = shown
    yield _capacity(periods, time, which)
    yield _moves(schedule, time, which)
    if len(held := ages.query("use_units + store_units > 0")):
        yield _ages(held, time, which)
    yield _costs(plan)


def _time(plan: FleetPlan) -> _Time:
    months, edges = plan.period_months, np.arange(plan.period_count + 1)
    if plan.start and months:
        return _Time(Axis("", scale="date"), days_of(np.datetime64(plan.start) + months * edges))
    label = f"Period ({counted(months, 'month')})" if months else "Period"
    return _Time(Axis(label, scale="whole"), edges.astype(float) - 0.5)


def _futures(plan: FleetPlan, futures: pd.DataFrame, time: _Time) -> Picture:
    marks: list[Mark] = []
    drawn = futures.nlargest(FUTURES_DRAWN, "weight").sort_index()["future"]
    for place, name in enumerate(drawn):
        bought = plan.schedule[plan.schedule["future"] == name].groupby("period")["buy_units"].sum()
        x, so_far = stairs(time.edges, bought.cumsum())
        colour, dash = COLOURS[place % len(COLOURS)], DASHES[place // 3]
        marks.append(Line(x, so_far, colour, short(name), dash))
    marks.append(
        Rule(x=time.edges[plan.known_from or 0], label="The future is known", dash="dotted")
    )
    caption = "Units bought so far, in each future"
    if len(drawn) < len(futures):
        caption = f"Units bought so far, in the {len(drawn)} likeliest futures"
    return Picture("futures", caption, time.axis, Axis("Units", low=0, scale="whole"), marks)


def _capacity(periods: pd.DataFrame, time: _Time, which: str) -> Picture:
    x, capacity, demand = stairs(time.edges, periods["capacity_kwh"], periods["demand_kwh"])
    marks: list[Mark] = [Area(x, 0, capacity, SKY, "In use")]
    least = periods.get("least_capacity_kwh", periods["capacity_kwh"])
    if not np.allclose(least, periods["capacity_kwh"]):
        marks.append(Line(x, stairs(time.edges, least)[1], BLUE, "At the period's end", width=1.5))
    if "capacity_kwh_low" in periods:
        low = stairs(time.edges, periods["capacity_kwh_low"])[1]
        marks.append(Line(x, low, RED, "On the low life", "dashed", width=1.5))
    marks.append(Line(x, demand, BLACK, "Demand"))
    caption = f"Capacity against demand{which}"
    return Picture("capacity", caption, time.axis, Axis("Capacity (kWh)"), marks)


def _moves(schedule: pd.DataFrame, time: _Time, which: str) -> Picture:
    moves = schedule.groupby("period")[["buy_units", "retire_units"]].sum()
    middles, width = (time.edges[:-1] + time.edges[1:]) / 2, 0.8 * np.diff(time.edges).mean()
    marks: list[Mark] = [
        Bars(middles, moves["buy_units"], BLUE, "Bought", width),
        Bars(middles, -moves["retire_units"], ORANGE, "Retired", width),
        Rule(y=0),
    ]
    caption = f"Purchases and retirements{which}. All that is left is retired at the end"
    return Picture("moves", caption, time.axis, UNITS, marks)


def _ages(ages: pd.DataFrame, time: _Time, which: str) -> Picture:
    width = ages["age_periods"].max() // len(LIGHT_TO_DARK) + 1
    marks: list[Mark] = []
    below = np.zeros(len(time.edges) - 1)
    for band, rows in ages.groupby(ages["age_periods"] // width):
        held = np.bincount(rows["period"], rows["use_units"] + rows["store_units"], len(below))
        span = f"{band * width}–{(band + 1) * width - 1}" if width > 1 else f"{band}"
        x, low, high = stairs(time.edges, below, below + held)
        marks.append(Area(x, low, high, LIGHT_TO_DARK[band], f"Age {span}"))
        below = below + held
    return Picture("ages", f"The fleet by age{which}, in periods", time.axis, UNITS, marks)


def _costs(plan: FleetPlan) -> Picture:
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
    return Picture("cost", caption, in_currency("Present cost", plan.currency), kinds, marks)


PICTURES = StagePictures(draw)
