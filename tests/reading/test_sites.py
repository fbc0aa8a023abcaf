"""A site from several files, or from rows of one table."""

import numpy as np
import pandas as pd
import pytest

import cellspan
from cellspan.reading import text
from cellspan.records import join
from reading.files import assert_same, csv_of, home, read_as_advised, refusal_of, series_of, written

HOME = home()
HOURLY = HOME.solar.resample("h").mean()
HELD = HOURLY.reindex(HOME.index).ffill()


def file_of(folder, name, column, values, **options):
    return written(folder, csv_of({column: values}, values.index, **options), name)


@pytest.fixture
def meter(tmp_path):
    return file_of(tmp_path, "meter.csv", "Consumption (kWh)", HOME.load / 4)


def assert_site(site, load, generation):
    assert_same(series_of(site, 0), load)
    assert_same(series_of(site, 1), generation)


@pytest.mark.parametrize(
    "solar",
    [HOURLY, HOURLY[HOURLY > 0], HOURLY.mask(HOURLY == 0)],
    ids=["whole", "no rows at night", "blank at night"],
)
@pytest.mark.parametrize("how", ["listed", "by its file's name", "its own path", "both their own"])
def test_a_meter_and_a_solar_file_at_another_step(tmp_path, meter, solar, how):
    column = "PV (W)" if how == "listed" else "Power (W)"
    name = "pv.csv" if how == "by its file's name" else "roof.csv"
    other = file_of(tmp_path, name, column, 1000 * solar, stamp="%d.%m.%Y %H:%M", sep=";")
    keys = {
        "its own path": {"path": meter, "generation": {"path": other}},
        "both their own": {"load": {"path": meter}, "generation": {"path": other}},
    }.get(how, {"path": [other, meter]})
    site = cellspan.read_record(kind="site", **keys)
    assert_site(site, HOME.load, HELD)
    assert not [caveat for caveat in site.caveats if "left out" in caveat]


@pytest.mark.parametrize("seed", range(12))
def test_any_two_steps_against_a_sum_by_the_minute(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(join, "BLOCK_SAMPLES", 50)
    monkeypatch.setattr(text, "FIRST_CHUNK_BYTES", 600)
    monkeypatch.setattr(text, "CHUNK_BYTES", 900)
    rng = np.random.default_rng(seed)
    steps = rng.choice([4, 10, 15, 60], 2)
    parts = [home(2, f"{step}min", seed=seed).load.shift(rng.integers(90), "min") for step in steps]
    paths = [
        file_of(tmp_path, f"{n}.csv", f"{n}_kw", p)
        for n, p in zip(("load", "pv"), parts, strict=True)
    ]
    site = cellspan.read_record(paths, kind="site")
    assert site.step_s == 60 * steps.min()
    assert site.days > 1.9
    for column, (part, step) in enumerate(zip(parts, steps, strict=True)):
        found = series_of(site, column)[1:-1]
        minutes = pd.date_range(part.index[0], periods=len(part) * step, freq="min")
        by_minute = pd.Series(np.repeat(part.to_numpy(), step), minutes)
        means = by_minute.rolling(steps.min()).mean().shift(1 - steps.min())
        is_covered = found.index.isin(means.dropna().index)
        assert_same(found[is_covered], means[found.index[is_covered]])


def test_only_the_time_in_common_is_kept(tmp_path, meter):
    solar = file_of(tmp_path, "pv.csv", "PV (kW)", HOURLY[24:])
    site = cellspan.read_record([meter, solar], kind="site")
    assert_site(site, HOME.load[96:], HELD[96:])
    assert "24 hours that some of them lack" in site.caveats[0]


def test_another_year_s_solar_can_stand_for_any(tmp_path):
    load = home(days=4, start="2024-02-27").load
    solar = home(days=3, start="2019-02-27").solar * np.repeat([1, 2, 3], 96)
    keys = {"kind": "site", "path": file_of(tmp_path, "meter.csv", "load_kw", load)}
    generation = {"path": file_of(tmp_path, "roof.csv", "kW", solar)}
    assert "typical_year: true" in refusal_of(generation=generation, **keys)
    site = cellspan.read_record(generation=generation | {"typical_year": True}, **keys)
    assert_site(site, load, home(days=4, start="2024-02-27").solar * np.repeat([1, 2, 2, 3], 96))


def test_clocks_of_two_files_are_not_guessed(tmp_path):
    local = HOME.tz_convert("Europe/Berlin")
    meter = file_of(tmp_path, "a.csv", "load_kw", local.load, stamp="%FT%T%z")
    solar = file_of(tmp_path, "b.csv", "pv_kw", local.solar)
    site = read_as_advised([meter, solar], {"timezone": "+02:00"}, kind="site")
    assert_site(site, HOME.load, HOME.solar)
    meter = file_of(tmp_path, "a.csv", "load_kw", local.load)
    solar = file_of(tmp_path, "b.csv", "pv_kw", HOME.solar, time="time(UTC)")
    assert "does not say its clock" in cellspan.read_record([meter, solar], kind="site").caveats[0]
    site = cellspan.read_record([meter, solar], kind="site", timezone="Europe/Berlin")
    assert_site(site, HOME.load, HOME.solar)
    assert site.timezone == "Europe/Berlin"


def test_the_record_s_unit_does_not_overrule_another_file_s(tmp_path):
    meter = file_of(tmp_path, "a.csv", "load", HOME.load / 4)
    solar = file_of(tmp_path, "b.csv", "PV (W)", 1000 * HOME.solar)
    site = read_as_advised([meter, solar], {"generation": {"unit": "W"}}, kind="site", unit="kWh")
    assert_site(site, HOME.load, HOME.solar)


def test_no_file_is_dropped_nor_read_twice(tmp_path, meter):
    solar = file_of(tmp_path, "pv.csv", "PV (kW)", HOURLY)
    stray = file_of(tmp_path, "july.csv", "Energy (kWh)", HOME.load.shift(30, "D"))
    assert refusal_of([meter, solar, stray], kind="site").startswith("july.csv")
    twice = {"load": {"path": stray}, "generation": {"path": stray}}
    assert "taken for both" in refusal_of(None, kind="site", **twice)


def test_load_from_import_export_and_generation(tmp_path):
    net = HOME.load - HOME.solar
    columns = {"Import (kW)": net.clip(lower=0), "Export (kW)": (-net).clip(lower=0)}
    meter = written(tmp_path, csv_of(columns, HOME.index))
    solar = {"path": file_of(tmp_path, "roof.csv", "Power (kW)", HOME.solar)}
    keys = {"kind": "site", "generation": solar}
    assert "grid supplies" in cellspan.read_record(meter, load="Import (kW)", **keys).caveats[0]
    load = ["Import (kW)", {"column": "Export (kW)", "scale": -1}, solar]
    assert_site(cellspan.read_record(meter, load=load, **keys), HOME.load, HOME.solar)


def test_series_in_rows_with_their_own_steps_and_units(tmp_path):
    fine = home(days=5, step="5min")
    hourly = fine.solar.resample("h").mean()
    rows = [f"{at},load,{kw},kW" for at, kw in fine.load.items()]
    rows += [f"{at},roof,{1000 * kw},Wh" for at, kw in hourly.items()]
    path = written(tmp_path, "\n".join(["time,sensor,value,unit", *rows]))
    site = cellspan.read_record(path, kind="site", load="load", generation="roof")
    assert_site(site, fine.load, hourly.reindex(fine.index).ffill())
    assert "'load', 'roof'" in refusal_of(path, kind="site", load="load", generation="rof")


def test_charge_and_discharge_in_rows(tmp_path):
    net = HOME.load - HOME.solar
    rows = [f"{at},out,{max(kw, 0)}\n{at},in,{max(-kw, 0)}" for at, kw in net.items()]
    path = written(tmp_path, "\n".join(["time,sensor,value", *rows]))
    keys = {"kind": "power", "unit": "kW", "charge_column": "in", "discharge_column": "out"}
    assert_same(series_of(cellspan.read_record(path, **keys)), net)
