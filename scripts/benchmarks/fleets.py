"""Large fleets, against the model as Liu et al. print it. That model is kept with the tests.

Each solve has one thread, so two seeds run at a time, in processes of their own.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from typing import Any, NamedTuple

from benchmarks.measure import Figures, best_s
from fleets.cases import large, many_types, plan, quarterly, simple
from fleets.printed import solve_printed

SEEDS, SEEDS_OF_FUTURES, AT_A_TIME = range(10), range(3), 2
ORDER_BOUND = 330  # enough units at the end of their life for the greatest demand
PATIENCE = 20
"""The printed model is stopped once HiGHS has had this many times our whole time."""


class Race(NamedTuple):
    ours_s: float
    printed_s: float
    printed_gap: float
    """Infinite with no plan."""


def run() -> Figures:
    with ProcessPoolExecutor(AT_A_TIME, get_context("spawn"), initializer=_warm_up) as pool:
        yield from _races(list(pool.map(_race, SEEDS)))

        gaps = tuple(pool.map(_gap_after_a_minute, SEEDS))
        yield "The gap after a minute", _spread(gaps, ".2%")

        times_s, gaps, stops = zip(*pool.map(_at_the_default_gap, SEEDS), strict=True)
        figures = f"{_spread(times_s, '.1f')} s, to a gap of {_spread(gaps, '.2%')}"
        yield "At the default gap", f"{figures}; {stops.count('clock')} stopped by the clock"

        cases = [(seed, known_from) for seed in SEEDS_OF_FUTURES for known_from in (1, 8)]
        crowded = pool.submit(_twenty_types)
        nine_s, one_s = zip(*pool.map(_nine_futures, *zip(*cases, strict=True)), strict=True)
        ratios = [nine / one for nine, one in zip(nine_s, one_s, strict=True)]
        figures = f"{_spread(ratios, '.1f')} times as long as one"
        yield (
            "Proving 2 % over 80 quarters under nine futures",
            f"{figures} ({median(nine_s):.3g} s, {median(one_s):.3g} s)",
        )
        took_s, gap = crowded.result()
        yield "Twenty types over 240 months, given 10 s", f"{took_s:.1f} s, to a gap of {gap:.2%}"


def _races(races: list[Race]) -> Figures:
    ratios = [race.printed_s / race.ours_s for race in races]
    stopped = sum(race.printed_gap > 0.015 for race in races)
    yield (
        "Proving a gap of 1.5 % over 240 months",
        f"{'over ' * bool(stopped)}{_spread(ratios, '.1f', min)} times as fast as the printed "
        f"model, which was stopped unproven on {stopped} of {len(races)} seeds",
    )
    yield "  Our time", f"{_spread([race.ours_s for race in races], '.2f')} s"


def _spread(values: Sequence[float], form: str, worst: Callable[..., float] = max) -> str:
    return f"{median(values):{form}} (worst {worst(values):{form}})"


def _warm_up() -> None:
    plan(simple([10, 15]))
    solve_printed(simple([10, 15]))


def _timed(fleet: dict[str, Any]) -> tuple[float, Any]:
    started_s = time.perf_counter()
    found = plan(fleet)
    return time.perf_counter() - started_s, found


def _race(seed: int) -> Race:
    fleet = large(seed) | {"gap": 0.015}
    ours_s, found = _timed(fleet)
    assert found.gap <= 0.015, seed
    started_s = time.perf_counter()
    cost, bound = solve_printed(fleet | {"time_limit_s": PATIENCE * ours_s}, ORDER_BOUND)
    printed_s = time.perf_counter() - started_s
    if cost is None or bound is None:
        return Race(ours_s, printed_s, float("inf"))
    assert bound <= found.total_cost, seed
    assert found.lower_bound <= cost, seed
    return Race(ours_s, printed_s, (cost - bound) / cost)


def _gap_after_a_minute(seed: int) -> float:
    return plan(large(seed) | {"gap": 0, "time_limit_s": 60}).gap


def _at_the_default_gap(seed: int) -> tuple[float, float, str]:
    took_s, found = _timed(large(seed))
    return took_s, found.gap, found.stopped_by


def _nine_futures(seed: int, known_from: int) -> list[float]:
    fleet, futures = quarterly(seed)

    def prove(keys: dict[str, Any]) -> None:
        assert plan(fleet | keys | {"gap": 0.02}).gap <= 0.02, seed

    return best_s(lambda: prove({"futures": futures, "known_from": known_from}), lambda: prove({}))


def _twenty_types() -> tuple[float, float]:
    took_s, found = _timed(many_types() | {"time_limit_s": 10})
    return took_s, found.gap
