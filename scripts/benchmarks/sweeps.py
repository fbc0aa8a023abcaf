"""Large sweeps from an empty results folder. Each run ends with its report."""

from functools import partial

from benchmarks import reserve
from benchmarks.counting import closed_by_pylife
from benchmarks.measure import Figures, median_s, ratio, ratios, run_study, scratch

ROUNDS = 3


def run() -> Figures:
    with scratch() as folder:
        run_study(folder, reserve.study(reserve.synthetic(30)))  # compiles the kernels

        study = reserve.study(reserve.synthetic(30))
        study["lifetimes"]["lfp"] |= {"cell": "generic-lfp", "fade_feedback": False}
        one = run_study(folder, study)
        study["lifetimes"]["lfp"]["sweep"] = {"temperature_c": [n / 25 for n in range(1000)]}
        many = run_study(folder, study)
        size_mb = (folder / "results" / "report.html").stat().st_size / 1e6
        figure = ratio(many.seconds, one.seconds, "as long as one")
        yield (
            "1,000 lifetimes with their bands, over one duty",
            f"{figure}; the report has {size_mb:.1f} MB",
        )

        study = reserve.study(reserve.synthetic(365))
        study["duties"]["reserve"]["sweep"] = {"energy_kwh": list(range(1000, 6000, 50))}
        count_a_year = partial(closed_by_pylife, reserve.year_of_soc())
        pairs_s, peak_mb = [], 0.0
        for _ in range(ROUNDS):
            many = run_study(folder, study)
            pairs_s.append((many.seconds, median_s(count_a_year)))
            peak_mb = max(peak_mb, many.peak_mb)
        figure = ratios(pairs_s, "as long as pyLife counts one year")
        what = "100 battery sizes over a year at 1 s, each to its lifetime with feedback"
        yield what, f"{figure}; no step over {peak_mb:.0f} MB"
