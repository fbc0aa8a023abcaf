"""HiGHS among other users of it, and when it fails."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from cellspan import plan_second_life, solver
from cellspan.fleets.inputs import gather_wear
from cellspan.fleets.master import Master
from cellspan.fleets.problem import pose
from cellspan.fleets.programme import formulate
from cellspan.fleets.relaxation import relax
from cellspan.fleets.settings import FleetSettings
from cellspan.solver import SolverError
from cellspan.study.messages import parse
from fleets.cases import plan, seeded, simple

Status = highspy.HighsModelStatus
# Buying ahead of the rise costs 500, and the baseline 2,500. Only whole units cost over 450.
FLEET = simple([0, 0, 45], {"price": [100, 500, 500]})
HOME = {
    "band": False,
    "first_life": {"pack_kwh": 60, "km_per_year": 20_000, "kwh_per_100km": 18},
    "site": {"load_kw": 1, "generation_kw": [0, 4, 0]},
    "self_sufficiency": 0.6,
    "retire_soh_min": 0.8,
    "retire_soh_max": 0.8,
}


def fleet_cost():
    return plan(FLEET).summary["total_cost"]


def store_cost():
    return plan_second_life(**HOME).tables["points"]["tac"][0]


def users_own_solve(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    units = highs.addIntegral(0, 9)
    highs.addConstr(2 * units >= 5)
    highs.minimize(units)
    return highs.getModelStatus(), highs.getObjectiveValue()


@pytest.mark.parametrize("job", [fleet_cost, store_cost])
def test_between_the_users_own_solves_on_two_threads(job):
    alone = job()
    try:
        assert users_own_solve(threads=2) == (Status.kOptimal, 3)
        assert job() == alone
        assert users_own_solve(threads=2) == (Status.kOptimal, 3)
    finally:
        highspy.Highs.resetThreadScheduler(True)


def test_jobs_in_threads_get_their_answers_and_give_the_output_back():
    jobs = [store_cost, *[fleet_cost] * 12]
    alone = [store_cost(), *[500] * 12]
    before = sys.stdout, os.fstat(1).st_ino
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda job: job(), jobs)) == alone
    assert (sys.stdout, os.fstat(1).st_ino) == before


def test_waiting_for_another_threads_solve_uses_none_of_the_time_limit(monkeypatch):
    real_clock, waits = time.monotonic, []

    class AnHourLate:
        def __enter__(self):
            waits.append(3600)

        def __exit__(self, *_):
            pass

    monkeypatch.setattr(solver, "_turn", AnHourLate())
    monkeypatch.setattr(solver, "_waiting", solver._Waiting())
    monkeypatch.setattr(time, "monotonic", lambda: real_clock() + sum(waits))
    started_s = solver.clock_s()
    assert fleet_cost() == 500
    assert waits
    assert solver.clock_s() - started_s < 3600


def end_solves_with(monkeypatch, status, whole_numbered):
    real = highspy.Highs.getModelStatus

    def ended(highs):
        is_whole = highspy.HighsVarType.kInteger in highs.getLp().integrality_
        return status if is_whole == whole_numbered else real(highs)

    monkeypatch.setattr(highspy.Highs, "getModelStatus", ended)


@pytest.mark.parametrize("status", [Status.kNotset, Status.kSolveError, Status.kUnbounded], ids=str)
@pytest.mark.parametrize(
    ("job", "whole_numbered"),
    [
        (fleet_cost, False),
        (fleet_cost, True),
        (lambda: plan(simple([0, 15], budget=150)), True),
        (store_cost, True),
    ],
    ids=["relaxation", "fleet", "fleet with no baseline", "second life"],
)
def test_an_error_is_no_time_out_and_no_infeasibility(monkeypatch, job, whole_numbered, status):
    end_solves_with(monkeypatch, status, whole_numbered)
    with pytest.raises(SolverError, match="HiGHS ended with the status"):
        job()


def test_a_known_plan_refutes_a_claim_of_infeasibility(monkeypatch):
    end_solves_with(monkeypatch, Status.kInfeasible, whole_numbered=True)
    with pytest.raises(SolverError, match="has a known plan"):
        fleet_cost()


def test_ctrl_c_during_a_solve_stays_an_interrupt(monkeypatch):
    real = highspy.Highs.run

    def run(highs):
        highs.cbMipInterrupt += lambda _: signal.default_int_handler(signal.SIGINT, None)
        return real(highs)

    monkeypatch.setattr(highspy.Highs, "run", run)
    with pytest.raises(KeyboardInterrupt):
        plan(seeded(0, ("types", "prices"), periods=12, units=40))


def relaxed_cost(fleet):
    settings, demand_kwh = parse(FleetSettings, fleet), np.array(fleet["demand_kwh"], float)
    wears = gather_wear(settings, len(demand_kwh), {}, [])
    return relax(Master(formulate(pose(settings, demand_kwh, wears))), deadline=np.inf).bound


@pytest.mark.parametrize("seed", range(6))
def test_the_currency_changes_no_bound(seed):
    def bound(rate):
        fleet = seeded(seed, ("prices",), periods=24, units=400, life=6)
        fleet["order_cost"] *= rate
        for key in ("price", "upkeep_cost", "storage_cost", "salvage_by_age"):
            battery = fleet["batteries"]["old"]
            battery[key] = (rate * np.array(battery[key])).tolist()
        return relaxed_cost(fleet) / rate

    assert bound(1e9) == pytest.approx(bound(1), rel=1e-5)


def test_a_fleet_that_starts_with_no_units_has_a_bound():
    assert relaxed_cost(FLEET) == pytest.approx(450)
