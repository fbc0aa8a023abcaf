"""The fleet stage: the cheapest schedule, checked, with a proven gap."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

import numpy as np
import pandas as pd

from cellspan.findings import Finding
from cellspan.fleets import findings, tables
from cellspan.fleets.audit import BrokenPlanError, audit_early_purchases, total_cost
from cellspan.fleets.baseline import cheapest_baseline
from cellspan.fleets.futures import Future, gather_futures
from cellspan.fleets.moves import Action
from cellspan.fleets.optimise import Optimiser, Optimum
from cellspan.fleets.result import FleetPlan, Stop
from cellspan.fleets.settings import FleetSettings
from cellspan.fleets.shortfalls import shortfalls
from cellspan.fleets.tables import Branch
from cellspan.lifetimes.result import Lifetime
from cellspan.solver import clock_s
from cellspan.units import Floats


def plan_fleet(settings: FleetSettings, lifetimes: Mapping[str, Lifetime]) -> FleetPlan:
    """`lifetimes` are by the keys of the settings' `references`."""
    found: list[Finding] = []
    futures, calendar = gather_futures(settings, lifetimes, found)
    deadline = clock_s() + settings.time_limit_s
    periods = futures[0].problem.periods
    known_from = min(settings.known_from, periods)
    optimiser = Optimiser(futures, known_from)
    try:
        baseline = cheapest_baseline(futures, known_from)
    except BrokenPlanError as fault:
        baseline = None
        found.append(findings.no_baseline(str(fault)))

    best = optimiser.solve(settings, baseline, deadline, calendar)
    audit_early_purchases(best.plans, known_from)
    branches = [
        Branch(future, plan, future.auditor.audit(plan))
        for future, plan in zip(futures, best.plans, strict=True)
    ]
    weights = np.array([future.weight for future in futures])
    costs = np.array([total_cost(branch.accounts) for branch in branches])
    cost = float(weights @ costs)
    assert math.isclose(cost, best.search.cost, rel_tol=1e-7, abs_tol=1e-9), (
        cost,
        best.search.cost,
    )
    bound = min(float(best.search.bound), cost)
    stopped_by = _stopped_by(best, settings.gap)
    found += _on_search(stopped_by, settings, cost, bound, best.search.within(settings.gap))

    # The audit's sums differ from the optimiser's in their last digits.
    foresight_costs = np.minimum(best.foresight_costs, costs)
    mean_plan_cost = float(weights @ best.mean_plan_costs)
    has_futures = settings.futures is not None
    found += _on_mean_plan(futures, best)
    laid_out = tables.lay_out(branches, calendar, has_futures)
    short = shortfalls(futures, laid_out.periods, calendar, found)
    totals = pd.DataFrame(map(_totals, branches))
    demand_kwh = float(weights @ totals["demand_kwh"])
    by_future = totals.drop(columns="demand_kwh").assign(
        total_cost=costs,
        foresight_cost=foresight_costs,
        mean_plan_cost=np.where(np.isfinite(best.mean_plan_costs), best.mean_plan_costs, np.nan),
    )
    return FleetPlan(
        total_cost=cost,
        lower_bound=bound,
        gap=(cost - bound) / abs(cost) if cost else 0.0,
        baseline_cost=baseline.cost if baseline else None,
        time_limit_hit=not best.search.within(settings.gap),
        cost_per_kwh=cost / demand_kwh if demand_kwh else None,
        mean_salvage_age_periods=_mean_salvage_age(branches),
        bought_units=_expected_count(totals["bought_units"], weights),
        orders=_expected_count(totals["orders"], weights),
        period_count=periods,
        mean_demand_kwh=demand_kwh / periods,
        unmet_kwh=float(weights @ totals["unmet_kwh"]),
        stopped_by=stopped_by,
        foresight_cost=float(weights @ foresight_costs) if has_futures else None,
        mean_plan_cost=(
            max(mean_plan_cost, cost) if has_futures and math.isfinite(mean_plan_cost) else None
        ),
        end_short_kwh=short.at_end_kwh,
        under_band=short.under_band,
        schedule=laid_out.schedule,
        periods=laid_out.periods,
        ages=laid_out.ages,
        costs=tables.costs_table(branches, baseline.accounts if baseline else None),
        years=laid_out.years,
        futures=by_future if has_futures else None,
        period_months=settings.period_months,
        start=calendar.start,
        known_from=known_from if has_futures else None,
        capacity_at=settings.capacity_at,
        findings=found,
    )


def _stopped_by(best: Optimum, gap: float) -> Stop:
    if best.search.is_out_of_time:
        return "clock"
    return "gap" if best.search.within(gap) else "work"


def _on_search(
    stopped_by: Stop, settings: FleetSettings, cost: float, bound: float, is_proven: bool
) -> Iterator[Finding]:
    if is_proven:
        if stopped_by == "clock" and settings.futures:
            yield findings.comparisons_cut_short(settings.time_limit_s)
    elif stopped_by == "clock":
        yield findings.search_cut_short(settings.time_limit_s, cost, bound)
    else:
        yield findings.search_stalled(settings.gap, cost, bound)


def _on_mean_plan(futures: Sequence[Future], best: Optimum) -> Iterator[Finding]:
    failed = list(compress(futures, np.isinf(best.mean_plan_costs)))
    if failed:
        weight = sum(future.weight for future in failed)
        yield findings.mean_plan_fails([future.name for future in failed], weight)
    elif np.isnan(best.mean_plan_costs).any():
        yield findings.no_mean_plan()


def _totals(branch: Branch) -> dict[str, str | float]:
    purchases = {move: units for move, units in branch.plan.items() if move.action == Action.BUY}
    return {
        "future": branch.future.name,
        "weight": branch.future.weight,
        "bought_units": sum(purchases.values()),
        "orders": len({move.period for move in purchases}),
        "demand_kwh": sum(account.demand_kwh for account in branch.accounts),
        "unmet_kwh": float(sum(account.unmet_kwh for account in branch.accounts)),
    }


def _expected_count(counts: pd.Series, weights: Floats) -> float:
    """A whole number where the futures agree."""
    return int(counts[0]) if counts.nunique() == 1 else float(weights @ counts)


def _mean_salvage_age(branches: Sequence[Branch]) -> float | None:
    # The horizon's end retires all that is left, which says nothing of when to retire.
    retired = [
        (move.age, future.weight * units)
        for future, plan, accounts in branches
        for move, units in plan.items()
        if move.action == Action.RETIRE and move.period < len(accounts) - 1
    ]
    retired_units = sum(units for _, units in retired)
    return sum(age * units for age, units in retired) / retired_units if retired_units else None
