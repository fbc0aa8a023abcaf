"""Each fit on data generated from known coefficients, and on measured cells."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from cellspan import InputError, fit_cell, predict_lifetime, record_from_arrays, simulate_duty

CYCLES = np.arange(0, 2001, 100)
R = 8.3144598


def coefficients(cell):
    return cell.tables["coefficients"].set_index("coefficient")["value"].to_dict()


@pytest.mark.parametrize(
    ("form", "x", "known"),
    [
        ("cubic", CYCLES, [-1.814e-4, 6.562e-8, -1.2e-11]),
        ("log-cubic", np.log1p(CYCLES), [-2.283e-2, 1.482e-3, -5.145e-4]),
        ("root-cubic", np.sqrt(CYCLES), [-4e-3, 2e-5, -6e-7]),
        ("quintic", CYCLES, [-3e-4, 4e-7, -3e-10, 1e-13, -1.2e-17]),
    ],
)
def test_zhaos_forms(fit, form, x, known):
    soh = np.polyval([*known[::-1], 1], x)
    cell = fit({"Cycle": CYCLES, "Capacity (Ah)": 3 * soh, "DoD %": 60}, model="zhao")
    assert cell.summary["form"] == form
    assert list(coefficients(cell).values()) == pytest.approx(known, rel=1e-6)
    only_cycling = simulate_duty(cycle={"depth": 0.6, "per_day": 1000 / 365})
    life = predict_lifetime(only_cycling, cell=cell, horizon_years=1, end_of_life_soh=0.1)
    assert life.tables["fade"]["cycling_loss"].iloc[-1] == pytest.approx(1 - soh[10])


def test_a_curve_in_the_root_goes_on_along_its_tangent(fit):
    cell = fit(
        {"cycles": CYCLES, "soh": 1 - 0.1 * np.sqrt(CYCLES / 2000), "depth": 1}, model="zhao"
    )
    life = predict_lifetime(simulate_duty(cycle={"depth": 1}), cell=cell)
    assert life.summary["life_cycles"] == pytest.approx(6000)


def storage_tests(temperatures=(10, 25, 45), socs=(0, 0.3, 0.6, 0.8, 1)):
    rows = pd.DataFrame(
        product(temperatures, socs, (0, 4, 13, 26, 52)), columns=["temp", "soc", "weeks"]
    )
    warmth = 30_000 / R * (1 / 298.15 - 1 / (rows["temp"] + 273.15))
    by_soc = 0.9 * (rows["soc"] - 0.5) - 0.7 * (rows["soc"] - 0.5) ** 2
    return rows.assign(loss_pct=3 * np.exp(warmth + by_soc) * (rows["weeks"] * 7 / 365) ** 0.6)


def test_the_storage_law(fit):
    cell = fit(storage_tests(), model="storage")
    known = {"loss_at_one_year": 0.03, "exponent": 0.6, "activation_j_mol": 30_000}
    known |= {"soc_slope": 0.9, "soc_square": -0.7, "soc_cube": 0}
    assert coefficients(cell) == pytest.approx(known, rel=1e-5)
    idle = simulate_duty(record_from_arrays("soc", [0.5, 0.5], step_s=60))
    life = predict_lifetime(idle, cell=cell).summary["life_years"]
    assert life == pytest.approx((0.2 / 0.03) ** (1 / 0.6), rel=1e-4)


@pytest.mark.parametrize(
    "sign", ["efc", "cycles", "DoD", "charge rate", "efc, with the cells named"]
)
def test_cycled_rows_are_not_fitted_as_storage(fit, sign):
    stored = storage_tests()
    cycled = stored[stored["soc"] == 0.6].assign(loss_pct=lambda rows: 4 * rows["loss_pct"])
    column = sign.split(",")[0]
    counts = column in ("efc", "cycles")
    stored[column] = stored["weeks"] / 2 if counts else np.nan  # the checks' own cycles
    cycled[column] = 7 * cycled["weeks"] if counts else 0.8
    rows = pd.concat([stored, cycled], ignore_index=True)
    if "named" in sign:
        rows["cell"] = rows.index // 5
    cell = fit(rows, model="storage")
    assert coefficients(cell)["loss_at_one_year"] == pytest.approx(0.03, rel=1e-5)
    assert cell.point_count == 60
    assert any("rows of cycled cells" in caveat for caveat in cell.caveats)


def test_the_cycles_and_rate_of_the_checks_make_no_cycle_test(fit):
    rows = storage_tests().assign(cycles=lambda rows: 3 + rows["weeks"], charge_c=0.5)
    assert not any("cycled" in caveat for caveat in fit(rows, model="storage").caveats)
    with pytest.raises(InputError, match="Every test was cycled, as its depth shows"):
        fit(rows.assign(depth=0.8), model="storage")


def test_a_measured_set_of_both_kinds_fits_as_its_storage_tests_alone(fit, shared_data):
    rows = pd.read_csv(shared_data / "ageing" / "tests" / "naumann_lfp.csv")
    keys = {"model": "storage", "columns": {"soc": "soc_mean"}}
    alone = fit(rows[rows["condition"].str.startswith("store")], **keys)
    assert coefficients(fit(rows, **keys)) == pytest.approx(coefficients(alone))


SURFACE = {"q": 1471, "s": 214.3, "t": 0.6111, "u": 0.3369, "v": -2.295}
R_OF_EQ_13 = 0.3369 / (2 * -2.295) * (214.3 + 33.69) - 122.22


@pytest.mark.parametrize(
    ("form", "known"),
    [
        ("constrained", SURFACE),
        ("free", SURFACE | {"r": -120}),
        ("exponential", {"i": 9000, "j": -0.02}),
    ],
)
def test_muenzels_surfaces(fit, form, known):
    k = known | {"r": known.get("r", R_OF_EQ_13)}
    rows = pd.DataFrame(product((10, 20, 40, 50, 60), (30, 45, 55, 70)), columns=["dod", "soc"])
    if form == "exponential":
        life = rows.eval("{i} * exp({j} * dod)".format(**k))
    else:
        terms = "{q} + {r} * dod + {s} * soc + {t} * dod**2 + {u} * dod * soc + {v} * soc**2"
        life = rows.eval(terms.format(**k))
    cell = fit(rows.assign(cycle_life=life / rows["dod"] * 100), model="muenzel")
    assert (cell.summary["form"], coefficients(cell)) == (form, pytest.approx(known, rel=1e-5))
    duty = simulate_duty(cycle={"depth": 0.1, "mean_soc": 0.3, "charge_c": 0.7, "per_day": 10})
    assert predict_lifetime(duty, cell=cell).summary["life_efc"] == pytest.approx(life[0])


@pytest.mark.parametrize(("form", "within"), [("line", 0.02), ("refined", 0.001)])
def test_lius_film_from_the_integrated_model(fit, form, within):
    duty = simulate_duty(cycle={"depth": 1, "charge_c": 0.5, "per_day": 3})
    cell = {"model": "liu-lfp", "alpha1": 0, "alpha2": 0, "alpha3": 0}
    rows = pd.concat(
        predict_lifetime(duty, cell=cell, temperature_c=celsius, horizon_years=2)
        .tables["fade"][["efc", "soh"]][::5]
        .rename(columns={"efc": "cycles"})
        .assign(temperature=celsius)
        for celsius in (25, 35, 45)
    )
    found = coefficients(
        fit(rows, model="liu", form=form, conditions={"depth": 1, "charge_c": 0.5})
    )
    assert found["activation_j_mol"] == pytest.approx(30_336, rel=within)
    known = [77.86 / 2.6, 0.83 * 2.025e-4]
    assert [found["beta0"], found["lambda0_per_m"]] == pytest.approx(known, rel=10 * within)


@pytest.mark.parametrize(
    ("rows", "model", "words"),
    [
        ({"cycles": [0, 9, 20], "soh": [1, 0.9, 0.8], "depth": 1}, "zhao", "too few points"),
        ({"cycles": CYCLES, "soh": 1 + CYCLES / 1e5, "depth": 1}, "zhao", "SOH rises"),
        ({"cycles": CYCLES, "soh": 1 - CYCLES / 1e4}, "zhao", "no column for depth.*conditions"),
        (storage_tests(temperatures=[40]), "storage", "identify.*activation_j_mol.*fixed"),
        (storage_tests(socs=[0.8]), "storage", "identify.*soc_slope"),
        ({"depth": [0.5] * 4, "life": [900, 950, 990, 800]}, "muenzel", "more depths"),
        (
            {"efc": CYCLES, "soh": 1 - CYCLES / 1e4, "depth": 1, "temp": 25, "charge_c": 1},
            "liu",
            "two temperatures",
        ),
    ],
)
def test_data_that_cannot_carry_a_fit(fit, rows, model, words):
    with pytest.raises(InputError, match=words):
        fit(rows, model=model)


def test_a_fixed_coefficient_and_a_curve_that_dives(fit):
    cell = fit(
        storage_tests(temperatures=[40]), model="storage", fixed={"activation_j_mol": 30_000}
    )
    assert coefficients(cell)["loss_at_one_year"] == pytest.approx(0.03)
    knee = {"cycles": CYCLES, "soh": 1 - 0.3 * (CYCLES / 2000) ** 3, "depth": 1}
    assert "dives" in fit(knee, model="zhao", form="cubic").caveats[0]


def test_sandia_cells_held_back_whole(shared_data):
    path = shared_data / "ageing" / "sandia_nmc_capacity_checks.csv"
    cell = fit_cell(path, model="zhao")
    assert cell.summary["rmse"] < cell.summary["held_back_rmse"] < 0.02
    # The same for one cell, by hand.
    checks = pd.read_csv(path).query("soc_min == 20")
    is_held = checks["cell_id"] == checks["cell_id"].iloc[0]
    powers = (checks["cycle_index"].to_numpy()[:, None] / 1000) ** [1, 2, 3]
    months = checks["days"].to_numpy() * 12 / 365
    assert months.max() < 24  # where the paper's calendar curve is its cubic
    at_rest = np.polyval([-9.657e-7, 6.457e-5, -2.504e-3, 1], months)
    fitted = np.linalg.lstsq(powers[~is_held], (checks["SoH"] - at_rest)[~is_held])[0]
    ours = cell.tables["points"].query("curve == 'middle'")["held_back"][: is_held.sum()]
    np.testing.assert_allclose(ours, at_rest[is_held] + powers[is_held] @ fitted)


def test_naumanns_conditions_held_back_whole(shared_data):
    cell = fit_cell(shared_data / "ageing" / "naumann_lfp_calendar.csv", model="storage")
    assert cell.tables["points"]["series"].nunique() == 17
    assert cell.summary["rmse"] < cell.summary["held_back_rmse"] < 0.02
