"""Timing a function or a command."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import yaml

Figures = Iterator[tuple[str, str]]
"""What was measured, and the figure in words."""


class Cost(NamedTuple):
    seconds: float
    peak_mb: float
    cpu_seconds: float


def in_turns(
    *works: Callable[[], Any], repeats: int, clock: Callable[[], float] = time.perf_counter
) -> list[list[float]]:
    """The times of each round. They take turns, so that a busy moment meets them alike."""

    def once(work: Callable[[], Any]) -> float:
        started = clock()
        work()
        return clock() - started

    return [[*map(once, works)] for _ in range(repeats)]


def best_s(*works: Callable[[], Any], repeats: int = 3) -> list[float]:
    """The least time of each."""
    return [min(times) for times in zip(*in_turns(*works, repeats=repeats), strict=True)]


def median_s(work: Callable[[], Any], clock: Callable[[], float] = time.perf_counter) -> float:
    """Of five runs, for work that is over in a moment and is set beside one long run."""
    return statistics.median(one for (one,) in in_turns(work, repeats=5, clock=clock))


def python(*arguments: str | Path) -> Cost:
    """Through a small process in between, as a child starts with its parent's peak of memory."""
    wrapper = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr);"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(used.ru_maxrss, used.ru_utime + used.ru_stime)"
    )
    started = time.perf_counter()
    command = [sys.executable, "-S", "-c", wrapper, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)
    peak_kb, cpu_seconds = map(float, done.stdout.split())
    return Cost(time.perf_counter() - started, peak_kb / 1024, cpu_seconds)


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="cellspan-bench-") as folder:
        yield Path(folder)


def peer_python(folder: Path, *requirements: str) -> Path:
    """Of a new environment that holds a tool to compare with."""
    uv, venv = [sys.executable, "-m", "uv", "--quiet"], str(folder / "venv")
    subprocess.run([*uv, "venv", "--python", sys.executable, venv], check=True)
    subprocess.run([*uv, "pip", "install", "-p", venv, *requirements], check=True)
    return folder / "venv" / "bin" / "python"


def run_study(folder: Path, study: dict[str, Any], *targets: str, from_cold: bool = True) -> Cost:
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    if from_cold:
        shutil.rmtree(folder / "results", ignore_errors=True)
    results = ("--results", folder / "results")
    return python("-m", "cellspan", "run", folder / "study.yaml", *targets, *results)


def ratio(top_s: float, bottom_s: float, words: str) -> str:
    return f"{top_s / bottom_s:.2f} times {words} ({top_s:.3g} s ÷ {bottom_s:.3g} s)"


def ratios(
    pairs_s: Sequence[Sequence[float]], words: str, worst: Callable[[list[float]], float] = max
) -> str:
    """Of the first time of each pair to the second, with the median times."""
    found = [top_s / bottom_s for top_s, bottom_s in pairs_s]
    top_s, bottom_s = map(statistics.median, zip(*pairs_s, strict=True))
    return (
        f"median {statistics.median(found):.1f} and worst {worst(found):.1f} times {words} "
        f"({top_s:.3g} s ÷ {bottom_s:.3g} s)"
    )
