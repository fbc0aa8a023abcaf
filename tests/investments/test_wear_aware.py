"""Wear prices, against a law worked by hand and against every constant wear cost."""

import numpy as np
import pytest

import cellspan
from cellspan import InputError, appraise_investment, predict_lifetime, simulate_duty

PLANT = {"service": "arbitrage", "energy_kwh": 2000, "power_kw": 1000, "soc_min": 0.1}
PLANT |= {"soc_max": 0.9, "charge_efficiency": 0.95, "discharge_efficiency": 0.95}
QUICK = {"feedback_step": 0.2}


@pytest.fixture(scope="module")
def market():
    return cellspan.read_record(kind="price", synthetic={"area": "market", "days": 28, "seed": 3})


def appraised(prices, lifetime, duty=(), **keys):
    life = predict_lifetime(simulate_duty(prices, **PLANT, **dict(duty)), **lifetime)
    return appraise_investment(life, capital_cost=400_000, **keys)


def test_germanys_2024_earns_15_per_cent_more(shared_data):
    path = shared_data / "prices" / "smard_2024.csv.gz"
    prices = cellspan.read_record(path, kind="price", value_column="Deutschland/Luxemburg")
    found = appraised(prices, {"cell": "naumann-lfp"})
    assert found.operation == "wear-aware"
    assert found.revenue_pv > 1.15 * found.revenue_pv_as_given
    assert found.life_years > found.life_years_as_given
    assert any("only as true as the cell's model" in caveat for caveat in found.caveats)


@pytest.mark.parametrize("cell", ["naumann-lfp", "schmalstieg-nmc", "zhao-nmc", "song"])
def test_no_constant_wear_cost_does_better(market, cell):
    lifetime = {"cell": cell, **QUICK}
    constants = [
        appraised(market, lifetime, {"wear_cost_per_mwh": cost}, operation="as-given").revenue_pv
        for cost in (10, 25, 40, 55, 70, 100, 150)
    ]
    assert 0 < np.argmax(constants) < len(constants) - 1
    assert appraised(market, lifetime).revenue_pv >= max(constants)


def test_the_prices_given_to_the_user_earn_what_is_claimed(market):
    lifetime = {"cell": "generic-lfp", "fade_feedback": False}  # so one set holds all through life
    found = appraised(market, lifetime)
    prices, constant = found.wear_prices, found.constant
    controller = {
        "wear_cost_per_mwh": prices["wear_cost_per_mwh"].tolist(),
        "resting_cost_per_mwh_h": prices["resting_cost_per_mwh_h"][0],
    }
    again = appraised(market, lifetime, controller, operation="as-given")
    for key in ("npv", "npv_low", "npv_high", "life_years", "irr"):
        assert again.summary[key] == pytest.approx(found.summary[key])
    plain = {"wear_cost_per_mwh": constant.constant_wear_per_mwh}
    again = appraised(market, lifetime, plain, operation="as-given")
    assert again.revenue_pv == pytest.approx(constant.revenue_pv_constant)


def test_prices_follow_the_cells_law(market):
    """Zhao's cell counts cycles by group of depth, and knows nothing of SOC. Xu's has both."""
    zhao = appraised(market, {"cell": "zhao-nmc", **QUICK}).wear_prices.query("soh == 1")
    light, middle = (
        zhao.query(depths)["wear_cost_per_mwh"] for depths in ("depth < 0.55", "depth > 0.55")
    )
    assert light.nunique() == middle.nunique() == 1
    assert middle.min() > 5 * light.max()
    assert not zhao["resting_cost_per_mwh_h"].any()
    xu = appraised(market, {"cell": "xu-lmo", **QUICK}).wear_prices
    new, old = (xu[xu["soh"] == soh]["wear_cost_per_mwh"].to_numpy() for soh in (1, 0.8))
    assert new[-1] > 2 * new[0]
    assert (old > new).all()
    assert (xu["resting_cost_per_mwh_h"] > 0).all()


@pytest.mark.parametrize(
    ("lifetime", "duty", "keys"),
    [
        ({}, {"wear_cost_per_mwh": 5000}, {}),
        ({}, {"wear_cost_per_mwh": 30}, {"upkeep_per_year": 45_000}),
        ({}, {"foresight": "past-days"}, {"discount_per_year": 0}),
        ({"horizon_years": 0.5}, {}, {}),
        ({"start_soh": 0.9, "heating": {"rise_c_at_1c": 8}}, {}, {"salvage": 1e5}),
    ],
)
def test_it_is_never_worse_than_as_given(market, lifetime, duty, keys):
    found = appraised(market, lifetime | QUICK, duty, **keys)
    given = appraised(market, lifetime | QUICK, duty, operation="as-given", **keys)
    assert (found.npv_as_given, found.revenue_pv_as_given) == (given.npv, given.revenue_pv)
    assert found.npv >= given.npv
    assert found.revenue_pv >= given.revenue_pv


def test_a_daily_cap_holds_under_wear_prices():
    week = cellspan.read_record(kind="price", synthetic={"area": "market", "days": 7})
    found = appraised(week, QUICK, {"max_cycles_per_day": 0.3}, discount_per_year=0)
    assert found.wear_prices is not None
    assert found.years["delivered_kwh"].max() <= 0.3 * 2000 * 0.95 * 365 * (1 + 1e-6)


def test_only_the_duty_that_goes_by_price_is_steered(market):
    then = {"from_years": 2, "duty": simulate_duty(market, **PLANT)}
    life = predict_lifetime(simulate_duty(cycle={"depth": 0.3}), then=then, **QUICK)
    found = appraise_investment(life, capital_cost=1)
    assert found.revenue_pv > 1.05 * found.revenue_pv_as_given
    assert found.wear_prices["years"].min() == 2
    assert found.years["revenue"][:3].tolist() == pytest.approx([0, 0, 0], abs=0.01)
    assert any("has no prices" in caveat for caveat in found.caveats)


def test_checks_of_one_operation_are_not_taken_for_another(market):
    lifetime = {"cell": "generic-lfp", "capacity_checks": [{"years": 2, "soh": 0.94}], **QUICK}
    assert appraised(market, lifetime).operation == "as-given"
    with pytest.raises(InputError, match="start_soh"):
        appraised(market, lifetime, operation="wear-aware")
