"""A table of storage and cycle tests, as check-ups."""

import numpy as np
import pandas as pd

from cellspan.cells import findings
from cellspan.cells.ages import days_on_test
from cellspan.cells.checks import read_checks, require
from cellspan.cells.health import with_soh
from cellspan.cells.joint.check_ups import STRESSES
from cellspan.cells.settings import CYCLE_AGE, DEPTH, HEALTH, TableOfTests
from cellspan.errors import InputError
from cellspan.findings import Finding

_QUANTITIES = (*CYCLE_AGE, "days", "temperature_c", "soc", "mean_soc", *DEPTH)
_RATES = ("charge_c", "discharge_c")
_USUAL_FOR_CYCLES = {"mean_soc": 0.5, "charge_c": 0.5, "discharge_c": 0.5}
# Tests that are closer than this in every stress are of one condition.
_ALIKE_WITHIN = {
    "temperature_c": 2,
    "depth": 0.01,
    "mean_soc": 0.01,
    "charge_c": 0.05,
    "discharge_c": 0.05,
}


def read_check_ups(table: TableOfTests, remarks: list[Finding]) -> pd.DataFrame:
    """With `resistance` relative to each cell's first, where the table has it."""
    rows = read_checks(table, (*HEALTH, *_QUANTITIES, *_RATES), remarks, optional=("resistance",))
    rows = _with_stresses(rows, remarks)
    rows["condition"] = _conditions(rows)
    age = next(name for name in ("days", *CYCLE_AGE) if rows[name].notna().any())
    rows = require(with_soh(rows, age, list(STRESSES), remarks), ["soh", age, *STRESSES], remarks)
    rows["cell"] = rows.get("cell", rows["condition"])
    rows = require(_with_ages(rows, age, remarks), ["days", "efc"], remarks)
    if "resistance" in rows:
        rows["resistance"] = _relative_resistance(rows)
    return rows


def _with_stresses(rows: pd.DataFrame, remarks: list[Finding]) -> pd.DataFrame:
    """A row is of storage if its depth is 0, or if it has neither a depth nor any cycles."""
    if not {"days", *CYCLE_AGE} & set(rows):
        raise InputError(
            "The table has no column for days, efc or cycles. Name one, as in "
            "`columns: {days: HEADER}`."
        )
    blank = pd.Series(np.nan, rows.index)
    rows = rows.assign(**{name: rows.get(name, blank) for name in ("days", *CYCLE_AGE)})
    has_cycled = (rows[list(CYCLE_AGE)] > 0).any(axis=1)
    if has_cycled.any():
        require(rows, ["depth"], [])
    depth = rows.get("depth", blank)
    is_stored = (depth == 0) | (depth.isna() & ~has_cycled)
    if (has_cycled & is_stored).any():
        row = int(np.argmax(has_cycled & is_stored)) + 1
        raise InputError(f"Data row {row} has cycles, but a depth of 0. Give its depth.")
    if is_stored.any() and not {"soc", "mean_soc"} & set(rows):
        require(rows, ["soc"], [])
    soc, mean_soc = rows.get("soc", blank), rows.get("mean_soc", blank)
    rows["mean_soc"] = mean_soc.mask(is_stored, soc.fillna(mean_soc))
    rows["depth"] = depth
    for name, usual in _USUAL_FOR_CYCLES.items():
        rows[name] = rows.get(name, blank)
        if (is_lacking := rows[name].isna() & ~is_stored).any():
            rows.loc[is_lacking, name] = usual
            remarks.append(findings.condition_assumed(name, usual))
    rows.loc[is_stored, ["depth", *CYCLE_AGE, *_RATES]] = 0.0
    require(rows, ["temperature_c"], [])
    return rows


def _conditions(rows: pd.DataFrame) -> pd.Series:
    """Each row's condition in words, which are those of its first row."""
    keys = [(rows[name] / step).round() for name, step in _ALIKE_WITHIN.items()]
    firsts = rows[list(STRESSES)].groupby(keys, dropna=False).transform("first")
    return pd.Series([_in_words(*row) for row in firsts.itertuples(index=False)], rows.index)


def _in_words(
    temperature_c: float, depth: float, mean_soc: float, charge_c: float, discharge_c: float
) -> str:
    if depth == 0:
        return f"{temperature_c:.3g} °C, stored at {100 * mean_soc:.3g} % SOC"
    return (
        f"{temperature_c:.3g} °C, {100 * depth:.3g} % deep at {100 * mean_soc:.3g} % SOC, "
        f"{charge_c:.3g}C/{discharge_c:.3g}C"
    )


def _with_ages(rows: pd.DataFrame, age: str, remarks: list[Finding]) -> pd.DataFrame:
    """`efc` and `days`, each from the others where the table leaves it blank."""
    rows = rows.sort_values(["cycles", "efc", age], kind="stable")
    cells = [rows["condition"], rows["cell"]]
    # A cycle moves depth × SOH new capacities, and SOH runs straight between check-ups.
    before = rows.groupby(cells)[["cycles", "soh"]].shift().fillna({"cycles": 0, "soh": 1})
    steps = (rows["cycles"] - before["cycles"]) * rows["depth"] * (rows["soh"] + before["soh"]) / 2
    rows["efc"] = rows["efc"].fillna(steps.groupby(cells).cumsum())
    is_cycled = rows["efc"] > 0
    cycled = rows[is_cycled].assign(cycles=rows["cycles"].fillna(rows["efc"] / rows["depth"]))
    rows.loc[is_cycled, "days"] = days_on_test(cycled, remarks)
    return rows.sort_index()


def _relative_resistance(rows: pd.DataFrame) -> pd.Series:
    """Blank for a cell whose resistance was not measured when it was new."""
    when_new = rows["resistance"].where((rows["days"].fillna(0) == 0) & (rows["resistance"] > 0))
    return rows["resistance"] / when_new.groupby([rows["condition"], rows["cell"]]).transform(
        "mean"
    )
