"""The joint model: its fit, its data sheets, and any cell beside tests."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import cellspan
from cells.joint_data import drawn, generated, loss
from cellspan import InputError, fit_cell, predict_lifetime, predict_tests, simulate_duty
from cellspan.bundle import RESOURCES
from cellspan.cells import installed
from cellspan.cells.definition import CellDefinition
from cellspan.cells.joint.check_ups import predict
from cellspan.cells.joint.corrected import CorrectedHistories
from cellspan.cells.joint.factors import COEFFICIENTS
from cellspan.cells.joint.regression import regress, regress_with_corrections
from cellspan.cells.models.joint import JointParameters
from cellspan.study.yaml_file import read_yaml

STRESSES = ["temperature_c", "soc_mean", "depth", "charge_c", "discharge_c"]
PRIOR = (
    CellDefinition(**read_yaml(RESOURCES / "priors/nmc.yaml"))
    .parameters(JointParameters)
    .estimate()
)


def as_check_ups(table):
    condition = table["cell"].str.partition("-")[0]
    return table.rename(columns={"soc_mean": "mean_soc"}).assign(condition=condition)


def fitted(folder, table, **keys):
    table.to_csv(folder / "tests.csv", index=False)
    return fit_cell(folder / "tests.csv", model="joint", chemistry="nmc", **keys)


@pytest.fixture(scope="module")
def exact():
    rng = np.random.default_rng(5)
    k = drawn(rng, PRIOR, shrink=0.2)
    return k, generated(rng, k, 24, cells=1, spreads=(0, 0, 0))


@pytest.mark.parametrize("cell", ["generic-lfp", "lg-hg2"])
def test_the_curve_is_the_printed_equation(cell, exact):
    table = exact[1]
    k = installed.definition_of(cell).parameters(JointParameters).given()
    expected = 1 - sum(loss(k, table["days"], table["efc"], *(table[key] for key in STRESSES)))
    found = predict_tests(cell, table.drop(columns="soh"))
    assert found["soh"].to_numpy() == pytest.approx(expected.to_numpy())
    aged = found[table["days"] > 0]
    assert ((aged["soh_low"] < aged["soh"]) & (aged["soh"] < aged["soh_high"])).all()


def test_the_gradient_against_finite_differences(exact):
    check_ups = as_check_ups(exact[1]).query("days > 0")
    histories = CorrectedHistories(check_ups, spread=0.2)
    widened = histories.widened(PRIOR)
    at = np.random.default_rng(0).multivariate_normal(widened.mean, widened.covariance)
    slopes = [
        (histories.course(at + step).stretched - histories.course(at - step).stretched) / 2e-6
        for step in 1e-6 * np.eye(len(at))
    ]
    assert histories.course(at).gradient == pytest.approx(np.array(slopes), abs=1e-6)
    mean, corrections = histories.parted(at)
    stored = predict(replace(PRIOR, mean=mean, corrections=corrections), check_ups)
    assert stored["soh"].to_numpy() == pytest.approx(1 - histories.course(at).loss.clip(max=1))


def test_a_condition_that_the_form_misses_is_carried_forward_and_no_further():
    """The two rates harm only together, which no coefficient can follow."""
    k = dict(zip(COEFFICIENTS, PRIOR.mean, strict=True))
    grid = product((0.3, 0.7, 1.1), (0.5, 1.5, 2.5), range(30, 721, 30))
    table = pd.DataFrame(grid, columns=["charge_c", "discharge_c", "days"])
    table = table.assign(efc=table["days"], temperature_c=25, soc_mean=0.5, depth=0.8)
    calendar, cycling = loss(k, **table)
    twist = 1.5 * (table["charge_c"] - 0.7) * (table["discharge_c"] - 1.5)
    table["soh"] = 1 - calendar - cycling * np.exp(twist)
    table = as_check_ups(table.assign(cell=(table.index // 24).astype(str)))
    early, later = table.query("days <= 240"), table.query("days > 240 and soh > 0.7")
    plain, corrected = regress(early, PRIOR), regress_with_corrections(early, PRIOR)
    misses = [
        (predict(one, later)["soh"] - later["soh"]).abs().mean() for one in (plain, corrected)
    ]
    assert misses[1] < 0.8 * misses[0]
    far = later.assign(temperature_c=-40)
    without = replace(corrected, corrections=plain.corrections)
    assert predict(corrected, far).to_numpy() == pytest.approx(predict(without, far), abs=1e-4)


def test_on_generated_tests_the_band_covers_four_in_five():
    rng = np.random.default_rng(1)
    below, above = [], []
    for _ in range(12):
        k = drawn(rng, PRIOR)
        estimate = regress_with_corrections(as_check_ups(generated(rng, k, 12)), PRIOR)
        unseen = as_check_ups(generated(rng, k, 40, cells=1)).query("days > 0")
        band = predict(estimate, unseen)
        below.append((unseen["soh"] < band["soh_low"]).mean())
        above.append((unseen["soh"] > band["soh_high"]).mean())
    assert 1 - np.mean(below) - np.mean(above) == pytest.approx(0.8, abs=0.05)
    assert np.mean(above) == pytest.approx(0.1, abs=0.04)


def test_a_fit_finds_the_cell_and_predicts_other_conditions(exact, tmp_path):
    k, table = exact
    cell = fitted(tmp_path, table)
    others = generated(np.random.default_rng(6), k, 12, cells=1, spreads=(0, 0, 0))
    assert (predict_tests(cell, others)["soh"] - others["soh"]).abs().mean() < 0.002
    assert (predict_tests("generic-nmc", others)["soh"] - others["soh"]).abs().mean() > 0.01
    assert cell.rmse < cell.held_back_rmse < 0.005
    assert not any("does not show" in caveat for caveat in cell.caveats)


def test_other_columns_of_the_same_tests_give_the_same_cell(exact, tmp_path):
    table = exact[1]
    is_stored = table["depth"] == 0
    mean_soh = (table["soh"] + table.groupby("cell")["soh"].shift()) / 2
    steps = table.groupby("cell")["efc"].diff() / table["depth"] / mean_soh
    other = pd.DataFrame(
        {
            "Cell ID": table["cell"],
            "Weeks": table["days"] / 7,
            "Cycles": steps.fillna(0).groupby(table["cell"]).cumsum().mask(is_stored),
            "Capacity (Ah)": 3.2 * table["soh"],
            "Temperature (K)": table["temperature_c"] + 273.15,
            "SOC (%)": 100 * table["soc_mean"],
            "DOD (%)": (100 * table["depth"]).mask(is_stored),
            "Charge rate": table["charge_c"].mask(is_stored),
            "Discharge rate": table["discharge_c"].mask(is_stored),
        }
    ).sample(frac=1, random_state=0)
    ours, theirs = (predict_tests(fitted(tmp_path, one), table)["soh"] for one in (table, other))
    assert theirs.to_numpy() == pytest.approx(ours.to_numpy(), abs=1e-4)


def test_little_data_says_what_it_did_not_show_and_has_a_wider_band(exact, tmp_path):
    table = exact[1]
    few = table[table["cell"] == "1-0"]
    little, much = fitted(tmp_path, few), fitted(tmp_path, table)
    duty = simulate_duty(cycle={"depth": 0.6})
    wide, narrow = (predict_lifetime(duty, cell=cell) for cell in (little, much))
    assert (
        wide.life_years_high / wide.life_years_low
        > 2 * narrow.life_years_high / narrow.life_years_low
    )
    said = " ".join(wide.caveats)
    assert "time at rest, temperature in cycling, depth, mean SOC, charge rate or discharge" in said
    assert little.held_back_rmse is None


def test_resistance_grows_only_where_it_was_measured(exact, tmp_path):
    table, duty = exact[1], simulate_duty(cycle={"depth": 0.6})
    in_mohm = table.assign(resistance_mohm=30 * (1 + 1.7 * (1 - table["soh"])))
    assert predict_lifetime(duty, cell=fitted(tmp_path, in_mohm)).end_resistance == pytest.approx(
        1.34
    )
    for cell in (fitted(tmp_path, table.assign(resistance=np.nan)), "generic-nmc", "lg-hg2"):
        assert "resistance" not in predict_lifetime(duty, cell=cell).fade
    assert predict_lifetime(duty, cell="lg-m50t").end_resistance > 1.1


def lifetime_of(cell, point):
    stress = {"depth": 1, "charge_c": 0.5, "discharge_c": 0.5}
    stress |= {key: point[key] for key in (*stress, "mean_soc") if key in point}
    hours = stress["depth"] * (1 / stress["charge_c"] + 1 / stress["discharge_c"])
    per_day = point["cycles"] / point["days"] if "days" in point else 24 / hours
    return predict_lifetime(
        simulate_duty(cycle=stress | {"per_day": per_day}),
        cell=cell,
        temperature_c=point.get("temperature_c", 25),
        end_of_life_soh=point["soh"],
    )


@pytest.mark.parametrize("chemistry", ["lfp", "nmc", "nca"])
@pytest.mark.parametrize(
    "sheet",
    [
        [{"cycles": 8000, "soh": 0.7}],
        [{"cycles": 300, "soh": 0.6, "charge_c": 2, "discharge_c": 3, "temperature_c": 5}],
        [{"cycles": 15_000, "soh": 0.9, "depth": 0.3, "mean_soc": 0.6, "days": 4000}],
        [{"cycles": 6000, "soh": 0.8}, {"cycles": 8000, "soh": 0.7}],
        [{"cycles": 6000, "soh": 0.8}, {"cycles": 2500, "soh": 0.8, "temperature_c": 45}],
    ],
)
def test_a_data_sheets_own_test_gives_its_cycles_back(chemistry, sheet):
    cell = fit_cell(model="joint", chemistry=chemistry, data_sheet=sheet)
    for point in sheet:
        life = lifetime_of(cell, point)
        assert life.life_cycles == pytest.approx(point["cycles"], rel=0.03)
        assert life.life_years_low < 0.8 * life.life_years  # a sheet is no certainty
    assert not any("misses" in caveat for caveat in cell.caveats)


def test_a_whole_curve_from_a_sheet_ages_no_battery_at_rest_faster():
    curve = [(500, 0.96), (1000, 0.94), (2000, 0.91), (4000, 0.86), (6000, 0.8)]
    sheet = [{"cycles": cycles, "soh": soh} for cycles, soh in curve]
    whole, end = (
        fit_cell(model="joint", chemistry="lfp", data_sheet=one) for one in (sheet, sheet[-1])
    )
    assert lifetime_of(whole, sheet[-1]).life_cycles == pytest.approx(6000, rel=0.02)
    assert (whole.points["fitted"] - whole.points["measured"]).abs().max() < 0.012
    idle = simulate_duty(cycle={"depth": 0.1, "per_day": 0.01})
    lives = [predict_lifetime(idle, cell=cell).life_years for cell in (whole, end)]
    assert lives[0] == pytest.approx(lives[1], rel=0.05)


def test_a_sheet_with_storage_and_with_efc():
    sheet = [
        {"efc": 5000, "soh": 0.8, "days": 1000, "depth": 0.7},
        {"years": 15, "soc": 0.6, "soh": 0.85},
    ]
    cell = fit_cell(model="joint", chemistry="lfp", data_sheet=sheet)
    tests = pd.DataFrame(
        [(1000, 5000, 25, 0.5, 0.7, 0.5, 0.5), (15 * 365, 0, 25, 0.6, 0, 0, 0)],
        columns=["days", "efc", *STRESSES],
    )
    assert predict_tests(cell, tests)["soh"].tolist() == pytest.approx([0.8, 0.85], abs=1e-3)


def test_a_sheet_that_contradicts_itself_or_the_tests_is_told(exact, tmp_path):
    for cycles, told in ((6000, "are of one test"), (6050, "no smooth fade")):
        sheet = [{"cycles": 6000, "soh": 0.8}, {"cycles": cycles, "soh": 0.7}]
        with pytest.raises(InputError, match=told):
            fit_cell(model="joint", chemistry="lfp", data_sheet=sheet)
    both = fitted(tmp_path, exact[1], data_sheet={"cycles": 50_000, "soh": 0.9})
    assert "The tests say otherwise" in " ".join(both.caveats)
    slip = fit_cell(model="joint", chemistry="lfp", data_sheet={"cycles": 8, "soh": 0.7})
    assert "standard deviations" in " ".join(slip.caveats)


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"chemistry": None}, "chemistry: is required"),
        ({"data_sheet": None}, "or give a data_sheet"),
        ({"data_sheet": {"cycles": 8000, "soh": 70}}, "soh"),
        ({"data_sheet": {"cycles": 80, "efc": 80, "soh": 0.7}}, "either cycles or efc"),
        ({"data_sheet": {"cycles": 80, "years": 8, "soh": 0.7}}, "a point of its own"),
        ({"data_sheet": {"years": 8, "soh": 0.7}}, "both years and soc"),
        ({"conditions": {"depth": 1}}, "no effect without a path"),
        ({"model": "zhao", "chemistry": None}, "Set model: joint"),
    ],
)
def test_bad_keys_name_their_cure(keys, told):
    sound = {"model": "joint", "chemistry": "lfp", "data_sheet": {"cycles": 8000, "soh": 0.7}}
    with pytest.raises(InputError, match=told):
        fit_cell(**sound | keys)


@pytest.mark.parametrize("column", ["temperature_c", "depth", "soc_mean"])
def test_a_table_that_lacks_a_stress_is_refused(exact, tmp_path, column):
    with pytest.raises(InputError, match="no column for"):
        fitted(tmp_path, exact[1].drop(columns=column))


@pytest.mark.parametrize("cell", installed.names())
def test_predicted_tests_agree_with_a_lifetime(cell):
    stress = {"depth": 0.7, "charge_c": 1.2, "discharge_c": 0.6}
    duty = simulate_duty(cycle=stress | {"mean_soc": 0.55, "per_day": 2})
    life = predict_lifetime(duty, cell=cell, temperature_c=33)
    fade = life.fade
    mean_soh = (fade["soh"] + fade["soh"].shift(fill_value=1)) / 2
    new_efc = (fade["efc"].diff().fillna(0) * mean_soh).cumsum()
    ages = {"days": 365 * fade["years"], "efc": new_efc}
    found = predict_tests(
        cell, pd.DataFrame(ages | stress | {"soc_mean": 0.55, "temperature_c": 33})
    )
    assert found["soh"].to_numpy() == pytest.approx(fade["soh"].to_numpy(), abs=0.002)
    assert found["soh_low"].notna().all() == (life.band is not None)
    # A test's band allows for its reading, and a poorer battery moves less charge in its cycles.
    if life.band is not None:
        assert found["soh_high"].to_numpy() == pytest.approx(fade["soh_high"].to_numpy(), abs=0.007)
        assert found["soh_low"].to_numpy() == pytest.approx(fade["soh_low"].to_numpy(), abs=0.03)


def test_bad_tests_are_refused(exact):
    table = exact[1]
    for tests, told in [
        (table.drop(columns="efc"), "no column efc"),
        (table.assign(soc_mean=50), "soc_mean is 50 in data row 1"),
        (table.assign(days=np.nan), "days is nan"),
        (table.assign(depth=0), "has efc, but a depth of 0"),
        ("nowhere.csv", "Give a DataFrame"),
    ]:
        with pytest.raises(InputError, match=told):
            cellspan.predict_tests("generic-lfp", tests)
    with pytest.raises(InputError, match="generic-lfp"):
        cellspan.predict_tests("lfp", table)
