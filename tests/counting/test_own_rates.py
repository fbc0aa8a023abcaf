"""Each cycle's own rates and temperature, against a count that follows every tick of SOC."""

import numpy as np
import pandas as pd
import pytest

from cellspan import count_cycles, count_duty, record_from_arrays, simulate_duty
from cellspan.cycles.counter import StressCounter, Temperatures
from counting.plain import plain_cycles

TICK = 0.002


def walk(seed, steps=150):
    """SOC on whole ticks, none of them twice, with unequal speeds and temperatures."""
    rng = np.random.default_rng(seed)
    ticks = rng.choice(np.arange(50, 450), steps, replace=False)
    return ticks, rng.uniform(30, 900, steps), rng.uniform(0, 45, steps)


def tick_by_tick(ticks, duration_s, celsius):
    """Rows of (depth, charge rate, discharge rate, temperature), from the highest SOC round."""
    order = np.roll(np.arange(len(ticks)), -ticks.argmax())
    moves = []
    for here, there in zip(order, np.roll(order, -1), strict=True):
        change = ticks[there] - ticks[here]
        rate_c = abs(change) * TICK / duration_s[here] * 3600
        moves += [(np.sign(change), rate_c, celsius[here])] * abs(change)
    ranges, cycles = [], []
    for move in moves:
        if not ranges or ranges[-1][0][0] != move[0]:
            ranges.append([])
        ranges[-1].append(move)
        if len(ranges) > 1 and len(ranges[-1]) == len(ranges[-2]):
            own = np.array(ranges.pop() + ranges.pop())
            up, down = own[own[:, 0] > 0], own[own[:, 0] < 0]
            cycles.append((len(up) * TICK, up[:, 1].mean(), down[:, 1].mean(), own[:, 2].mean()))
    assert not ranges
    return np.array(cycles)


def damage(count, depth, charge_c, discharge_c, celsius):
    """Mildly curved in every figure, and unlike in each."""
    return (count * depth**1.5 * np.exp(0.1 * charge_c + 0.3 * discharge_c + celsius / 30)).sum()


@pytest.mark.parametrize("block", [1, 7, 1000])
@pytest.mark.parametrize("seed", range(5))
def test_against_a_count_of_every_tick(seed, block):
    ticks, duration_s, celsius = walk(seed)
    counter = StressCounter()
    for first in range(0, len(ticks), block):
        part = slice(first, first + block)
        counter.add(ticks[part] * TICK, duration_s[part], Temperatures(celsius[part]))
    counter.close_loop(ticks[0] * TICK)
    found = counter.tables()[0]
    expected = tick_by_tick(ticks, duration_s, celsius)
    assert found["count"].sum() == len(expected) == len(count_cycles(ticks, "repeat"))
    columns = ["depth", "charge_c", "discharge_c", "temperature_c"]
    efc = found["count"] * found["depth"]
    np.testing.assert_allclose(efc @ found[columns[1:]], expected[:, 0] @ expected[:, 1:])
    assert damage(found["count"], *found[columns].to_numpy().T) == pytest.approx(
        damage(1, *expected.T), rel=1e-3
    )


@pytest.mark.parametrize("min_depth", [0, 0.0004])
@pytest.mark.parametrize("seed", range(3))
def test_long_blocks_in_vectors_give_what_single_samples_give(seed, min_depth):
    rng = np.random.default_rng(seed)
    is_moving = np.repeat(rng.random(60) > 0.3, rng.choice([3, 50, 400], 60))[:4000]
    sizes = np.repeat(rng.choice([1e-5, 1e-3], 8), 500) * rng.uniform(0.5, 2, 4000)
    soc = 0.5 + (rng.choice([-1, 1], 4000) * sizes * is_moving).cumsum()
    duration_s = rng.uniform(1, 3, 4000)
    whole, singly = StressCounter(min_depth), StressCounter(min_depth)
    whole.add(soc, duration_s)
    for i in range(len(soc)):
        singly.add(soc[i : i + 1], duration_s[i : i + 1])
    for counter in (whole, singly):
        counter.close_loop()
    for found, expected in zip(whole.tables(), singly.tables(), strict=True):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-5)


def cycles_of(soc, **times):
    duty = simulate_duty(record_from_arrays("soc", soc, **times))
    return count_duty(duty).tables["cycles"].sort_values("depth")


def test_a_fast_cycle_nested_in_a_slow_one_leaves_it_slow():
    corners = {0: 0.1, 4: 0.5, 4.1: 0.3, 4.15: 0.5, 8.15: 0.9, 10.15: 0.1, 11: 0.1}
    soc = np.interp(np.arange(0, 11, 1 / 600), list(corners), list(corners.values()))
    found = cycles_of(soc, step_s=6)[["depth", "charge_c", "discharge_c"]]
    np.testing.assert_allclose(found, [[0.2, 4, 2], [0.8, 0.1, 0.4]], rtol=1e-6)


def test_stretches_between_gaps_are_half_cycles_with_their_own_rates():
    hours = np.array([0, 1, 3, 100, 100.5, 104.5])
    soc = [0.213, 0.813, 0.413, 0.951, 0.251, 0.351]
    found = cycles_of(soc, times=3600 * hours)
    halves = [row[0] for stretch in (soc[:3], soc[3:]) for row in plain_cycles(stretch)]
    np.testing.assert_allclose(found["depth"], sorted(halves))
    np.testing.assert_allclose(found["count"], 0.5)
    expected = [[0.025, 1.4], [0.6, 0.2], [0.6, 0.2], [0.025, 1.4]]
    np.testing.assert_allclose(found[["charge_c", "discharge_c"]], expected)


def test_a_rounded_soc_keeps_its_rates_and_a_flicker_sets_none():
    hours = np.arange(0, 12, 1 / 360)
    soc = np.interp(hours, [0, 2, 3, 6, 9, 12], [0.2, 0.2, 0.8, 0.8, 0.2, 0.2]).round(2)
    soc[1600:1700:10] += 0.01
    deep = cycles_of(soc, step_s=10).iloc[-1]
    assert (deep["charge_c"], deep["discharge_c"]) == pytest.approx((0.6, 0.2), rel=0.02)


def test_the_jump_that_closes_a_measured_record_sets_no_rate():
    (cycle,) = cycles_of(np.linspace(0.9, 0.2001, 3601), step_s=1).to_dict("records")
    assert (cycle["charge_c"], cycle["discharge_c"]) == pytest.approx((0.7, 0.7), rel=1e-3)


@pytest.mark.parametrize("seed", [5, 50, 443, 798, 885, 1151])
def test_what_rounding_leaves_of_untimed_moves_sets_no_rate(seed):
    rng = np.random.default_rng(seed)
    soc = (0.5 + rng.normal(0, rng.choice([3e-3, 6e-3]), 700).cumsum()).clip(0, 1).round(2)
    tables = []
    for block in (1, 97, 700):
        counter = StressCounter(soc_resolution=0.01)
        for first in range(0, len(soc), block):
            counter.add(soc[first : first + block], np.array([2.0]))
        counter.close_loop()
        tables.append(counter.tables()[0])
    singly, *in_blocks = tables
    assert (singly[["charge_c", "discharge_c"]] > 0).all(axis=None)
    for found in in_blocks:
        pd.testing.assert_frame_equal(found, singly, rtol=1e-9)
