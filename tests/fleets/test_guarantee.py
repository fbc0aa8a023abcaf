"""Capacity to each period's end, the sides of a life's band, dates and falling prices."""

import numpy as np
import pytest

import cellspan
from cellspan import InputError
from cellspan.bundle import ROOT
from cellspan.fleets.pictures import draw
from cellspan.fleets.report import answer
from cellspan.fleets.result import FleetPlan
from cellspan.run.direct import run_in_process
from cellspan.study.load import load_study
from fleets.cases import plan, simple


@pytest.fixture(scope="module")
def duty():
    return cellspan.simulate_duty(cycle={"depth": 0.9, "per_day": 1.3})


@pytest.fixture(scope="module")
def life(duty):
    return cellspan.predict_lifetime(duty, cell="generic-nmc", temperature_c=30)


def plant(life, rack=None, **keys):
    rack = {"lifetime": life, "energy_kwh": 1000, "price": 120_000, **(rack or {})}
    keys = {"periods": 12, "period_months": 12, "start": "2027-03", "gap": 0.05, **keys}
    return cellspan.plan_fleet(demand_kwh=100_000, batteries={"rack": rack}, **keys)


def least_by_day(found, life, side=""):
    """Each period's least capacity, from the table of ages and the lifetime's own curve."""
    curve, least_kwh = life.band if side else life.fade, np.zeros((found.period_count, 366))
    life_years, new_kwh = getattr(life, f"life_years{side}"), found.periods["installed_kwh"][0]
    unit_kwh = new_kwh / found.schedule["use_units"][0]
    for row in found.ages.itertuples():
        years = (row.age_periods + np.linspace(0, 1, 366)) * found.period_months / 12
        soh = np.interp(years, curve["years"], curve[f"soh{side}"]) * (years <= life_years)
        least_kwh[row.period] += row.use_units * unit_kwh * soh
    return least_kwh.min(axis=1)


@pytest.mark.parametrize("period_months", [6, 12])
def test_to_the_end_no_day_is_short(life, period_months):
    found = plant(life, capacity_at="end", period_months=period_months, periods=20)
    assert life.life_years < 10
    least_kwh = least_by_day(found, life)
    assert least_kwh.min() >= 100_000
    np.testing.assert_allclose(found.periods["least_capacity_kwh"], least_kwh)
    assert found.end_short_kwh == 0


def test_on_the_mean_the_last_days_shortfall_is_said(duty):
    life = cellspan.predict_lifetime(duty)
    found = plant(life, periods=1)
    short_kwh = 100_000 - found.bought_units * 1000 * life.years["soh"][0]
    assert found.end_short_kwh == pytest.approx(short_kwh, rel=1e-3)
    (said,) = [one for one in found.findings if one.kind == "short_at_the_end"]
    assert "the end of February 2028" in said.text
    assert said.effect == pytest.approx(short_kwh / 100_000, rel=1e-3)


def test_a_plan_is_followed_under_both_edges_of_the_band(life):
    found = plant(life, capacity_at="end")
    low_kwh, high_kwh = (least_by_day(found, life, side) for side in ("_low", "_high"))
    np.testing.assert_allclose(found.periods["capacity_kwh_low"], low_kwh, rtol=1e-3)
    np.testing.assert_allclose(found.periods["capacity_kwh_high"], high_kwh, rtol=1e-3)
    assert found.summary["short_kwh_low"] == pytest.approx(100_000 - low_kwh.min(), rel=1e-3)
    assert found.summary["short_from_period_low"] == np.argmax(low_kwh < 100_000)
    assert found.summary["short_from_period_high"] is None
    assert any("is short from March 20" in caveat for caveat in found.caveats)


def test_the_low_life_is_planned_for_alone_or_as_one_of_three_futures(life):
    keys = {"capacity_at": "end", "periods": 5, "period_months": 6, "gap": 0}
    alone = [plant(life, {"life": side}, **keys) for side in ("low", "central", "high")]
    assert least_by_day(alone[0], life, "_low").min() > 100_000 * (1 - 1e-4)
    assert alone[0].summary["short_kwh_low"] == 0
    costs = [one.total_cost for one in alone]
    assert costs[0] > costs[1] > costs[2]
    found = plant(life, futures="band", **keys)
    assert found.futures["future"].tolist() == ["low life", "central life", "high life"]
    assert found.foresight_cost == pytest.approx(np.dot([0.3, 0.4, 0.3], costs))


def test_a_future_may_have_a_lifetime_of_its_own(life, duty):
    other = cellspan.predict_lifetime(duty)
    found = plant(life, futures=[{}, {"batteries.rack.lifetime": other}], periods=3, gap=0)
    alone = [plant(one, periods=3, gap=0).total_cost for one in (life, other)]
    assert found.futures["foresight_cost"].tolist() == pytest.approx(alone)
    with pytest.raises(InputError, match=r"rack\.life: low needs a band"):
        plant(other, {"life": "low"})


def test_a_price_falls_by_its_share_each_year():
    rack = {"capacity_by_age": [1], "price_fall_per_year": 0.19}
    found = plan(simple([10] * 3, rack, period_months=6))
    assert found.periods["purchase_cost"].tolist() == pytest.approx([100, 90, 81])


def test_dates_come_from_the_start_or_from_the_demand_file(tmp_path):
    (tmp_path / "demand.csv").write_text("month,demand\n2030-10,10\n2031-01,30\n")
    fleet = simple(str(tmp_path / "demand.csv"), period_months=3)
    assert plan(fleet).schedule["date"].tolist() == ["2030-10", "2031-01"]
    moved = plan(fleet | {"start": 2040})
    assert moved.periods["date"].tolist() == ["2040-01", "2040-04"]
    assert "from October 2030 on stands for that from January 2040" in moved.caveats[0]


def test_years_gather_their_periods():
    rack = {"capacity_by_age": [1, 0.9, 0.8, 0.7]}
    years = plan(simple([10, 9, 20], rack, period_months=6, discount_per_period=0.1)).years
    assert years["year"].tolist() == [1, 2]
    assert years["capacity_kwh"].tolist() == pytest.approx([9.5, 28])
    assert years["least_capacity_kwh"].tolist() == pytest.approx([9, 28])
    assert years["buy_kwh"].tolist() == [10, 20]


def test_a_rising_capacity_gets_a_warning():
    (said,) = plan(simple([10], {"capacity_by_age": [0.9, 0.8, 0.85, 0.7]})).findings
    assert (said.level, said.effect) == ("warning", pytest.approx(0.05))
    assert "first at age 2" in said.text


def test_a_plan_stored_without_the_newer_fields_is_told_and_drawn():
    stored = plan(simple([10, 20], period_months=12)).result
    for key in ("stopped_by", "foresight_cost", "mean_plan_cost", "end_short_kwh"):
        del stored.summary[key]
    del stored.tables["years"], stored.facts["capacity_at"]
    for name in ("schedule", "periods", "ages"):
        stored.tables[name] = stored.tables[name].drop(columns="least_capacity_kwh")
    found = FleetPlan.from_result(stored, stage="fleets")
    assert answer(found).startswith("Buy ")
    assert [picture.name for picture in draw(found, [])] == ["capacity", "moves", "ages", "cost"]


def test_the_study_of_a_100_mwh_plant():
    outcomes = run_in_process(load_study(ROOT / "config" / "augmentation.yaml"), ["guarantee"])
    found, life = outcomes[-1], outcomes[-2]
    assert found.years["date"].tolist() == [f"{year}-01" for year in range(2027, 2047)]
    assert least_by_day(found, life).min() >= 100_000
    assert found.orders > 1
    assert found.years["present_cost"].sum() == pytest.approx(found.total_cost)
    assert found.stopped_by == "gap"
