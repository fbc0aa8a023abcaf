"""The example's first run after an install, which compiles the kernels, against its second."""

import compileall
import os
from pathlib import Path
from unittest.mock import patch

from benchmarks.measure import Cost, Figures, python, ratios, scratch
from cellspan.bundle import PACKAGE, ROOT
from cellspan.run.code import memo_path

ROUNDS = 3


def run() -> Figures:
    compileall.compile_dir(PACKAGE, quiet=1)  # as pip does when it installs
    rounds = [_first_and_second() for _ in range(ROUNDS)]
    by_clock = ratios([(one.seconds, two.seconds) for one, two in rounds], "as long as the second")
    by_cpu = ratios([(one.cpu_seconds, two.cpu_seconds) for one, two in rounds], "as long")
    yield "The example's first run", f"{by_clock}; in processor time, {by_cpu}"


def _first_and_second() -> tuple[Cost, Cost]:
    """Each starts from an empty results folder."""
    with scratch() as folder, patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "kernels")):
        memo_path(folder / "code.json").unlink(missing_ok=True)
        return _run_example(folder / "first"), _run_example(folder / "second")


def _run_example(results: Path) -> Cost:
    return python("-m", "cellspan", "run", ROOT / "config" / "example.yaml", "--results", results)
