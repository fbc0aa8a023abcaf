"""A store that charges from the grid, against linear programmes and sums by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import cellspan
from cellspan import InputError, NoAnswerError, plan_second_life
from cellspan.second_lives.dispatch import operate, year_with
from cellspan.second_lives.parts import Prices, Store, TypicalDay
from cellspan.second_lives.requirement import needed_capacity_kwh
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.second_lives.site import Site, site_from_day, site_from_record
from cellspan.study.messages import parse

DEPOT = {
    "first_life": {"pack_kwh": 60, "km_per_year": 45_000, "kwh_per_100km": 20},
    "site": {"load_kw": {"0:00": 50, "17:00": 250, "19:00": 50}},
    "max_import_kw": 150,
    "store": {"max_kwh": 500},
    "prices": {"import_per_kwh": {"0:00": 0.1, "7:00": 0.3}, "peak_per_kw_month": 9},
    "points": 2,
    "band": False,
}
LOSSY = {"charge_efficiency": 0.93, "discharge_efficiency": 0.85}


def seeded_site(seed):
    rng = np.random.default_rng(seed)
    steps = rng.choice([12, 24, 200])
    load, generation = rng.gamma(2, 1, steps), rng.uniform(0, 3, steps) * (seed % 2)
    price = rng.choice([0.1, 0.2, 0.5], steps) if seed % 3 else rng.uniform(0.05, 0.5, steps)
    site = Site(rng.choice([1800.0, 3600.0], steps), load, generation, price, np.full(steps, 0.03))
    deficit_kw = site.deficit_kw
    return replace(site, max_import_kw=(deficit_kw.max() + deficit_kw.clip(min=0).mean()) / 2)


def programme(site, capacity_kwh=None, power_kw=None):
    """The least bill of a series that repeats or, with no capacity, the least that will do."""
    steps, hours = site.steps, site.duration_s / 3600
    one, none = np.eye(steps), np.zeros((steps, steps))
    # Discharge, charge, import, export and the energy held in each step; and the capacity.
    held = [one * hours / 0.85, -0.93 * one * hours, none, none, np.roll(one, 1, axis=1) - one]
    balances = np.block([held, [one, -one, one, -one, none]])
    bill = np.concatenate([0 * hours, 0 * hours, site.import_price, -site.export_price, 0 * hours])
    most_out = np.minimum(site.deficit_kw.clip(min=0), power_kw or np.inf)
    most = [*most_out, *np.repeat([power_kw, site.max_import_kw, None, None], steps)]
    found = linprog(
        np.append(bill * np.tile(hours, 5), 0) if capacity_kwh else np.append(0 * bill, 1),
        A_eq=np.column_stack([balances, np.zeros(2 * steps)]),
        b_eq=np.append(np.zeros(steps), site.deficit_kw),
        A_ub=np.column_stack([*[none] * 4, one, np.full(steps, -0.8)]),
        b_ub=np.zeros(steps),
        bounds=[*((0, limit) for limit in most), (capacity_kwh or 0, capacity_kwh)],
    )
    return found.fun


@pytest.mark.parametrize("seed", range(12))
def test_the_size_for_a_peak_and_the_least_bill_are_those_of_a_linear_programme(seed):
    site = seeded_site(seed)
    settings = parse(SecondLifeSettings, DEPOT | {"max_import_kw": site.max_import_kw})
    settings = settings.model_copy(update={"store": Store(**LOSSY)})
    needed_kwh = needed_capacity_kwh(settings, site)
    assert needed_kwh == pytest.approx(programme(site), rel=1e-6)

    power_kw = site.deficit_kw.max() if seed % 4 == 0 else None
    store = Store(dispatch="least-bill", power_kw=power_kw, **LOSSY)
    for capacity_kwh in needed_kwh * np.array([1 + 1e-6, 1.7, 30]):
        year = year_with(site, store, capacity_kwh)
        least_bill = programme(site, capacity_kwh, power_kw) * 365 / site.days
        assert year.bill == pytest.approx(least_bill, rel=1e-6)
        assert year.peak_kw <= site.max_import_kw + 1e-7
        assert year.discharge_kwh == pytest.approx(0.93 * 0.85 * year.charge_kwh)


@pytest.mark.parametrize("dispatch", ["at-once", "least-bill"])
def test_a_depot_with_no_panels_against_sums_by_hand(dispatch):
    keys = DEPOT | {"store": DEPOT["store"] | {"dispatch": dispatch}}
    found = plan_second_life(**keys)
    assert found.needed_kwh == pytest.approx(2 * 100 / 0.95 / 0.8)
    no_store = 365 * (0.1 * 7 * 50 + 0.3 * (17 * 50 + 2 * 200)) + 12 * 9 * 250
    assert found.no_store_tac == pytest.approx(no_store)
    point = found.trade_off
    assert point["end_peak_kw"] == pytest.approx(150)
    assert point["grid_charge_kwh_per_year"] == pytest.approx(point["charge_kwh_per_year"])
    out_kwh, in_kwh = point["discharge_kwh_per_year"], point["charge_kwh_per_year"]
    # By price it buys at night. At once, it refills from 19:00 on, and is full by 22:00.
    bought = in_kwh * (0.1 if dispatch == "least-bill" else 0.3)
    spared = 0.3 * out_kwh + 12 * 9 * 100
    assert point["energy_cost_per_year"] == pytest.approx(no_store - spared + bought)
    assert point["second_life_cost"] == pytest.approx(-10 * (0.95 * spared - bought))


def test_a_store_raises_no_months_peak_and_each_month_is_billed_its_own():
    times = pd.date_range("2023-01-01", "2023-03-01", freq="h", tz="Asia/Tokyo", inclusive="left")
    load_kw = np.where(times.hour == 18, np.where(times.month == 1, 90.0, 40.0), 20.0)
    record = cellspan.record_from_arrays("site", (load_kw, 0 * load_kw), times=times)
    tariff = {"import_per_kwh": {"1:00": 0.1, "2:00": 0.9}}
    charged, free = (
        replace(site_from_record(record, parse(Prices, tariff | peaks)), max_import_kw=60)
        for peaks in ({"peak_per_kw_month": 10}, {})
    )
    bills = [year_with(site, Store(), 0).bill for site in (charged, free)]
    assert bills[0] - bills[1] == pytest.approx(10 * (90 + 40) * 365 / 59)
    year = year_with(charged, Store(dispatch="least-bill"), 100)
    energy_cost = year.grid_charge_cost + bills[1] - 0.9 * year.discharge_kwh
    assert year.bill - energy_cost == pytest.approx(10 * (60 + 40) * 365 / 59)


def test_a_typical_day_is_repeated_on_the_clock_of_a_price_record():
    times = pd.date_range("2024-03-25", periods=24 * 14, freq="h", tz="Europe/Berlin")
    per_mwh = np.random.default_rng(0).uniform(-20, 300, len(times))
    spot = cellspan.record_from_arrays("price", per_mwh, times=times)
    day = parse(TypicalDay, {"load_kw": {"17:30": 80, "19:00": 0}})
    prices = Prices(import_per_kwh="spot", import_fee_per_kwh=0.05)
    site = site_from_day(day, prices, {"prices.import_per_kwh": spot})
    kwh = np.select([times.hour == 17, times.hour == 18], [40, 80])
    bill = kwh @ (per_mwh / 1000 + 0.05) * 365 / 14
    assert year_with(site, Store(), 0).bill == pytest.approx(bill)


def test_a_store_with_nothing_to_earn_rests_empty_whatever_its_size():
    site = site_from_day(parse(TypicalDay, {"load_kw": 100}), Prices())
    for capacity_kwh in (30, 900, 40_000):
        soc, served_kw, _ = operate(site, Store(dispatch="least-bill", power_kw=50), capacity_kwh)
        assert (soc == 0.1).all()
        assert not served_kw.any()


@pytest.mark.parametrize(
    ("keys", "error", "words"),
    [
        ({"max_import_kw": None, "self_sufficiency": 0.5}, NoAnswerError, "require max_import_kw"),
        ({"max_import_kw": 67}, NoAnswerError, "mean import is 66.7 kW"),
        ({"max_import_kw": 250}, NoAnswerError, "no store: it has a peak of 250 kW"),
        ({"store": {"power_kw": 99}}, NoAnswerError, "No store of 99 kW"),
        ({"needed_kwh": 100}, InputError, "just one of"),
        ({"max_import_kw": None, "needed_kwh": 100}, InputError, "store.power_kw: is required"),
        ({"store": {"dispatch": "dearest-first"}}, InputError, "keeps no charge for a peak"),
    ],
)
def test_what_cannot_be_done_is_said(keys, error, words):
    with pytest.raises(error, match=words):
        plan_second_life(**DEPOT | keys)
