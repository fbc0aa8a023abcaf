"""The plain rule that a plan is compared with: run each unit to the end, and buy what is short."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cellspan.fleets.audit import Account, Auditor, BrokenPlanError, total_cost
from cellspan.fleets.futures import Future
from cellspan.fleets.moves import Action, Move, Plan
from cellspan.fleets.settings import MAX_UNITS

Stock = Counter[tuple[str, int, int]]


class Baseline(NamedTuple):
    """By future."""

    plans: list[Plan]
    accounts: list[list[Account]]
    cost: float
    """Expected."""


def cheapest_baseline(futures: Sequence[Future], known_from: int) -> Baseline:
    """Of the one type that makes it cheapest. Raises BrokenPlanError if each breaks a rule."""
    auditors, sound, faults = [future.auditor for future in futures], [], []
    for name in futures[0].settings.batteries:
        try:
            plans = _keep_to_the_end(auditors, name, known_from)
            accounts = [one.audit(plan) for one, plan in zip(auditors, plans, strict=True)]
        except BrokenPlanError as fault:
            faults.append(f"with {name} it {fault}")
            continue
        cost = sum(one.weight * total_cost(own) for one, own in zip(futures, accounts, strict=True))
        sound.append(Baseline(plans, accounts, cost))
    if not sound:
        raise BrokenPlanError("; ".join(faults))
    return min(sound, key=lambda baseline: baseline.cost)


def _keep_to_the_end(auditors: Sequence[Auditor], bought_type: str, known_from: int) -> list[Plan]:
    """Until the future is known, it buys for the one that is shortest of capacity."""
    plans, stocks = [Plan() for _ in auditors], [auditor.initial_stock() for auditor in auditors]
    for period in range(len(auditors[0].demand_kwh)):
        short = [
            _units_short(auditor, stock, period, bought_type)
            for auditor, stock in zip(auditors, stocks, strict=True)
        ]
        for future, auditor in enumerate(auditors):
            bought = max(short) if period < known_from else short[future]
            plans[future][Move(period, Action.BUY, bought_type, 0)] = bought
            stocks[future][bought_type, 0, 0] += bought
            stocks[future] = _use_all(auditor, +stocks[future], period, plans[future])
    return [+plan for plan in plans]


def _units_short(auditor: Auditor, stock: Stock, period: int, bought_type: str) -> int:
    new_kwh = auditor.counted_kwh(bought_type, 0, 0)
    held_kwh = sum(units * auditor.counted_kwh(*state) for state, units in stock.items())
    short_kwh = auditor.demand_kwh[period] - held_kwh
    return math.ceil(short_kwh / new_kwh - 1e-9) if 0 < short_kwh <= MAX_UNITS * new_kwh else 0


def _use_all(auditor: Auditor, stock: Stock, period: int, plan: Plan) -> Stock:
    """Adds the period's moves to the plan, and gives the next period's stock."""
    kept, is_last = Stock(), period + 1 == len(auditor.demand_kwh)
    for (name, age, _), units in stock.items():
        plan[Move(period, Action.USE, name, age)] = units
        if is_last or age + 1 == auditor.wears[name].greatest_age:
            plan[Move(period, Action.RETIRE, name, age + 1)] = units
        else:
            kept[name, age + 1, 0] = units
    return kept
