"""The band of a lifetime, and a battery's own capacity checks."""

import numpy as np
import pandas as pd
import pytest

from cells.joint_data import drawn, loss
from cellspan import (
    InputError,
    plan_fleet,
    predict_lifetime,
    read_record,
    record_from_arrays,
    simulate_duty,
)
from cellspan.cells import installed
from cellspan.cells.choice import CellChoice
from cellspan.cells.joint import curve
from cellspan.cells.joint.factors import COEFFICIENTS
from cellspan.cells.law import cell_from_spec, load_cell
from cellspan.cycles.stress import stress_by_soh
from cellspan.lifetimes.band import Prospects
from cellspan.lifetimes.checks import CapacityCheck
from cellspan.lifetimes.fade import age
from cellspan.lifetimes.report import answer

HOME = {"depth": 0.8, "charge_c": 0.25, "discharge_c": 0.25, "per_day": 185 / 0.8 / 365}


@pytest.fixture(scope="module")
def home():
    return simulate_duty(cycle=HOME)


@pytest.fixture(scope="module")
def mixed():
    """Deep and shallow cycles from power, through hot days and cold nights."""
    power_kw = [-20, -20, -20, 5, -5, 30, 25, 0, 0, 0, 8, -8] * 2
    duty = simulate_duty(record_from_arrays("power", power_kw, step_s=3600), energy_kwh=100)
    weather = record_from_arrays("temperature", np.linspace(8, 42, 24), step_s=3600)
    return duty, weather


def ratio(life):
    return life.life_years_high / life.life_years_low


@pytest.mark.parametrize("cell", ["generic-lfp", "generic-nmc"])
def test_a_generic_band_on_a_home_duty(cell, home):
    life = predict_lifetime(home, cell=cell)
    assert life.life_years_low < life.life_years < life.life_years_high
    assert 2 < ratio(life) <= 5
    for table in (life.fade[1:], life.years):
        assert ((table["soh_low"] < table["soh"]) & (table["soh"] < table["soh_high"])).all()
    crossed = np.interp(life.life_years_low, life.fade["years"], life.fade["soh_low"])
    assert (crossed, life.band["soh_high"].iloc[-1]) == pytest.approx((0.8, 0.8), abs=1e-4)
    assert life.summary == predict_lifetime(home, cell=cell).summary
    assert f"last {life.life_years_low:.2g} to {life.life_years_high:.2g} years" in answer(life)


def test_under_changing_stress_and_feedback_against_a_sample_of_cells(mixed, monkeypatch):
    """With no deviation of its own and no knee, a battery is one draw of the coefficients."""
    monkeypatch.setattr(curve, "KNEE_SPREAD", 0)
    duty, weather = mixed
    life = predict_lifetime(duty, cell="samsung-50e", temperature_record=weather, feedback_step=0.1)
    stresses = stress_by_soh(life.inputs["cycles"])
    cell = load_cell(CellChoice(model="samsung-50e", condition_spread=0, cell_spread=0))
    rng, lives = np.random.default_rng(0), []
    mean = dict(zip(COEFFICIENTS, cell.estimate.mean, strict=True))
    for _ in range(150):
        k = drawn(rng, cell.estimate)
        for sign in (1, -1):  # mirrored draws steady the quantiles
            mirrored = {name: mean[name] + sign * (k[name] - mean[name]) for name in k}
            one = cell_from_spec(cell.spec | {"coefficients": cell.spec["coefficients"] | mirrored})
            lives.append(Prospects(one, stresses).central().years_to(0.8))
    prospects = Prospects(cell, stresses)
    band = prospects.band()
    edges = band.low.years_to(0.8), band.high.years_to(0.8)
    assert edges == pytest.approx(np.quantile(lives, [0.1, 0.9]), rel=0.06)
    assert edges[1] / edges[0] > 1.3
    assert prospects.central().years_to(0.8) == pytest.approx(
        age(cell, stresses, 0.8, 100).years, rel=1e-3
    )


def test_each_edge_has_its_own_feedback(mixed):
    duty, _ = mixed
    with_it, without = (
        predict_lifetime(duty, cell="generic-nmc", fade_feedback=on) for on in (True, False)
    )
    for key in ("life_years_low", "life_years", "life_years_high"):
        assert with_it.summary[key] < 0.99 * without.summary[key]


def test_the_low_side_allows_for_a_knee_where_cycling_wears(monkeypatch):
    def lives():
        idle = simulate_duty(record_from_arrays("soc", [0.9, 0.9], step_s=60))
        duties = idle, simulate_duty(cycle={"depth": 1, "per_day": 3})
        return [predict_lifetime(duty, cell="lg-hg2") for duty in duties]

    resting, cycled = lives()
    monkeypatch.setattr(curve, "KNEE_SPREAD", 0)
    plain_resting, plain_cycled = lives()
    assert resting.life_years_low == plain_resting.life_years_low
    assert cycled.life_years_low < 0.9 * plain_cycled.life_years_low
    assert cycled.life_years_high == plain_cycled.life_years_high


def test_a_used_battery_and_a_short_horizon(home):
    whole, first = (
        predict_lifetime(home, cell="generic-nmc", end_of_life_soh=end) for end in (0.8, 0.9)
    )
    rest = predict_lifetime(home, cell="generic-nmc", start_soh=0.9)
    for key in ("life_years_low", "life_years_high"):
        assert first.summary[key] + rest.summary[key] == pytest.approx(whole.summary[key], rel=2e-3)
    assert rest.fade.loc[0, ["soh_low", "soh_high"]].tolist() == pytest.approx([0.9, 0.9])
    short = predict_lifetime(home, cell="generic-nmc", horizon_years=6)
    assert (short.life_years_low, short.life_years, short.life_years_high) == (
        whole.life_years_low,
        None,
        None,
    )
    assert "years or more" in answer(short)


def test_reserve_duty_is_shallower_than_any_test(home):
    grid = read_record(kind="frequency", synthetic={"area": "nordic", "days": 1})
    reserve = simulate_duty(grid, service="fcr-n", energy_kwh=2000, power_kw=1000)
    said = [" ".join(predict_lifetime(one, cell="generic-lfp").caveats) for one in (reserve, home)]
    assert ["shallower than any test" in text for text in said] == [True, False]


def test_a_published_cell_has_no_band_but_its_chemistrys_beside_it(home):
    life, generic = (
        predict_lifetime(home, cell=cell) for cell in ("schmalstieg-nmc", "generic-nmc")
    )
    assert (life.summary["life_years_low"], life.summary["life_years_high"]) == (None, None)
    assert life.fade[["soh_low", "soh_high"]].isna().all(axis=None)
    assert life.generic.generic_life_years_low == generic.life_years_low
    assert life.generic.generic_life_years == pytest.approx(generic.life_years, rel=1e-3)
    assert "gives home batteries 30 % of their measured life" in " ".join(life.caveats)
    assert "Field data" not in " ".join(predict_lifetime(home).caveats)


def checked(duty, *checks, **keys):
    given = [{"years": years, "soh": soh, **keys} for years, soh in checks]
    return predict_lifetime(duty, cell="generic-nmc", capacity_checks=given)


def test_checks_move_and_narrow_the_band_and_give_what_remains(home):
    plain = predict_lifetime(home, cell="generic-nmc")
    good, poor = checked(home, (2, 0.98), (4, 0.95)), checked(home, (2, 0.89), (4, 0.82))
    assert poor.life_years < 0.75 * plain.life_years < 1.2 * plain.life_years < good.life_years
    on_course = checked(home, *((years, plain.fade_at("soh", years)) for years in (2, 4)))
    assert on_course.life_years == pytest.approx(plain.life_years, rel=2e-3)
    assert ratio(on_course) < ratio(checked(home, (2, plain.fade_at("soh", 2)))) < ratio(plain)
    assert good.summary["remaining_years"] == pytest.approx(good.life_years - 4)
    assert good.summary["remaining_years_low"] == pytest.approx(good.life_years_low - 4)
    for life in (good, poor):
        assert life.calendar_loss + life.cycling_loss == pytest.approx(0.2, abs=1e-6)
        assert life.life_cycles == pytest.approx(life.life_years * 365 * HOME["per_day"])
    rack = {"lifetime": poor, "energy_kwh": 10, "price": 1}
    plan = plan_fleet(demand_kwh=[10], period_months=12, batteries={"a": rack})
    assert f"lasts {np.ceil(poor.life_years):.0f} periods" in plan.notes[0]


def test_an_exact_check_is_met_and_a_spent_battery_has_nothing_left(home):
    life = checked(home, (3, 0.86), uncertainty=0.001)
    at_check = [life.fade_at(column, 3) for column in ("soh_low", "soh", "soh_high")]
    assert at_check == pytest.approx([0.86] * 3, abs=0.006)  # the band's waist is interpolated
    assert checked(home, (3, 0.7), (4, 0.62)).remaining.remaining_years == 0
    assert "A knee may have begun" in " ".join(
        checked(home, (2, 0.96), (3, 0.95), (3.2, 0.75)).caveats
    )


def test_after_checks_the_band_still_covers_four_in_five(home, monkeypatch):
    """Batteries drawn from the model are checked twice with errors, and followed to year 7."""
    monkeypatch.setattr(curve, "KNEE_SPREAD", 0)
    cell = load_cell(CellChoice(model="generic-nmc"))
    stress = stress_by_soh(predict_lifetime(home).inputs["cycles"])[1.0].at_temperature(25)
    years, rng = np.array([2.0, 4, 7]), np.random.default_rng(2)
    over_time = np.exp(-np.abs(np.log(years[:, None] / years)) / 3)
    k = installed.definition_of("generic-nmc").coefficients
    central = sum(loss(k, 365 * years, 185 * years, 25, 0.5, 0.8, 0.25, 0.25))
    inside = []
    for _ in range(300):
        share = np.hypot(0.23, 0.07) * rng.multivariate_normal(np.zeros(3), over_time)
        y = np.arcsinh(central / 0.03) + share * central / np.hypot(central, 0.03)
        soh = 1 - 0.03 * np.sinh(y)
        read = soh + rng.normal(0, 0.01) + rng.normal(0, 0.01, 3)
        checks = [CapacityCheck(years=years[i], soh=read[i], uncertainty=0.01) for i in (0, 1)]
        band = Prospects(cell, {1.0: stress}, checks).band()
        inside.append(band.low.soh_at(7) < soh[2] < band.high.soh_at(7))
    assert np.mean(inside) == pytest.approx(0.8, abs=0.06)


def test_checks_from_a_file(home, tmp_path):
    path = tmp_path / "checks.csv"
    pd.DataFrame({"Age (months)": [0, 48, 24], "SOH (%)": [100, 88, 94.5]}).to_csv(
        path, index=False
    )
    expected = checked(home, (0, 1), (2, 0.945), (4, 0.88))
    assert predict_lifetime(
        home, cell="generic-nmc", capacity_checks=path
    ).summary == pytest.approx(expected.summary)
    path.write_text("cell,years,soh\na,1,0.97\na,2,0.95\nb,1,0.9\n")
    with pytest.raises(InputError, match="several batteries"):
        predict_lifetime(home, cell="generic-nmc", capacity_checks=path)
    one = predict_lifetime(
        home, cell="generic-nmc", capacity_checks={"path": path, "where": {"cell": "b"}}
    )
    assert one.life_years == pytest.approx(checked(home, (1, 0.9)).life_years)


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"cell": "naumann-lfp"}, "no band for them to move"),
        ({"start_soh": 0.9}, "read remaining_years"),
        ({"capacity_checks": [{"years": 2, "soh": 94}]}, "soh"),
        ({"capacity_checks": [{"years": 2024, "soh": 0.94}]}, "years"),
    ],
)
def test_bad_checks_are_refused(home, keys, told):
    sound = {"cell": "generic-lfp", "capacity_checks": [{"years": 2, "soh": 0.94}]}
    with pytest.raises(InputError, match=told):
        predict_lifetime(home, **sound | keys)


@pytest.mark.parametrize("cell", ["generic-lfp", "generic-nmc"])
@pytest.mark.parametrize("depth", [0.2, 0.8])
def test_heat_shortens_a_generic_cells_life(cell, depth):
    duty = simulate_duty(cycle={"depth": depth})
    room, warm, hot = (
        predict_lifetime(duty, cell=cell, temperature_c=celsius).life_years
        for celsius in (25, 35, 45)
    )
    assert room > 1.05 * warm > 1.05**2 * hot
