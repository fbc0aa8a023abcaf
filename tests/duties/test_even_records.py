"""A record of even steps takes short cuts, which must change nothing."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cellspan import InputError, count_duty, record_from_arrays, simulate_duty
from cellspan.records.build import write_record
from cellspan.records.memory import COPIED_SAMPLES
from cellspan.records.record import SKIMMED_SAMPLES, STREAMED_SAMPLES, Samples, stored_record
from cellspan.records.settings import RecordSettings

COUNT = 2 * STREAMED_SAMPLES + 77
POWER_KW = np.random.default_rng(0).normal(size=COUNT).cumsum() % 40 - 20


@pytest.mark.parametrize(
    ("kind", "values", "keys"),
    [
        ("power", POWER_KW, {"energy_kwh": 30}),
        ("power", POWER_KW, {"energy_kwh": 30, "standby_kw": 0.3}),
        ("soc", 0.5 + 0.4 * np.sin(POWER_KW.cumsum() / 3e4), {}),
    ],
)
def test_the_short_cuts_give_the_same_duty_and_count(kind, values, keys):
    values = np.resize(values, SKIMMED_SAMPLES + 77)
    even = record_from_arrays(kind, values, step_s=2.5)
    assert even.is_even
    short, long = (simulate_duty(one, **keys) for one in (even, replace(even, is_even=False)))
    assert short.shallow == long.shallow
    for one, other in ((short, long), (count_duty(short), count_duty(long))):
        for name, table in one.tables.items():
            pd.testing.assert_frame_equal(table, other.tables[name])


@pytest.mark.parametrize("late", [1, STREAMED_SAMPLES, COUNT - 1])
def test_one_late_stamp_makes_a_record_uneven(late):
    times = np.arange(COUNT) + 0.01 * (np.arange(COUNT) >= late)
    assert not record_from_arrays("power", POWER_KW, times=times).is_even


def test_times_that_are_made_are_those_that_were_stored(tmp_path):
    made = {"area": "nordic", "days": 0.3}
    settings = RecordSettings(kind="frequency", synthetic=made, step_s=0.1)
    record = write_record(settings, tmp_path / "grid.parquet", "grid")
    assert record.is_even
    samples = Samples.joined(list(stored_record(tmp_path / "grid.parquet", record).samples()))
    stored = pd.read_parquet(tmp_path / "grid.parquet")["time"]
    np.testing.assert_array_equal(samples.time_us, stored.astype("int64"))


def test_a_record_keeps_its_own_values_and_names_a_late_fault():
    given = POWER_KW.copy()
    record = record_from_arrays("power", given, step_s=2)
    given[-3] = np.nan
    time_us, (kept,) = Samples.joined(list(pickle.loads(pickle.dumps(record)).samples()))
    np.testing.assert_array_equal(kept, POWER_KW)
    np.testing.assert_array_equal(time_us, 2_000_000 * np.arange(COUNT))
    with pytest.raises(InputError, match=f"nan at position {COUNT - 3}"):
        record_from_arrays("power", given, step_s=2)


@pytest.mark.parametrize("fault", [np.nan, -np.nan, np.inf, -np.inf, -2e9])
@pytest.mark.parametrize("kind", ["power", "site"])
def test_no_fault_hides_among_the_extremes(kind, fault):
    given = POWER_KW[:5000].copy()
    given[4321] = fault
    with pytest.raises(InputError, match="at position 4321"):
        record_from_arrays(kind, (given, given) if kind == "site" else given, step_s=1)


@pytest.mark.parametrize("shift", [-50, 0, 1e6])
def test_the_statistics_are_those_of_numpy(shift):
    power_kw = POWER_KW + shift
    record = record_from_arrays("power", power_kw, step_s=1)
    assert (record.min, record.max) == (power_kw.min(), power_kw.max())
    assert (record.mean, record.sd) == pytest.approx((power_kw.mean(), power_kw.std()), rel=1e-11)
    rows = pd.Series(power_kw).groupby(np.arange(COUNT) // np.ceil(COUNT / 1000))
    names = ["min", "mean", "max"]
    np.testing.assert_allclose(record.envelope[names], rows.agg(names), rtol=1e-11)


@pytest.mark.parametrize("kind", ["power", "site"])
def test_a_record_that_is_copied_in_several_blocks_is_whole(kind):
    power_kw = np.random.default_rng(1).uniform(0, 9, 3 * COPIED_SAMPLES + 5)
    columns = (power_kw, power_kw[::-1] / 3) if kind == "site" else (power_kw,)
    record = record_from_arrays(kind, columns if kind == "site" else power_kw, step_s=1)
    np.testing.assert_array_equal(Samples.joined(list(record.samples())).values, columns)
    net_kw = columns[0] - sum(columns[1:])
    assert (record.min, record.max) == (net_kw.min(), net_kw.max())
    assert (record.mean, record.sd) == pytest.approx((net_kw.mean(), net_kw.std()), rel=1e-11)
