"""Batteries run on a shared course, against the same run step by step; and the table of bins."""

import numpy as np
import pandas as pd
import pytest

from cellspan.battery.controllers import Schedule
from cellspan.battery.loop import Battery, State
from cellspan.battery.profile import Signals
from cellspan.battery.simulation import Shared, Simulation
from cellspan.cycles import histogram
from cellspan.cycles.counter import StressCounter


def blocks(seed):
    """Uneven steps, with rests, and with stretches that fill and empty the smaller stores."""
    rng = np.random.default_rng(seed)
    slow_kw = np.repeat(rng.normal(0, 40, 60), 50)
    power_kw = (slow_kw + rng.normal(0, 25, 3000)) * np.repeat(rng.random(300) > 0.2, 10)
    duration_s = rng.uniform(0.5, 20, 3000)
    for part in np.split(np.arange(3000), [1, 2, 700, 705, 2100]):
        yield Signals(duration_s[part], {"power_kw": power_kw[part]})


@pytest.mark.parametrize("seed", range(4))
def test_a_course_gives_what_each_step_gives(seed):
    batteries = [
        Battery(energy_kwh, power_kw, 70.0, 0.9, 0.96, 0.05, 0.92)
        for power_kw in (50.0, 200.0)
        for energy_kwh in (0.2, 2.0, 31.0, 900.0)
    ]
    start = State((0.05, 0.4, 0.92, 0.777)[seed])
    by_leg, by_step = (
        {Simulation(one, Schedule("power_kw"), start): StressCounter() for one in batteries}
        for _ in range(2)
    )
    for signals in blocks(seed):
        shared = Shared(signals)
        for one, counter in by_leg.items():
            counter.add_run(one.run(shared))
        for one, counter in by_step.items():
            counter.add(one.advance(one.controller.request(signals)).soc, signals.duration_s)
    for (one, counter), (other, expected) in zip(by_leg.items(), by_step.items(), strict=True):
        assert one.state.soc == pytest.approx(other.state.soc, abs=1e-9)
        assert vars(one.energy) == pytest.approx(vars(other.energy))
        counter.close_loop(one.state.soc)
        expected.close_loop(other.state.soc)
        for found, wanted in zip(counter.tables(), expected.tables(), strict=True):
            pd.testing.assert_frame_equal(found, wanted, rtol=1e-6, atol=1e-6)


def test_only_the_same_demand_is_shared():
    shared, battery = Shared(list(blocks(1))[2]), Battery(10.0, 5.0, 5.0, 1.0, 1.0, 0.0, 1.0)
    once, same, twice = (
        shared.request_of(Simulation(battery, Schedule("power_kw", scale), State(0.5)))
        for scale in (1.0, 1.0, 2.0)
    )
    assert same is once
    assert twice.energy_kwh == 2 * once.energy_kwh > 0


def test_bins_are_those_of_a_plain_search_on_and_beside_every_edge():
    rng = np.random.default_rng(0)
    rates_c = histogram.RATE_EDGES_C
    figures = {
        "depth": (histogram.DEPTH_EDGES, 9),
        "mean_soc": (histogram.SOC_EDGES, 9),
        "charge_c": (rates_c, 6),
        "discharge_c": (rates_c, 6),
        "temperature_c": (histogram.TEMPERATURE_EDGES_C, 6),
    }
    for varied, (edges, decimals) in figures.items():
        whole = edges[np.isfinite(edges) & (edges == edges.round(decimals))]
        near = whole[:, None] + np.array([-0.6, 0, 0.4, 0.6]) * 10.0**-decimals
        values = np.append(near, rng.uniform(edges[0], edges[-2], 2000))
        values = values if varied == "temperature_c" else values[values.round(9) > 0]
        cycles = pd.DataFrame(dict.fromkeys(figures, 0.3) | {varied: values})
        if varied != "depth":  # enough bins to make the table grow
            cycles = cycles.drop(columns="depth").merge(
                pd.DataFrame({"depth": np.arange(1, 9) / 9}), how="cross"
            )[list(figures)]
        found = histogram.CycleHistogram()
        found.add(np.array(cycles, order="C"), 0.5)
        keys = [np.searchsorted(e, cycles[name].round(d)) for name, (e, d) in figures.items()]
        expected = cycles.groupby(keys)["depth"].agg(["size", "mean"])
        np.testing.assert_array_equal(found.table()["count"], expected["size"] / 2)
        np.testing.assert_allclose(found.table()["depth"], expected["mean"])
