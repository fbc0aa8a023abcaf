"""The report's words and pictures, on outcomes made in this process."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot

import cellspan
from cellspan.findings import Finding
from cellspan.lifetimes.pictures import side_by_side
from cellspan.report import chart, svg, sweep
from cellspan.report.entries import entries_of
from cellspan.report.first_screen import cards_of, top_warnings
from cellspan.report.grids import grids_of
from cellspan.report.labels import point_in_words
from cellspan.report.part import pictures_of, report_of
from cellspan.report.scales import round_ticks, scales_of
from cellspan.run.direct import run_in_process
from cellspan.study.load import load_study
from reading.files import written

HOME = """
records: {house: {kind: site, synthetic: {area: home, days: 20}, step_s: 3600}}
duties:
  home: {record: house, service: self-consumption, power_kw: 5,
         prices: {import_per_kwh: 0.5, export_per_kwh: 0.02}, sweep: {energy_kwh: [1, 4, 400]}}
lifetimes:
  home: {duty: home, cell: generic-lfp, fade_feedback: false}
investments:
  home: {lifetime: home, capital_cost: {fixed: 500, per_kwh: 300}, discount_per_year: 0.04}
"""


def run(folder, text):
    study = load_study(written(folder, text, "study.yaml"))
    return list(
        run_in_process(study, [name for one in yaml.safe_load(text).values() for name in one])
    )


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return run(tmp_path_factory.mktemp("home"), HOME)


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"temperature_c": -5, "cell": "generic-lfp"}, "-5 °C, generic-lfp"),
        ({"energy_kwh": 12500, "reserve_kw": 0.25}, "12,500 kWh, reserve 0.25 kW"),
        ({"soc_min": 0.07, "cycle.charge_c": 0.5}, "SOC min 7 %, cycle charge rate 0.5C"),
        ({"heating.time_constant_min": 60}, "heating time constant 60 min"),
        ({"max_gap_s": 600, "gap": 0.01}, "max gap 600 s, gap 1 %"),
        ({"batteries.rack.price": 90000}, "rack price 90,000 EUR"),
        ({"capital_cost.per_kwh": 170}, "capital cost 170 EUR/kWh"),
        ({"discount_per_year": 0.07, "restore": True}, "discount per year 7 %, restore yes"),
    ],
)
def test_a_point_is_told_in_a_clients_words(labels, words):
    assert point_in_words(labels, "EUR") == words


def test_a_sweep_of_sizes_shows_what_they_are_chosen_by_and_all_answers_are_of_the_best(home):
    *_, duty, life, money = entries_of(home)
    best = max(money.outcomes, key=lambda one: one.npv)
    assert best.labels == {"energy_kwh": 4}
    assert [one.shown.labels for one in (duty, life, money)] == [best.labels] * 3
    assert [card.about for card in cards_of(entries_of(home))] == [
        "home at 4 kWh",
        "home, best at 4 kWh",
    ]
    table = sweep.table_of(money, sweep.columns_of(money))
    assert table["Size (kWh)"] == ["1", "4", "400"]
    shares = [100 * one.grid.self_sufficiency for one in duty.outcomes]
    assert list(map(float, table["Self-sufficiency (%)"])) == pytest.approx(shares, abs=0.05)
    assert float(table["Payback (years)"][1]) == pytest.approx(best.payback_years, abs=0.05)
    assert table["Payback (years)"][2] == "never"


def test_the_first_screen_has_the_three_greatest_doubts_and_no_slight_one(home):
    def told(*effects):
        found = [Finding(f"{one}", "caveat", f"By {one}. Detail.", effect=one) for one in effects]
        life = replace(entries_of(home)[-2].shown, inputs={}, findings=found)
        return [remark.headline for remark in top_warnings(entries_of([life]))]

    assert told(0.02, 0.5, 0.1, 0.3) == ["By 0.5.", "By 0.3.", "By 0.1."]
    assert told(0.005, 0.02) == ["By 0.02."]


def test_an_investment_that_loses_says_so_on_the_first_screen(home):
    _, best, largest = entries_of(home)[-1].outcomes
    said = [
        "does not pay" in report_of("investments").headline(one).more for one in (best, largest)
    ]
    assert said == [False, True]


def test_a_home_battery_does_not_fail_to_serve(home):
    *_, duty, life, _ = entries_of(home)
    assert duty.shown.unserved_share > 0.1
    assert "serve" not in report_of("duties").answer(duty.shown)
    assert not any("serve" in heading for heading in next(grids_of(life.shown)).columns)


def test_a_life_past_the_horizon_is_the_longest(tmp_path):
    text = """
    duties: {daily: {cycle: {depth: 0.8}}}
    lifetimes: {a: {duty: daily, horizon_years: 5, sweep: {temperature_c: [55, 15, 60]}}}
    """
    entry = entries_of(run(tmp_path, text))[-1]
    assert [one.life_years is None for one in entry.outcomes] == [False, True, False]
    assert entry.best.labels == {"temperature_c": 15}


def test_cells_stand_side_by_side_only_at_one_temperature(tmp_path):
    text = """
    duties: {daily: {cycle: {depth: 0.8}}}
    lifetimes:
      a: {duty: daily, cell: naumann-lfp}
      b: {duty: daily, cell: xu-lmo, sweep: {temperature_c: [45, 25]}}
      c: {duty: daily, cell: song, temperature_c: 35}
    """
    a, _, b_at_25, _ = lives = [one for one in run(tmp_path, text) if one.stage == "lifetimes"]
    [picture] = side_by_side(lives)
    assert picture.caption.endswith("25 °C")
    assert [line.x.iloc[-1] for line in picture.marks] == pytest.approx(
        [a.life_years, b_at_25.life_years]
    )


def test_a_records_dates_are_on_its_own_clock(tmp_path):
    times = pd.date_range("2016-03-01", periods=72, freq="h", tz="Europe/Paris")
    pd.DataFrame({"time": times, "soc": np.linspace(0, 1, 72)}).to_csv(
        tmp_path / "a.csv", index=False
    )
    record = cellspan.read_record(tmp_path / "a.csv", kind="soc")
    assert record.start.startswith("2016-02-29")
    assert "2016-03-01 to 2016-03-03" in report_of("records").answer(record)
    x, _ = scales_of(next(iter(pictures_of("records").of_result(record, []))))
    assert x.text(x.low) == "2016-03-01"


@given(st.floats(-1e9, 1e9), st.floats(1e-3, 1e9))
def test_ticks_say_where_they_are(low, span):
    ticks = round_ticks(low, low + span)
    assert 2 <= len(ticks) <= 8
    for at, text in ticks:
        assert float(text.replace(",", "").replace("−", "-")) == pytest.approx(at, abs=1e-3 * span)


def test_a_drawn_curve_keeps_its_spike_and_its_gap():
    x = np.arange(301.0)
    y = np.sqrt(x)
    y[[103, 200]] = 40, np.nan
    axis = chart.Axis("", low=0, high=40)
    drawing = svg.draw(chart.Picture("", "", chart.Axis(""), axis, [chart.Line(x, y)]))
    path = ElementTree.fromstring(drawing.as_file()).find(".//*[@data-read]").get("d")
    runs = [np.array(run.split(), float).reshape(-1, 2) for run in path.split("M")[1:]]
    right, down = np.vstack(runs).T
    drawn = 40 * (1 - np.interp(x / 300 * svg.WIDTH, right, down) / svg.HEIGHT)
    assert len(runs) == 2
    assert len(right) < 150
    assert np.delete(drawn - y, 200) == pytest.approx(0, abs=0.6)  # a spike's side is steep
    assert np.delete(drawn - y, [102, 103, 104, 200]) == pytest.approx(0, abs=0.04)


def test_an_outcome_plots_each_of_its_pictures_and_shows_itself_as_a_table(home):
    for entry in entries_of(home):
        outcome = replace(entry.shown, labels={"<b>": "<b>"})
        for picture in pictures_of(entry.stage).of_result(outcome, []):
            assert outcome.plot(picture.name).get_ylabel() == picture.y.label
        page = outcome._repr_html_()
        assert re.findall("<th>(.*?)</th>", page) == ["&lt;b&gt;", *outcome.summary]
        assert "<b>" not in page
        pyplot.close("all")
    life = entries_of(home)[-2].shown
    assert life.plot().lines[-1].get_ydata() == pytest.approx(100 * life.fade["soh"])
    with pytest.raises(cellspan.InputError, match="Choose from band, fade"):
        life.plot("faded")
