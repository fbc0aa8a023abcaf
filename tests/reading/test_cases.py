"""Small files in the layouts of real exports, with invented values whose figures are known."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cellspan
from reading.files import read_as_advised, refusal_of, series_of

CASES = Path(__file__).parent / "cases"
NO_SOLAR = {"kind": "site", "generation": []}
RIGHT = {
    "tmy-held-across-years/tmy.csv": (
        {"kind": "temperature"},
        {"samples": 1_460, "days": 365, "mean": 13, "missing_s": 0},
    ),
    "rows-only-on-change/history.csv": (
        {"kind": "power", "unit": "W"},
        {"days": 2 + 1_265 / 1_440, "start": "2025-06-02T00:00:00Z", "missing_s": 0},
    ),
    "pv-null-at-night/energy.json": ({"kind": "power"}, {"samples": 72, "mean": 0.949417}),
    "counter-reset-daily-hourly/meter.csv": (NO_SOLAR, {"samples": 168, "load_kwh": 167 * 0.5}),
    "load-spike/load.csv": (NO_SOLAR, {"mean": 0.423539, "max": 0.449, "spikes": 1}),
    "soc-from-unrelated-column/battery.csv": (
        {"kind": "soc", "value_column": "KWH", "unit": "percent"},
        {"samples": 144, "mean": 0.5, "start": "2025-03-02T23:00:00Z"},
    ),
    "epw-as-frequency/site.epw": (
        {"kind": "temperature"},
        {"samples": 120, "step_s": 3_600, "mean": 5.875},
    ),
    "consumption-as-battery-power/consumption.csv": (
        NO_SOLAR,
        {"samples": 192, "step_s": 1_800, "mean": 0.463583, "start": "2025-01-06T00:00:00Z"},
    ),
    "interval-headers-as-offsets/export.csv": (
        NO_SOLAR | {"load": "value", "unit": "kWh"},
        {"samples": 288, "step_s": 900, "mean": 0.487417, "start": "2025-04-14T00:00:00Z"},
    ),
    "hour-of-day-as-elapsed/building.csv": (
        {"kind": "site", "unit": "kWh", "step_s": 3_600},
        {"samples": 96, "days": 4, "mean": 0.203458},
    ),
    "preamble-with-dates/usage.csv": (
        {"kind": "site"},
        {"samples": 192, "step_s": 900, "mean": 0.378512, "start": "2025-01-13T00:00:00Z"},
    ),
    "names-two-rows-above-units/inverter.csv": (
        {"kind": "power", "value_column": "Grid.Watt"},
        {"samples": 288, "step_s": 300, "mean": 1.591486},
    ),
    "nested-json/points.json": (
        {"kind": "soc", "value_column": "power.battery.percent"},
        {"samples": 96, "step_s": 900, "mean": 0.55, "start": "2025-06-02T00:00:00Z"},
    ),
    "nem12/meter.csv": (
        {"kind": "site"},
        {"samples": 144, "step_s": 1_800, "mean": 0.0935, "start": "2025-03-13T14:00:00Z"},
    ),
    "soc-in-millionths/log.csv": ({"kind": "soc"}, {"samples": 120, "mean": 0.86075}),
    "load-and-pv-in-two-files/*.csv": ({"kind": "site"}, {"samples": 48, "mean": -0.454583}),
    "load-and-pv-as-rows/history.csv": (
        {"kind": "site", "unit": "kW", "load": "sensor.load", "generation": "sensor.pv"},
        {"samples": 48, "mean": -0.454583},
    ),
    "day-not-over/day.csv": ({"kind": "site"}, {"samples": 144, "mean": -0.530451}),
    "series-column-not-named/meter.csv": (
        NO_SOLAR | {"load": "Volume", "where": {"Register": "Offtake"}},
        {"samples": 96, "mean": 0.633083},
    ),
    "misnamed-unit-no-cure-named/battery.csv": (
        {"kind": "soc", "value_column": "KWH", "unit": "percent"},
        {"samples": 96, "min": 0.2, "max": 0.8},
    ),
    "negatives-in-brackets/power.csv": ({"kind": "power"}, {"samples": 96, "mean": 0.135417}),
}


def assert_right(record, case):
    for name, figure in RIGHT[case][1].items():
        assert record.summary[name] == pytest.approx(figure, abs=1e-6), name


@pytest.mark.parametrize("case", RIGHT)
def test_the_right_figures(case):
    record = cellspan.read_record(CASES / case, **RIGHT[case][0])
    assert_right(record, case)
    if not case.startswith(("load-spike", "names-two", "hour-of")):
        assert record.caveats == []


@pytest.mark.parametrize(
    ("case", "keys", "advice"),
    [
        ("pv-null-at-night/energy.json", {"kind": "power"}, {"blanks": "zero"}),
        (
            "rows-only-on-change/history.csv",
            {"kind": "power", "unit": "W"},
            {"logged": "on-change"},
        ),
        ("soc-in-millionths/log.csv", {"kind": "soc"}, {"scale": 1e-6, "unit": "fraction"}),
        ("consumption-as-battery-power/consumption.csv", {"kind": "site"}, {"generation": []}),
        (
            "misnamed-unit-no-cure-named/battery.csv",
            {"kind": "soc", "value_column": "KWH"},
            {"unit": "percent"},
        ),
        (
            "series-column-not-named/meter.csv",
            NO_SOLAR | {"load": "Volume"},
            {"where": {"Register": "Offtake"}},
        ),
        (
            "load-and-pv-as-rows/history.csv",
            {"kind": "site", "unit": "kW"},
            {"load": "sensor.load", "generation": "sensor.pv"},
        ),
    ],
)
def test_without_its_layout_the_advice_leads_to_the_same(case, keys, advice):
    keys = keys | {"layout": "none"}
    assert "max_bad_share" not in refusal_of(CASES / case, **keys)
    assert_right(read_as_advised(CASES / case, advice, **keys), case)


@pytest.mark.parametrize(
    "case", [c for c in RIGHT if c.startswith(("preamble", "interval", "names", "nested", "day-"))]
)
def test_the_header_is_found_without_its_layout(case):
    assert_right(cellspan.read_record(CASES / case, layout="none", **RIGHT[case][0]), case)


def test_a_column_is_not_taken_for_its_range_alone():
    message = refusal_of(CASES / "soc-from-unrelated-column/battery.csv", kind="soc")
    assert "`value_column:`" in message
    assert "'KWH' (50.0 | " in message
    assert "'age_days' (6 | " in message
    for layout in (None, "none"):
        refusal_of(CASES / "epw-as-frequency/site.epw", kind="frequency", layout=layout)


def test_the_hour_of_the_day_is_no_time():
    path = CASES / "hour-of-day-as-elapsed/building.csv"
    assert "`step_s:`" in refusal_of(path, kind="site", unit="kWh")


def test_a_spike_is_named_and_can_be_kept():
    path = CASES / "load-spike/load.csv"
    assert "900,000 at 3 March 2025 22:30" in cellspan.read_record(path, **NO_SOLAR).caveats[0]
    kept = cellspan.read_record(path, spikes="keep", **NO_SOLAR)
    assert kept.max == 900
    assert "92 % of the total" in kept.caveats[0]


def test_a_typical_year_gives_one_life_whatever_the_duty_s_year():
    weather = cellspan.read_record(CASES / "tmy-held-across-years/tmy.csv", kind="temperature")
    assert series_of(weather).index.year.unique().tolist() == [2001]
    lives = []
    for year in ("2017", "2023"):
        times = pd.date_range(year, periods=730, freq="12h")
        soc = cellspan.record_from_arrays("soc", np.tile([0.2, 0.8], 365), times=times)
        duty = cellspan.simulate_duty(soc)
        life = cellspan.predict_lifetime(duty, cell="xu-lmo", temperature_record=weather)
        lives.append(life.summary["life_years"])
    assert lives[0] == pytest.approx(lives[1], rel=1e-9)
