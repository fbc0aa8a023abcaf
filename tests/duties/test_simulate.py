import numpy as np
import pytest

import cellspan
from cellspan import InputError, count_duty, record_from_arrays, simulate_duty

LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1}
RESERVE = {"service": "fcr-n", "energy_kwh": 2000, "power_kw": 1000, "soc_start": 0.5}


def plain_simulation(
    asked_kw, step_h, energy_kwh, power_kw, charge_efficiency, discharge_efficiency
):
    """SOC after each step and the energy refused, between SOC 0.1 and 0.9."""
    socs, refused_kwh = [0.5], 0
    for asked in asked_kw:
        most_out = (socs[-1] - 0.1) * energy_kwh * discharge_efficiency / step_h
        most_in = (0.9 - socs[-1]) * energy_kwh / charge_efficiency / step_h
        served = min(max(asked, -power_kw, -most_in), power_kw, most_out)
        stored = served / discharge_efficiency if served > 0 else served * charge_efficiency
        socs.append(socs[-1] - stored * step_h / energy_kwh)
        refused_kwh += abs(asked - served) * step_h
    return np.array(socs), refused_kwh


@pytest.mark.parametrize("seed", range(3))
def test_against_a_plain_simulation(seed):
    asked_kw = np.repeat(np.random.default_rng(seed).normal(0, 60, 7_000), 10)  # over one block
    socs, refused_kwh = plain_simulation(asked_kw, 1 / 60, 100, 90, 0.97, 0.85)
    record = record_from_arrays("power", asked_kw, step_s=60)
    losses = {"charge_efficiency": 0.97, "discharge_efficiency": 0.85}
    found = simulate_duty(record, energy_kwh=100, power_kw=90, **losses).summary
    assert found["efc"] == pytest.approx(np.abs(np.diff(socs)).sum() / 2)
    assert found["unserved_kwh"] == pytest.approx(refused_kwh)
    assert found["cycles"] == cellspan.count_cycles(socs.round(12))["count"].sum()


@pytest.mark.parametrize(
    ("battery", "efc", "unserved_share"), [(LOSSLESS, 19.05, 0.138), ({}, 17.91, 0.188)]
)
def test_reference_figures_on_the_statnett_record(statnett, battery, efc, unserved_share):
    duty = simulate_duty(statnett, **RESERVE, **battery)
    expected = {"efc": efc, "cycles": 4488.5, "unserved_share": unserved_share}
    expected["shallow_per_10000_s"] = 48.2
    assert {key: duty.summary[key] for key in expected} == pytest.approx(expected, rel=0.005)
    assert "2.9 % of a year" in duty.caveats[0]


@pytest.mark.parametrize(
    ("service", "shares"),
    [
        ("fcr-n", {-0.3: 1, -0.05: 0.5, 0: 0, 0.1: -1}),
        ("fcr-d-up", {-0.5: 1, -0.3: 0.5, -0.1: 0, 0.4: 0}),
        ("fcr-d-down", {-0.4: 0, 0.1: 0, 0.3: -0.5, 0.6: -1}),
        ("fcr-ce", {-0.2: 1, -0.1: 0.5, 0.005: 0, 0.3: -1}),
        ("dynamic-containment", {-0.5: 1, -0.2: 0.05, 0.015: 0, 0.35: -0.525}),
        ("dynamic-moderation", {-0.2: 1, -0.1: 0.05, 0.01: 0}),
        ("dynamic-regulation", {-0.2: 1, -0.015: 0, 0.1075: -0.5}),
        ({"deviation_hz": [-1, 1], "power_share": [1, -1]}, {-0.25: 0.25, 2: -1}),
    ],
)
@pytest.mark.parametrize("nominal_hz", [50, 60])
def test_service_curves(service, shares, nominal_hz):
    for deviation_hz, share in shares.items():
        record = record_from_arrays("frequency", [nominal_hz + deviation_hz] * 2, step_s=1800)
        found = simulate_duty(record, service=service, energy_kwh=100, power_kw=1).summary
        assert found["discharged_kwh"] - found["charged_kwh"] == pytest.approx(share, abs=1e-9)


def test_restoration_serves_a_one_sided_signal_and_reports_its_energy():
    record = record_from_arrays("signal", np.full(2_880, 0.1), step_s=60)
    battery = {"energy_kwh": 100, "power_kw": 100, **LOSSLESS}
    assert simulate_duty(record, **battery).summary["unserved_share"] == pytest.approx(430 / 480)
    steered = simulate_duty(record, restore=True, **battery)
    drawn_from_store_kwh = 100 * (0.5 - steered.soc_end)
    assert steered.summary["unserved_share"] == pytest.approx(0, abs=1e-12)
    assert steered.summary["restore_in_kwh"] == pytest.approx(480 - drawn_from_store_kwh)


def test_self_consumption_and_peak_shaving():
    site = record_from_arrays("site", ([1, 1, 5, 1], [4, 0, 0, 0]), step_s=3600)
    home = simulate_duty(site, energy_kwh=2, soc_start=0, **LOSSLESS).summary
    assert (home["import_kwh"], home["export_kwh"]) == pytest.approx((5, 1))
    keys = {"service": "peak-shaving", "import_limit_kw": 2, "energy_kwh": 4, **LOSSLESS}
    shaved = simulate_duty(site, **keys).summary
    assert (shaved["peak_import_kw"], shaved["unserved_share"]) == pytest.approx((2, 0))


def test_a_skipped_gap_is_neither_time_nor_a_cycle():
    hours = np.array([0, 1, 2, 100, 101, 102])
    record = record_from_arrays("soc", [0.9, 0.8, 0.7, 0.2, 0.3, 0.4], times=3600 * hours)
    found = simulate_duty(record).summary
    assert (found["days"], found["efc"]) == pytest.approx((0.25, 0.2))


def test_histograms_keep_throughput_rates_and_time():
    day = np.concatenate(
        [np.linspace(0.2, 0.8, 37)[:-1], np.linspace(0.8, 0.2, 145), [0.2] * 1_259]
    )
    tables = count_duty(simulate_duty(record_from_arrays("soc", np.tile(day, 3), step_s=60))).tables
    (cycle,) = tables["cycles"].to_dict("records")
    expected = {"depth": 0.6, "mean_soc": 0.5, "charge_c": 1, "discharge_c": 0.25, "count": 3}
    assert {key: cycle[key] for key in expected} == pytest.approx(expected)
    dwell = tables["dwell"]
    assert (dwell["days"].sum(), dwell["days"] @ dwell["soc"]) == pytest.approx((3, 3 * day.mean()))


def test_a_key_that_would_do_nothing_is_refused():
    with pytest.raises(InputError, match=r"power_kw: would have no effect on a soc record"):
        simulate_duty(record_from_arrays("soc", [0.2, 0.4], step_s=1), power_kw=5)


@pytest.mark.parametrize(
    ("kind", "values", "keys"),
    [("frequency", [49.95, 50.2], {"service": "fcr-n"}), ("signal", [0.5, -1], {})],
)
def test_the_reserve_sets_the_request_and_the_power_its_limit(kind, values, keys):
    record = record_from_arrays(kind, values, step_s=3600)
    found = simulate_duty(record, energy_kwh=1000, power_kw=100, reserve_kw=120, **keys).summary
    flows = [found[key] for key in ("asked_kwh", "discharged_kwh", "charged_kwh", "unserved_kwh")]
    assert flows == pytest.approx([180, 60, 100, 20])


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"power_kw": 1}, "at a power of 1 kW, its 2,000 kWh would last 83 days"),
        ({"reserve_kw": 1}, "Check `reserve_kw`"),
        ({"energy_kwh": 2}, "2 kWh would last 7.2 seconds"),
        ({"power_kw": 100, "reserve_kw": 1000}, "far above the 100 kW"),
    ],
)
def test_a_slip_of_units_is_told(keys, told):
    record = record_from_arrays("frequency", [49.95, 50.05], step_s=1)
    assert told in simulate_duty(record, **RESERVE | keys).caveats[0]
    assert "1 MW" not in " ".join(simulate_duty(record, **RESERVE).caveats)
