"""pandas' objects as arguments, each against the same given as a file or as plain numbers."""

import pickle
import subprocess
import sys
from datetime import time, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import cellspan
from cellspan import InputError, read_record, record_from_arrays, simulate_duty
from cellspan.records.record import Samples

TIMES = pd.date_range("2024-03-29", periods=96, freq="h", tz="Europe/Berlin")  # clocks change
WAVE = np.sin(np.arange(96) / 4)
SOC = pd.Series(0.5 + 0.3 * WAVE, TIMES, name="soc")
HOME = pd.DataFrame({"pv_kw": (3 * WAVE).clip(min=0), "load_kw": 1.0 + (TIMES.hour == 18)}, TIMES)
BATTERY = {"energy_kwh": 5, "power_kw": 3}
RACKS = {"rack": {"energy_kwh": 100, "price": 50, "capacity_by_age": [1, 0.9, 0.8]}}


def samples(record):
    block = Samples.joined(list(record.samples()))
    return np.vstack([block.time_us, *block.values])


@pytest.mark.parametrize(
    "make", [record_from_arrays, lambda kind, soc: read_record(soc, kind=kind)]
)
@pytest.mark.parametrize(
    ("times", "zone"),
    [
        *((TIMES.as_unit(unit), "Europe/Berlin") for unit in ("s", "ns")),
        (TIMES.tz_convert(tz.gettz("Australia/Sydney")), "Australia/Sydney"),
        (TIMES.tz_convert(timezone(-timedelta(hours=3, minutes=30))), "-03:30"),
        (TIMES.tz_convert(None), "UTC"),
        (TIMES.tz_convert(None).to_period("h"), "UTC"),
    ],
    ids=["seconds", "nanoseconds", "dateutil", "offset", "naive", "periods"],
)
def test_a_series_keeps_its_dates_and_its_clock(make, times, zone):
    expected = np.vstack([TIMES.as_unit("us").asi8, SOC])
    series = SOC.set_axis(times)
    for table in (series, series.rename(None), series.rename_axis("when").reset_index()):
        record = make("soc", table)
        np.testing.assert_array_equal(samples(record), expected)
        assert record.timezone == zone


@pytest.mark.parametrize(
    "step",
    [
        pd.Timedelta("15min"),
        timedelta(minutes=15),
        np.timedelta64(900 * 10**9, "ns"),
        "15min",
        pd.offsets.Minute(15),
    ],
)
def test_a_step_may_be_a_span_of_time(step):
    assert record_from_arrays("soc", SOC.to_numpy(), step_s=step).days == 1
    assert read_record(SOC.reset_index(drop=True), kind="soc", step_s=step).days == 1
    elapsed = SOC.set_axis(pd.timedelta_range(0, periods=96, freq="15min"))
    assert read_record(elapsed, kind="soc").days == 1
    assert record_from_arrays("soc", elapsed, step_s=step).days == 1


@pytest.mark.parametrize(
    ("kind", "unit", "given", "ours"),
    [
        ("soc", "%", 57, 0.57),
        ("power", "MW", 1.5, 1500),
        ("power", "Wh", 250, 0.5),
        ("temperature", "F", 77, 25),
        ("temperature", "K", 298.15, 25),
        ("frequency", "mHz", 59_980, 59.98),
        ("price", "ct/kWh", 12, 120),
    ],
)
def test_units(kind, unit, given, ours):
    record = record_from_arrays(kind, [given] * 4, step_s=1800, unit=unit)
    assert record.mean == pytest.approx(ours)


def test_a_measured_table_is_read_as_its_file_is(shared_data):
    path = shared_data / "household" / "ausgrid_customer12_2011-2012.csv"
    table = pd.read_csv(path, index_col=0, parse_dates=True).sample(frac=1, random_state=0)
    from_table, from_file = (read_record(one, kind="site", unit="kW") for one in (table, path))
    np.testing.assert_array_equal(samples(from_table), samples(from_file))


def test_a_sites_columns_go_by_name_and_a_series_of_prices_by_date():
    price = pd.Series(0.3 + 0.2 * WAVE, TIMES)
    bill = (HOME["load_kw"] - HOME["pv_kw"]).clip(lower=0) @ price
    for site in (HOME, record_from_arrays("site", HOME)):
        duty = simulate_duty(site, **BATTERY, prices={"import_per_kwh": price})
        assert duty.summary["bill_without"] == pytest.approx(bill)
    tariff = pd.Series({time(18): 0.5, time(19): 0.1})
    duty = simulate_duty(HOME["load_kw"], **BATTERY, prices={"import_per_kwh": tariff})
    assert duty.summary["bill_without"] == pytest.approx(4 * 2 * 0.5 + 92 * 0.1)


def test_tables_and_spans_of_time_for_a_lifetime():
    duty, years = simulate_duty(SOC), pd.Timedelta(days=365)
    checks = [{"years": 1, "soh": 0.95}, {"years": 2, "soh": 0.91}]
    plain = cellspan.predict_lifetime(
        duty, cell="generic-lfp", capacity_checks=checks, temperature_c=33
    )
    for table in (
        pd.DataFrame(checks),
        pd.DataFrame({"Age (months)": [12, 24], "SOH (%)": [95, 91]}),
        pd.Series([0.95, 0.91], [years, 2 * years]),
    ):
        life = cellspan.predict_lifetime(
            duty,
            cell="generic-lfp",
            capacity_checks=table,
            temperature_record=pd.Series(33.0, TIMES),
            horizon_years=50 * years,
        )
        assert life.life_years == pytest.approx(plain.life_years, rel=1e-3)
        assert life.settings["horizon_years"] == 50


def test_tables_for_a_cell_and_a_fleet(tmp_path):
    cycles = np.tile(np.arange(0, 2000, 250), 2)
    depth = np.repeat([0.4, 0.8], 8)
    tests = pd.DataFrame({"cycles": cycles, "depth": depth, "soh": 1 - 1e-4 * cycles * depth})
    tests.to_csv(tmp_path / "tests.csv", index=False)
    fits = [cellspan.fit_cell(one, model="zhao") for one in (tests, tmp_path / "tests.csv")]
    assert fits[0].summary == pytest.approx(fits[1].summary)

    monthly = pd.Series(np.arange(36) * 10.0, pd.period_range("2027-01", periods=36, freq="M"))
    racks = pd.DataFrame(RACKS).T
    plan = cellspan.plan_fleet(demand_kwh=monthly, period_months=12, batteries=racks)
    assert plan.tables["periods"]["demand_kwh"].tolist() == [110, 230, 350]
    plain = cellspan.plan_fleet(demand_kwh=[110, 230, 350], batteries=RACKS)
    assert plan.total_cost == plain.total_cost
    yearly = monthly.to_timestamp().resample("YE").max()
    for demand in (yearly, {"path": monthly, "start": pd.Timestamp("2027-01-01")}):
        same = cellspan.plan_fleet(demand_kwh=demand, period_months=12, batteries=RACKS)
        pd.testing.assert_frame_equal(same.schedule, plan.schedule)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: record_from_arrays("soc", SOC, step_s=60), "own times are 3600 s apart"),
        (lambda: record_from_arrays("soc", SOC, times=1.7e12 + np.arange(96)), "too large"),
        (lambda: record_from_arrays("soc", SOC * 100), "say their `unit`"),
        (lambda: record_from_arrays("soc", SOC, unit="kW"), "Choose from: fraction, percent"),
        (lambda: record_from_arrays("soc", SOC[::-1]), "read_record sorts them"),
        (lambda: record_from_arrays(SOC, "soc"), "before the values"),
        (lambda: record_from_arrays("site", HOME.set_axis(["a", "b"], axis=1)), "the pair of"),
        (lambda: record_from_arrays("site", (SOC, SOC.shift(1, "h"))), "different times"),
        (lambda: read_record(SOC.to_numpy(), kind="soc"), "record_from_arrays"),
        (lambda: read_record(SOC.rename(None), kind="power"), "Series: .* Add `unit: kW`"),
        (lambda: read_record(SOC, "soc"), "every argument but path by its name"),
        (lambda: simulate_duty(SOC.rename(None)), "not clear what the Series holds"),
        (
            lambda: simulate_duty(HOME, **BATTERY, prices={"import_per_kwh": np.ones(8760)}),
            "one day",
        ),
        (lambda: simulate_duty(HOME, energy_kwh=pd.Timedelta("2h")), "is no span of time"),
        (lambda: cellspan.predict_lifetime(simulate_duty(SOC), capacity_checks=SOC), "its index"),
        (lambda: cellspan.count_cycles(HOME), "Give one column"),
        (lambda: cellspan.best_soc_window("0.5"), "Give a fraction"),
        (lambda: cellspan.run_study({"records": {}}), "Give a path"),
        (lambda: cellspan.load_results(None), "Give a path"),
    ],
)
def test_bad_input_gets_its_cure(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_outcomes_carry_on_in_another_process(tmp_path):
    duty = simulate_duty(HOME, **BATTERY, prices={"import_per_kwh": pd.Series(0.3, TIMES)})
    checks = pd.DataFrame({"Age (years)": [1], "SOH (%)": [96]})
    life = cellspan.predict_lifetime(duty, cell="generic-lfp", capacity_checks=checks)
    program = """if True:
        import pickle, sys, cellspan
        duty, life = pickle.load(sys.stdin.buffer)
        later = cellspan.count_duty(duty), cellspan.appraise_investment(life, capital_cost=900)
        pickle.dump(later, sys.stdout.buffer)"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        input=pickle.dumps((duty, life)),
        stdout=subprocess.PIPE,
        check=True,
        cwd=tmp_path,
    )
    count, investment = pickle.loads(done.stdout)
    pd.testing.assert_frame_equal(count.histogram, cellspan.count_duty(duty).histogram)
    assert investment.npv == cellspan.appraise_investment(life, capital_cost=900).npv
