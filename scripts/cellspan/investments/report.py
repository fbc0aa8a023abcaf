"""An investment in words and tables."""

from collections.abc import Callable, Iterator
from functools import partial

from cellspan.investments.result import Investment
from cellspan.report.part import MONEY, Detail, Headline, Measure, StageReport
from cellspan.wording import money, number, percent, rounded, rounded_money

YEARS = {
    "years": "Year",
    "soh": "SOH",
    "revenue": "Revenue",
    "upkeep": "Upkeep",
    "cash_flow": "Cash flow",
    "present_value": "Discounted",
    "balance": "Balance",
}
AMOUNTS = ("revenue", "upkeep", "cash_flow", "present_value", "balance")


def answer(found: Investment) -> str:
    amount = partial(money, currency=found.currency)
    span = ""
    if found.npv_low is not None and found.npv_high is not None:
        span = f" ({number(found.npv_low)} to {amount(found.npv_high)} over the life's band)"
    sentences = [
        f"Its net present value (NPV) at {percent(found.discount_per_year)} is {amount(found.npv)}"
        f"{span}.",
        f"It costs {amount(found.capital_cost)}, earns {amount(found.first_year_revenue)} in its "
        f"first year, and {_payback(found)}.",
        "It has no IRR: no rate of return makes its NPV zero."
        if found.irr is None
        else f"Its internal rate of return (IRR) is {percent(found.irr)}.",
        "It delivers nothing, so it has no levelised cost."
        if found.lcos_per_mwh is None
        else f"Each MWh delivered costs {amount(found.lcos_per_mwh)}.",
    ]
    return f"{' '.join(sentences)}\n{' '.join(_on_operation(found, amount))}".rstrip()


def headline(found: Investment) -> Headline:
    span = ""
    if found.npv_low is not None and found.npv_high is not None:
        span = f"Likely {rounded(found.npv_low)} to {rounded_money(found.npv_high, found.currency)}"
    payback = "never pays back"
    if found.payback_years is not None:
        payback = f"pays back in {number(found.payback_years, 2)} years"
    if found.payback_years and found.wear_prices is not None and found.life_years:
        payback += f" of {number(found.life_years, 2)}, run wear-aware"
    more = f"NPV at {percent(found.discount_per_year)}; {payback}"
    if found.npv < 0:
        more = f"It does not pay: this is its NPV at {percent(found.discount_per_year)}"
    return Headline(rounded(found.npv), found.currency or "", span, more)


def _payback(found: Investment) -> str:
    life = _life(found.life_years)
    if found.payback_years is None:
        return f"never pays back in {life}"
    return f"pays back after {number(found.payback_years)} years, in {life}"


def _life(years: float | None) -> str:
    return "a life beyond the horizon" if years is None else f"a life of {number(years)} years"


def _on_operation(found: Investment, amount: Callable[[float], str]) -> Iterator[str]:
    if found.wear_prices is None:
        return
    given = found.revenue_pv_as_given
    gain = f", or {percent(found.revenue_pv / given - 1)} more" if given > 0 else ""
    yield (
        f"That is with wear-aware operation, whose discounted revenue is "
        f"{amount(found.revenue_pv)}{gain}. As given, that is {amount(given)}, in "
        f"{_life(found.life_years_as_given)}."
    )
    first = found.wear_prices[found.wear_prices["years"] == found.wear_prices["years"].min()]
    first = first[first["soh"] == first["soh"].min()]
    low, high = (amount(price) for price in first["wear_cost_per_mwh"].iloc[[0, -1]])
    by_depth = low if low == high else f"{low} (shallow cycles) to {high} (deep ones)"
    resting = first["resting_cost_per_mwh_h"].iloc[0]
    held = (
        f", and {money(resting, found.currency, 2)} for each MWh held for an hour"
        if resting
        else ""
    )
    yield f"At first, set a wear cost of {by_depth} for each MWh delivered{held}."
    if constant := found.constant:
        cost, revenue = constant.constant_wear_per_mwh, constant.revenue_pv_constant
        yield f"If a controller takes just one wear cost, {amount(cost)} brings {amount(revenue)}."


def details(found: Investment) -> Iterator[Detail]:
    yield Detail("years", "Cash flow by year", found.years, YEARS, ("soh",), AMOUNTS)
    if (prices := found.wear_prices) is not None:
        rows = ["years", "soh", "resting_cost_per_mwh_h"]
        wide = prices.pivot_table("wear_cost_per_mwh", rows, "depth").sort_index(
            level=["years", "soh"], ascending=[True, False]
        )
        headings = {"years": "Year", "soh": "SOH", "resting_cost_per_mwh_h": "MWh held an hour"}
        wide.columns = [percent(depth) for depth in wide.columns]
        title = "Wear prices to set: for holding energy, and for each MWh delivered, by depth"
        title += f" ({found.currency})" if found.currency else ""
        headings |= {depth: depth for depth in wide}
        yield Detail("wear_prices", title, wide.reset_index(), headings, ("soh",))


def on_sweep(points: list[Investment]) -> Iterator[str]:
    if len({one.energy_kwh for one in points}) > len({one.capital_cost for one in points}) == 1:
        yield "Every size costs the same here: give capital_cost by size, as in {per_kwh: 400}."
    if len(points) > 1 and all(one.npv < 0 for one in points):
        yield "None earns its cost of capital."


REPORT = StageReport[Investment](
    title="Investments",
    question="What the batteries earn",
    answer=answer,
    headline=headline,
    measure=Measure(
        lambda found: found.npv,
        "NPV",
        MONEY,
        best="most",
        ends=lambda found: (found.npv_low, found.npv_high),
    ),
    leads_with_best=True,
    beside=(
        Measure(lambda found: found.payback_years, "payback", "years", "never"),
        Measure(lambda found: found.capital_cost, "capital cost", MONEY),
        Measure(lambda found: found.first_year_revenue, "first year's revenue", MONEY),
        Measure(lambda found: found.life_years, "life", "years", "past the horizon"),
    ),
    on_sweep=on_sweep,
    columns=(
        "npv",
        "npv_low",
        "npv_high",
        "irr",
        "lcos_per_mwh",
        "payback_years",
        "life_years",
        "revenue_pv",
        "revenue_pv_as_given",
    ),
    details=details,
)
