"""A plan, laid out for a person to follow."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cellspan.fleets.audit import COST_KINDS, Account, Auditor
from cellspan.fleets.band import capacity_under
from cellspan.fleets.dates import Calendar
from cellspan.fleets.futures import Future
from cellspan.fleets.moves import Action, Plan

_UNITS = {
    Action.BUY: "buy_units",
    Action.USE: "use_units",
    Action.STORE: "store_units",
    Action.RETIRE: "retire_units",
}
_AMOUNTS = {
    **dict.fromkeys(_UNITS.values(), int),
    "capacity_kwh": float,
    "least_capacity_kwh": float,
}
_KEYS = {"period": int, "battery": str, "age_periods": int, "rest_periods": int}
_OVER_A_YEAR = {
    "date": "first",
    "demand_kwh": "max",
    "capacity_kwh": "mean",
    "least_capacity_kwh": "min",
    "capacity_kwh_low": "min",
    "capacity_kwh_high": "min",
    "installed_kwh": "max",
    "buy_units": "sum",
    "buy_kwh": "sum",
    "retire_units": "sum",
    "purchase_cost": "sum",
    "net_cost": "sum",
    "present_cost": "sum",
}


class Branch(NamedTuple):
    """The plan in one future."""

    future: Future
    plan: Plan
    accounts: list[Account]


class Tables(NamedTuple):
    schedule: pd.DataFrame
    periods: pd.DataFrame
    ages: pd.DataFrame
    years: pd.DataFrame | None
    """Where periods make up years."""


def lay_out(branches: Sequence[Branch], calendar: Calendar, name_futures: bool) -> Tables:
    """One future's rows follow another's."""
    schedules, periods, ages, years = [], [], [], []
    for branch in branches:
        auditor = branch.future.auditor
        ages.append(_ages(branch.plan, auditor))
        schedules.append(_schedule(ages[-1], auditor))
        periods.append(_periods(branch))
        if calendar.start:
            dates = np.array([calendar.date(period) for period in range(len(branch.accounts))])
            for table in (ages[-1], schedules[-1], periods[-1]):
                table.insert(1, "date", dates[table["period"]])
        if calendar.period_months and not 12 % calendar.period_months:
            years.append(_years(periods[-1], schedules[-1], auditor, calendar.period_months))

    def joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
        if name_futures:
            for part, branch in zip(parts, branches, strict=True):
                part.insert(0, "future", branch.future.name)
        return pd.concat(parts, ignore_index=True)

    return Tables(
        joined(schedules), joined(periods), joined(ages), joined(years) if years else None
    )


def _ages(plan: Plan, auditor: Auditor) -> pd.DataFrame:
    """Like units share a row. Those to retire are listed by their age at the period's end."""
    rows = []
    for (period, action, name, age, rest), units in plan.items():
        counts = [units * (action == column) for column in _UNITS]
        is_used = action == Action.USE
        mean_kwh, end_kwh = auditor.capacities_kwh(name, age, rest) if is_used else (0, 0)
        rows.append([period, name, age, rest, *counts, units * mean_kwh, units * end_kwh])
    moves = pd.DataFrame(rows, columns=[*_KEYS, *_AMOUNTS]).astype(_KEYS | _AMOUNTS)
    return moves.groupby(list(_KEYS), as_index=False).sum()


def _schedule(ages: pd.DataFrame, auditor: Auditor) -> pd.DataFrame:
    """A row for every period and type, even where there is nothing to do."""
    keys = ["period", "battery"]
    rows = pd.MultiIndex.from_product(
        [range(len(auditor.demand_kwh)), list(auditor.settings.batteries)], names=keys
    )
    return ages.groupby(keys)[list(_AMOUNTS)].sum().reindex(rows, fill_value=0).reset_index()


def _periods(branch: Branch) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "period": period,
            "demand_kwh": account.demand_kwh,
            "capacity_kwh": account.capacity_kwh,
            "least_capacity_kwh": account.least_capacity_kwh,
            "unmet_kwh": float(account.unmet_kwh),
            "installed_kwh": account.installed_kwh,
            **{f"{kind}_cost": amount for kind, amount in account.cash.items()},
            "net_cost": sum(account.cash.values()),
            "present_cost": sum(account.present_value.values()),
        }
        for period, account in enumerate(branch.accounts)
    )
    for life in ("low", "high"):
        if (capacity_kwh := capacity_under(life, branch.plan, branch.future)) is not None:
            table[f"capacity_kwh_{life}"] = capacity_kwh
    return table


def _years(
    periods: pd.DataFrame, schedule: pd.DataFrame, auditor: Auditor, period_months: int
) -> pd.DataFrame:
    """Counted from the plan's start, and from 1."""
    unit_kwh = {name: battery.energy_kwh for name, battery in auditor.settings.batteries.items()}
    moves = schedule.assign(buy_kwh=schedule["buy_units"] * schedule["battery"].map(unit_kwh))
    table = periods.join(moves.groupby("period")[["buy_units", "buy_kwh", "retire_units"]].sum())
    by_year = table.groupby((table["period"] * period_months // 12 + 1).rename("year"))
    return by_year.agg(
        {key: how for key, how in _OVER_A_YEAR.items() if key in table}
    ).reset_index()


def costs_table(
    branches: Sequence[Branch], baseline: Sequence[Sequence[Account]] | None
) -> pd.DataFrame:
    """Expected and at present value, so that each column adds up to its plan's cost."""

    def by_kind(by_future: Sequence[Sequence[Account]]) -> list[float]:
        return [
            sum(
                branch.future.weight * account.present_value[kind]
                for branch, accounts in zip(branches, by_future, strict=True)
                for account in accounts
            )
            for kind in COST_KINDS
        ]

    return pd.DataFrame(
        {
            "kind": COST_KINDS,
            "cost": by_kind([branch.accounts for branch in branches]),
            "baseline_cost": by_kind(baseline) if baseline else float("nan"),
        }
    )
