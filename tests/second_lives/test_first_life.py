"""A first life's length and energy, against Naumann's law worked by hand."""

import numpy as np
import pytest

import cellspan

HOME = {
    "site": {"load_kw": 1, "generation_kw": [0, 4, 0]},
    "self_sufficiency": 0.6,
    "retire_soh_min": 0.75,
    "retire_soh_max": 0.75,
    "band": False,
    "prices": {"charging_per_kwh": 0.2},
}


def delivered_per_kwh(point):
    return point["first_life_cost"] / 0.2 * 0.9 / point["new_kwh"]


def test_a_vehicles_cycles_deepen_as_its_pack_fades():
    car = {"pack_kwh": 40, "km_per_year": 36_500, "kwh_per_100km": 20, "charge_c": 0.3}
    point = cellspan.plan_second_life(first_life=car, **HOME).tables["points"].iloc[0]
    days, calendar, cycling, soh = 0, 0, 0, 1
    while soh > 0.75:
        depth = 20 / (40 * soh)
        by_soc = 2.8575 * (np.array([0.9 - depth, 0.9]) - 0.5) ** 3 + 0.60225
        calendar += 86_400 * np.mean((1.2571e-5 * by_soc) ** 2)
        by_rate, by_depth = 0.0630 * 0.4 / soh + 0.0971, 4.0253 * (depth - 0.6) ** 3 + 1.0923
        cycling += depth * (0.01 * by_rate * by_depth) ** 2
        days, soh = days + 1, 1 - calendar**0.5 - cycling**0.5
    assert point["first_life_years"] == pytest.approx(days / 365, rel=2e-3)
    assert delivered_per_kwh(point) == pytest.approx(days * 20 / 40, rel=2e-3)


def test_a_lifetimes_cycles_deliver_less_as_the_cell_fades():
    duty = cellspan.simulate_duty(cycle={"depth": 0.7, "per_day": 2})
    life = cellspan.predict_lifetime(duty, end_of_life_soh=0.75)
    point = cellspan.plan_second_life(first_life=life, **HOME).tables["points"].iloc[0]
    mean_soh = 1 - 0.25 * 2 / 3  # as loss goes with the root of time
    efc = 0.7 * 2 * 365 * life.summary["life_years"]
    assert delivered_per_kwh(point) == pytest.approx(efc * mean_soh, rel=1e-3)


CAR = {"pack_kwh": 60, "km_per_year": 20_000, "kwh_per_100km": 18}


@pytest.mark.parametrize(
    ("first_life", "keys", "limit"),
    [
        (CAR | {"max_years": 9}, {}, "first_life.max_years"),
        (CAR | {"max_years": 9}, {"retire_soh_min": 0.7}, "first_life.max_years"),
        (CAR | {"max_years": 9}, {"retire_soh_min": 0.88}, "retire_soh_min"),
        ({"end_of_life_soh": 0.8}, {"retire_soh_min": 0.7}, "lifetime.end_of_life_soh"),
        ({"horizon_years": 2}, {}, "lifetime.horizon_years"),
    ],
)
def test_the_limit_that_is_named_is_the_one_that_binds(first_life, keys, limit):
    if "pack_kwh" not in first_life:
        duty = cellspan.simulate_duty(cycle={"depth": 0.7})
        first_life = cellspan.predict_lifetime(duty, **first_life)
    home = {key: HOME[key] for key in ("site", "self_sufficiency", "band")}
    small = {"store": {"max_kwh": 14}, "points": 2, "lcc_weight": 0}
    found = cellspan.plan_second_life(first_life=first_life, **home, **small, **keys)
    assert found.trade_off["on_bound"] == limit  # the most worn pack is the cheapest to buy
    assert any(limit in note for note in found.notes)


def test_the_packs_of_a_store_are_worth_what_new_batteries_would_cost_it():
    life = cellspan.predict_lifetime(
        cellspan.simulate_duty(cycle={"depth": 0.7}), end_of_life_soh=0.75
    )
    found = cellspan.plan_second_life(first_life={"lifetime": life, "pack_kwh": 4}, **HOME)
    point, annuity = found.trade_off, 0.05 / (1 - 1.05**-10)
    assert point["packs"] * 4 * 0.75 == pytest.approx(point["retired_kwh"])
    at_that_value = point["packs"] * point["pack_value"] * annuity + point["energy_cost_per_year"]
    assert at_that_value == pytest.approx(found.new_store_tac)
    assert point["pack_value"] - point["pack_net_value"] == pytest.approx(0.24 * 300 * 4)
