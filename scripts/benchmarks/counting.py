"""`count_cycles` against pyLife's four-point counter."""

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
        rounds = in_turns(*works, repeats=ROUNDS)
        yield f"Counting {what}", ratios(rounds, "as fast as pyLife", worst=min)


def closed_by_pylife(series: Floats) -> int:
    return len(FourPointDetector(recorder=FullRecorder()).process(series).recorder.values_from)
