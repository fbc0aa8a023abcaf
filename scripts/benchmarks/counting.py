"""`count_cycles` against pyLife's four-point counter."""

import time
from functools import partial

import numpy as np
from pylife.stress.rainflow import FourPointDetector, FullRecorder

from benchmarks.measure import Figures, in_turns, ratios
from benchmarks.reserve import CALM_HZ, year_of_soc
from cellspan import count_cycles
from cellspan.units import Floats

ROUNDS = 9


def run() -> Figures:
    for what, series in (
        ("a year of 1 s reserve SOC", year_of_soc()),
        ("the same on calm frequency", year_of_soc(CALM_HZ)),
        ("10 million samples of white noise", np.random.default_rng(0).normal(size=10_000_000)),
    ):
        assert (count_cycles(series)["count"] == 1).sum() == closed_by_pylife(series)
        works = partial(closed_by_pylife, series), partial(count_cycles, series)
        by_wall, by_processor = (
            ratios(in_turns(*works, repeats=ROUNDS, clock=clock), "as fast as pyLife", worst=min)
            for clock in (time.perf_counter, time.process_time)
        )
        yield f"Counting {what}", f"{by_wall}; in processor time, {by_processor}"


def closed_by_pylife(series: Floats) -> int:
    return len(FourPointDetector(recorder=FullRecorder()).process(series).recorder.values_from)
