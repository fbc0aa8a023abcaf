"""The second-life front on a whole year of a home's load and solar power."""

from functools import partial

import cellspan
from benchmarks.measure import Figures, best_s, ratio
from cellspan.bundle import ROOT

AUSGRID = ROOT.parent / "shared" / "data" / "household" / "ausgrid_customer12_2011-2012.csv"


def run() -> Figures:
    if AUSGRID.exists():
        what = "Ausgrid's year, with five times its solar power"
        home = cellspan.read_record(AUSGRID, kind="site", unit="kW", generation={"scale": 5})
    else:
        what = "a synthetic year"
        home = cellspan.read_record(kind="site", synthetic={"area": "home"}, step_s=1800)
    car = {"pack_kwh": 60, "km_per_year": 20_000, "kwh_per_100km": 18}
    plan = partial(cellspan.plan_second_life, first_life=car, self_sufficiency=0.7, band=False)
    day = {"load_kw": 1, "generation_kw": {"8:00": 3.5, "16:00": 0}}
    year_s, day_s = best_s(partial(plan, site=home), partial(plan, site=day))
    yield f"A front of 11 points on {what}", ratio(year_s, day_s, "as long as on a typical day")
