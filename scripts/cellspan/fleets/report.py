"""A fleet's plan in words and tables."""

from cellspan.fleets.result import FleetPlan
from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.wording import money, number, percent, rounded

PURCHASES_TOLD = 3
SOURCE = (
    'Liu, Wang, Büyüktahtakın and Zhou, "Battery Asset Management with Cycle Life Prognosis" '
    "(2020), eq. 8 to 20."
)
HEADINGS = {
    "period": "Period",
    "battery": "Type",
    "buy_units": "Buy",
    "use_units": "Use",
    "store_units": "Store",
    "retire_units": "Retire",
    "capacity_kwh": "Capacity (kWh)",
}


def answer(plan: FleetPlan) -> str:
    cost, baseline = plan.total_cost, plan.baseline_cost
    text = f"Buy {_purchases(plan)}. Over {plan.period_count} periods the plan "
    text += f"{'costs' if cost >= 0 else 'earns'} {money(abs(cost), plan.currency)}"
    if baseline is not None:
        saving = baseline - cost
        if saving > 1e-9 * abs(baseline) > 0:
            text += (
                f", which saves {money(saving, plan.currency)} ({percent(saving / abs(baseline))})"
            )
        else:
            text += ", with no saving"
        text += " against keeping every unit to the end of its life"
    if plan.unmet_kwh:
        text += f". It leaves {number(plan.unmet_kwh)} kWh of demand unmet"
    return f"{text}. {_proof(cost, plan.lower_bound)}."


def headline(plan: FleetPlan) -> Headline:
    bought = plan.schedule.groupby("period")["buy_units"].sum()
    bought = bought[bought > 0]
    cost = f"{rounded(plan.total_cost)} {plan.currency or ''}".rstrip() + " in all"
    if bought.empty:
        return Headline("Nothing", "to buy", more=cost)
    later = f"Then {bought.iloc[1]:,} in period {bought.index[1]}" if len(bought) > 1 else ""
    when = f"in period {bought.index[0]}" if bought.index[0] else "now"
    return Headline(f"{bought.iloc[0]:,} units", when, later, cost)


def _purchases(plan: FleetPlan) -> str:
    bought = plan.schedule[plan.schedule["buy_units"] > 0]
    told = [
        f"{row.buy_units:,} × {row.battery} in period {row.period}"
        for row in bought[:PURCHASES_TOLD].itertuples()
    ]
    if later := bought["buy_units"][PURCHASES_TOLD:].sum():
        told.append(f"and {later:,} more later")
    return ", ".join(told) or "nothing"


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
    details=lambda plan: [Detail("schedule", "Schedule, in units", plan.schedule, HEADINGS)],
    sources=lambda _: [SOURCE],
)
