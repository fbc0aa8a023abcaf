"""HiGHS, run so that it shares a process with others, and with every status checked."""

import math
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import highspy
from pyomo.contrib.solver.common.results import Results, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

_Status = highspy.HighsModelStatus
DEAREST = 512
"""The greatest cost of one move that the simplex method is shown."""


class SolverError(RuntimeError):
    """HiGHS failed, which says nothing of whether the problem has an answer."""


class Infeasible(SolverError):
    """A linear programme has no answer."""


class OutOfTime(Exception):
    """The deadline came before a linear programme was solved."""


class _Waiting(threading.local):
    total_s = 0.0


# Pyomo redirects the whole process's output while it solves, so threads must take turns.
_turn = threading.Lock()
_waiting = _Waiting()


def clock_s() -> float:
    """For deadlines. It stands still while this thread waits for another's solve."""
    return time.monotonic() - _waiting.total_s


def solve(model: Any, expected: Collection[TerminationCondition], **config: Any) -> Results:
    """Solve a Pyomo model, without loading the solution. Any end but these is an error."""
    asked_s = time.monotonic()
    with _turn, _own_scheduler():
        _waiting.total_s += time.monotonic() - asked_s
        results = Highs().solve(
            model,
            threads=1,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            **config,
        )
    if "KeyboardInterrupt" in results.solver_log:  # HiGHS catches it in a callback, and logs it
        raise KeyboardInterrupt
    if results.termination_condition not in expected:
        errors = [line for line in results.solver_log.splitlines() if line.startswith("ERROR")]
        ended = f"HiGHS ended with the status {results.termination_condition.name}."
        raise SolverError(" ".join([ended, *errors]))
    return results


def new_linear() -> highspy.Highs:
    highs = highspy.Highs()
    check(highs.setOptionValue("output_flag", False), "silence its log")
    return highs


def solve_linear(highs: highspy.Highs, deadline: float = math.inf) -> None:
    """Solve a linear programme. Any end but an optimum is raised."""
    if (left_s := deadline - clock_s()) <= 0:
        raise OutOfTime
    check(highs.setOptionValue("threads", 1), "set its threads")
    # HiGHS counts the time of all solves of one programme together.
    check(highs.setOptionValue("time_limit", highs.getRunTime() + left_s), "set its time limit")
    with _own_scheduler():
        status = highs.run()
        if highs.getModelStatus() not in (_Status.kOptimal, _Status.kTimeLimit):
            highs.clearSolver()  # the last solve's basis can be too ill-conditioned to start from
            status = highs.run()
    ended = highs.getModelStatus()
    if ended == _Status.kTimeLimit:
        raise OutOfTime
    if status == highspy.HighsStatus.kError or ended != _Status.kOptimal:
        fault = Infeasible if ended == _Status.kInfeasible else SolverError
        raise fault(f"HiGHS ended with the status {highs.modelStatusToString(ended)}.")


def money_unit(dearest: float) -> float:
    """What to divide costs by, as the simplex method fails on large ones. It rounds nothing."""
    return 2.0 ** max(math.ceil(math.log2(dearest / DEAREST)), 0)


def check(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS could not {action}.")


@contextmanager
def _own_scheduler() -> Iterator[None]:
    """A thread's first solve fixes HiGHS's count of workers, and any other count then fails.

    So the caller's scheduler is dropped before our solve, and ours after it. Those of other
    threads are not touched.
    """
    highspy.Highs.resetThreadScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetThreadScheduler(True)
