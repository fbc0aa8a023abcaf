"""A second life in words and tables."""

from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.second_lives.result import SecondLifePlan
from cellspan.wording import money, number, percent

SOURCE = (
    'Wang, Kang and Liu, "Multi-Objective Optimisation Method for Identifying Retired Points of '
    'Electric Vehicle Batteries".'
)
OPTIONS = {
    "no_store": "No store",
    "new_store": "New batteries",
    "min_lcc": "Least life-cycle cost",
    "trade_off": "Trade-off",
    "min_tac": "Least annual cost",
}
HEADINGS = {
    "point": "Point",
    "retire_soh": "Retire at SOH",
    "first_life_years": "First life (years)",
    "retired_kwh": "Store (kWh)",
    "lcc": "Life-cycle cost",
    "cost_per_km": "Cost per km",
    "tac": "Annual cost",
}


def answer(plan: SecondLifePlan) -> str:
    best = plan.trade_off
    text = (
        f"Retire the battery at {percent(best['retire_soh'])} of its capacity, after "
        f"{number(best['first_life_years'])} years, into a store of {number(best['retired_kwh'])} "
        f"kWh. The site then pays {money(best['tac'], plan.currency)} a year, against "
        f"{number(plan.no_store_tac)} with no store"
    )
    if plan.new_store_tac is not None:
        text += f" and {number(plan.new_store_tac)} with new batteries"
    if best["on_bound"]:
        text += (
            f". This choice merely sits on the bound of {best['on_bound'].replace(' ', ' and ')}"
        )
    if plan.front_points > 1:
        ends = sorted(plan.points.set_index("point")["retire_soh"][["min_lcc", "min_tac"]])
        text += f". The other efficient choices run from {percent(ends[0])} to {percent(ends[1])}"
    return f"{text}."


def headline(plan: SecondLifePlan) -> Headline:
    best = plan.trade_off
    years = f"After {number(best['first_life_years'], 2)} years"
    store = f"Into a store of {number(best['retired_kwh'])} kWh"
    return Headline(percent(best["retire_soh"]), "of its capacity", years, store)


def details(plan: SecondLifePlan) -> list[Detail]:
    points, amounts = plan.points.replace({"point": OPTIONS}), ("lcc", "cost_per_km", "tac")
    return [Detail("points", "The three points", points, HEADINGS, ("retire_soh",), amounts)]


REPORT = StageReport[SecondLifePlan](
    title="Second lives",
    question="When to retire the vehicle battery",
    answer=answer,
    measure=Measure(lambda plan: plan.trade_off["tac"], "site's cost a year", MONEY, best="least"),
    headline=headline,
    columns=("point", "retire_soh", "retired_kwh", "new_kwh", "lcc", "tac"),
    rows=lambda plan: [plan.summary | point for point in plan.points.to_dict("records")],
    details=details,
    sources=lambda _: [SOURCE],
)
