"""A record that repeats is in its steady state, however it drifts."""

import numpy as np
import pytest

import cellspan
from cellspan import count_duty, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.study import catalogue

BATTERY = {"energy_kwh": 2000, "charge_efficiency": 0.97, "discharge_efficiency": 0.9}
RESERVE = {"energy_kwh": 2000, "power_kw": 1000}
STEP_S, SAMPLES = 120, 720
DUTIES = {
    **{name: ("frequency", {"service": name}) for name in catalogue.names("services")},
    "signal": ("signal", {"reserve_kw": 600}),
    "power": ("power", {}),
    "self-consumption": ("site", {}),
    "peak-shaving": ("site", {"service": "peak-shaving", "import_limit_kw": 150}),
}
CASES = [(name, False) for name in DUTIES] + [
    (name, True) for name, (kind, _) in DUTIES.items() if kind != "site"
]


def drifting(kind, seed):
    """A day that does not balance, by a different amount and sign for each seed."""
    rng = np.random.default_rng(seed)
    noise = np.convolve(rng.normal(size=SAMPLES + 9), np.ones(10) / 10**0.5, "valid")
    noise += rng.uniform(-0.15, 0.15) - noise.mean()
    if kind == "site":
        return np.array([(200 * noise).clip(min=0), (-200 * noise).clip(min=0)]) + 100
    return {"frequency": 50 + 0.08 * noise, "signal": np.tanh(noise / 3), "power": 300 * noise}[
        kind
    ]


def lives(duty, cells=None, **keys):
    keys = {"horizon_years": 1000, "end_of_life_soh": 0.9} | keys
    found = [
        predict_lifetime(duty, cell=cell, **keys) for cell in cells or catalogue.names("cells")
    ]
    return [life.tables["fade"]["years"].iloc[-1] for life in found]


@pytest.mark.parametrize(("name", "restore"), CASES)
def test_a_record_gives_the_life_of_itself_laid_end_to_end(name, restore):
    kind, keys = DUTIES[name]
    values = drifting(kind, seed=list(DUTIES).index(name))
    keys = keys | BATTERY | {"power_kw": 1000} | ({"restore": True} if restore else {})
    once, often = (
        simulate_duty(record_from_arrays(kind, np.tile(values, times), step_s=STEP_S), **keys)
        for times in (1, 37)
    )
    assert lives(once) == pytest.approx(lives(often), rel=0.02)


@pytest.mark.parametrize("restore", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_steady_state_is_where_many_first_passes_lead(seed, restore):
    """The last 300 of 600 days, by the duty's own totals, which know of no steady state."""
    values, keys = drifting("power", seed) / 5, BATTERY | {"restore": restore}
    once, early, late = (
        simulate_duty(record_from_arrays("power", np.tile(values, days), step_s=STEP_S), **keys)
        for days in (1, 300, 600)
    )
    steady = count_duty(once)
    found = [steady.summary["efc"], steady.tables["levels"]["unserved_kwh"][0]]
    expected = [(late.summary[key] - early.summary[key]) / 300 for key in ("efc", "unserved_kwh")]
    assert found == pytest.approx(expected, rel=0.005, abs=1e-6)


@pytest.mark.parametrize("hours", [2, 5])
def test_a_restoring_battery_whose_rhythm_spans_many_passes(hours):
    values, keys = drifting("power", 4)[: 30 * hours] / 10 + 15, BATTERY | {"restore": True}
    once, early, late = (
        simulate_duty(record_from_arrays("power", np.tile(values, passes), step_s=STEP_S), **keys)
        for passes in (1, 500, 4500)
    )
    expected = (late.efc - early.efc) / 4000
    assert count_duty(once).summary["efc"] == pytest.approx(expected, rel=0.01)


def test_a_long_record_settles_by_its_last_days_as_a_short_one_does_by_its_drift():
    values = np.repeat(drifting("power", 1), 24)
    once, often = (
        count_duty(simulate_duty(record_from_arrays("power", series, step_s=5), **BATTERY))
        for series in (values, np.tile(values, 60))
    )
    assert often.summary["efc"] == pytest.approx(60 * once.summary["efc"])


def test_a_drifting_measured_soc_gives_the_life_of_itself_laid_end_to_end():
    soc = 0.5 + 0.3 * np.sin(np.arange(40) * 0.51) + np.arange(40) * 0.001
    once, often = (
        simulate_duty(record_from_arrays("soc", np.tile(soc, times), step_s=1800))
        for times in (1, 20)
    )
    assert lives(once) == pytest.approx(lives(often), rel=0.02)


@pytest.mark.parametrize(
    ("service", "years", "unserved_share"),
    [("dynamic-containment", 39.4, 0.1), ("fcr-d-up", 45.6, 1)],
)
def test_one_sided_services_on_the_statnett_record(statnett, service, years, unserved_share):
    """The lives are those of the record laid end to end, and of a battery that stands empty."""
    duty = simulate_duty(statnett, service=service, **RESERVE)
    life = predict_lifetime(duty)
    assert duty.summary["unserved_share"] == pytest.approx(0, abs=1e-9)
    assert life.life_years == pytest.approx(years, rel=0.02)
    assert life.summary["life_unserved_share"] == pytest.approx(unserved_share, abs=0.03)
    assert "restore: true" in life.caveats[0]
    cured = predict_lifetime(simulate_duty(statnett, service=service, restore=True, **RESERVE))
    assert cured.summary["life_unserved_share"] < 0.001
    assert not any("restore" in caveat for caveat in cured.caveats)


def test_a_record_that_only_discharges_leaves_an_empty_battery():
    record = record_from_arrays("frequency", [49.979, 49.981] * 180, step_s=10)
    life = predict_lifetime(simulate_duty(record, service="fcr-n", **RESERVE))
    empty = predict_lifetime(simulate_duty(record_from_arrays("soc", [0.1, 0.1], step_s=60)))
    assert life.summary["life_unserved_share"] == pytest.approx(1)
    assert life.summary["life_years"] == pytest.approx(empty.summary["life_years"])
    assert life.caveats[0].startswith("As the record repeats, 100 % of the energy asked is not")


def test_a_balanced_record_stays_where_it_starts_and_a_slow_drift_is_told():
    def counted(power_kw):
        record = record_from_arrays("power", power_kw, step_s=43_200)
        keys = {"charge_efficiency": 1, "discharge_efficiency": 1, "soc_start": 0.7}
        return count_duty(simulate_duty(record, energy_kwh=120, **keys))

    assert counted([1, -1]).tables["cycles"]["mean_soc"].tolist() == pytest.approx([0.65])
    slow = counted([1, -0.995])  # 0.0005 of SOC a day, and 0.5 to go
    assert slow.tables["cycles"]["mean_soc"].tolist() == pytest.approx([0.15], abs=1e-3)
    assert "takes 2.7 years" in slow.caveats[0]


def test_closing_a_measured_soc_is_told_where_it_adds_much():
    def caveats(soc):
        duty = simulate_duty(record_from_arrays("soc", soc, step_s=3600))
        return " ".join(predict_lifetime(duty).caveats)

    assert "a recharge that was not measured, which adds 100 %" in caveats([0.9, 0.3])
    assert "not measured" not in caveats([0.9, 0.3] * 20)


def test_a_site_with_nothing_to_store_is_told():
    def caveats(generation_kw):
        site = record_from_arrays("site", ([5, 5, 5], generation_kw), step_s=3600)
        return " ".join(predict_lifetime(simulate_duty(site, energy_kwh=1)).caveats)

    assert "meets only 0 %" in caveats([0, 0, 0])
    assert "As the record repeats" not in caveats([9, 0, 0])


def test_every_service_runs_on_the_statnett_record(statnett):
    for service in catalogue.names("services"):
        duty = cellspan.simulate_duty(statnett, service=service, **RESERVE)
        steady = count_duty(duty)
        levels = steady.tables["levels"].iloc[0]
        served_kwh = levels["asked_kwh"] - levels["unserved_kwh"]
        # In a closed loop, what is drawn and what is delivered both follow from the throughput.
        moved_kwh = steady.summary["efc"] * 2000 * (0.95 + 1 / 0.95)
        assert served_kwh == pytest.approx(moved_kwh, abs=1e-6 * levels["asked_kwh"])
