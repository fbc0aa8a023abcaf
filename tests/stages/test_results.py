"""Typed results, their stored form, and findings as data."""

from dataclasses import fields, replace

import pandas as pd
import pytest

import cellspan
from cellspan.findings import caveat, warning
from cellspan.report.entries import Entry
from cellspan.report.remarks import remarks_of
from cellspan.report.summary import summary_text
from cellspan.store.parquet import read_results, write_results
from cellspan.store.plan import IN_FULL


@pytest.fixture(scope="module")
def outcomes():
    power_kw = [1, 2, 1, 3], [0, 5, 4, 0]
    site = cellspan.record_from_arrays("site", power_kw, step_s=6 * 3600)
    duty = cellspan.simulate_duty(site, energy_kwh=20)
    life = cellspan.predict_lifetime(duty, cell="zhao-nmc", fade_feedback=False)
    rack = {"lifetime": life, "energy_kwh": 10, "price": 100}
    plan = cellspan.plan_fleet(demand_kwh=[30, 50], period_months=12, batteries={"a": rack})
    return [site, duty, cellspan.count_duty(duty), life, plan]


def test_every_field_comes_back_from_its_file(outcomes, tmp_path):
    for outcome in outcomes:
        path = tmp_path / outcome.stage / "one.parquet"
        write_results(path, {"point": outcome.result})
        loaded = type(outcome).from_result(read_results(path)["point"])
        for name in {one.name for one in fields(outcome)} - {"name", "settings", "inputs"}:
            ours, theirs = getattr(outcome, name), getattr(loaded, name)
            if isinstance(ours, pd.DataFrame):
                pd.testing.assert_frame_equal(ours, theirs)
            elif name == "findings":
                assert {one.text: one.figures for one in ours} == {
                    one.text: one.figures for one in theirs
                }
            elif name not in ("source", "more"):
                assert ours == theirs, name
        assert list(loaded.summary) == list(outcome.summary)
        assert list(loaded.tables) == list(outcome.tables)


def test_fields_are_the_columns_and_tables(outcomes):
    site, duty, counted, life, plan = outcomes
    assert (site.sample_count, site.summary["samples"], site.load_kwh) == (4, 4, 42)
    assert duty.grid.import_kwh == duty.summary["import_kwh"] > 0
    assert counted.tables["cycles"] is counted.histogram
    assert life.summary["life_years"] == life.life_years
    assert "curves" in life.tables  # the cell model's own
    assert (plan.summary["periods"], len(plan.tables["periods"])) == (2, 2)
    cycle = cellspan.simulate_duty(cycle={"depth": 0.5})
    assert "import_kwh" not in cycle.summary
    assert cycle.summary["throughput_kwh"] is None


def test_a_finding_has_its_figures(outcomes):
    (short,) = (one for one in outcomes[-1].all_findings() if one.kind == "short_record")
    assert (short.level, short.figures) == ("caveat", {"days": 1})


@caveat
def too_hot(place, temperature_c):
    return f"The {place} is at {temperature_c} °C."


@warning
def on_fire():
    return "It is on fire."


def test_a_sweep_says_each_subject_once_and_loses_none(outcomes):
    def point(size, *findings):
        return replace(outcomes[3], labels={"size": size}, inputs={}, findings=list(findings))

    points = [
        point(1, too_hot("rack", 50), too_hot("rack", 70), too_hot("roof", 60)),
        point(2, too_hot("rack", 55), too_hot("roof", 60)),
        point(3, too_hot("roof", 60), on_fire()),
    ]
    assert [remark.text for remark in remarks_of(Entry("lifetimes", "a", points), "caveat")] == [
        "The rack is at 50 °C. (With size 1; similar with size 2.)",
        "The rack is at 70 °C. (Only with size 1.)",
        "The roof is at 60 °C.",
    ]
    assert points[2].caveats == ["It is on fire.", "The roof is at 60 °C."]
    screen, _, text = summary_text(points).partition(IN_FULL)
    assert screen.index("It is on fire.") < screen.index("The r")
    assert (
        text.index("It is on fire. (Only with size 3.)") < text.index("years") < text.index("roof")
    )
