"""A lifetime's money, against sums by hand and numpy-financial."""

import numpy as np
import numpy_financial as npf
import pytest
from scipy.integrate import quad

import cellspan
from cellspan import InputError, appraise_investment, predict_lifetime, simulate_duty
from cellspan.report.summary import summary_text
from cellspan.run.direct import run_in_process
from cellspan.study.load import check_study

EFFICIENCY = 0.9


def two_prices(cheap=20.0, dear=120.0, **keys):
    """One full cycle a day, at ample power, so that revenue goes with capacity."""
    day = np.repeat([cheap, dear, cheap], [6, 12, 6])
    prices = cellspan.record_from_arrays("price", np.tile(day, 20), step_s=3600)
    battery = {"energy_kwh": 2000, "power_kw": 1000, "soc_min": 0.1, "soc_max": 0.9}
    efficiencies = {"charge_efficiency": EFFICIENCY, "discharge_efficiency": EFFICIENCY}
    return simulate_duty(prices, service="arbitrage", **battery, **efficiencies, **keys)


def new_revenue_per_year(cheap=20.0, dear=120.0):
    return 365 * 1.6 * (dear * EFFICIENCY - cheap / EFFICIENCY)


def discounted_soh(years, soh, first, last, rate=0.07):
    return quad(lambda t: np.interp(t, years, soh) / (1 + rate) ** t, first, last, epsrel=1e-3)[0]


def as_given(life, **keys):
    return appraise_investment(life, operation="as-given", **{"capital_cost": 200_000} | keys)


@pytest.fixture(scope="module")
def life():
    return predict_lifetime(two_prices(), cell="generic-lfp")


def test_every_figure_is_the_integral_over_the_fading_capacity(life):
    found = as_given(life, upkeep_per_year=3000, salvage=11_000)
    end, fade = life.life_years, life.fade
    capacity_years = discounted_soh(fade["years"], fade["soh"], 0, end)
    upkeep = 3000 * (1 - 1.07**-end) / np.log(1.07)
    revenue = new_revenue_per_year() * capacity_years
    assert found.revenue_pv == found.revenue_pv_as_given == pytest.approx(revenue, rel=1e-4)
    assert found.npv == pytest.approx(revenue - upkeep + 11_000 / 1.07**end - 200_000, abs=40)
    stored_mwh = 365 * 1.6 * capacity_years
    cost = 200_000 + upkeep + 20 * stored_mwh / EFFICIENCY
    assert found.lcos_per_mwh == pytest.approx(cost / (stored_mwh * EFFICIENCY), rel=1e-4)
    until_payback = discounted_soh(fade["years"], fade["soh"], 0, found.payback_years, rate=0)
    income = new_revenue_per_year() * until_payback - 3000 * found.payback_years
    assert income == pytest.approx(200_000, rel=1e-4)
    assert found.years["present_value"].sum() == pytest.approx(found.npv)
    assert found.years["revenue"][1:].tolist() == pytest.approx(life.years["revenue"].tolist())


def test_each_end_of_the_band_earns_by_its_own_capacity_and_life(life):
    found, band = as_given(life), life.band
    for npv, soh, years in (
        (found.npv_low, band["soh_low"], life.life_years_low),
        (found.npv_high, band["soh_high"], life.life_years_high),
    ):
        revenue = new_revenue_per_year() * discounted_soh(band["years"], soh, 0, years)
        assert npv + 200_000 == pytest.approx(revenue, rel=1e-3)
    assert found.npv_low < found.npv < found.npv_high


def test_numpy_financial_agrees_on_the_stored_flows():
    life = predict_lifetime(two_prices(), horizon_years=4)
    found = as_given(life, capital_cost=120_000, upkeep_per_year=2500, salvage=30_000)
    half_months = np.rint(found.flows["years"] * 24).astype(int)
    assert (half_months / 24).tolist() == pytest.approx(found.flows["years"].tolist())
    flows = np.bincount(half_months, found.flows["cash_flow"])
    assert found.npv == pytest.approx(npf.npv(1.07 ** (1 / 24) - 1, flows), rel=1e-10)
    assert found.irr == pytest.approx((1 + npf.irr(flows)) ** 24 - 1, rel=1e-8)
    assert (found.life_years, found.npv_low) == (None, None)
    assert "horizon of 4 years" in found.notes[0]


def test_a_later_duty_earns_at_its_own_prices():
    later = {"from_years": 2.3, "duty": two_prices(dear=200.0)}
    life = predict_lifetime(two_prices(), then=later)
    course = life.fade["years"], life.fade["soh"]
    first = new_revenue_per_year() * discounted_soh(*course, 0, 2.3)
    second = new_revenue_per_year(dear=200) * discounted_soh(*course, 2.3, life.life_years)
    assert as_given(life).revenue_pv == pytest.approx(first + second, rel=1e-4)


def test_reserve_is_paid_until_the_day_that_it_stops_qualifying():
    grid = cellspan.read_record(kind="frequency", synthetic={"area": "nordic", "days": 1})
    plant = {"energy_kwh": 2800, "power_kw": 1340, "reserve_kw": 1000}
    life = predict_lifetime(
        simulate_duty(grid, service="fcr-n", prices={"reserve_per_mw_h": 37}, **plant)
    )
    years = life.qualified.qualified_years
    assert years < life.life_years - 1
    found = appraise_investment(life, capital_cost=1e6, discount_per_year=0)
    assert found.operation == "as-given"
    assert found.revenue_pv == pytest.approx(37 * 8760 * years, rel=1e-4)


def test_what_does_not_exist_is_said_so(life):
    dear, idle = as_given(life, capital_cost=2e6), predict_lifetime(two_prices(dear=21.0))
    assert dear.payback_years is None
    assert dear.irr < 0
    found = appraise_investment(idle, capital_cost=1000, upkeep_per_year=10)
    assert (found.irr, found.payback_years, found.lcos_per_mwh) == (None, None, None)
    text = " ".join(summary_text([found]).split())
    assert all(words in text for words in ("no IRR", "never pays back", "no levelised cost"))


def test_costs_by_size_add_up(life):
    found = as_given(life, capital_cost={"fixed": 7, "per_kwh": 100, "per_kw": 30})
    assert found.capital_cost == 7 + 100 * 2000 + 30 * 1000


def home(record, **investment):
    tariff = {"7:00": 0.3, "14:00": 0.55, "20:00": 0.3, "22:00": 0.18}
    duty = {"record": "house", "service": "self-consumption", "sweep": {"energy_kwh": [5, 10, 15]}}
    duty["prices"] = {"import_per_kwh": tariff, "export_per_kwh": 0.05}
    return {
        "records": {"house": {"kind": "site", **record}},
        "duties": {"home": duty},
        "lifetimes": {"home": {"duty": "home"}},
        "investments": {"home": {"lifetime": "home", **investment}},
    }


def test_ausgrids_home_gets_a_bill_a_saving_and_a_payback_for_each_size(shared_data, tmp_path):
    path = shared_data / "household" / "ausgrid_customer12_2011-2012.csv"
    record = {"path": str(path), "unit": "kW", "generation": {"scale": 5}}
    study = home(record, capital_cost={"fixed": 1500, "per_kwh": 300})
    outcomes = run_in_process(check_study(study, tmp_path / "study.yaml"))
    duties, found = ([o for o in outcomes if o.stage == s] for s in ("duties", "investments"))
    assert duties[0].summary["bill"] > duties[1].summary["bill"] > duties[2].summary["bill"]
    for duty, one in zip(duties, found, strict=True):
        saving = duty.summary["bill_without"] - duty.summary["bill"]
        assert 0.95 * saving < one.first_year_revenue < saving
        assert 1 < one.payback_years * saving / one.capital_cost < 1.15
    best = max(found, key=lambda one: one.npv)
    assert best is found[1]
    assert "The best is at 10 kWh." in " ".join(summary_text(outcomes).split())


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"capital_cost": 1, "operation": "wear-aware"}, "service to arbitrage or least-bill"),
        ({"capital_cost": {"per_kw": 90}}, "Give it power_kw"),
        ({"capital_cost": 1, "discount_per_year": 7}, "write 0.07"),
        ({}, "capital_cost: is required"),
    ],
)
def test_a_faulty_investment_is_refused_before_anything_runs(tmp_path, keys, cure):
    with pytest.raises(InputError, match=cure):
        check_study(home({"synthetic": {"area": "home"}}, **keys), tmp_path / "study.yaml")


def test_a_duty_without_prices_is_refused():
    with pytest.raises(InputError, match="has no prices"):
        as_given(predict_lifetime(simulate_duty(cycle={"depth": 0.5})))
