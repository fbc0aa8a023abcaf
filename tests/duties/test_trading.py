"""Duties that go by price: against an integer programme, real years, and what can be known."""

import numpy as np
import pandas as pd
import pytest

from cellspan import InputError, count_duty, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.duties.plant import profile_of, simulations_of
from cellspan.duties.settings import DutySettings
from cellspan.duties.tariff import tariff_of
from duties.integer_programme import least_cost

PLANT = {"service": "arbitrage", "energy_kwh": 2000, "power_kw": 1000}


def stamps(count, start="2024-03-29", minutes=60):
    return pd.date_range(start, periods=count, freq=f"{minutes}min", tz="Europe/Berlin")


def prices(per_kwh, times):
    return record_from_arrays("price", 1000 * np.asarray(per_kwh), times=times)


def wavy_per_kwh(days, seed=0):
    hour = np.arange(24 * days)
    noise = np.random.default_rng(seed).normal(0, 0.04, len(hour))
    return 0.06 + 0.05 * np.sin(hour * np.pi / 6) + noise


def steps_of(duty):
    """Through the battery's loop: SOC at each step's end, and the power at the grid."""
    settings, record = DutySettings(**duty.settings), duty.inputs["record"]
    (simulation,) = simulations_of(settings, record, tariff=tariff_of(settings, duty.inputs))
    (signals,) = profile_of(record, "testing").blocks()
    soc, served_kw, restored_kw = simulation.advance(simulation.controller.request(signals))
    return np.append(soc[1:], simulation.state.soc), served_kw + restored_kw


def steering_cost(duty, keys, hours):
    soc, power_kw = steps_of(duty)
    delivered_kwh = (power_kw + keys["standby_kw"]).clip(min=0) @ hours
    held_kwh_h = (soc - keys["soc_start"]) @ hours * keys["energy_kwh"]
    assert soc[-1] == pytest.approx(keys["soc_start"], abs=1e-7)
    wear, resting = keys["wear_cost_per_mwh"], keys["resting_cost_per_mwh_h"]
    return (wear * delivered_kwh + resting * held_kwh_h) / 1000


def random_case(seed, count=20):
    random = np.random.default_rng(seed)
    minutes = random.choice([15, 60, 180])
    keys = {
        "foresight": "perfect",
        "energy_kwh": random.uniform(5, 30),
        "charge_power_kw": random.uniform(2, 12),
        "discharge_power_kw": random.uniform(2, 12),
        "charge_efficiency": random.uniform(0.7, 1),
        "discharge_efficiency": random.uniform(0.7, 1),
        "soc_start": random.choice([0.1, 0.37, 0.9]),
        "standby_kw": random.choice([0, 0.15]),
        "wear_cost_per_mwh": random.choice([0, 15]),
        "resting_cost_per_mwh_h": random.choice([0, 2]),
    }
    return random, stamps(count, minutes=minutes), np.full(count, minutes / 60), keys


@pytest.mark.parametrize("seed", range(16))
def test_arbitrage_equals_an_integer_programme(seed):
    random, times, hours, keys = random_case(seed)
    sell, fee = random.normal(0, 0.1, len(times)).round(2), random.choice([0, 0.01, -0.01])
    given = {"service": "arbitrage", "prices": {"import_fee_per_kwh": fee}}
    duty = simulate_duty(prices(sell, times), **given, **keys)
    best = least_cost(times, hours, sell + fee, sell, keys)
    assert steering_cost(duty, keys, hours) - duty.revenue == pytest.approx(best, abs=1e-6)


def site_case(seed, lowest_price):
    random, times, hours, keys = random_case(seed)
    load, generation = random.uniform(0, 6, 20), random.uniform(-6, 12, 20).clip(min=0)
    buy = random.uniform(lowest_price, 0.4, 20)
    sell = random.uniform(lowest_price, 0.2, 20) if lowest_price < 0 else buy / 3
    if seed % 2:
        keys["export_limit_kw"] = random.choice([0, 2.5])
    return times, hours, buy, sell, keys, load, generation


def least_bill(times, hours, buy, sell, keys, load, generation, **more_prices):
    site = record_from_arrays("site", (load, generation), times=times)
    tariff = {"import_per_kwh": prices(buy, times), "export_per_kwh": prices(sell, times)}
    duty = simulate_duty(site, service="least-bill", prices=tariff | more_prices, **keys)
    return duty.bills.bill + steering_cost(duty, keys, hours)


@pytest.mark.parametrize("seed", range(100, 116))
def test_least_bill_equals_an_integer_programme(seed):
    case = site_case(seed, lowest_price=-0.2)
    assert least_bill(*case) == pytest.approx(least_cost(*case), abs=1e-6)


@pytest.mark.parametrize("seed", range(200, 209))
def test_caps_and_the_peak_charge_equal_an_integer_programme(seed):
    times, hours, buy, sell, keys, load, generation = site_case(seed, lowest_price=0.05)
    caps = [{"max_cycles_per_day": 0.4}, {"max_cycles_per_year": 120}]
    keys |= [*caps, caps[0] | caps[1]][seed % 3]
    case = times - pd.Timedelta(days=20), hours, buy, sell, keys, load, generation
    per_month = 20 * (seed % 4 < 2)
    best = least_cost(*case, peak_per_kw=per_month * hours.sum() / (31 * 24))
    assert least_bill(*case, peak_per_kw_month=per_month) == pytest.approx(best, abs=1e-5)


@pytest.mark.parametrize(
    "cap", [{}, {"max_cycles_per_day": 0.9}, {"max_cycles_per_year": 250}], ids=str
)
@pytest.mark.parametrize(
    ("foresight", "known_from"), [("day-ahead", "2024-04-08 13:00"), ("past-days", "2024-04-10")]
)
def test_a_price_moves_nothing_before_it_is_known(foresight, known_from, cap):
    times, per_kwh = stamps(24 * 16), wavy_per_kwh(16)
    changed = np.where(times >= "2024-04-09", 9 - 30 * per_kwh, per_kwh)
    keys = PLANT | cap | {"foresight": foresight, "energy_kwh": 12_000}
    one, other = (steps_of(simulate_duty(prices(p, times), **keys))[1] for p in (per_kwh, changed))
    before = times < known_from
    assert np.array_equal(one[before], other[before])
    assert not np.allclose(one[~before][:11], other[~before][:11])


@pytest.mark.parametrize("foresight", ["perfect", "day-ahead", "past-days"])
@pytest.mark.parametrize("wear", [0, [0, 2, 5, 9]], ids=str)
def test_caps_hold_by_the_local_day_and_over_the_record(foresight, wear):
    times = stamps(24 * 10)
    keys = PLANT | {"foresight": foresight, "wear_cost_per_mwh": wear}

    def taken_by_day(**cap):
        soc, _ = steps_of(simulate_duty(prices(wavy_per_kwh(10), times), **keys, **cap))
        assert soc[-1] == pytest.approx(0.5)
        return pd.Series(-np.diff(soc, prepend=0.5).clip(max=0)).groupby(times.date).sum()

    assert taken_by_day(max_cycles_per_day=0.7).max() == pytest.approx(0.7)
    assert 4.5 < taken_by_day(max_cycles_per_year=182.5).sum() <= 5 + 1e-6


def test_a_deeper_layer_trades_only_for_a_wider_spread():
    keys = PLANT | {"round_trip_efficiency": 1, "soc_start": 0.1, "power_kw": 2000}
    record = prices([0, 0.015, 0, 0.025, 0, 0.1], stamps(6))
    soc, _ = steps_of(simulate_duty(record, wear_cost_per_mwh=[10, 20, 30, 30], **keys))
    assert np.diff(soc)[::2] == pytest.approx([-0.2, -0.4, -0.8])


def test_a_plan_does_not_sell_what_it_must_buy_back_dearer():
    record = prices(wavy_per_kwh(5), stamps(24 * 5))
    assert simulate_duty(record, prices={"import_fee_per_kwh": 0.5}, **PLANT).revenue == 0


def test_each_foresight_is_reported_as_it_would_earn():
    record = prices(wavy_per_kwh(20), stamps(24 * 20))
    table = simulate_duty(record, **PLANT).foresights
    own = [simulate_duty(record, foresight=one, **PLANT).revenue for one in table["foresight"]]
    assert table["revenue"].tolist() == pytest.approx(own)
    assert own[0] >= own[1] - 1e-6 > own[2] > 0


def test_a_faded_battery_trades_as_a_smaller_one():
    record = prices(wavy_per_kwh(20), stamps(24 * 20))
    duty = simulate_duty(record, standby_kw=5, **PLANT)
    life = predict_lifetime(duty, heating={"rise_c_at_1c": 8})
    levels = life.inputs["cycles"].levels.set_index("soh")
    smaller = simulate_duty(record, standby_kw=5, **PLANT | {"energy_kwh": 1600})
    assert levels["revenue"][[1, 0.8]].tolist() == pytest.approx([duty.revenue, smaller.revenue])
    assert levels["delivered_kwh"][0.8] == pytest.approx(smaller.energy.discharged_kwh)
    assert count_duty(duty).efc == pytest.approx(duty.efc)
    assert duty.unserved_share == 0
    assert life.life_years < predict_lifetime(duty).life_years


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"efficiency_curve": {"load_share": [0, 1], "efficiency": [0.8, 0.9]}}, "round_trip"),
        ({"restore": True}, "restore: would have no effect"),
        ({"service": "fcr-n"}, "Choose from: arbitrage"),
        ({"wear_cost_per_mwh": [20, 10]}, "falls with depth"),
        ({"prices": {"peak_per_kw_month": 9}}, "peak_per_kw_month: would have no effect"),
    ],
)
def test_what_cannot_be_planned_is_refused(keys, cure):
    with pytest.raises(InputError, match=cure):
        simulate_duty(prices([0.1, 0.2, 0.1], stamps(3)), **PLANT | keys)


def test_a_plan_that_runs_out_of_rows_is_made_again_with_more(monkeypatch):
    record = prices(wavy_per_kwh(5), stamps(120))
    expected = simulate_duty(record, **PLANT).revenue
    monkeypatch.setattr("cellspan.dispatch.exact.ROWS_PER_STEP", 0)
    monkeypatch.setattr("cellspan.dispatch.exact.SPARE_ROWS", 4)
    assert simulate_duty(record, **PLANT).revenue == expected > 0
