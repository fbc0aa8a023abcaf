"""The plan against the model as printed, and against trying everything."""

import math

import pytest

from cellspan import NoAnswerError
from fleets.cases import EXTENSIONS, large, plan, quarterly, seeded, simple
from fleets.exhaustive import least_cost
from fleets.printed import solve_printed

MIXES = [
    (),
    *((extension,) for extension in EXTENSIONS),
    ("types", "prices", "discount", "budget", "unmet", "revenue"),
    ("types", "calendar", "salvage rule", "purchases", "revenue to the limit", "unmet"),
]


def assert_optimal(fleet, optimum):
    if optimum in (None, math.inf):
        with pytest.raises(NoAnswerError, match="first to fail"):
            plan(fleet)
        return
    exact, rough = plan(fleet).summary, plan(fleet | {"gap": 0.2}).summary
    assert exact["total_cost"] == pytest.approx(optimum, abs=1e-4)
    assert exact["gap"] == pytest.approx(0, abs=1e-6)
    assert rough["lower_bound"] - 1e-4 <= optimum <= rough["total_cost"] + 1e-4
    assert rough["gap"] <= 0.2 + 1e-9
    assert rough["baseline_cost"] is None or rough["total_cost"] <= rough["baseline_cost"] + 1e-6


@pytest.mark.parametrize("extensions", MIXES, ids=", ".join)
@pytest.mark.parametrize("seed", range(6))
def test_against_the_printed_model(seed, extensions):
    fleet = seeded(seed, extensions)
    assert_optimal(fleet, solve_printed(fleet)[0])


@pytest.mark.parametrize("extensions", MIXES, ids=", ".join)
@pytest.mark.parametrize("seed", range(3))
def test_against_exhaustive_search(seed, extensions):
    fleet = seeded(seed, extensions, periods=3, units=2, life=2)
    # The same limit on both keeps the search short.
    fleet.setdefault("max_purchase_units", 2)
    assert_optimal(fleet, least_cost(fleet, most_bought=2))


@pytest.mark.parametrize("seed", range(6))
def test_rounds_on_part_of_the_network_still_find_the_optimum(seed, monkeypatch):
    monkeypatch.setattr("cellspan.fleets.search.FIRST_CHOICES", 1)
    fleet = seeded(seed, ("types", "prices"), periods=8, life=5)
    assert_optimal(fleet, solve_printed(fleet)[0])


@pytest.mark.parametrize(
    "extensions", [("prices",), ("types", "calendar", "unmet"), ("installed",)]
)
def test_the_relaxation_solved_whole_gives_the_same_optimum(extensions, monkeypatch):
    monkeypatch.setattr("cellspan.fleets.relaxation.LEAST_WORK_S", 0)
    fleet = seeded(2, extensions)
    assert_optimal(fleet, solve_printed(fleet)[0])


def test_a_large_fleet_has_a_close_plan_and_bound_with_no_integer_programme(monkeypatch):
    monkeypatch.setattr("cellspan.fleets.search.Model", None)
    assert plan(large(3) | {"gap": 0.0125}).stopped_by == "gap"


def test_a_search_ends_by_its_work_with_the_same_plan_on_any_clock(monkeypatch):
    monkeypatch.setattr("cellspan.fleets.optimise.WORK_SHARE", 1e-4)
    fleet = quarterly()[0] | {"gap": 1e-5}
    found = plan(fleet | {"time_limit_s": 4_000})
    monkeypatch.setattr("cellspan.fleets.optimise.WORK_SHARE", 1e-5)
    again = plan(fleet | {"time_limit_s": 40_000})
    assert (found.stopped_by, found.time_limit_hit) == ("work", True)
    assert "gained too little" in found.caveats[0]
    assert found.ages.equals(again.ages)


@pytest.mark.parametrize(
    ("fleet", "bought", "cost"),
    [
        (simple([0, 0, 50], {"price": [100, 500, 500]}), [5, 0, 0], 500),
        (simple([0, 0]), [0, 0], 0),
        (simple([10, 20], {"capacity_by_age": [1]}), [1, 2], 300),
        (simple([10, 10], {"capacity_by_age": [1] * 9, "salvage_by_age": [50, 40]}), [1, 0], 60),
        (simple([10], {"salvage_by_age": [55]}, discount_per_period=0.1), [1], 50),
    ],
    ids=["ahead of a rise", "no demand", "one period", "past the horizon", "salvage a period on"],
)
def test_cases_solved_by_hand(fleet, bought, cost):
    assert plan(fleet).tables["schedule"]["buy_units"].tolist() == bought
    assert solve_printed(fleet)[0] == pytest.approx(cost)
    assert_optimal(fleet, cost)


def test_at_the_time_limit_the_best_plan_is_kept_and_marked():
    result = plan(large() | {"gap": 0, "time_limit_s": 0.01})
    found = result.summary
    assert found["time_limit_hit"]
    assert result.stopped_by == "clock"
    assert "time limit" in result.caveats[0]
    assert found["lower_bound"] < found["total_cost"] <= found["baseline_cost"]
    assert (result.tables["periods"].eval("capacity_kwh - demand_kwh") >= 0).all()
