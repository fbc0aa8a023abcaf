"""Each cycle wears by its own rates and temperature, and by the charge that really flows."""

import numpy as np
import pytest
from scipy.integrate import quad

from cellspan import plan_second_life, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.study import catalogue

CELLS = catalogue.names("cells")
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1}
SLOT_MINUTES = 480


def years(duty, cell, **keys):
    return predict_lifetime(duty, cell=cell, horizon_years=1000, **keys).summary["life_years"]


def slots(cycles):
    """Minutes of SOC and temperature, with one (depth, charge, discharge, °C) in each 8 hours."""
    soc, celsius = [], []
    for depth, charge_c, discharge_c, temperature_c in cycles:
        corners = np.cumsum([0, 60 * depth / charge_c, 30, 60 * depth / discharge_c]).round()
        soc.append(np.interp(range(SLOT_MINUTES), corners, 0.1 + depth * np.array([0, 1, 1, 0])))
        celsius.append(np.full(SLOT_MINUTES, temperature_c))
    duty = simulate_duty(record_from_arrays("soc", np.concatenate(soc), step_s=60))
    return duty, record_from_arrays("temperature", np.concatenate(celsius), step_s=60)


@pytest.mark.parametrize("seed", range(2))
def test_moving_cycles_between_days_changes_no_life(seed):
    rng = np.random.default_rng(seed)
    kinds = [(0.62, 3, 3, 5), (0.37, 0.2, 1.5, 45), (0.71, 1, 0.2, 25)]
    by_day = [kind for kind in kinds for _ in range(3)]
    found = []
    for order in (by_day, kinds * 3, rng.permutation(by_day)):
        duty, weather = slots(order)
        found.append([years(duty, cell, temperature_record=weather) for cell in CELLS])
    np.testing.assert_allclose(found[1:], [found[0]] * 2, rtol=1e-6)


def song_pace(discharge_c, celsius, ampere_hours):
    rate = 0.0032 * np.exp(-(15_162 - 1516 * discharge_c) / (8.3144598 * (celsius + 273.15)))
    return rate ** (1 / 0.824) * ampere_hours


def test_song_on_a_measured_day_of_unlike_cycles_against_its_equation():
    """A faded cell's cycle moves less charge, at a lower current."""
    day = [(0.6, 0.5, 3, 10), (0.6, 1, 0.2, 40), (0.4, 2, 0.2, 25)]
    duty, weather = slots(day)

    def days_per_exposure(exposure):
        soh = 1 - exposure**0.824
        return 1 / sum(song_pace(rate * soh, c, 60 * depth * soh) for depth, _, rate, c in day)

    life = predict_lifetime(duty, cell="song", temperature_record=weather)
    days = quad(days_per_exposure, 0, 0.2 ** (1 / 0.824))[0]
    assert life.summary["life_years"] == pytest.approx(days / 365, rel=2e-3)
    assert "discharge rate is about" in " ".join(life.caveats)


def test_xu_takes_each_cycles_own_temperature():
    duty, weather = slots([(0.6, 1, 1, 5), (0.6, 1, 1, 45), (0.3, 1, 1, 15)])
    cell = {"model": "xu-lmo", "time_rate_per_s": 0}
    stress = sum(
        np.exp(1.04 * (0.1 + depth / 2 - 0.5) + 0.0693 * (c - 25) * 298.15 / (c + 273.15))
        / (1.4e5 * depth**-0.501 - 1.23e5)
        for depth, c in ((0.6, 5), (0.6, 45), (0.3, 15))
    )
    expected = 0.163924 / stress / 365
    assert years(duty, cell, temperature_record=weather) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("celsius", [5, 45])
def test_a_constant_temperature_reaches_the_cycles_too(celsius):
    record = record_from_arrays("power", [-0.3, 0.6, 0], times=[0, 7200, 10_800])
    duty = simulate_duty(record, energy_kwh=1, soc_start=0.2, **LOSSLESS)
    days = 0.2 ** (1 / 0.824) / song_pace(0.6, celsius, 36) * duty.summary["days"]
    found = years(duty, "song", temperature_c=celsius, fade_feedback=False)
    assert found == pytest.approx(days / 365, rel=1e-4)


def test_naumann_takes_the_mean_of_both_rates():
    cycle = {"depth": 0.6, "charge_c": 0.2, "discharge_c": 1.8, "per_day": 1000 / 0.6 / 365}
    life = predict_lifetime(simulate_duty(cycle=cycle), horizon_years=1)
    expected = 0.01 * (0.063 + 0.0971) * 1.0923 * 1000**0.5
    assert life.tables["fade"]["cycling_loss"].iloc[-1] == pytest.approx(expected, rel=1e-4)


THROUGHPUT_ALONE = [
    "song",
    {
        "model": "schmalstieg-nmc",
        "cycle_depth": 0,
        "cycle_voltage_square": 0,
        "cycle_constant": 0.003,
    }
    | {"voltage_slope": 0, "voltage_offset": 0},
]


@pytest.mark.parametrize("service", catalogue.names("services"))
def test_a_model_of_throughput_alone_needs_no_feedback_where_no_limit_is_met(service):
    seconds = np.arange(0, 7200, 10)
    frequency = 50 + 0.3 * np.sin(seconds * np.pi / 900) + 0.1 * np.sin(seconds * np.pi / 100)
    record = record_from_arrays("frequency", frequency, step_s=10)
    # A one-sided service meets a limit unless it is recharged.
    restore = {"restore": {"band": 0}} if service.startswith("fcr-d") else {}
    duty = simulate_duty(
        record, service=service, energy_kwh=1000, power_kw=900, **LOSSLESS, **restore
    )
    for cell in THROUGHPUT_ALONE:
        life = predict_lifetime(duty, cell=cell)
        assert life.summary["life_unserved_share"] == pytest.approx(0, abs=1e-9)
        without = years(duty, cell, fade_feedback=False)
        assert life.summary["life_years"] == pytest.approx(without, rel=0.02 if restore else 1e-3)


def test_a_vehicle_that_drives_the_same_kwh_draws_the_same_ampere_hours():
    car = {"pack_kwh": 60, "km_per_year": 40_000, "kwh_per_100km": 18, "cell": "song"}
    site = {"load_kw": 1, "generation_kw": {"8:00": 3.5, "16:00": 0}}
    found = plan_second_life(
        first_life=car | {"discharge_c": 1.2}, site=site, self_sufficiency=0.7, points=2, band=False
    )
    points = found.tables["points"]
    expected = (1 - points["retire_soh"]) ** (1 / 0.824) / song_pace(1.2, 25, 60 * 120)
    np.testing.assert_allclose(points["first_life_years"], expected, rtol=2e-3)


def test_a_rate_that_only_fade_brings_out_of_range_is_told_from_then():
    record = record_from_arrays("power", [-0.9, 0.9] + [0] * 10, step_s=1800)
    duty = simulate_duty(record, energy_kwh=1, soc_start=0.2, **LOSSLESS)
    life = predict_lifetime(duty)
    (told,) = [caveat for caveat in life.caveats if "tested range" in caveat]
    fade = life.tables["fade"]
    at_years = np.interp(-0.85, -fade["soh"], fade["years"])
    assert told.startswith(
        f"As capacity fades, the duty leaves the cell's tested range by {at_years:.3g}"
    )
    assert "charge rate is about 1.1C" in told
    assert life.summary["extrapolated_from_years"] > 0
    used = predict_lifetime(duty, start_soh=0.85)
    assert used.caveats[0].startswith("The duty is outside")


def test_passing_the_cells_data_is_told_with_the_age():
    life = predict_lifetime(simulate_duty(cycle={"depth": 0.5}))
    assert life.summary["extrapolated"]
    assert life.summary["extrapolated_from_years"] == pytest.approx(2.42)
    assert "It passes the tests' duration at 2.42 years" in " ".join(life.caveats)
    zhao = predict_lifetime(simulate_duty(cycle={"depth": 1}), cell="zhao-nmc", end_of_life_soh=0.6)
    assert f"700 deep cycles at {700 / 365:.3g} years" in " ".join(zhao.caveats)
