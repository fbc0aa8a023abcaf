"""Why a fleet has no plan: the first period that fails, by how much, and which setting binds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cellspan.fleets.dates import Calendar
from cellspan.fleets.problem import Problem
from cellspan.fleets.programme import formulate
from cellspan.fleets.relaxation import SHORT_UNITS
from cellspan.fleets.search import Effort, Search, search

LIMITS = ("budget", "max_purchase_units", "max_installed_kwh")
SHORTFALL_GAP = 1e-3


def explain_failure(problem: Problem, deadline: float, calendar: Calendar) -> str | None:
    """None, unless it is proven in the time that no plan exists."""
    period = _first_failing_period(problem, deadline)
    if period is None:
        return None
    least = _least_shortfall(problem, period, period, deadline)
    helps = [
        key
        for key, lifted in _without_each_limit(problem)
        if _least_shortfall(lifted, period, period, deadline).cost < least.bound - SHORT_UNITS
    ]
    in_force = [key for key, _ in _without_each_limit(problem)]
    if helps:
        cause = f"What binds is {' and '.join(helps)}. Loosen {'one' if helps[1:] else 'it'}"
    elif in_force:
        cause = f"Together, {' and '.join(in_force)} bind. Loosen them"
    else:
        cause = "No battery has capacity then. Correct capacity_by_age"
    shortfall_kwh = max(least.bound, 0) * problem.largest_unit_kwh
    when = f"from {calendar.when(period)}" if calendar.start else "counted from 0"
    return (
        f"No plan meets the demand. Period {period} ({when}) is the first to fail: of its "
        f"{_amount(problem.demand_kwh[period])} kWh, at least {_amount(shortfall_kwh)} kWh stay "
        f"unmet. {cause}, or allow a shortfall with unmet_cost_per_kwh."
    )


def _first_failing_period(problem: Problem, deadline: float) -> int | None:
    def fails_by(period: int) -> bool:
        return _least_shortfall(problem, 0, period, deadline, gap=0.9).bound > SHORT_UNITS

    met, failed = -1, problem.periods - 1
    if not fails_by(failed):
        return None
    while failed - met > 1:
        middle = (met + failed) // 2
        met, failed = (met, middle) if fails_by(middle) else (middle, failed)
    return failed


def _least_shortfall(
    problem: Problem, first: int, last: int, deadline: float, gap: float = SHORTFALL_GAP
) -> Search:
    """In units, over these periods, at any cost, with all earlier demand met."""
    period = np.arange(problem.periods)
    programme = formulate(
        replace(
            problem,
            demand_kwh=problem.demand_kwh * (period <= last),
            discount=np.zeros_like(problem.discount),
            unmet_cost=np.where(period < first, np.inf, 1 / problem.largest_unit_kwh),
            earning_per_kwh=np.zeros(problem.periods),
            constant_cost=0,
        )
    )
    return search(programme, Effort(gap, deadline))


def _without_each_limit(problem: Problem) -> Iterator[tuple[str, Problem]]:
    for key in LIMITS:
        if np.isfinite(limit := getattr(problem, key)).any():
            yield key, replace(problem, **{key: np.full_like(limit, np.inf)})
    for battery in problem.batteries:
        if not battery.on_sale.all():
            on_sale = replace(battery, on_sale=np.ones_like(battery.on_sale))
            batteries = tuple(on_sale if one is battery else one for one in problem.batteries)
            yield f"batteries.{battery.name}.on_sale_from", replace(problem, batteries=batteries)


def _amount(kwh: float) -> str:
    return f"{kwh:,.0f}" if kwh >= 100 else f"{kwh:.3g}"
