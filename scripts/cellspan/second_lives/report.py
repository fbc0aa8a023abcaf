"""A second life in words and tables."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.second_lives.result import SecondLifePlan
from cellspan.wording import in_years, listed, money, number, percent, rounded_money

SOURCE = (
    'Wang, Kang and Liu, "Multi-Objective Optimisation Method for Identifying Retired Points of '
    'Electric Vehicle Batteries".'
)
LEAST = {
    "lcc": "Least life-cycle cost",
    "cost_per_km": "Least cost per km",
    "cost_per_kwh": "Least cost per kWh",
}
LIVES = {"low": "Cautious", "central": "Typical", "high": "Hopeful"}
HEADINGS = {
    "retire_soh": "Retire at SOH",
    "first_life_years": "After (years)",
    "retired_kwh": "Store (kWh)",
    "lcc": "Life-cycle cost",
    "cost_per_km": "Cost per km",
    "tac": "Annual cost",
}
BY_LIFE = {"break_even": "Break-even a kWh", "pack_value": "Value of a pack"}
AMOUNTS = ("lcc", "cost_per_km", "tac", *BY_LIFE)


def leading(plan: SecondLifePlan) -> pd.Series:
    """The cautious trade-off point, where there is one."""
    return next(iter(plan.trade_offs.values()))


def named_points(plan: SecondLifePlan) -> pd.DataFrame:
    """A row for each of the leading front's three points, though they may be one and the same."""
    front = next(iter(plan.fronts.values()))
    names = {
        "min_lcc": LEAST[plan.objective],
        "trade_off": "Trade-off",
        "min_tac": "Least annual cost",
    }
    rows = [front[front["point"].str.contains(point)] for point in names]
    return pd.concat(rows).assign(point=list(names.values()))


def _break_evens(plan: SecondLifePlan) -> dict[str, float | None]:
    prices = {
        "low": plan.break_even_price_per_kwh_low,
        "central": plan.break_even_price_per_kwh,
        "high": plan.break_even_price_per_kwh_high,
    }
    return {life: prices[life] for life in plan.fronts}


def _break_even(plan: SecondLifePlan) -> float | None:
    return next(iter(_break_evens(plan).values()))


def _age(point: pd.Series) -> str:
    return in_years(float(f"{point['first_life_years']:.2g}"))


def _when(point: pd.Series) -> str:
    return f"{percent(point['retire_soh'])} after {_age(point)}"


def answer(plan: SecondLifePlan) -> str:
    best, points = leading(plan), plan.trade_offs
    sentences = [
        f"Retire the battery at {percent(best['retire_soh'])} of its capacity, after "
        f"{_age(best)}, into a store of "
        f"{number(best['retired_kwh'])} kWh."
    ]
    if "low" in points:
        sentences.append(
            "That is the cautious answer, as only one battery in ten ages faster. A typical one "
            f"would retire at {_when(points['central'])}."
        )
    others = {"no store": plan.no_store_tac, "new batteries": plan.new_store_tac}
    against = [
        f"{money(abs(tac - best['tac']), plan.currency)} {'less' if best['tac'] < tac else 'more'} "
        f"than with {other}"
        for other, tac in others.items()
        if tac is not None
    ]
    sentences.append(
        f"The site then pays {money(best['tac'], plan.currency)} a year: {listed(against)}."
    )
    return " ".join([*sentences, *_on_worth(plan)])


def _on_worth(plan: SecondLifePlan) -> Iterator[str]:
    amount, best, price = partial(money, currency=plan.currency), leading(plan), _break_even(plan)
    if price is None:
        return
    if price <= 0:
        yield "New batteries are cheaper even if the used ones are free."
        return
    high = plan.break_even_price_per_kwh_high
    slowly = "" if high is None else f", or {amount(high)} if they age slowly"
    yield f"Used batteries break even with new ones at {amount(price)} for each kWh left{slowly}."
    if best.get("pack_value", 0) > 0:
        yield (
            f"At this retirement one pack is worth up to {amount(best['pack_value'])}, or "
            f"{amount(best['pack_net_value'])} after the cost of rebuilding it."
        )


def headline(plan: SecondLifePlan) -> Headline:
    best, points = leading(plan), plan.trade_offs
    span = f"After {_age(best)}"
    if "low" in points:
        span += f" if it ages fast; typically {_when(points['central'])}"
    more = f"Into a store of {number(best['retired_kwh'])} kWh"
    if best.get("pack_value", 0) > 0:
        more += f"; a pack is worth up to {rounded_money(best['pack_value'], plan.currency)}"
    return Headline(percent(best["retire_soh"]), "of its capacity", span, more)


def details(plan: SecondLifePlan) -> Iterator[Detail]:
    if len(plan.fronts) > 1:
        lives = pd.DataFrame(list(plan.trade_offs.values())).assign(
            life=[LIVES[one] for one in plan.fronts], break_even=list(_break_evens(plan).values())
        )
        title = "The trade-off point, by how fast the batteries age"
        headings = {"life": "Ageing"} | HEADINGS | BY_LIFE
        yield Detail("band_front", title, lives, headings, ("retire_soh",), AMOUNTS)
    title = "The three points" + (" of the cautious answer" if "low" in plan.fronts else "")
    headings = {"point": "Point"} | HEADINGS
    yield Detail("points", title, named_points(plan), headings, ("retire_soh",), AMOUNTS)


REPORT = StageReport[SecondLifePlan](
    title="Second lives",
    question="When to retire the battery",
    answer=answer,
    measure=Measure(lambda plan: leading(plan)["tac"], "site's cost a year", MONEY, best="least"),
    beside=(
        Measure(lambda plan: leading(plan)["retire_soh"], "retire at", "%"),
        Measure(lambda plan: leading(plan)["retired_kwh"], "store", "kWh"),
        Measure(_break_even, "break-even a kWh", MONEY),
    ),
    headline=headline,
    columns=("point", "retire_soh", "retired_kwh", "new_kwh", "lcc", "tac"),
    rows=lambda plan: [plan.summary | point for point in plan.points.to_dict("records")],
    details=details,
    sources=lambda _: [SOURCE],
)
