"""The kernels that take a block in batches, against the same done sample by sample."""

import subprocess
import sys

import numpy as np
import pytest

from cellspan.cycles.dwell import DwellHistogram
from cellspan.cycles.timing import Timer, path_of
from cellspan.errors import InputError
from cellspan.rainflow.turns import turns_of
from counting.plain import turning_points

NO_TEMPERATURE = np.empty(0)


def moves_and_rests(seed, steps=3000):
    rng = np.random.default_rng(seed)
    is_moving = np.repeat(rng.random(80) > 0.4, rng.choice([2, 40, 600], 80))[:steps]
    moves = rng.choice([-1, 1], steps) * rng.uniform(1e-4, 6e-3, steps) * is_moving
    return (0.5 + moves.cumsum()).round(4).clip(0, 1), rng.uniform(1, 9, steps)


@pytest.mark.parametrize("is_even", [False, True])
@pytest.mark.parametrize("block", [1, 256, 257, 258, 3000])
@pytest.mark.parametrize("seed", range(3))
def test_whole_moves_and_what_the_timer_carries_on(seed, block, is_even):
    soc, duration_s = moves_and_rests(seed)
    duration_s = np.full(len(soc), 4.0) if is_even else duration_s
    moves = np.diff(soc, prepend=soc[0])
    rates_c = np.abs(moves) / np.roll(duration_s, 1) * 3600
    timer, by_rate = Timer(soc[0], 0.0, 0.0, soc[0]), []
    for first in range(0, len(soc), block):
        part = slice(first, first + block)
        given_s = duration_s[:1] if is_even else duration_s[part]
        path, timer = path_of(soc[part], given_s, NO_TEMPERATURE, 1e-5, timer)
        assert not len(path.timed)
        by_rate += list(np.diff(path.by_rate))
        end = first + len(path.level) - 1
        if len(moved := np.flatnonzero(moves[:end])):
            since_s, rose = duration_s[moved[-1] : end - 1].sum(), moves[moved[-1]] > 0
            expected = soc[end - 1], since_s, rose, rates_c[:end].max()
            assert timer[3:] == pytest.approx(expected)
    np.testing.assert_allclose(by_rate, np.abs(moves) * rates_c, atol=1e-13)


@pytest.mark.parametrize("where", [0, 1, 256, 257, 999])
def test_one_step_too_small_is_timed_apart_wherever_it_lies(where):
    steps = np.full(1000, 2e-4)
    steps[where] = 1e-6
    timer = Timer(0.1, 1.0, 0.0, 0.1)
    path, _ = path_of(0.1 + steps.cumsum(), np.ones(1), NO_TEMPERATURE, 1e-5, timer)
    np.testing.assert_allclose(np.diff(path.timed), np.where(steps > 1e-5, steps, 0), atol=1e-13)


@pytest.mark.parametrize("has_temperature", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_time_in_bins_that_include_their_upper_edge(seed, has_temperature):
    soc, duration_s = moves_and_rests(seed)
    soc[100:300] = np.random.default_rng(seed).integers(0, 101, 200) / 100  # on the edges
    histogram = DwellHistogram()
    histogram.add(soc, duration_s, np.full(len(soc) * has_temperature, 21.0), 0.5)
    bins = -(-np.rint(soc * 10_000).astype(int) // 100)
    time_s, by_soc = np.bincount(bins, duration_s), np.bincount(bins, duration_s * soc)
    is_met, table = time_s > 0, histogram.table()
    np.testing.assert_allclose(table["days"] * 86_400, 0.5 * time_s[is_met])
    np.testing.assert_allclose(table["soc"], by_soc[is_met] / time_s[is_met])


@pytest.mark.parametrize("length", [1, 2, 63, 64, 65, 66, 128, 129, 130, 700])
def test_turns_on_either_side_of_each_word_of_comparisons(length):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        values = rng.integers(-2, 3, length).repeat(rng.choice([1, 1, 2, 70], length))[:length]
        values = values.cumsum() if seed % 2 else values
        expected = [position for position, _ in turning_points(values)]
        assert turns_of(values.astype(float)).tolist() == [*expected, length - 1]


@pytest.mark.parametrize("fault", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("length", [1, 2, 65, 66, 131])
def test_a_value_that_is_not_finite_is_found_at_any_place(length, fault):
    for place in range(length):
        for width in (1, 2, length):
            values = np.linspace(0, 1, length)
            values[place : place + width] = fault
            with pytest.raises(InputError, match=f"at position {place},"):
                turns_of(values)


def test_a_rehearsal_compiles_the_very_kernels_that_a_count_calls():
    script = """
from cellspan import count_duty, record_from_arrays, simulate_duty
from cellspan.cycles import histogram, moves, ranges, rehearsal, timing
kernels = moves._lay_out_and_pair, ranges._close, histogram._add_cycles, timing._time_whole_moves
rehearsal.rehearse()
print([len(one.signatures) for one in kernels])
count_duty(simulate_duty(record_from_arrays("soc", [0.1, 0.7, 0.3, 0.5, 0.2], step_s=900)))
count_duty(simulate_duty(record_from_arrays("power", [1, -2, 3, -1], step_s=900), energy_kwh=2))
print([len(one.signatures) for one in kernels])
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.splitlines() == ["[1, 1, 1, 1]"] * 2
