from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from pylife.stress.rainflow import FourPointDetector, FullRecorder

from cellspan.errors import InputError
from cellspan.rainflow.count import count_cycles
from counting.plain import plain_cycles, turning_points

SERIES = {
    "noise": lambda rng, n: rng.normal(size=n),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "ties": lambda rng, n: rng.integers(0, 4, n).astype(float),
    "plateaus": lambda rng, n: np.repeat(rng.integers(0, 9, n), rng.integers(1, 20, n))[:n] / 8,
    "rests": lambda rng, n: np.repeat(rng.normal(size=n), rng.choice([1, 2, 63, 64, 150], n))[:n],
    "clipped": lambda rng, n: np.clip(rng.normal(size=n).cumsum().cumsum() % 900, 100, 800),
    "diverging": lambda rng, n: np.arange(n) * (-1.0) ** np.arange(n),
    "converging": lambda rng, n: np.append(np.arange(n, 0, -1) * (-1.0) ** np.arange(n), 2 * n),
}


def summed(rows):
    counts = Counter()
    for depth, mean, count, *_ in rows:
        counts[round(depth, 9), round(mean, 9)] += count
    return counts


def rows(frame):
    return sorted(frame.itertuples(index=False, name=None))


def by_pylife(series):
    detector = FourPointDetector(recorder=FullRecorder()).process(series)
    closed = zip(detector.recorder.values_from, detector.recorder.values_to, strict=True)
    pairs = [(*pair, 1) for pair in closed] + [(*p, 0.5) for p in pairwise(detector.residuals)]
    return [(abs(a - b), (a + b) / 2, count) for a, b, count in pairs if a != b]


def test_astm_e1049_example():
    cycles = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert cycles.groupby("depth")["count"].sum().to_dict() == {
        3: 0.5,
        4: 1.5,
        6: 0.5,
        8: 1,
        9: 0.5,
    }


@pytest.mark.parametrize("kind", SERIES)
@pytest.mark.parametrize("seed", range(3))
def test_equals_the_peers_and_the_plain_counter_at_any_chunk_size(kind, seed):
    series = SERIES[kind](np.random.default_rng(seed), 9_001)
    expected = sorted(plain_cycles(series.tolist()))
    assert summed(expected) == summed(rainflow.extract_cycles(series)) == summed(by_pylife(series))
    for chunk_size in (1, 7, 64, 4_097, 10**6):
        assert rows(count_cycles(series, chunk_size=chunk_size)) == expected


@given(st.lists(st.integers(0, 5), max_size=200), st.integers(1, 50))
def test_short_series_full_of_ties(series, chunk_size):
    assert rows(count_cycles(series, chunk_size=chunk_size)) == sorted(plain_cycles(series))


@given(st.lists(st.integers(0, 9), min_size=1, max_size=80))
def test_closing_the_residue_gives_what_one_more_repeat_adds(series):
    added = summed(plain_cycles(series * 3)) - summed(plain_cycles(series * 2))
    closed = count_cycles(series, "repeat")
    assert summed(rows(closed)) == added
    assert set(closed["count"]) <= {1}
    assert 2 * closed["depth"].sum() == np.abs(np.diff([*series, series[0]])).sum()
    assert {*closed["start"], *closed["end"]} <= {at for at, _ in turning_points(series)}


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ([], []),
        ([0.5], []),
        ([0.5] * 20, []),
        ([0.25, 0.75], [(0.5, 0.5, 0.5, 0, 1)]),
        ([0, 0, 1, 2, 4, 4], [(4, 2, 0.5, 0, 4)]),
        (pd.Series([4, 1, 1, 3], index=[9, 8, 7, 6]), [(2, 2, 0.5, 1, 3), (3, 2.5, 0.5, 0, 1)]),
        (np.arange(8, dtype=np.float32)[::-2], [(6, 4, 0.5, 0, 3)]),
    ],
)
def test_smallest_inputs(series, expected):
    cycles = count_cycles(series)
    assert list(cycles.columns) == ["depth", "mean", "count", "start", "end"]
    assert rows(cycles) == expected


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        ([np.nan], "nan at position 0"),
        ([0.1] * 5000 + [np.nan, 0.3], "nan at position 5000"),
        ([0.1, np.inf], "inf at position 1"),
        (pd.Series([0.1, None], dtype="Float64"), "nan at position 1"),
        (np.ma.masked_equal([1, -99, 2], -99), "nan at position 1"),
        (np.zeros((3, 2)), "one column"),
        (["low", "high"], "not all real numbers"),
        (pd.Series(pd.date_range("2025", periods=3)), "not all real numbers"),
    ],
)
def test_bad_series_is_refused_with_its_cause(series, cause):
    with pytest.raises(InputError, match=cause):
        count_cycles(series)
