"""Findings are ranked by how far each could move an answer, and worded for a client."""

import importlib
import inspect
import re

import numpy as np
import pandas as pd
import pytest

from cellspan import predict_lifetime, read_record, record_from_arrays, simulate_duty
from cellspan.cells.findings import ColumnRead, Flaw, Outlier
from cellspan.duties.findings import Lack
from cellspan.findings import Finding, by_effect
from cellspan.lifetimes.findings import Departure
from cellspan.records.inspect import describe_file

STAGES = "reading records duties cycles cells cells.joint lifetimes investments second_lives"
KINDS = [
    state
    for stage in STAGES.split()
    for state in vars(importlib.import_module(f"cellspan.{stage}.findings")).values()
    if hasattr(state, "__wrapped__")
]
BY_TYPE = {float: 0.375, int: 12, bool: True, str: "Power (kW)"}
BY_NAME = {
    "age": "efc",
    "columns": [ColumnRead("soh", "SoH")],
    "counts": {"spikes": 2, "repeated_stamps": 247},
    "departures": [
        Departure("cycle_temperature_c", 15, 0.6, 25, 40),
        Departure("soc", 1, 1, 0, 0.9),
    ],
    "flaw": Flaw("rises_within", 0.01),
    "groups": ["calendar", "light"],
    "key": "charge_power_kw",
    "lacking": [Lack("usable_kwh", 1600, 2000), Lack("charge_power_kw", 1000, 1340)],
    "measure": "soh",
    "outliers": [Outlier(0.5, "efc", 300, None)],
    "prices": {"new_per_kwh": 300},
    "shown_by": ["efc", "charge_c"],
    "spans": {"mean_soc": (0.2, 0.8)},
    "steering": "site",
    "stresses": ["time at rest", "mean SOC"],
    "text": "As its file says.",
    "years_by_limit": {"the tests' duration": 2.42},
}
RESERVE = {"service": "fcr-n", "energy_kwh": 3200, "power_kw": 1340, "reserve_kw": 1000}


def kinds_of(outcome):
    return [finding.kind for finding in by_effect(outcome.all_findings())]


def example_of(parameter):
    if parameter.name in BY_NAME and parameter.annotation is not float:
        return BY_NAME[parameter.name]
    return BY_TYPE[parameter.annotation]


def weakening(state):
    return not inspect.getsource(inspect.unwrap(state)).startswith("@note")


@pytest.mark.parametrize("state", list(filter(weakening, KINDS)), ids=lambda state: state.__name__)
def test_each_caveat_has_an_effect_and_a_first_sentence_for_a_client(state):
    finding = state(*map(example_of, inspect.signature(state).parameters.values()))
    assert finding.effect is not None
    assert len(finding.headline) <= 135
    assert "`" not in finding.headline
    assert "_" not in re.sub("`[^`]*`", "", finding.text)
    assert not re.search(r"(SOH|SOC|depth)( of| is about)? 0\.\d", finding.text)


def test_a_first_sentence_ends_at_no_decimal_point_or_citation():
    text = "As Wang et al. Table 1 says, it is 1.5 times that. `path` names it."
    assert Finding("kind", "caveat", text).headline == text.partition(" `")[0]


def test_the_order_of_levels_and_sizes():
    ranked = [
        Finding("", "warning", "a slip of units", effect=1),
        Finding("", "caveat", "four times the life", effect=3),
        Finding("", "warning", "a stored warning"),
        Finding("", "warning", "a third", effect=0.3),
        Finding("", "caveat", "shorter by a third", effect=-0.35),
        Finding("", "warning", "a small warning", effect=0.1),
        Finding("", "caveat", "a stored caveat"),
        Finding("", "caveat", "one spike", effect=1e-6),
        Finding("", "caveat", "nothing", effect=0),
        Finding("", "note", "a note"),
    ]
    repeated = Finding("", "caveat", "four times the life")
    assert by_effect([repeated, *reversed(ranked)]) == ranked


def test_on_measured_frequency_the_cell_matters_most_and_a_few_repairs_least(statnett):
    duty = simulate_duty(statnett, management="operator", **RESERVE)
    kinds = kinds_of(predict_lifetime(duty, cell="liu-lfp", fade_feedback=False))
    assert kinds[0] == "contradicted_by_the_field"
    assert "short_record" in kinds[:4]
    assert set(kinds[-2:]) == {"gaps_held", "repaired"}


@pytest.mark.parametrize(
    ("cell", "kind"),
    [("generic-lfp", "shallower_than_any_test"), ("gasper-lfp", "outside_tested_range")],
)
def test_shallow_cycles_are_told_once(cell, kind):
    life = predict_lifetime(simulate_duty(cycle={"depth": 0.005, "per_day": 50}), cell=cell)
    assert [one.kind for one in life.findings if re.search("depth|shallow", one.text)] == [kind]


def test_a_slip_of_units_leads_whatever_else_is_wrong():
    record = record_from_arrays("frequency", [49.95, 50.05] * 50, step_s=60)
    duty = simulate_duty(record, **RESERVE | {"power_kw": 1.34, "reserve_kw": 1})
    life = predict_lifetime(duty, cell="liu-lfp", fade_feedback=False)
    assert kinds_of(life)[0] == "implausible_size"


def test_the_further_outside_the_tests_the_greater_the_effect():
    duty = simulate_duty(cycle={"depth": 0.8})

    def ranked(temperature_c):
        kinds = kinds_of(predict_lifetime(duty, cell="naumann-lfp", temperature_c=temperature_c))
        return [kind for kind in kinds if kind in ("outside_tested_range", "past_the_data")]

    assert ranked(24) == ["past_the_data", "outside_tested_range"]
    assert ranked(0) == ["outside_tested_range", "past_the_data"]


def test_the_effect_of_gaps_is_their_share_and_they_are_told_once():
    hours = pd.date_range("2024-01-01", periods=1000, freq="h").delete(slice(100, 500))
    record = record_from_arrays("power", np.resize([1.0, -1.0], 600), times=hours)
    (gaps,) = [finding for finding in record.findings if finding.level != "note"]
    assert (gaps.level, gaps.effect) == ("warning", pytest.approx(0.4))


@pytest.mark.parametrize(("zone", "named"), [("Australia/Sydney",) * 2, ("UTC-5", "UTC-05:00")])
def test_dates_are_on_the_records_own_clock(tmp_path, zone, named):
    hours = pd.date_range("2024-01-01", periods=48, freq="h", name="time")
    load_kw = np.where(hours == "2024-01-02 07:00", 900, 1 + np.arange(48) % 5)
    pd.DataFrame({"load_kw": load_kw}, hours).to_csv(path := tmp_path / "meter.csv")
    keys = {"kind": "site", "generation": [], "timezone": zone}
    assert f"at 2 January 2024 07:00 ({named})" in read_record(path, **keys).caveats[0]
    told = " ".join(describe_file(str(path), keys).split())
    assert f"from 1 January 2024 00:00 to 2 January 2024 23:00 ({named})" in told
