"""Plans over several futures, against copies of the printed model that share their purchases."""

import random
from collections import Counter

import pandas as pd
import pytest

from cellspan import InputError, NoAnswerError
from cellspan.fleets.audit import BrokenPlanError, audit_early_purchases
from cellspan.fleets.moves import Action, Move
from cellspan.fleets.pictures import draw
from cellspan.fleets.report import answer, headline
from cellspan.fleets.settings import FleetSettings
from cellspan.study.messages import parse
from cellspan.study.source import Source
from fleets.cases import plan, quarterly, seeded, simple
from fleets.printed import solve_copies, solve_printed

MIXES = [
    (),
    ("types", "prices", "discount"),
    ("budget", "purchases"),
    ("installed", "calendar"),
    ("unmet", "revenue", "salvage rule"),
    ("types", "revenue to the limit"),
]


def with_futures(seed, extensions):
    """A fleet whose futures differ in demand, price and life, and each of them written out."""
    rng, fleet = random.Random(seed), seeded(seed, extensions, periods=4, life=3)
    weights, futures, copies = [[0.7, 0.3], [0.2, 0.3, 0.5]][seed % 2], [], []
    for weight in weights:
        other = seeded(rng.random(), extensions, periods=4, life=3)
        keys = ("price", "capacity_by_age", "stored_capacity_by_age", "initial_units")
        old = {key: value for key, value in other["batteries"]["old"].items() if key in keys}
        futures.append({"weight": weight, "demand_kwh": other["demand_kwh"], "batteries.old": old})
        batteries = fleet["batteries"] | {"old": fleet["batteries"]["old"] | old}
        copies.append(fleet | {"demand_kwh": other["demand_kwh"], "batteries": batteries})
    return fleet | {"futures": futures, "known_from": 1 + seed % 3}, copies, weights


@pytest.mark.parametrize("extensions", MIXES, ids=", ".join)
@pytest.mark.parametrize("seed", range(2))
def test_against_copies_of_the_printed_model(seed, extensions):
    fleet, copies, weights = with_futures(seed, extensions)
    optimum = solve_copies(copies, weights, fleet["known_from"])
    if optimum is None:
        with pytest.raises(NoAnswerError, match=r"first to fail|no one set of early purchases"):
            plan(fleet)
        return
    exact, rough = plan(fleet), plan(fleet | {"gap": 0.2})
    assert exact.total_cost == pytest.approx(optimum, abs=1e-4)
    assert exact.gap == pytest.approx(0, abs=1e-6)
    alone = [solve_printed(copy)[0] for copy in copies]
    assert exact.futures["foresight_cost"].tolist() == pytest.approx(alone, abs=1e-4)
    assert rough.lower_bound - 1e-4 <= optimum <= rough.total_cost + 1e-4
    for found in (exact, rough):
        assert found.foresight_cost <= found.total_cost <= (found.mean_plan_cost or float("inf"))
        assert found.baseline_cost is None or found.total_cost <= found.baseline_cost + 1e-6
        assert found.costs["cost"].sum() == pytest.approx(found.total_cost)


@pytest.mark.parametrize("seed", range(3))
def test_the_mean_plan_buys_early_what_the_mean_demand_alone_would(seed):
    fleet = seeded(seed, ("prices", "unmet", "discount"), periods=4, units=12)
    demands = [seeded(seed + n, periods=4, units=12)["demand_kwh"] for n in (10, 20)]
    mean = [0.25 * low + 0.75 * high for low, high in zip(*demands, strict=True)]
    bought = plan(fleet | {"demand_kwh": mean}).schedule["buy_units"]
    copies = [fleet | {"demand_kwh": demand} for demand in demands]
    expected = solve_copies(copies, [0.25, 0.75], 3, {("old", j): bought[j] for j in range(3)})
    futures = [{"weight": 1, "demand_kwh": demands[0]}, {"weight": 3, "demand_kwh": demands[1]}]
    found = plan(fleet | {"futures": futures, "known_from": 3})
    assert found.mean_plan_cost == pytest.approx(expected)


def test_a_case_solved_by_hand():
    """A unit costs 100 now and 300 later, so it is worth buying for a chance of 0.4."""
    futures = [{"weight": 0.6}, {"weight": 0.4, "name": "boom", "demand_kwh": [10, 60]}]
    dates = {"start": "2027-07", "period_months": 6}
    found = plan(simple([10, 10], {"price": [100, 300]}, futures=futures, **dates))
    assert found.schedule["future"].tolist() == ["future 1"] * 2 + ["boom"] * 2
    assert found.schedule["buy_units"].tolist() == [6, 0, 6, 0]
    assert found.total_cost == pytest.approx(600)
    assert found.foresight_cost == pytest.approx(0.6 * 100 + 0.4 * 600)
    assert found.mean_plan_cost == pytest.approx(300 + 0.4 * 900)
    assert headline(found) == ("6 units", "in July 2027", "", "Costs 600 over 1 year, expected")
    assert "mean future would add 60. Foresight would save 300." in answer(found)
    assert next(draw(found, [])).marks[1].label == "boom"


def test_the_mean_future_has_the_mean_life():
    """Lives of 1 and 3 periods make one of 2, which serves period 1 from the cheap period 0."""
    futures = [{"batteries.rack.capacity_by_age": [1] * life} for life in (1, 3)]
    found = plan(simple([0, 10], {"price": [100, 150]}, futures=futures))
    assert (found.total_cost, found.mean_plan_cost) == pytest.approx((150, 100 + 0.5 * 150))


@pytest.mark.parametrize("futures", [[{}], [{"weight": 2}, {"usage_rate": 0.8}]])
def test_one_future_or_equal_ones_give_the_plan_without(futures):
    fleet = seeded(1, ("types", "prices"), periods=8) | {"usage_rate": 0.8, "gap": 0.05}
    without, found = plan(fleet), plan(fleet | {"futures": futures, "known_from": 3})
    costs = found.foresight_cost, found.total_cost, found.mean_plan_cost
    assert costs == pytest.approx([without.total_cost] * 3)
    for _, rows in found.schedule.groupby("future"):
        own = rows.drop(columns="future").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, without.schedule)


def test_it_is_said_when_the_mean_plan_cannot_serve_a_future():
    futures = [{"weight": 0.8}, {"weight": 0.2, "name": "boom", "demand_kwh": [10, 60]}]
    found = plan(simple([10, 10], futures=futures, max_purchase_units=[9, 1]))
    assert found.total_cost == pytest.approx(520)
    assert found.summary["mean_plan_cost"] is None
    assert any("chance of 20 %" in note and "cannot serve 'boom'" in note for note in found.notes)


@pytest.mark.parametrize(
    ("future", "words"),
    [
        ({"budget": 100}, "In the future 'future 2': No plan .* binds is budget"),
        ({"budget": 100, "demand_kwh": [10]}, "no one set of early purchases serves them all"),
    ],
)
def test_no_plan_is_traced_to_a_future_or_to_their_sharing(future, words):
    with pytest.raises(NoAnswerError, match=words):
        plan(simple([20], futures=[{}, future]))


@pytest.mark.parametrize(
    ("futures", "words"),
    [
        ([{"demand_kw": 3}], "futures.0: demand_kw: is not a key here. Did you mean demand_kwh"),
        ([{}, {"batteries.rak.price": 3}], "futures.1.batteries.rak.price: names no type"),
        ([{"periods": 1}], "cannot differ between futures"),
        ([{}, {"demand_kwh": [1, 2, 3]}], "cover from 2 to 3 periods"),
        ([{"weight": 0}], "futures.0.weight: 0 is out of range"),
        ([{"batteries.rack.life": "low"}], "life: is a side of a lifetime's band"),
        ([{"name": "a"}, {"name": "a"}], "same name"),
        ([], "Give 1 to 50"),
        ("band", "needs a lifetime with a band"),
    ],
)
def test_refusals(futures, words):
    with pytest.raises(InputError, match=words):
        plan(simple([10, 10], futures=futures))


@pytest.mark.parametrize("demand", ["high.csv", "h*.csv", {"path": "high.csv"}])
def test_a_futures_file_is_found_from_anywhere_and_is_watched(tmp_path, demand):
    (tmp_path / "high.csv").write_text("month,demand\n2030-03,10\n2030-04,30\n")
    fleet = simple([10, 10], futures=[{}, {"demand_kwh": demand}], period_months=1)
    given = parse(FleetSettings, fleet, tmp_path).given()
    sources = parse(FleetSettings, given).parts(Source)
    assert [source.paths for source in sources] == [[str(tmp_path / "high.csv")]]
    assert plan(given).periods["demand_kwh"].tolist() == [10, 10, 10, 30]


def test_the_audit_finds_early_purchases_that_differ():
    plans = [Counter({Move(1, Action.BUY, "rack", 0): 2}), Counter()]
    audit_early_purchases(plans, known_from=1)
    with pytest.raises(BrokenPlanError, match="known_from in period 1"):
        audit_early_purchases(plans, known_from=2)


def test_eighty_quarters_under_nine_futures():
    fleet, futures = quarterly()
    found = plan(fleet | {"futures": futures, "known_from": 8, "gap": 0.02})
    assert found.gap <= 0.02
    assert found.foresight_cost < found.total_cost
    early = found.schedule.query("period < 8").groupby("period")["buy_units"]
    assert (early.nunique() == 1).all()
