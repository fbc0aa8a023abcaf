"""The small tables that the page shows."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from cellspan.report.entries import MEASURES, Entry, measure_of
from cellspan.report.sentences import number
from cellspan.store.outcome import Outcome

MOST_ROWS, OPEN_ROWS = 1_000, 30
OPTIONS = {
    "no_store": "No store",
    "new_store": "New batteries",
    "min_lcc": "Least life-cycle cost",
    "trade_off": "Trade-off",
    "min_tac": "Least annual cost",
}
# By stage: a table's name, its title, and a heading for each column that is shown.
_SHOWN = {
    "cells": (
        *("forms", "Forms compared"),
        {"curve": "Curve", "form": "Form", "r2": "R²", "rmse": "Error"}
        | {"held_back_rmse": "Error, held back", "chosen": "Chosen", "remark": "Remark"},
    ),
    "lifetimes": (
        *("years", "Year by year"),
        {"years": "Year", "soh": "SOH", "efc": "Full cycles", "mean_depth": "Mean depth"}
        | {"unserved_share": "Share not served"},
    ),
    "fleets": (
        *("schedule", "Schedule, in units"),
        {"period": "Period", "battery": "Type", "buy_units": "Buy", "use_units": "Use"}
        | {"store_units": "Store", "retire_units": "Retire", "capacity_kwh": "Capacity (kWh)"},
    ),
    "second_lives": (
        *("points", "The three points"),
        {"point": "Point", "retire_soh": "Retire at SOH", "first_life_years": "First life (years)"}
        | {"retired_kwh": "Store (kWh)", "lcc": "Life-cycle cost", "cost_per_km": "Cost per km"}
        | {"tac": "Annual cost"},
    ),
}


class Grid(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]

    @property
    def is_open(self) -> bool:
        return len(self.rows) <= OPEN_ROWS


def of(outcome: Outcome) -> Iterator[Grid]:
    if outcome.stage in _SHOWN:
        name, title, headings = _SHOWN[outcome.stage]
        table = outcome.tables[name][list(headings)].dropna(axis=1, how="all")
        table = table.replace({"point": OPTIONS}).rename(columns=headings)
        yield _grid(title, table, f"details/{outcome.stage}_{name}.csv")


def sweep(entry: Entry) -> Grid:
    label = MEASURES[entry.stage].label
    rows = [
        {key: str(value) for key, value in one.labels.items()}
        | {label: measure_of(one) if one.status == "ok" else one.status}
        for one in entry.outcomes
    ]
    return _grid("Every point", pd.DataFrame(rows), f"tables/{entry.stage}.csv")


def _grid(title: str, table: pd.DataFrame, file: str) -> Grid:
    if len(table) > MOST_ROWS:
        title += f" (the first {MOST_ROWS:,} rows; all are in {file})"
    rows = table[:MOST_ROWS].astype(object).to_numpy().tolist()
    return Grid(title, list(table.columns), [list(map(_text, row)) for row in rows])


def _text(value: Any) -> str:
    if pd.isna(value) or value is False:
        return ""
    if isinstance(value, str | bool):
        return "yes" if value is True else str(value)
    return number(value)
