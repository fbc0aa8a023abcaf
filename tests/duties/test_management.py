"""Each operator's rule: against its plain version, on steps of frequency, and as it repeats."""

import numpy as np
import pandas as pd
import pytest

import cellspan
from cellspan import InputError, count_duty, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.battery.profile import Signals
from cellspan.duties.plant import profile_for, simulations_of
from cellspan.duties.rules import Rule, figures_of
from cellspan.duties.settings import DutySettings
from cellspan.study import catalogue
from duties.plain_rules import EFFICIENCY, RULES, Store

SIZES = {  # energy, power, and how far frequency strays in a test that reaches every limit
    "fcr-n": (2500, 1340, 0.1),
    "fcr-d-up": (600, 1000, 0.3),
    "fcr-d-down": (600, 1000, 0.3),
    "fcr-ce": (1100, 1250, 0.12),
    "dynamic-containment": (900, 1100, 0.3),
    "dynamic-moderation": (1700, 1200, 0.15),
    "dynamic-regulation": (3200, 1400, 0.15),
}
LOSSLESS = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_min": 0, "soc_max": 1}


def managed(service, **keys):
    energy_kwh, power_kw, _ = SIZES[service]
    size = {"energy_kwh": energy_kwh, "power_kw": power_kw, "reserve_kw": 1000}
    return {"service": service, **size, "management": "operator"} | keys


def wandering_hz(service, samples, hold, seed=0):
    """Long excursions each way with calm between them, and noise on top."""
    rng = np.random.default_rng(seed)
    levels = np.resize([-1, -1.3, 0, 0.1, 1.3, 1, 1.2, -0.1, 0, -0.6], -(-samples // hold))
    deviation = np.repeat(levels, hold)[:samples] + rng.normal(0, 0.15, samples)
    return (50 + SIZES[service][2] * deviation).clip(49.5, 50.5).round(3)


def run(frequency_hz, keys, step_s=1.0, block=10**9, **record_keys):
    """SOC, and the power for the service and for management, in each step."""
    record = record_from_arrays("frequency", frequency_hz, **record_keys or {"step_s": step_s})
    duty = DutySettings(record="grid", **keys)
    (simulation,) = simulations_of(duty, record)
    steps = []
    for signals in profile_for(duty, record, "testing").blocks():
        for start in range(0, len(signals.duration_s), block):
            part = slice(start, start + block)
            cut = Signals(
                signals.duration_s[part], {"frequency_hz": signals.series["frequency_hz"][part]}
            )
            steps.append(simulation.advance(simulation.controller.request(cut)))
    return np.hstack(steps)


@pytest.mark.parametrize("service", SIZES)
def test_a_controller_equals_its_plain_version_at_any_block_size(service):
    frequency_hz, keys = wandering_hz(service, 40_000, 3_700), managed(service, soc_start=0.47)
    store = Store(keys["energy_kwh"], keys["power_kw"], 0.47)
    RULES[service](service, frequency_hz, store)
    soc, served_kw, managing_kw = whole = run(frequency_hz, keys)
    assert soc == pytest.approx(store.socs, abs=1e-8)
    assert served_kw + managing_kw == pytest.approx(store.grid_kw, abs=1e-3)
    for block in (7, 299, 4_096):
        assert np.array_equal(run(frequency_hz, keys, block=block), whole)
    assert np.array_equal(run(frequency_hz[:8_000], keys, block=1), whole[:, :8_000])

    duty = simulate_duty(record_from_arrays("frequency", frequency_hz, step_s=1), **keys)
    energy, grid_kw = duty.energy, np.array(store.grid_kw)
    assert min(energy.unserved_kwh, energy.restored_kwh) > 20  # so the case is a hard one
    out_kwh, in_kwh = grid_kw.clip(min=0).sum() / 3600, -grid_kw.clip(max=0).sum() / 3600
    lost_kwh = out_kwh * (1 / EFFICIENCY - 1) + in_kwh * (1 - EFFICIENCY)
    assert (energy.net_drawn_kwh, duty.losses_kwh) == pytest.approx((in_kwh - out_kwh, lost_kwh))
    served_kwh = energy.discharged_kwh + energy.charged_kwh
    assert served_kwh + energy.unserved_kwh == pytest.approx(energy.asked_kwh)
    assert duty.unserved["unserved_so_far_kwh"].diff().min() > -1e-6


@pytest.mark.parametrize("service", ["fcr-n", "fcr-d-up", "fcr-ce", "dynamic-regulation"])
def test_the_step_of_a_record_hardly_matters(service):
    hourly_hz = wandering_hz(service, 10, 1)

    def totals(per_hour):
        record = record_from_arrays("frequency", hourly_hz.repeat(per_hour), step_s=3600 / per_hour)
        duty = simulate_duty(record, **managed(service))
        return duty.efc, duty.energy.restored_kwh, duty.energy.discharged_kwh

    for per_hour in (1, 500, 36_000):
        assert totals(per_hour) == pytest.approx(totals(3_600), rel=0.02)


def seconds_when(condition):
    return np.flatnonzero(condition)[[0, -1]].tolist()


@pytest.mark.parametrize("way", [1, -1])
def test_nordic_normal_management_on_a_step(way):
    """2,000 kWh at half: 500 kW leave 30 minutes after an hour. Then frequency is nominal."""
    frequency_hz = np.repeat([50 - way * 0.05, 50], [3_602, 8_000])
    soc, _, managing_kw = run(frequency_hz, managed("fcr-n", energy_kwh=2000, **LOSSLESS))
    left_min = 120 * (soc if way > 0 else 1 - soc)
    first, last = seconds_when(managing_kw != 0)
    at_full, last_at_full = seconds_when(np.isclose(managing_kw, -way * 340))
    assert first == pytest.approx(3_600, abs=1)
    assert (at_full - first, last - last_at_full) == (299, 299)
    assert left_min[last_at_full] < 57.5 <= left_min[last_at_full + 1]


def test_nordic_alert_management_on_a_step():
    """At 49.9 Hz, normal management may not act. Five minutes are left after 55."""
    keys = managed("fcr-n", energy_kwh=2000, **LOSSLESS)
    soc, served_kw, managing_kw = run(np.repeat([49.9, 49.99], [4_000, 3_000]), keys)
    assert not managing_kw[:4_000].any()
    fading = np.interp(np.arange(4_000), [3_299.5, 3_599.5], [1000, 0])
    assert served_kw[:4_000] == pytest.approx(fading, abs=2)
    assert 120 * soc[4_000] == pytest.approx(2.5, abs=0.02)
    back, _ = seconds_when(served_kw[4_400:] > 1e-6)
    assert 120 * soc[4_400 + back - 1] < 10 <= 120 * soc[4_400 + back]
    assert served_kw[4_400 + back + 298] < served_kw[4_400 + back + 299] == pytest.approx(100)


@pytest.mark.parametrize(("service", "hz"), [("fcr-d-up", 49.5), ("fcr-d-down", 50.5)])
def test_the_smallest_fcr_d_store_starts_ready_and_recovers_within_two_hours(service, hz):
    keys = managed(service, energy_kwh=1000 / 3 / 0.8)
    soc, _, managing_kw = run(np.repeat([hz, 50], [1_500, 7_200]), keys)
    assert soc[0] == soc[-1] == (0.9 if service == "fcr-d-up" else 0.1)
    assert abs(soc[1_500] - soc[0]) > 0.65
    assert abs(managing_kw[2_000]) == pytest.approx(200)


def test_a_continental_trade_is_a_quarter_hour_of_the_clock_with_its_notice():
    """From 00:05, 500 kW leave 375 kWh at 00:20. That is seen at 00:30, and mended from 01:00."""
    times = pd.date_range("2025-03-03 00:05", periods=9_000, freq="s")
    rule = {"over_delivery_share": 0}
    keys = managed("fcr-ce", energy_kwh=1000, management=rule, **LOSSLESS)
    _, _, managing_kw = run(np.repeat([49.9, 50], [910, 8_090]), keys, times=times)
    assert seconds_when(managing_kw != 0) == [55 * 60, 70 * 60 - 1]
    assert set(managing_kw) == {0, -250}


@pytest.mark.parametrize(
    ("soc", "hz", "served_kw", "free_kw"),
    [
        *((0.6, 49.9, 500, 100), (0.4, 49.9, 500, 0), (0.4, 50.3, -1000, -200)),
        *((0.6, 49.99, 0, 50), (0.4, 49.99, 0, 0), (0.4, 50.004, 0, -20), (0.4, 49.989, 55, 0)),
    ],
)
def test_continental_freedoms_are_used_only_where_they_help(soc, hz, served_kw, free_kw):
    steps = run([hz, hz], managed("fcr-ce", soc_start=soc))
    assert steps[1:, 0] == pytest.approx([served_kw, free_kw])


@pytest.mark.parametrize(
    ("service", "volume_kwh", "most_kw"),
    [
        ("dynamic-containment", 250, 100),
        ("dynamic-moderation", 500, 200),
        ("dynamic-regulation", 1000, 400),
    ],
)
def test_a_british_baseline_brings_back_a_fifth_of_the_volume_a_period(
    service, volume_kwh, most_kw
):
    """It delivers 30 % of its volume in the first period, and has no margin."""
    keys = managed(service, energy_kwh=2 * volume_kwh, management={"margin_min": 0}, **LOSSLESS)
    delivering_s = round(0.3 * volume_kwh * 3.6)
    frequency_hz = np.repeat([49.5, 50], [delivering_s, 7 * 1_800 - delivering_s])
    soc, _, managing_kw = run(frequency_hz, keys)
    baselines_kw = np.repeat([0, 0, 0, -most_kw, -most_kw / 2, 0, 0], 1_800)
    assert managing_kw == pytest.approx(baselines_kw)
    assert soc[5 * 1_800] == pytest.approx(0.5)


@pytest.mark.parametrize("service", SIZES)
def test_a_managed_record_gives_the_life_of_itself_laid_end_to_end(service):
    """Its length is no whole number of periods, so the clock is part of the memory."""
    values = 50 + 0.6 * (wandering_hz(service, 2_003, 170, seed=1) - 50)
    once, early, late = (
        simulate_duty(
            record_from_arrays("frequency", np.tile(values, times), step_s=10), **managed(service)
        )
        for times in (1, 60, 260)
    )
    lives = [predict_lifetime(duty, feedback_step=0.2).life_years for duty in (once, early)]
    assert lives[0] == pytest.approx(lives[1], rel=0.01)
    # The last 200 passes by the duty's own totals, which know of no steady state.
    assert count_duty(once).efc == pytest.approx((late.efc - early.efc) / 200, rel=0.01)


@pytest.mark.parametrize("service", ["fcr-n", "fcr-ce", "dynamic-regulation"])
def test_a_long_managed_record_settles_by_its_last_days(service):
    day = 50 + 0.5 * (wandering_hz(service, 43_200, 1_900) - 50)
    once, often = (
        count_duty(
            simulate_duty(record_from_arrays("frequency", series, step_s=2), **managed(service))
        )
        for series in (day, np.tile(day, 30))
    )
    assert often.efc == pytest.approx(30 * once.efc, rel=0.005)


@pytest.mark.parametrize("days", [1, 120])
@pytest.mark.parametrize(("service", "way"), [("fcr-d-up", -1), ("fcr-d-down", 1)])
def test_a_slow_drift_ends_where_the_rule_holds_it(service, way, days):
    """It would take over ten years to drift to the 20 minutes that FCR-D keeps."""
    record = record_from_arrays("frequency", ([50 + way * 0.11] + [50] * 8_639) * days, step_s=10)
    dwell = count_duty(simulate_duty(record, **managed(service, energy_kwh=1000))).dwell
    mean_soc = np.average(dwell["soc"], weights=dwell["days"])
    assert mean_soc == pytest.approx(0.5 + way * (0.4 - 1 / 3), abs=0.02)


def test_the_prototypes_figures_on_the_statnett_record(statnett):
    duty = simulate_duty(statnett, **managed("fcr-n"))
    assert duty.qualifies
    assert duty.unserved_share == pytest.approx(0.019, abs=0.005)
    assert duty.efc_per_year == pytest.approx(610, rel=0.03)


def test_the_prototypes_figures_on_the_german_record(shared_data):
    path = shared_data / "frequency" / "netztransparenz_2025-03-03_to_09_rewritten.csv.gz"
    record = cellspan.read_record(path, kind="frequency")
    duty = simulate_duty(record, **managed("fcr-ce", energy_kwh=2000))
    assert duty.qualifies
    assert duty.unserved_share == pytest.approx(0, abs=1e-12)
    assert duty.efc_per_year == pytest.approx(229, rel=0.1)


NOMINAL = record_from_arrays("frequency", [50, 50], step_s=1)


@pytest.mark.parametrize(
    ("service", "charge_kw", "discharge_kw", "usable_kwh"),
    [
        *(("fcr-n", 1340, 1340, 2000), ("fcr-ce", 1250, 1250, 500)),
        *(("fcr-d-up", 200, 1000, 1000 / 3), ("fcr-d-down", 1000, 200, 1000 / 3)),
        ("dynamic-containment", 1100, 1100, 500),
        *(("dynamic-moderation", 1200, 1200, 1000), ("dynamic-regulation", 1400, 1400, 2000)),
    ],
)
def test_the_least_battery_qualifies_and_any_less_is_told(
    service, charge_kw, discharge_kw, usable_kwh
):
    least = {
        "charge_power_kw": charge_kw,
        "discharge_power_kw": discharge_kw,
        "energy_kwh": usable_kwh / 0.8,
    }

    def duty(**keys):
        return simulate_duty(NOMINAL, service=service, reserve_kw=1000, **least | keys)

    assert (duty().qualifies, duty().qualifies_to_soh) == (True, 1)
    assert duty(energy_kwh=usable_kwh / 0.64).qualifies_to_soh == pytest.approx(0.8)
    for key, words in zip(least, (" charge power", "discharge power", "kWh usable"), strict=True):
        short = duty(**{key: 0.999 * least[key]})
        assert short.summary["qualifies"] is False
        assert words in short.caveats[-1]
        assert len(short.findings[-1].figures["lacking"]) == 1


def test_what_is_lacking_is_worded_and_a_long_lasting_nordic_store_needs_no_spare_power():
    short = simulate_duty(NOMINAL, service="fcr-n", energy_kwh=2000, power_kw=1000)
    assert "1,340 kW of discharge power, and has 1,000" in short.caveats[-1]
    assert "2,000 kWh usable, which takes `energy_kwh: 2500`, and has 1,600" in short.caveats[-1]
    large = simulate_duty(NOMINAL, service="fcr-n", energy_kwh=6250, power_kw=1000)
    assert large.qualifies_to_soh == pytest.approx(0.8)
    assert not simulate_duty(
        NOMINAL, **managed("fcr-ce", management={"endurance_min": 30})
    ).qualifies
    assert simulate_duty(cycle={"depth": 0.5}).qualifies is None


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ({"restore": True}, "management and restore both steer SOC"),
        ({"service": {"deviation_hz": [-1, 1], "power_share": [1, -1]}}, "no operator's rule"),
        ({"management": {"notice_min": 15}}, "notice_min: is no part of the rule for fcr-n"),
        ({"management": {"normal_start_min": 58}}, "normal_stop_min: 57.5 is below"),
        ({"management": {"mean_sec": 1}}, "Did you mean mean_s"),
        ({"management": True}, "'operator'"),
    ],
)
def test_a_management_that_cannot_be_is_refused(keys, told):
    with pytest.raises(InputError, match=told):
        simulate_duty(NOMINAL, **managed("fcr-n") | keys)


def test_every_figure_is_a_setting_and_says_how_sure_it_is():
    for service in catalogue.names("services"):
        assert Rule(**figures_of(service))
        for figure in catalogue.read("services", service)["rule"]["figures"].values():
            assert figure["sure"] == "read" or figure["source"]
