"""The ends of the band, against a lifetime that changes to the store's duty."""

import numpy as np
import pytest

import cellspan
from cellspan import plan_second_life, predict_lifetime, simulate_duty

DRIVING = {"depth": 0.6, "per_day": 1.5, "mean_soc": 0.6}
DEPOT = {
    "site": {"load_kw": {"0:00": 0, "16:00": 40, "20:00": 0}},
    "max_import_kw": 20,
    "store": {"dispatch": "at-once", "life_years": 6, "max_kwh": 200},
    "retire_soh_min": 0.85,
    "retire_soh_max": 0.85,
    "points": 2,
}


@pytest.fixture(scope="module")
def driving():
    return simulate_duty(cycle=DRIVING)


@pytest.fixture(scope="module")
def plan(driving):
    life = predict_lifetime(driving, cell="generic-nmc", end_of_life_soh=0.85)
    return plan_second_life(first_life=life, **DEPOT)


@pytest.mark.parametrize("end", ["low", "high"])
def test_each_end_is_that_of_a_lifetime_with_both_duties(plan, driving, end):
    point, life = plan.trade_offs[end], plan.inputs["first_life.lifetime"]
    assert point["first_life_years"] == pytest.approx(life.summary[f"life_years_{end}"], rel=2e-3)
    assert point["new_kwh"] * point["end_soh"] == pytest.approx(plan.needed_kwh, rel=1e-3)

    load_kw = np.repeat([0, 40, 0], [16 * 12, 4 * 12, 4 * 12])
    site = cellspan.record_from_arrays("site", (load_kw, 0 * load_kw), step_s=300)
    battery = {"energy_kwh": point["new_kwh"], "power_kw": 100}
    store = simulate_duty(site, service="peak-shaving", import_limit_kw=20, **battery)
    change = {"from_years": point["first_life_years"], "duty": store}
    band = predict_lifetime(driving, then=change, cell="generic-nmc", end_of_life_soh=0.5).band
    last_day = np.interp(point["first_life_years"] + 6, band["years"], band[f"soh_{end}"])
    assert point["end_soh"] == pytest.approx(last_day, abs=1e-3)


def test_the_cautious_end_needs_a_larger_store_and_can_pay_less(plan):
    point = plan.trade_off
    assert point["retired_kwh_low"] > point["retired_kwh"] > point["retired_kwh_high"]
    prices = [plan.summary[f"break_even_price_per_kwh{end}"] for end in ("_low", "", "_high")]
    assert prices == sorted(prices)
    cautious, annuity = plan.trade_offs["low"], 0.05 / (1 - 1.05**-6)
    at_that_price = prices[0] * cautious["retired_kwh"] * annuity + cautious["energy_cost_per_year"]
    assert at_that_price == pytest.approx(plan.new_store_tac, rel=1e-4)


def test_a_published_cell_borrows_the_generic_band(plan, driving):
    life = predict_lifetime(driving, cell="schmalstieg-nmc", end_of_life_soh=0.85)
    found = plan_second_life(first_life=life, **DEPOT)
    assert found.band_cell == "generic-nmc"
    assert found.trade_off["retired_kwh"] != pytest.approx(plan.trade_off["retired_kwh"], rel=0.01)
    for column in ("break_even_price_per_kwh_low", "break_even_price_per_kwh_high"):
        assert found.summary[column] == pytest.approx(plan.summary[column], rel=1e-3)


def test_checks_set_the_age_and_a_plan_that_fails_at_the_low_end_warns(driving):
    checks = {"years": 2, "soh": 0.9}
    life = predict_lifetime(
        driving, cell="generic-nmc", end_of_life_soh=0.85, capacity_checks=checks
    )
    found = plan_second_life(
        first_life=life, **DEPOT | {"store": DEPOT["store"] | {"end_of_life_soh": 0.7}}
    )
    assert found.trade_off["first_life_years_high"] == pytest.approx(life.life_years_high, rel=2e-3)
    assert list(found.fronts) == ["central", "high"]
    assert found.break_even_price_per_kwh_low is None
    assert "this plan fails. No store that meets the requirement lasts" in found.caveats[0]
