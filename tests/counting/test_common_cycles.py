"""Cycles counted once for all batteries on a course, against each battery run step by step."""

import numpy as np
import pandas as pd
import pytest

from cellspan import predict_lifetime, read_record, simulate_duty
from cellspan.battery.controllers import Schedule
from cellspan.battery.loop import Battery, State
from cellspan.battery.profile import Signals
from cellspan.battery.simulation import Shared, Simulation
from cellspan.cycles import repeats
from cellspan.cycles.common import CommonCycles
from cellspan.cycles.counter import StressCounter
from cellspan.cycles.path import GRID

STEPS, POWER_KW = 1500, 70.0
SIZES_KWH = (0.1, 0.5, 2.0, 31.0, 900.0)


def blocks(rng, has_ties):
    """With rests, and stretches that fill and empty the smaller stores."""
    slow_kw = np.repeat(rng.normal(0, rng.choice([1, 10, 40]), STEPS // 50), 50)
    power_kw = (slow_kw + rng.normal(0, 25, STEPS)) * np.repeat(rng.random(STEPS // 5) > 0.2, 5)
    duration_s = rng.uniform(0.5, 20, STEPS)
    if has_ties:
        power_kw, duration_s = 20 * np.round(power_kw / 20), np.full(STEPS, 9.0)
    cuts = np.unique(rng.integers(1, STEPS, rng.choice([0, 2, 30])))
    for part in np.split(np.arange(STEPS), cuts):
        yield Signals(duration_s[part], {"power_kw": power_kw[part]})


@pytest.mark.parametrize("has_ties", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_each_battery_has_the_cycles_of_its_own_steps(seed, has_ties):
    rng = np.random.default_rng(seed)
    efficiencies = (1.0, 1.0) if has_ties else (0.9, 0.96)
    batteries = [Battery(kwh, POWER_KW, POWER_KW, *efficiencies, 0.1, 0.9) for kwh in SIZES_KWH]
    start = State((0.1, 0.5, 0.9)[seed % 3])
    in_common, by_step = (
        {Simulation(one, Schedule("power_kw"), start): StressCounter() for one in batteries}
        for _ in range(2)
    )
    for signals in blocks(rng, has_ties):
        shared = Shared(signals)
        common = CommonCycles(shared.course_of(next(iter(in_common))), min(SIZES_KWH))
        for one, counter in in_common.items():
            counter.add_run(one.run(shared), common)
        for one, counter in by_step.items():
            counter.add(one.advance(one.controller.request(signals)).soc, signals.duration_s)
    for (one, counter), expected in zip(in_common.items(), by_step.values(), strict=True):
        counter.close_loop(one.state.soc)
        expected.close_loop(one.state.soc)
        found, wanted = counter.tables()[0], expected.tables()[0]
        np.testing.assert_array_equal(found["count"], wanted["count"])
        np.testing.assert_allclose(
            found[["depth", "mean_soc"]], wanted[["depth", "mean_soc"]], rtol=1e-6, atol=2 * GRID
        )
        # The two round the place where a cycle closes apart, which moves that much of its travel.
        slack_c = 2 * GRID / wanted["depth"] * POWER_KW / one.battery.energy_kwh
        for rate in ("charge_c", "discharge_c"):
            assert (abs(found[rate] - wanted[rate]) <= 1e-6 * wanted[rate] + slack_c).all()


def test_only_the_cycles_that_meet_a_limit_are_left_to_the_battery():
    """Of three dips on the way up, only the first is over before the smaller store is full."""
    moves_kwh = np.array([-3.0, 5, -1, 2, -0.5, 4, -2, 3, -9])
    signals = Signals(np.full(len(moves_kwh), 3600.0), {"power_kw": -moves_kwh})
    battery = Battery(10.0, 99.0, 99.0, 1.0, 1.0, 0.0, 1.0)
    larger = battery._replace(energy_kwh=100.0)
    shared, depths_kwh = Shared(signals), {}
    for one in (battery, larger):
        run = Simulation(one, Schedule("power_kw"), State(0.5)).run(shared)
        cycles, _ = CommonCycles(run.course, 10.0).parted(run, np.array([round(0.5 / GRID)]))
        depths_kwh[one.energy_kwh] = (cycles[:, 0] * one.energy_kwh).round(6).tolist()
    assert depths_kwh == {10.0: [1.0], 100.0: [1.0, 0.5, 2.0]}


def test_a_lifetime_with_feedback_is_the_same_with_and_without_them(monkeypatch):
    record = read_record(kind="frequency", synthetic={"area": "nordic", "days": 12, "seed": 3})
    duty = simulate_duty(record, service="fcr-n", energy_kwh=900, power_kw=1000)
    counted = []
    monkeypatch.setattr(
        repeats, "CommonCycles", lambda *given: counted.append(given) or CommonCycles(*given)
    )
    in_common = predict_lifetime(duty, cell="schmalstieg-nmc")
    once_a_block = [0.8 * 900 for _ in record.blocks()]
    assert [store_kwh for _, store_kwh in counted] == once_a_block
    monkeypatch.setattr(repeats, "FEWEST_ON_A_COURSE", 99)
    apart = predict_lifetime(duty, cell="schmalstieg-nmc")
    assert len(counted) == len(once_a_block)
    pd.testing.assert_frame_equal(in_common.tables["years"], apart.tables["years"], rtol=1e-6)
