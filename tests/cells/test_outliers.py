"""Cyclers' tables as they come: cycles cut short, spikes, and capacities that add up."""

import numpy as np
import pandas as pd
import pytest

from cellspan import InputError, fit_cell, predict_lifetime, simulate_duty

CYCLES = np.arange(1, 201)
AH = 2.9 * (1 - 0.0008 * CYCLES)
FULL = {"model": "zhao", "conditions": {"depth": 1}}


def export(ah):
    times = {"Test_Time(s)": 12_000 * CYCLES, "Charge_Time(s)": 7000 - CYCLES}
    return pd.DataFrame({"Cycle_Index": CYCLES, **times, "Discharge_Capacity(Ah)": ah})


def life_cycles(cell):
    duty = simulate_duty(cycle={"depth": 1, "per_day": 7.2})
    return predict_lifetime(duty, cell=cell).summary["life_cycles"]


@pytest.mark.parametrize(
    "factors",
    [
        {200: 0.4},
        {200: 0.93},
        {199: 0.5, 200: 0},
        {1: 0.6},
        {1: 0, 2: 0.5},
        {1: 2},
        {2: 0.5},
        {4: 2, 90: 0.1, 91: 0.2},
        dict.fromkeys(range(100, 104), 0.5),
        dict.fromkeys(range(196, 201), 0),
    ],
    ids=str,
)
@pytest.mark.parametrize("adds_up", [False, True])
def test_a_cycle_cut_short_or_a_spike_is_left_out_and_named(fit, factors, adds_up):
    noise = np.random.default_rng(0).normal(0, 0.001, len(AH))
    ah = (AH + noise) * [factors.get(cycle, 1) for cycle in CYCLES]
    cell = fit(export(ah.cumsum() if adds_up else ah), form="cubic", **FULL)
    assert cell.summary["points"] == 200 - len(factors)
    assert all(f"at {cycle} cycle" in cell.caveats[0] for cycle in factors)
    first_ah = ah[min(set(CYCLES) - set(factors)) - 1]
    assert life_cycles(cell) == pytest.approx((1 - 0.8 * first_ah / 2.9) / 0.0008, rel=0.02)


def test_formation_cycles_are_left_out(fit):
    cell = fit(export(AH * np.r_[0.3, 0.5, 0.6, np.ones(197)]), **FULL)
    np.testing.assert_allclose(cell.tables["points"]["measured"], AH[3:] / AH[3])


@pytest.mark.parametrize("adds_up", [False, True])
def test_a_file_for_each_cell(tmp_path, adds_up):
    for name, size in {"a.csv": 1, "b.csv": 0.9}.items():
        ah = size * np.where(CYCLES == 200, 0.4, AH)
        export(ah.cumsum() if adds_up else ah).to_csv(tmp_path / name, index=False)
    cell = fit_cell(tmp_path / "*.csv", **FULL)
    assert cell.caveats[0].count("at 200 cycles") == 2
    assert life_cycles(cell) == pytest.approx(251, rel=0.02)


def test_unnamed_cells_in_turn_start_from_their_mean(fit):
    in_turn = pd.concat([export(AH), export(0.98 * AH)]).sort_index(kind="stable")
    assert life_cycles(fit(in_turn, **FULL)) == pytest.approx(251, rel=0.01)


def test_a_jump_in_a_short_test_is_named_and_kept(fit):
    cell = fit(export(np.where(CYCLES == 200, 1.2, AH)).iloc[[0, 39, 79, 119, 159, 199]], **FULL)
    assert "Kept: capacity 1.2 at 200 cycles" in cell.caveats[0]
    assert cell.summary["points"] == 6


def test_a_late_first_capacity_is_no_new_cell(fit):
    assert "first check, at 51 cycles" in fit(export(AH)[50:], **FULL).caveats[0]
    assert fit(export(AH)[3:], **FULL).caveats == []


def test_a_capacity_that_adds_up(fit):
    cell = fit(export(AH.cumsum()), **FULL)
    np.testing.assert_allclose(cell.tables["points"]["measured"], AH / AH[0])
    assert "adds up" in " ".join(cell.notes)
    starts_again = np.r_[AH[:120].cumsum(), AH[120:].cumsum()]
    for rows in (export(AH.cumsum())[::10], export(starts_again)):
        with pytest.raises(InputError, match="adds up from cycle to cycle"):
            fit(rows, **FULL)


@pytest.mark.parametrize("checks", [5, 8, 20, 200])
@pytest.mark.parametrize("shape", ["0.3 * x**0.2", "0.05 * x + 0.4 * x**8", "0.2 * x + noise"])
def test_steep_starts_knees_and_noise_are_no_outliers(fit, shape, checks):
    rows = pd.DataFrame({"x": np.linspace(0, 1, checks)})
    rows["noise"] = np.random.default_rng(checks).normal(0, 0.01, checks)
    cell = fit({"cycles": 1000 * rows["x"], "loss": rows.eval(shape)}, **FULL)
    assert cell.summary["points"] == checks


def test_a_spike_in_storage_tests(fit):
    days = np.arange(0, 601, 50)
    soh = np.where(days == 300, 0.5, 1 - 0.04 * np.sqrt(days / 365))
    rows = {"days": days, "soh": soh, "temp": 25, "soc": 0.5}
    cell = fit(rows, model="storage", fixed={"activation_j_mol": 0, "soc_slope": 0})
    assert "SOH 50 % at 300 days" in cell.caveats[0]
    assert cell.summary["rmse"] < 1e-6


def test_storage_tests_among_cycle_tests_go_by_their_days(fit):
    days = np.arange(0, 601, 50)
    soh = 1 - days / 1e4
    stored = pd.DataFrame({"depth": 0, "days": days, "ah": np.where(days == 300, 1, 3 * soh)})
    cycled = pd.DataFrame({"depth": 1, "days": days, "cycles": days, "ah": 3 - days / 1e3})
    cell = fit(pd.concat([cycled, stored[::-1]]), model="zhao")
    assert "capacity 1 at 300 days" in cell.caveats[0]
    measured = cell.tables["points"].query("curve == 'calendar'").sort_values("x")["measured"]
    np.testing.assert_allclose(measured, soh[days != 300])


def test_a_spike_does_not_turn_fractions_into_per_cent(fit):
    with pytest.raises(InputError, match=r"'1\.9' in data row 4"):
        fit({"cycles": CYCLES, "soh": np.where(CYCLES == 4, 1.9, AH / 2.9)}, **FULL)


def test_the_shared_cases_of_cyclers_exports(shared_data):
    folder = shared_data.parent / "cases" / "files"
    if not folder.is_dir():
        pytest.skip("the cases are not beside the checkout")
    daily = simulate_duty(cycle={"depth": 1})
    cut, clean = (
        fit_cell(folder / "ageing-last-cycle-cut" / name, **FULL)
        for name in ("cycle_data.csv", "clean.csv")
    )
    assert "at 200 cycles" in cut.caveats[0]
    for cell in (cut, clean):
        life = predict_lifetime(daily, cell=cell)
        assert life.summary["life_cycles"] == pytest.approx(232, rel=0.02)
    points = fit_cell(folder / "ageing-capacity-cumulative" / "statistics.csv", **FULL).tables[
        "points"
    ]
    assert (len(points), points["measured"].iloc[-1]) == pytest.approx((40, 0.968768))
