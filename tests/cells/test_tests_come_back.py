"""Every fit, run as a lifetime on a test's own conditions, gives that test back within 2 %.

The tables are written here from plain formulas, and never by the models under test.
"""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
import yaml

from cellspan import InputError, predict_lifetime, record_from_arrays, simulate_duty
from cellspan.bundle import ROOT

R = 8.3144598
SEEDS = range(3)


def life(cell, end_soh=0.8, celsius=25, **cycle):
    duty = simulate_duty(cycle=cycle)
    return predict_lifetime(duty, cell=cell, end_of_life_soh=end_soh, temperature_c=celsius)


def checks_of(soh, depth, per_day):
    """From the SOH at every cycle, from cycle 0, some checks with every count of their age."""
    cycles = np.arange(len(soh))
    efc = np.r_[0, np.cumsum(depth * soh[1:])]
    rows = {"cycles": cycles, "efc": efc, "days": cycles / per_day, "soh": soh, "depth": depth}
    return pd.DataFrame(rows).iloc[np.linspace(0, len(soh) - 1, 25).astype(int)]


def fading(cycles, power=1.0):
    return 1 - 0.2 * (np.arange(cycles + 1) / cycles) ** power


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("count", ["cycles", "efc"])
@pytest.mark.parametrize("pace", ["days", "rates", "untold"])
def test_zhao(fit, seed, count, pace):
    random = np.random.default_rng([seed, len(count), len(pace)])
    tests, tables = [], []
    for low, high in ((0.1, 0.5), (0.55, 0.9), (0.92, 1)):
        depth, cycles = round(random.uniform(low, high), 2), int(random.integers(500, 6000))
        rates = dict(zip(("charge_c", "discharge_c"), random.uniform(0.1, 2, 2), strict=True))
        per_day = 24 / sum(depth / rate for rate in rates.values())
        if pace != "rates":  # with rests
            per_day = min(per_day, random.choice([0.5, 1, 2, 8]))
        rows = checks_of(fading(cycles, random.uniform(0.5, 1.3)), depth, per_day).assign(**rates)
        told = {"days": ["days", *rates], "rates": list(rates), "untold": []}[pace]
        tables.append(rows[[count, "soh", "depth", *told]])
        tests.append((cycles, {"depth": depth, "per_day": per_day, **rates}))
    cell = fit(pd.concat(tables), model="zhao")
    for cycles, cycle in tests:
        assert life(cell, **cycle).summary["life_cycles"] == pytest.approx(cycles, rel=0.02)


def test_zhao_with_storage_tests_gives_back_both_kinds_and_another_pace(fit):
    def soh(cycles, days):
        return 1 - 5e-5 * cycles - 1e-4 * days

    days = np.arange(0, 1001, 50)
    stored = {"depth": 0, "cycles": np.nan, "days": days, "soh": soh(0, days)}
    cycled = {"depth": 0.8, "cycles": 2 * days, "days": days, "soh": soh(2 * days, days)}
    cell = fit(pd.concat(map(pd.DataFrame, (cycled, stored))), model="zhao")
    for per_day in (2, 0.5):
        found = life(cell, depth=0.8, per_day=per_day).summary["life_cycles"]
        assert soh(found, found / per_day) == pytest.approx(0.8, abs=1e-5)
    idle = simulate_duty(record_from_arrays("soc", [0.5, 0.5], step_s=60))
    assert predict_lifetime(idle, cell=cell).summary["life_years"] == pytest.approx(2000 / 365)


def test_zhao_says_what_became_of_the_calendar(fit):
    def slow_life(rows):
        found = life(fit(rows, model="zhao"), depth=1, per_day=0.5)
        return found.summary, " ".join(found.caveats)

    fast = checks_of(fading(2000), 1, per_day=8)
    summary, caveats = slow_life(fast)
    assert summary["life_cycles"] < 1500
    assert "calendar, light and middle loss, which is taken from zhao-nmc" in caveats
    for untimed in (fast.drop(columns="days"), fast.assign(days=0.1)):  # the time of one cycle
        summary, caveats = slow_life(untimed)
        assert (summary["life_cycles"], summary["calendar_loss"]) == pytest.approx((2000, 0))
        assert "time at rest costs nothing" in caveats
        assert "24 months" not in caveats
    summary, caveats = slow_life(checks_of(fading(6000), 1, per_day=0.5))
    assert summary["life_cycles"] == pytest.approx(6000, rel=0.02)
    assert "% of zhao-nmc's, as the tests fade more slowly" in caveats


def test_zhao_names_tests_that_it_cannot_give_back_each(fit):
    rows = pd.concat([checks_of(fading(3000), 0.6, 4), checks_of(fading(2000), 0.8, 4)])
    assert "They span depth 60 to 80 %" in fit(rows, model="zhao").caveats[0]
    halved = checks_of(fading(3000), 1, 4).eval("efc = efc / 2")
    assert "2.1 times the table's full cycles" in fit(halved, model="zhao").caveats[0]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("ages", [["cycles"], ["efc"], ["efc", "days"], ["cycles", "efc", "days"]])
def test_liu(fit, seed, ages):
    random = np.random.default_rng(seed)
    activation, tests, tables = random.uniform(20_000, 50_000), [], []
    for celsius in (20, 30, 45):
        depth, rate, per_day = random.uniform([0.4, 0.3, 0.5], [1, 2, 3])
        warmth = np.exp(activation / R * (1 / 298.15 - 1 / (celsius + 273.15 + 2 * rate * depth)))
        soh = 1 - 0.2 * warmth * np.log1p(depth * np.arange(3001) / 2000)
        rows = checks_of(soh[soh > 0.7], depth, per_day).assign(temp=celsius, charge_c=rate)
        tables.append(rows[[*ages, "soh", "depth", "temp", "charge_c"]])
        tests.append((rows.iloc[-1], {"depth": depth, "per_day": per_day, "charge_c": rate}))
    cell = fit(pd.concat(tables), model="liu")
    for last, cycle in tests:
        found = life(cell, last["soh"], last["temp"], **cycle).summary["life_cycles"]
        assert found == pytest.approx(last["cycles"], rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("told", [["life_cycles"], ["life_efc", "days"], ["life_cycles", "efc"]])
def test_muenzel(fit, seed, told):
    random = np.random.default_rng(seed)
    celsius, charge_c, discharge_c, per_day = random.uniform([10, 0.3, 0.5, 1], [40, 2, 3, 4])
    rates, end_soh = {"charge_c": charge_c, "discharge_c": discharge_c}, (0.8, 0.7, 0.6)[seed]
    rows = pd.DataFrame(product((0.2, 0.4, 0.6), (0.3, 0.5, 0.7)), columns=["depth", "mean_soc"])
    rows["life_efc"] = random.uniform(2000, 4000) - rows.eval("1500 * depth + 900 * mean_soc**2")
    rows["life_cycles"] = rows["life_efc"] / rows["depth"]
    rows = rows.assign(days=rows["life_cycles"] / per_day, efc=rows["life_efc"] * (1 + end_soh) / 2)
    table = rows[["depth", "mean_soc", *told]].assign(temp=celsius, end_soh=end_soh, **rates)
    cell = fit(table, model="muenzel")
    for test in rows[::4].itertuples():
        cycle = {"depth": test.depth, "mean_soc": test.mean_soc, "per_day": per_day, **rates}
        found = life(cell, end_soh, celsius, **cycle).summary["life_cycles"]
        assert found == pytest.approx(test.life_cycles, rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_storage(fit, seed):
    random = np.random.default_rng(seed)
    activation, exponent, slope = random.uniform([20_000, 0.4, 0.3], [50_000, 1, 1.5])
    grid = product(random.uniform(10, 50, 3), random.uniform(0, 1, 3), (0, 30, 100, 250, 600))
    rows = pd.DataFrame(grid, columns=["temp", "soc", "days"])
    warmth = activation / R * (1 / 298.15 - 1 / (rows["temp"] + 273.15))
    loss = 0.02 * np.exp(warmth + slope * rows["soc"]) * (rows["days"] / 365) ** exponent
    cell = fit(rows.assign(capacity=3.1 * (1 - loss)), model="storage")
    for test in rows.assign(soh=1 - loss).query("days == 600")[::2].itertuples():
        idle = simulate_duty(record_from_arrays("soc", [test.soc] * 2, step_s=60))
        found = predict_lifetime(idle, cell=cell, temperature_c=test.temp, end_of_life_soh=test.soh)
        assert 365 * found.summary["life_years"] == pytest.approx(600, rel=0.02)


LIVES = pd.DataFrame({"depth": [0.2, 0.4, 0.6, 1], "efc": [6000, 4500, 3500, 2000]})


@pytest.mark.parametrize(
    ("name", "formula", "checked_at"),
    [
        ("soh", "1 - loss", range(100, 1001, 100)),
        ("soh", "1 - loss", (0, 100, 200)),
        ("soh", "1 - loss", (1500,)),
        ("loss %", "100 * loss", (100, 200, 300)),
        ("Capacity (Ah)", "3 - 3 * loss", (100, 200, 300)),
    ],
)
def test_checks_do_not_pass_for_lives(fit, name, formula, checked_at):
    rows = pd.concat(LIVES.assign(efc=efc, loss=0.2 * efc / LIVES["efc"]) for efc in checked_at)
    with pytest.raises(InputError, match=r"checks, not lives.*model: zhao"):
        fit(rows[["depth", "efc"]].assign(**{name: rows.eval(formula).to_numpy()}), model="muenzel")


def test_lives_may_come_with_capacities(fit):
    plain = fit(LIVES, model="muenzel").summary
    for more in (
        {"initial capacity": [3.0, 2.9, 3.1, 2.8]},
        {"first capacity": 3.0, "last capacity": 2.4},
        {"final soh": [0.8, 0.79, 0.8, 0.8]},
    ):
        assert fit(LIVES.assign(**more), model="muenzel").summary == plain


def test_a_data_sheet_ends_where_it_says_or_is_said_to_be_assumed(fit):
    def answer(cell, end_soh):
        found = life(cell, end_soh, depth=1, charge_c=0.5, discharge_c=0.5)
        remarks = {"caveat": found.caveats, "note": found.notes}
        (kind,) = (k for k, texts in remarks.items() if "taken to end at SOH" in " ".join(texts))
        return round(found.summary["life_cycles"]), kind

    sheet = {"model": "muenzel", "nominal_efc": 8000}
    sheet |= {"nominal_charge_c": 0.5, "nominal_discharge_c": 0.5}
    assert answer(sheet | {"nominal_end_soh": 0.7}, 0.7) == (8000, "note")
    assert answer(sheet | {"nominal_end_soh": 0.8}, 0.7) == (12_000, "note")
    assert answer(sheet, 0.8) == (8000, "note")
    assert answer(sheet, 0.7) == (12_000, "caveat")
    assert answer("muenzel", 0.7)[1] == "note"
    assert answer(fit(LIVES, model="muenzel"), 0.7)[1] == "caveat"
    assert answer(fit(LIVES, model="muenzel", end_of_life_soh=0.8), 0.7)[1] == "note"


def test_the_manuals_data_sheet_gives_its_cycles_back():
    page = (ROOT / "docs" / "cells.md").read_text()
    sheet = r"8,000 cycles to\s70 %, at 90 % depth and 0.5C"
    study = yaml.safe_load(re.search(sheet + r".*?```yaml\n(.*?)```", page, re.DOTALL)[1])
    recipe = study["lifetimes"]["mine"]
    found = life(
        recipe["cell"], recipe["end_of_life_soh"], depth=0.9, charge_c=0.5, discharge_c=0.5
    )
    assert found.life_cycles == pytest.approx(8000)
