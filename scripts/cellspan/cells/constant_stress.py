"""Any cell under the constant stress of a test."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cellspan.cells.joint.check_ups import STRESSES, predict
from cellspan.cells.law import Cell
from cellspan.cells.models.joint import Model as JointCell
from cellspan.cycles.stress import CycleBins, DwellBins, Stress
from cellspan.errors import InputError
from cellspan.units import Floats

_RANGES = {
    "days": (0, 1e6),
    "efc": (0, 1e8),
    "temperature_c": (-60, 100),
    "soc_mean": (0, 1),
    "depth": (0, 1),
    "charge_c": (0, 100),
    "discharge_c": (0, 100),
}
SPENT_SOH = 0.05
_STEP_SHARES = np.diff(np.linspace(0, 1, 25) ** 2)  # shortest at first, where fade is steepest


def predict_tests(cell: Cell, tests: pd.DataFrame) -> pd.DataFrame:
    check_ups = _checked(tests)
    if isinstance(cell, JointCell):
        found = predict(cell.estimate, check_ups)
    else:
        soh = np.ones(len(check_ups))
        for stresses, rows in check_ups.groupby(list(STRESSES)).indices.items():
            days, efc = check_ups[["days", "efc"]].to_numpy()[rows].T
            soh[rows] = _soh_after(cell, stress_of_test(*stresses), days, efc)
        found = pd.DataFrame({"soh": soh, "soh_low": np.nan, "soh_high": np.nan})
    return found.set_axis(tests.index)


def _checked(tests: pd.DataFrame) -> pd.DataFrame:
    if "soc_mean" not in tests:
        tests = tests.rename(columns={"mean_soc": "soc_mean"})
    if lacking := [name for name in _RANGES if name not in tests]:
        raise InputError(f"tests: has no column {', '.join(lacking)}. Give {', '.join(_RANGES)}.")
    columns = {}
    for name, (low, high) in _RANGES.items():
        values = pd.to_numeric(tests[name], errors="coerce").to_numpy(float, na_value=np.nan)
        if len(bad := np.flatnonzero(~((values >= low) & (values <= high)))):
            raise InputError(
                f"tests: {name} is {tests[name].iloc[bad[0]]} in data row {bad[0] + 1}. Give a "
                f"number from {low:g} to {high:g}. A storage test has 0 for efc, depth and rates."
            )
        columns[name] = values
    if len(bad := np.flatnonzero((columns["efc"] > 0) & (columns["depth"] == 0))):
        raise InputError(f"tests: data row {bad[0] + 1} has efc, but a depth of 0. Give its depth.")
    return pd.DataFrame(columns).rename(columns={"soc_mean": "mean_soc"})


def stress_of_test(
    temperature_c: float,
    depth: float,
    mean_soc: float,
    charge_c: float,
    discharge_c: float,
    efc_per_day: float = 1.0,
) -> Stress:
    """As a `cycle` duty has it."""
    cycles = CycleBins(
        temperature_c=np.array([temperature_c]),
        per_day=np.array([efc_per_day / depth if depth else 0.0]),
        depth=np.array([depth]),
        mean_soc=np.array([mean_soc]),
        charge_c=np.array([charge_c]),
        discharge_c=np.array([discharge_c]),
    )
    ends = np.clip([mean_soc - depth / 2, mean_soc + depth / 2], 0, 1)
    dwell = DwellBins(temperature_c=np.full(2, temperature_c), share=np.full(2, 0.5), soc=ends)
    return Stress(cycles.where(cycles.depth > 0), dwell)


def _soh_after(cell: Cell, cycled: Stress, days: Floats, efc: Floats) -> Floats:
    """Each test at its own even pace, by the midpoint rule. `efc` is in new capacities."""
    in_use = cell.pace(cycled)
    at_rest = cell.pace(replace(cycled, cycles=cycled.cycles.where(cycled.cycles.depth < 0)))

    def soh_of(exposure: Floats) -> Floats:
        return 1 - cell.losses(exposure).sum(axis=0)

    def over_the_test(exposure: Floats) -> Floats:
        states = exposure.T[:1] if cell.has_one_pace else exposure.T
        per_day = np.array([at_rest(state) for state in states]).T
        per_efc = np.array([in_use(state) for state in states]).T - per_day
        own_efc = efc if cell.counts_ampere_hours else efc / soh_of(exposure).clip(min=SPENT_SOH)
        return (per_day * days + per_efc * own_efc).clip(min=0)

    exposure = np.zeros((len(cell.terms), len(days)))
    for share in _STEP_SHARES:
        exposure += share * over_the_test(exposure + share / 2 * over_the_test(exposure))
    return soh_of(exposure).clip(min=0)
