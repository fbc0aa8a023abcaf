import random

import numpy as np
import pytest
from scipy.optimize import linprog

import cellspan
from cellspan import NoAnswerError, plan_second_life
from cellspan.second_lives.dispatch import year_with
from cellspan.second_lives.parts import Store
from cellspan.second_lives.problem import pose
from cellspan.second_lives.search import DesignSearch
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.second_lives.simulate import estimate, simulate
from cellspan.second_lives.site import Site
from cellspan.study.messages import parse

TABLE_1 = [
    (0.900, 104.3, 25_267, 8_169),
    (0.855, 105.8, 28_742, 7_906),
    (0.742, 112.7, 41_135, 7_373),
]
STAGES = ["purchase", "first_life", "repurposing", "second_life", "recycling"]
HOME = {
    "first_life": {"pack_kwh": 60, "km_per_year": 20_000, "kwh_per_100km": 18},
    "site": {"load_kw": 1, "generation_kw": {"8:00": 3.5, "16:00": 0}},
    "self_sufficiency": 0.7,
    "points": 3,
    "band": False,
}


def seeded(seed):
    rng = random.Random(seed)
    cell = ["naumann-lfp", "song", "xu-lmo", "schmalstieg-nmc"][seed % 4]
    return HOME | {
        "first_life": HOME["first_life"] | {"cell": cell, "km_per_year": rng.randint(25, 60) * 1e3},
        "self_sufficiency": rng.uniform(0.5, 0.8),
        "store": {"life_years": rng.randint(4, 8), "max_kwh": 40},
        "prices": {
            "new_per_kwh": rng.uniform(120, 400),
            "import_per_kwh": {"0:00": 0.1, "17:00": rng.uniform(0.1, 0.5)},
            "retired_per_kwh": rng.choice([None, 80]),
        },
        "objective": rng.choice(["lcc", "lcc", "cost_per_km"]),
        "points": 6,
    }


def test_wang_table_1(paper):
    (found,) = paper("wang", "paper")
    points = found.tables["points"]
    np.testing.assert_allclose(points["retire_soh"], np.array(TABLE_1)[:, 0], atol=0.005)
    sizes_and_costs = points[["retired_kwh", "lcc", "tac"]]
    np.testing.assert_allclose(sizes_and_costs, np.array(TABLE_1)[:, 1:], rtol=0.015)
    np.testing.assert_allclose(points[[f"{s}_cost" for s in STAGES]].sum(axis=1), points["lcc"])
    assert found.summary["no_store_tac"] == pytest.approx(2754, abs=1)
    assert "retire_soh_max" in points["on_bound"][0]


@pytest.mark.parametrize("seed", range(4))
def test_no_point_of_a_fine_grid_beats_the_front(seed):
    keys = seeded(seed)
    columns = [keys["objective"], "tac"]
    front = plan_second_life(**keys).tables["front"][columns].to_numpy()
    assert (np.diff(front[:, 0]) > 0).all()
    assert (np.diff(front[:, 1]) < 0).all()

    case = pose(parse(SecondLifeSettings, keys), {})
    sizes = np.geomspace(case.needed_kwh, case.max_kwh, 400)
    soh, kwh = (axis.ravel() for axis in np.meshgrid(np.linspace(*case.soh_range, 60), sizes))
    grid = estimate(case, soh, kwh)
    serves = (grid["end_soh"] * grid["new_kwh"] >= case.needed_kwh) & (grid["end_soh"] >= 0.4)
    costs = np.column_stack([grid[column] for column in columns])
    for at in np.random.default_rng(seed).choice(np.flatnonzero(serves), 8):
        exact = simulate(case, soh[at], kwh[at])  # the grid's quick figures are sound
        # They are least so where the bill has a kink between two capacities, 2 % apart.
        assert exact.figure("tac") == pytest.approx(costs[at, 1], rel=2e-3)
        assert exact.figure("lcc") == pytest.approx(
            grid["lcc"][at], abs=1e-3 * exact.figure("purchase_cost")
        )
    for point in front:
        matches, beats = costs[serves] <= point, costs[serves] < point - 0.005 * np.abs(point)
        assert not (matches[:, ::-1] & beats).any()


def test_a_point_against_a_plain_day_by_day_simulation():
    """Song's law stepped daily, for a site with 20 kWh of surplus and then 16 of deficit."""
    car = HOME["first_life"] | {"cell": "song"}
    keys = HOME | {"first_life": car, "store": {"discharge_c": 0.5}}
    point = plan_second_life(**keys).tables["points"].iloc[1]
    rate = 0.0032 * np.exp(-(15_162 - 1516 * 0.5) / (8.3144598 * 298.15))
    loss, bill = 1 - point["retire_soh"], 0
    for _ in range(3650):
        capacity_kwh = point["new_kwh"] * (1 - loss)
        drawn_kwh = min(0.8 * capacity_kwh, 16 / 0.95)
        bill += 0.1176 * (16 - 0.95 * drawn_kwh)
        loss = rate * ((loss / rate) ** (1 / 0.824) + 60 * drawn_kwh / point["new_kwh"]) ** 0.824
    assert 1 - loss == pytest.approx(point["end_soh"], abs=2e-4)
    assert 1 - (16 - 0.95 * drawn_kwh) / 24 == pytest.approx(0.7, abs=5e-4)
    capital = 300 * point["retire_soh"] * point["retired_kwh"] * 0.05 / (1 - 1.05**-10)
    assert point["tac"] == pytest.approx(capital + bill / 10, rel=1e-3)


def test_at_the_break_even_price_second_life_costs_as_much_as_new():
    found = plan_second_life(**HOME).summary
    priced = plan_second_life(**HOME, prices={"retired_per_kwh": found["break_even_price_per_kwh"]})
    assert priced.tables["points"]["tac"].min() == pytest.approx(found["new_store_tac"], rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_dearest_first_dispatch_against_a_linear_programme(seed):
    rng = np.random.default_rng(seed)
    load, generation = rng.uniform(0, 3, (2, 24))
    price = rng.choice([0.1, 0.2, 0.5], 24)
    site = Site(np.full(24, 3600.0), load, generation, price, np.zeros(24))
    deficit, surplus = site.deficit_kw.clip(min=0), (-site.deficit_kw).clip(min=0)
    one = np.eye(24)
    best = linprog(  # over discharge, charge and the energy held, in a day that repeats
        np.concatenate([-price, np.zeros(48)]),
        A_eq=np.hstack([one / 0.8, -0.93 * one, np.roll(one, 1, axis=1) - one]),
        b_eq=np.zeros(24),
        bounds=[(0, most) for most in (*deficit, *surplus, *[0.8 * 3] * 24)],
    )
    efficiencies = {"charge_efficiency": 0.93, "discharge_efficiency": 0.8}
    found = year_with(site, Store(dispatch="dearest-first", **efficiencies), 3)
    assert found.bill / 365 == pytest.approx(deficit @ price + best.fun)
    assert found.import_kwh == pytest.approx(year_with(site, Store(**efficiencies), 3).import_kwh)


def test_a_front_of_one_point():
    found = plan_second_life(**HOME, retire_soh_min=0.8, retire_soh_max=0.8)
    assert found.tables["points"]["retire_soh"].tolist() == [0.8] * 3
    assert found.findings[0].kind == "front_is_one_point"


def test_where_all_is_free_the_smallest_store_stands_for_all():
    free = HOME | {"prices": {"new_per_kwh": 0, "import_per_kwh": 0, "recycling_per_kwh": 0}}
    (point,) = plan_second_life(**free).tables["front"].itertuples()
    assert (point.lcc, point.tac) == (0, 0)
    assert 0.7 <= point.end_self_sufficiency < 0.705
    case = pose(parse(SecondLifeSettings, free), {})
    search = DesignSearch(case, case.soh_range, lambda costs: (costs["lcc"], costs["tac"]))
    assert len(search._triangles) == 2


def test_a_requirement_out_of_reach_says_what_is_reachable():
    dim = {"site": {"load_kw": 1, "generation_kw": {"8:00": 2, "16:00": 0}}}
    with pytest.raises(
        NoAnswerError, match=f"at best a self-sufficiency of {100 * (8 + 8 * 0.95**2) / 24:.1f} %"
    ):
        plan_second_life(**HOME | dim)


def test_a_measured_bus_retires_to_a_measured_home(shared_data):
    bus = cellspan.read_record(shared_data / "soc" / "scut_vehicle10.zip", kind="soc")
    life = cellspan.predict_lifetime(cellspan.simulate_duty(bus), end_of_life_soh=0.7)
    path = shared_data / "household" / "ausgrid_customer12_2011-2012.csv"
    home = cellspan.read_record(path, kind="site", unit="kW", generation={"scale": 5})
    found = plan_second_life(first_life=life, site=home, self_sufficiency=0.7, points=4, band=False)
    front, totals = found.tables["front"], found.summary
    assert totals["load_kwh_per_year"] == pytest.approx(5938 * 365 / 366, abs=1)
    supplied = front["import_kwh_per_year"] + front["discharge_kwh_per_year"]
    taken = front["export_kwh_per_year"] + front["charge_kwh_per_year"]
    np.testing.assert_allclose(
        supplied + totals["generation_kwh_per_year"], taken + totals["load_kwh_per_year"]
    )
    np.testing.assert_allclose(
        front["discharge_kwh_per_year"], 0.95**2 * front["charge_kwh_per_year"]
    )
    assert (front["end_self_sufficiency"] >= 0.7 - 1e-9).all()
