"""`make bench`, or `make bench ONLY="counting fleet"`."""

import sys
from importlib import import_module

BENCHMARKS = (
    *("startup", "first_run", "counting", "management", "fade", "band", "dispatch"),
    *("appraisal", "records", "sweeps", "fleets", "second_lives"),
)

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    raise SystemExit(
        f"No benchmark is named {unknown.pop()}. Choose from: {', '.join(BENCHMARKS)}."
    )
for name in sys.argv[1:] or BENCHMARKS:
    for what, figure in import_module(f"benchmarks.{name}").run():
        print(f"{what}: {figure}", flush=True)
