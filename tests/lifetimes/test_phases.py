"""A duty that changes, and a life that ends with its qualification."""

from dataclasses import replace

import numpy as np
import pytest
import yaml

import cellspan
from cellspan import InputError, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.cells.choice import CellChoice
from cellspan.cells.joint import curve
from cellspan.cells.joint.factors import COEFFICIENTS
from cellspan.cells.law import cell_from_spec, load_cell
from cellspan.cycles.stress import stress_by_soh
from cellspan.errors import NoAnswerError
from cellspan.lifetimes.band import Prospects
from cellspan.lifetimes.fade import as_capacity_fades
from cellspan.lifetimes.phases import Phase, age_through
from cellspan.lifetimes.report import answer

GENTLE, HARSH = {"depth": 0.2}, {"depth": 0.9, "per_day": 3}
LIVES = ("life_years_low", "life_years", "life_years_high")


@pytest.fixture(scope="module")
def gentle():
    return simulate_duty(cycle=GENTLE)


@pytest.fixture(scope="module")
def harsh():
    return simulate_duty(cycle=HARSH)


def reserve(energy_kwh, power_kw=1340, reserve_kw=1000):
    frequency_hz = 50 + 0.05 * np.sin(np.arange(720) / 360 * 2 * np.pi)
    keys = {"energy_kwh": energy_kwh, "power_kw": power_kw, "reserve_kw": reserve_kw}
    return simulate_duty(
        record_from_arrays("frequency", frequency_hz, step_s=30), service="fcr-n", **keys
    )


def lives(life):
    return [life.summary[key] for key in LIVES]


def test_each_term_carries_on_from_its_own_loss(gentle, harsh):
    """Naumann's terms are square roots, so their squares add up."""

    def squares_per_year(duty):
        life = predict_lifetime(duty)
        return np.array([life.calendar_loss, life.cycling_loss]) ** 2 / life.life_years

    then = [{"from_years": 3, "duty": harsh}, {"from_years": 4, "duty": gentle}]
    life = predict_lifetime(gentle, then=then)
    squares = (life.life_years - 1) * squares_per_year(gentle) + squares_per_year(harsh)
    assert [life.calendar_loss, life.cycling_loss] == pytest.approx(np.sqrt(squares), rel=1e-5)
    assert life.calendar_loss + life.cycling_loss == pytest.approx(0.2)
    assert life.years["efc"][:5].tolist() == pytest.approx([73, 73, 73, 985.5, 73])
    assert life.phases["efc"].sum() == pytest.approx(life.life_efc)
    assert life.damage["cycles_per_year"].sum() * life.life_years == pytest.approx(life.life_cycles)
    assert "Its duty changes at 3 years" in answer(life)


@pytest.mark.parametrize("keys", [{}, {"start_soh": 0.93}, {"heating": {"rise_c_at_1c": 30}}])
@pytest.mark.parametrize("cell", ["generic-nmc", "schmalstieg-nmc"])
def test_a_change_to_the_same_duty_changes_nothing(gentle, cell, keys):
    once = predict_lifetime(gentle, cell=cell, **keys)
    changed = predict_lifetime(gentle, cell=cell, then={"from_years": 1.5, "duty": gentle}, **keys)
    figures = {key: value for key, value in once.summary.items() if isinstance(value, float)}
    assert {key: changed.summary[key] for key in figures} == pytest.approx(figures, rel=1e-4)


def test_a_change_that_comes_too_late_is_told(gentle, harsh):
    life = predict_lifetime(harsh, then={"from_years": 90, "duty": gentle})
    assert life.life_years == pytest.approx(predict_lifetime(harsh).life_years)
    assert "would begin at 90 years is never reached" in " ".join(life.notes)
    short = predict_lifetime(gentle, then={"from_years": 2, "duty": harsh}, horizon_years=3)
    assert (short.life_years, short.fade["years"].iloc[-1]) == (None, 3)


def test_a_rule_that_is_never_reached_is_not_said_to_be_met(harsh):
    life = predict_lifetime(harsh, then={"from_years": 90, "duty": reserve(3200)})
    assert life.qualified is None
    assert "qualifies" not in answer(life)


def test_a_later_duty_of_another_size_is_told(gentle):
    def caveats(later):
        return predict_lifetime(reserve(3200), then={"from_years": 2, "duty": later}).caveats

    assert "two batteries, of 3,200 and 2,900 kWh" in caveats(reserve(2900))[0]
    for same in (reserve(3200, reserve_kw=800), gentle):
        assert "two batteries" not in " ".join(caveats(same))


def test_the_band_of_a_changing_duty_against_cells_aged_one_by_one(gentle, harsh, monkeypatch):
    """With no deviation of its own and no knee, a battery is one draw of the coefficients.

    Their spread is shrunk until life is linear in them, so a step along each axis gives its own.
    """
    monkeypatch.setattr(curve, "KNEE_SPREAD", 0)
    fitted = load_cell(CellChoice(model="lg-m50t", condition_spread=0, cell_spread=0))
    mean, covariance = fitted.estimate.mean, fitted.estimate.covariance / 400

    def cell_at(coefficients):
        own = dict(zip(COEFFICIENTS, coefficients, strict=True))
        return cell_from_spec(fitted.spec | {"coefficients": fitted.spec["coefficients"] | own})

    cell = cell_at(mean)
    cell.estimate = replace(cell.estimate, covariance=covariance)
    first, second = (
        as_capacity_fades(cell, stress_by_soh(cellspan.count_duty(duty))[1].at_temperature(25), 0.8)
        for duty in (gentle, harsh)
    )
    phases = [Phase(first, 0.8, 0, 1), Phase(second, 0.8, 1)]
    years = age_through(cell, phases, 100).years
    steps = np.linalg.cholesky(covariance).T
    sd_years = np.linalg.norm(
        [age_through(cell_at(mean + s), phases, 100).years - years for s in steps]
    )
    band = Prospects(cell, first, later=phases[1:]).band()
    edges = np.array([band.low.years_to(0.8), band.high.years_to(0.8)])
    assert edges - years == pytest.approx([-1.2816 * sd_years, 1.2816 * sd_years], rel=0.04)


@pytest.mark.parametrize("start_soh", [1, 0.95])
def test_each_edge_changes_duty_at_the_same_age(gentle, harsh, start_soh):
    keys = {"cell": "generic-lfp", "start_soh": start_soh}
    then = {"from_years": 2, "duty": harsh}
    life, alone = predict_lifetime(gentle, then=then, **keys), predict_lifetime(gentle, **keys)
    years = life.band["years"]
    for edge in ("soh_low", "soh_high"):
        lost = np.interp(years, alone.band["years"], alone.band[edge]) - life.band[edge]
        assert np.abs(lost[years < 1.5]).max() < 1e-3 < lost[years.between(2.5, 5)].min()
    # The generic band's centre is found as its edges are, and the life by the ordinary solver.
    generic = predict_lifetime(gentle, then=then, start_soh=start_soh).generic
    assert generic.generic_life_years == pytest.approx(life.life_years, rel=0.002)
    assert generic.generic_life_years_low == life.life_years_low


def test_checks_move_a_life_whose_duty_changes(gentle, harsh):
    keys = {"cell": "generic-lfp", "then": {"from_years": 2, "duty": harsh}}
    unchecked = predict_lifetime(gentle, **keys)
    on_course = float(unchecked.fade_at("soh", np.array([2.5]))[0])
    same, worse = (
        predict_lifetime(gentle, capacity_checks=[{"years": 2.5, "soh": soh}], **keys)
        for soh in (on_course, on_course - 0.04)
    )
    assert same.life_years == pytest.approx(unchecked.life_years, rel=0.005)
    assert (
        unchecked.life_years_low
        < same.life_years_low
        < same.life_years_high
        < unchecked.life_years_high
    )
    assert worse.life_years < 0.9 * same.life_years


@pytest.mark.parametrize(
    "keys", [{}, {"capacity_checks": [{"years": 1, "soh": 0.97}]}, {"start_soh": 0.95}]
)
def test_qualification_ends_where_the_usable_energy_falls_short(keys):
    """2,000 kWh are 0.8 of 0.88 of 2,841 kWh."""
    duty, keys = reserve(2500 / 0.88), {"cell": "generic-lfp", **keys}
    plain, ended = (
        predict_lifetime(duty, ends_with_qualification=ends, **keys) for ends in (False, True)
    )
    expected = lives(predict_lifetime(duty, end_of_life_soh=0.88, **keys))
    assert lives(ended) == pytest.approx(expected, rel=1e-5)
    for life in (plain, ended):
        qualified = [life.summary[key.replace("life", "qualified")] for key in LIVES]
        assert qualified == pytest.approx(expected, rel=1e-3)
    assert ended.end_of_life_soh == pytest.approx(0.88)
    assert "only down to SOH 88 %" in " ".join(plain.caveats)
    assert "only down to" not in " ".join(ended.caveats)
    assert "ends then too" in answer(ended)


def test_a_battery_may_qualify_all_its_life_or_never(gentle):
    large = predict_lifetime(reserve(3200), ends_with_qualification=True)
    assert (large.qualified.qualified_years, large.end_of_life_soh) == (None, 0.8)
    assert "all that time" in answer(large)
    for small in (reserve(3200, power_kw=1000), reserve(2500)):
        assert predict_lifetime(small).qualified.qualified_years == 0
        with pytest.raises(NoAnswerError, match="none to lose"):
            predict_lifetime(small, ends_with_qualification=True)
    assert predict_lifetime(gentle).qualified is None


def test_each_duty_has_its_own_rule(gentle):
    keys = {"cell": "generic-lfp", "ends_with_qualification": True}
    tight, selling_less = reserve(2800), reserve(2800, reserve_kw=800)
    alone = predict_lifetime(tight, **keys)
    change = {"from_years": (alone.life_years_low + alone.life_years) / 2, "duty": selling_less}
    eased = predict_lifetime(tight, then=change, **keys)
    assert eased.life_years_low == pytest.approx(alone.life_years_low, rel=1e-3)  # too late for it
    assert (eased.fade["soh"].iloc[-1], eased.qualified.qualified_years) == (
        pytest.approx(0.8),
        None,
    )
    assert "one battery in ten fails the rule" in answer(eased)
    late = predict_lifetime(gentle, then={"from_years": 8, "duty": reserve(2550)}, **keys)
    assert (late.life_years, late.qualified.qualified_years, late.life_years_high) == (8, 8, 8)


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"ends_with_qualification": True}, "no rule to meet"),
        ({"then": [{"from_years": 2, "duty": "x"}, {"from_years": 2, "duty": "x"}]}, "must rise"),
        ({"then": {"from_years": 2, "duty": "x"}}, "then.0.duty: 'x' is not one of the duties"),
    ],
)
def test_what_cannot_be_is_refused(gentle, keys, told):
    with pytest.raises(InputError, match=told):
        predict_lifetime(gentle, **keys)


def test_a_study_gives_what_the_functions_do(gentle, harsh, tmp_path):
    life = {"duty": "a", "then": {"from_years": 1, "duty": "b"}, "heating": {"rise_c_at_1c": 8}}
    sweep = {"then.from_years": [1, 3], "temperature_c": [20, 30]}
    study = {
        "duties": {"a": {"cycle": GENTLE}, "b": {"cycle": HARSH}},
        "lifetimes": {"c": life | {"sweep": sweep}},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    outcomes = cellspan.run_study(tmp_path / "study.yaml")
    found = [one for one in outcomes if one.stage == "lifetimes"]
    assert len(found) == 4
    for one in found:
        then = {"from_years": one.labels["then.from_years"], "duty": harsh}
        keys = {"heating": life["heating"], "temperature_c": one.labels["temperature_c"]}
        assert one.life_years == pytest.approx(
            predict_lifetime(gentle, then=then, **keys).life_years
        )
