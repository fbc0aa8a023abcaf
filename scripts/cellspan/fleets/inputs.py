"""A fleet's demand and wear, gathered from its file and its lifetimes, and checked."""

from collections.abc import Iterator, Mapping

import numpy as np

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.fleets import findings
from cellspan.fleets.moves import Action
from cellspan.fleets.network import Network
from cellspan.fleets.problem import Problem
from cellspan.fleets.routes import Routes
from cellspan.fleets.settings import MAX_UNITS, FleetSettings
from cellspan.fleets.wear import (
    Curve,
    Wear,
    curve_of,
    months_in_year,
    periods_of_life,
    table_size,
    wear_from_curve,
    wear_from_list,
)
from cellspan.lifetimes.result import Lifetime
from cellspan.study.demand import DemandFile
from cellspan.units import Floats

MAX_GROWTH = 1e9
OVERRUN_WORTH_SAYING = 0.05
"""The share of its life by which rounding may change how long a unit is kept without a caveat."""


def gather_demand(settings: FleetSettings, found: list[Finding]) -> tuple[Floats, str | None]:
    """With its file's first month, if that has dates. What there is to say is added to `found`."""
    demand, first_month = settings.demand_kwh, None
    if isinstance(demand, DemandFile):
        from cellspan.records.demand import read_dated_demand

        values, first_month = read_dated_demand(demand, settings.period_months or 0, found)
        demand = list(values)
    if not isinstance(demand, list):
        demand = [demand] * (settings.periods or 0)
    periods = settings.periods or len(demand)
    if len(demand) < periods:
        raise InputError(f"periods: is {periods}, but the demand covers {len(demand)}. Lower it.")
    try:
        settings.check_periods(periods)
    except ValueError as error:
        raise InputError(str(error)) from None
    if longer := [key for key, values in settings.lists_by_period() if len(values) > periods]:
        found.append(findings.lists_are_longer(periods, longer))
    return np.array(demand[:periods], dtype=float), first_month


def gather_wear(
    settings: FleetSettings, periods: int, lifetimes: Mapping[str, Lifetime], found: list[Finding]
) -> dict[str, Wear]:
    """`lifetimes` are by type. What there is to say of the wear is added to `found`."""
    wears = {}
    for name, battery in settings.batteries.items():
        ages, rests = table_size(battery, periods)
        if battery.capacity_by_age is not None:
            wears[name] = wear_from_list(battery, ages, rests)
            found += _on_list(name, np.array(battery.capacity_by_age), settings)
            continue
        if battery.life != "central" and lifetimes[name].band is None:
            raise InputError(
                f"batteries.{name}.life: {battery.life} needs a band, and the cell "
                f"{lifetimes[name].cell} has none. Give the lifetime a generic or a joint cell, "
                "such as generic-lfp."
            )
        curve = curve_of(lifetimes[name], battery.life)
        wears[name] = wear = wear_from_curve(curve, settings, ages, rests)
        if not wear.greatest_age:
            raise InputError(
                f"capacity_at: end cannot be held by {name}, whose life of "
                f"{curve.life_years * months_in_year(settings):.3g} months is shorter than a "
                "period. Lower period_months."
            )
        found.append(findings.life_in_periods(name, wear.greatest_age, battery.life))
        side = name if battery.life == "central" else f"{name} ({battery.life} life)"
        found += _on_life(side, curve, settings, wear.greatest_age, ages)
        if too_old := sum(battery.initial_units[wear.greatest_age :]):
            found.append(findings.initial_units_too_old(name, too_old))
    return wears


def _on_list(name: str, capacity: Floats, settings: FleetSettings) -> Iterator[Finding]:
    rise = capacity - np.minimum.accumulate(capacity)
    if rise.max() > 1e-9:
        yield findings.capacity_rises(name, int((rise > 1e-9).argmax()), float(rise.max()))
    if settings.capacity_at == "end" and np.ptp(capacity):
        yield findings.list_taken_as_ends(name)


def _on_life(
    name: str, curve: Curve, settings: FleetSettings, greatest_age: int, ages: int
) -> Iterator[Finding]:
    period_months = settings.period_months or 1
    kept_months = greatest_age * period_months
    is_reached = greatest_age < ages - 1
    if not curve.life_ends:
        if greatest_age < ages:
            yield findings.retired_at_the_horizon(name, kept_months)
        return
    life_months = curve.life_years * months_in_year(settings)
    oldest_months = min(greatest_age, ages - 1) * period_months  # the horizon may come first
    if oldest_months > (1 + OVERRUN_WORTH_SAYING) * life_months:
        yield findings.life_rounded_up(
            name,
            life_months,
            kept_months,
            overrun_months=oldest_months - life_months,
            better_period_months=_period_that_fits(life_months, period_months),
        )
    is_cut = kept_months < (1 - OVERRUN_WORTH_SAYING) * life_months
    if settings.capacity_at == "end" and is_reached and is_cut:
        yield findings.life_rounded_down(name, life_months, kept_months)


def _period_that_fits(life_months: float, period_months: int) -> int | None:
    for months in (12, 6, 3, 1):
        kept_months = months * periods_of_life(life_months, months)
        if months < period_months and kept_months <= (1 + OVERRUN_WORTH_SAYING) * life_months:
            return months
    return None


def refuse_out_of_scale(problem: Problem) -> None:
    """Sizes that point to a slip, and that the solver's tolerances could not follow."""
    units = problem.demand_kwh.max() / min(
        battery.capacity_kwh.max() or np.inf for battery in problem.batteries
    )
    if problem.earning_per_kwh.any():
        smallest_kwh = min(battery.energy_kwh for battery in problem.batteries)
        units = max(units, problem.max_installed_kwh.max() / smallest_kwh)
    if units > MAX_UNITS:
        raise InputError(
            f"The fleet would have {units:,.0f} units, and the limit is {MAX_UNITS:,}. Check that "
            "demand_kwh and energy_kwh are both in kWh, or let one unit stand for a group."
        )
    for key, factors in (("inflation", problem.inflation), ("discount", problem.discount)):
        if not 1 / MAX_GROWTH < factors[-1] < MAX_GROWTH:
            raise InputError(
                f"{key}_per_period: changes the worth of money over {MAX_GROWTH:,.0f} times in "
                f"{problem.periods} periods. Give a fraction for one period, such as 0.005."
            )


def refuse_profit_from_salvage(problem: Problem, network: Network) -> None:
    routes, buys = Routes(network, network.cost), np.flatnonzero(network.action == Action.BUY)
    gaining = buys[routes.least_cost[buys] < -1e-9 * np.abs(network.cost).max(initial=0)]
    if len(gaining):
        bought, retired = np.sort(routes.follow(gaining[:1]).indices)[[0, -1]]
        name = problem.batteries[network.battery[bought]].name
        raise InputError(
            f"batteries.{name}.salvage_by_age: would pay for buying only to salvage. A unit bought "
            f"in period {network.period[bought]} and retired at age {network.age[retired]} gains "
            f"{-routes.least_cost[bought]:,.6g} without serving any demand. "
            f"Lower the salvage, or raise batteries.{name}.price."
        )
