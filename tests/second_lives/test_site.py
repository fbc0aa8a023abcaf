"""A site's bill and its clock, against sums by hand."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

from cellspan.records.memory import read_record, record_from_arrays
from cellspan.records.settings import RecordSettings
from cellspan.second_lives.dispatch import year_with
from cellspan.second_lives.parts import Prices, Store, TypicalDay
from cellspan.second_lives.site import site_from_day, site_from_record
from cellspan.study.messages import parse

PRICES = parse(Prices, {"import_per_kwh": {"17:00": 0.5, "22:00": 0.1}, "export_per_kwh": 0.04})
# Sydney's clocks go back on 7 April.
SYDNEY = pd.date_range("2024-04-04", periods=48 * 8, freq="30min", tz="Australia/Sydney")
NEWFOUNDLAND = SYDNEY.tz_convert(timezone(-timedelta(hours=3, minutes=30)))


@pytest.mark.parametrize(
    ("capacity_kwh", "charge_kwh", "discharge_kwh"),
    [(0, 0, 0), (5, 4 / 0.9, 4 * 0.7), (100, 12, 12 * 0.9 * 0.7)],
)
@pytest.mark.parametrize("dispatch", ["at-once", "dearest-first"])
def test_a_days_flows_and_bill(dispatch, capacity_kwh, charge_kwh, discharge_kwh):
    """12 kWh of surplus, then 18 of deficit. The store may use 80 % of its capacity."""
    day = parse(TypicalDay, {"load_kw": 1, "generation_kw": {"9:00": 3, "15:00": 0}})
    site = site_from_day(day, Prices(import_per_kwh=0.3, export_per_kwh=0.04))
    store = Store(charge_efficiency=0.9, discharge_efficiency=0.7, dispatch=dispatch)
    year = year_with(site, store, capacity_kwh)
    assert year.charge_kwh == pytest.approx(365 * charge_kwh)
    assert year.discharge_kwh == pytest.approx(365 * discharge_kwh)
    assert year.bill == pytest.approx(365 * (0.3 * (18 - discharge_kwh) - 0.04 * (12 - charge_kwh)))


def evening_peak(hours):
    is_peak = (hours >= 17) & (hours < 22)
    return np.where(is_peak, 2.0, 0.3), np.where(is_peak, 0.5, 0.1)


@pytest.mark.parametrize(
    ("times", "clock"),
    [
        (SYDNEY, SYDNEY),
        (pd.Series(SYDNEY), SYDNEY),
        (list(SYDNEY.to_pydatetime()), SYDNEY),
        (SYDNEY.tz_convert(tz.gettz("Australia/Sydney")), SYDNEY),
        (NEWFOUNDLAND, NEWFOUNDLAND),
        (list(NEWFOUNDLAND.to_pydatetime()), NEWFOUNDLAND),
        (np.array([time.isoformat() for time in NEWFOUNDLAND]), NEWFOUNDLAND),
        (SYDNEY.tz_convert(UTC), SYDNEY.tz_convert(UTC)),
        (SYDNEY.tz_convert(None).to_numpy(), SYDNEY.tz_convert(UTC)),
    ],
    ids=["index", "series", "list", "dateutil", "offset", "offset list", "text", "utc", "naive"],
)
def test_prices_follow_the_clock_of_the_times_given(times, clock):
    load_kw, price = evening_peak(clock.hour)
    record = record_from_arrays("site", (load_kw, 0 * load_kw), times=times)
    bill = year_with(site_from_record(record, PRICES), Store(), 0).bill
    assert bill == pytest.approx(8760 * np.mean(load_kw * price))
    assert not record.caveats


def test_prices_follow_the_clock_of_a_file(tmp_path):
    load_kw, price = evening_peak(NEWFOUNDLAND.hour)
    columns = {"time": NEWFOUNDLAND, "load_kw": load_kw, "generation_kw": 0.1}
    path = str(tmp_path / "home.csv")
    pd.DataFrame(columns).to_csv(path, index=False)
    record = read_record(
        parse(RecordSettings, {"path": str(tmp_path / "home.csv"), "kind": "site"})
    )
    site = site_from_record(record, PRICES)
    assert year_with(site, Store(), 0).bill == pytest.approx(
        8760 * np.mean((load_kw - 0.1) * price)
    )


def test_offsets_that_change_without_a_zone_are_said():
    times = [datetime.fromisoformat(time.isoformat()) for time in SYDNEY]
    record = record_from_arrays("site", np.ones((2, len(times))), times=times)
    assert record.timezone == "+11:00"
    assert "One that differs is 2024-04-07T02:00:00+10:00" in record.caveats[0]
