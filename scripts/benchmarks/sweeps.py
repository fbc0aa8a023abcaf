"""Large sweeps from cold, against the same study with one point. Each run ends with its report."""

from benchmarks import reserve
from benchmarks.measure import Figures, ratio, run_study, scratch


def run() -> Figures:
    with scratch() as folder:
        run_study(folder, reserve.study(reserve.synthetic(1)))  # compiles the kernels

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
        one = run_study(folder, study)
        study["duties"]["reserve"]["sweep"] = {"energy_kwh": list(range(1000, 6000, 50))}
        many = run_study(folder, study)
        figure = ratio(many.seconds, one.seconds, "as long as one")
        what = "100 battery sizes over a year at 1 s, each to its lifetime with feedback"
        yield what, f"{figure}; no step over {many.peak_mb:.0f} MB"
