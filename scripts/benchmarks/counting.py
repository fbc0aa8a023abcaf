"""`count_cycles` against pyLife's four-point counter."""

from functools import partial

import numpy as np
from pylife.stress.rainflow import FourPointDetector, FullRecorder

from benchmarks.measure import Figures, best_s, ratio
from benchmarks.reserve import year_of_soc
from cellspan import count_cycles
from cellspan.units import Floats


def run() -> Figures:
    for what, series in (
        ("a year of 1 s reserve SOC", year_of_soc()),
        ("10 million samples of white noise", np.random.default_rng(0).normal(size=10_000_000)),
    ):
        assert (count_cycles(series)["count"] == 1).sum() == _closed_by_pylife(series)
        theirs, ours = best_s(
            partial(_closed_by_pylife, series), partial(count_cycles, series), repeats=5
        )
        yield f"Counting {what}", ratio(theirs, ours, "as fast as pyLife")


def _closed_by_pylife(series: Floats) -> int:
    return len(FourPointDetector(recorder=FullRecorder()).process(series).recorder.values_from)
