"""A fleet's plan in words and tables."""

from collections.abc import Iterator

import pandas as pd

from cellspan.fleets.result import FleetPlan
from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.wording import counted, listed, money, number, percent, rounded_money

PURCHASES_TOLD = FUTURES_TOLD = 3
SOURCE = (
    'Liu, Wang, Büyüktahtakın and Zhou, "Battery Asset Management with Cycle Life Prognosis" '
    "(2020), eq. 8 to 20."
)
_CAPACITIES = {"capacity_kwh": "Mean capacity (kWh)", "least_capacity_kwh": "Least (kWh)"}
SCHEDULE = {
    "period": "Period",
    "future": "Future",
    "date": "From",
    "battery": "Type",
    "buy_units": "Buy",
    "use_units": "Use",
    "store_units": "Store",
    "retire_units": "Retire",
    **_CAPACITIES,
}
YEARS = {
    "future": "Future",
    "year": "Year",
    "date": "From",
    "demand_kwh": "Demand (kWh)",
    **_CAPACITIES,
    "capacity_kwh_low": "On the low life (kWh)",
    "buy_units": "Buy",
    "buy_kwh": "Bought (kWh)",
    "net_cost": "Paid",
    "present_cost": "Discounted",
}
FUTURES = {
    "future": "Future",
    "weight": "Chance",
    "later": "Later purchases",
    "total_cost": "Cost",
    "foresight_cost": "With foresight",
    "mean_plan_cost": "Planned for the mean",
}
AMOUNTS = ("net_cost", "present_cost", "total_cost", "foresight_cost", "mean_plan_cost")


def answer(plan: FleetPlan) -> str:
    sentences = [*_what_to_buy(plan), _what_it_costs(plan)]
    if plan.unmet_kwh:
        sentences.append(f"It leaves {number(plan.unmet_kwh)} kWh of demand unmet")
    sentences += [*_against_other_plans(plan), _proof(plan.total_cost, plan.lower_bound)]
    return ". ".join(sentences) + "."


def headline(plan: FleetPlan) -> Headline:
    cost, when = plan.total_cost, plan.calendar.when
    total = f"{'Costs' if cost >= 0 else 'Earns'} {rounded_money(abs(cost), plan.currency)}"
    total = f"{total} over {_horizon(plan)}" + ", expected" * _has_futures(plan)
    bought = _settled(plan).groupby("period")["buy_units"].sum()
    later = _later_span(plan) if _has_futures(plan) else ""
    if bought.empty:
        return Headline("Nothing", "to buy yet" if later else "to buy", later, total)
    if len(bought) > 1 and not later:
        later = f"Then {bought.iloc[1]:,} in {when(bought.index[1])}"
        later += f", and {bought.iloc[2:].sum():,} later" if len(bought) > 2 else ""
    first = f"in {when(bought.index[0])}" if bought.index[0] or plan.start else "now"
    return Headline(counted(int(bought.iloc[0]), "unit"), first, later, total)


def details(plan: FleetPlan) -> Iterator[Detail]:
    if plan.futures is not None:
        futures = plan.futures.assign(later=[_later(plan, name) for name in plan.futures["future"]])
        yield Detail("futures", "Futures", futures, FUTURES, ("weight",), AMOUNTS)
    if plan.years is not None:
        yield Detail("years", "Capacity and money by year", plan.years, YEARS, amounts=AMOUNTS)
    yield Detail("schedule", "Schedule, in units", plan.schedule, SCHEDULE)


def _has_futures(plan: FleetPlan) -> bool:
    return plan.futures is not None and len(plan.futures) > 1


def _settled(plan: FleetPlan) -> pd.DataFrame:
    """The purchases that hang on no future."""
    bought = plan.schedule[plan.schedule["buy_units"] > 0]
    if plan.futures is None or not _has_futures(plan):
        return bought
    is_first = bought["future"] == plan.futures["future"][0]
    return bought[is_first & (bought["period"] < plan.known_from)]


def _unsettled(plan: FleetPlan, future: str) -> pd.DataFrame:
    rows = plan.schedule[(plan.schedule["future"] == future) & (plan.schedule["buy_units"] > 0)]
    return rows[rows["period"] >= plan.known_from]


def _later(plan: FleetPlan, future: str) -> str:
    bought = _unsettled(plan, future)
    if bought.empty:
        return "nothing"
    units, orders = counted(int(bought["buy_units"].sum()), "unit"), bought["period"].nunique()
    first = plan.calendar.when(bought["period"].min())
    return f"{units} in {first}" if orders == 1 else f"{units} in {orders} orders from {first}"


def _later_span(plan: FleetPlan) -> str:
    assert plan.futures is not None
    units = [_unsettled(plan, name)["buy_units"].sum() for name in plan.futures["future"]]
    if min(units) == max(units):
        return f"Then {units[0]:,} more" if units[0] else ""
    return f"Then {min(units):,} to {max(units):,} more, as the future turns out"


def _what_to_buy(plan: FleetPlan) -> Iterator[str]:
    bought = _settled(plan)
    told = [
        f"{row.buy_units:,} × {row.battery} in {plan.calendar.when(row.period)}"
        for row in bought[:PURCHASES_TOLD].itertuples()
    ]
    if later := bought["buy_units"][PURCHASES_TOLD:].sum():
        told.append(f"{later:,} more later")
    purchases = listed(told or ["nothing"])
    if plan.futures is None or not _has_futures(plan):
        yield f"Buy {purchases}"
        return
    yield f"Whatever the future, buy {purchases}" + " at first" * bought.empty
    if len(plan.futures) <= FUTURES_TOLD:
        each = zip(plan.futures["future"], plan.futures["weight"], strict=True)
        follow = (f"{_later(plan, name)} for “{name}” ({percent(share)})" for name, share in each)
        yield f"Then buy {'; '.join(follow)}"
    elif span := _later_span(plan):
        yield span


def _horizon(plan: FleetPlan) -> str:
    if plan.period_months is None:
        return counted(plan.period_count, "period")
    years, months = divmod(plan.period_count * plan.period_months, 12)
    return counted(12 * years + months, "month") if months else counted(years, "year")


def _what_it_costs(plan: FleetPlan) -> str:
    cost, baseline = plan.total_cost, plan.baseline_cost
    verb = "cost" if cost >= 0 else "earn"
    verb = f"is expected to {verb}" if _has_futures(plan) else f"{verb}s"
    text = f"Over {_horizon(plan)} the plan {verb} {money(abs(cost), plan.currency)}"
    if baseline is None:
        return text
    saving = baseline - cost
    if saving > 1e-9 * abs(baseline) > 0:
        text += f", which saves {money(saving, plan.currency)} ({percent(saving / abs(baseline))})"
    else:
        text += ", with no saving"
    return f"{text} against keeping every unit to the end of its life"


def _against_other_plans(plan: FleetPlan) -> Iterator[str]:
    if not _has_futures(plan) or plan.foresight_cost is None:
        return

    def amount(difference: float) -> str:
        if difference <= 1e-9 * abs(plan.total_cost):
            return "nothing"
        is_unsure = difference < plan.total_cost - plan.lower_bound
        return money(difference, plan.currency) + " (within the search's margin)" * is_unsure

    if plan.mean_plan_cost is not None:
        added = amount(plan.mean_plan_cost - plan.total_cost)
        yield f"Planning for the mean future would add {added}"
    elif any(finding.kind == "mean_plan_fails" for finding in plan.findings):
        yield "A plan for the mean future could not serve them all"
    yield f"Foresight would save {amount(plan.total_cost - plan.foresight_cost)}"


def _proof(cost: float, bound: float) -> str:
    if cost - bound <= 1e-6 * max(abs(cost), 1):
        return "No plan is cheaper"
    if cost <= 0:
        return f"No plan earns more than {number(-bound)}"
    if cost > 2 * bound:
        return "No useful bound was found: the best plan may cost less than half as much"
    return f"No plan is more than {percent((cost - bound) / cost)} cheaper"


REPORT = StageReport[FleetPlan](
    title="Fleets",
    question="What to buy, and when",
    answer=answer,
    measure=Measure(lambda plan: plan.total_cost, "total cost", MONEY, best="least"),
    headline=headline,
    noun="Fleet",
    columns=("total_cost", "lower_bound", "gap", "baseline_cost"),
    details=details,
    sources=lambda _: [SOURCE],
)
