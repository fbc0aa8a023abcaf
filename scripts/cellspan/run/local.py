"""On this machine, a job goes straight to a worker. Only a cluster's node runs its shell command.

A shell and a process for each job cost as much as a small job's work, and on Windows Snakemake's
quoting lets cmd.exe act on the `&` and `%` in a path.
"""

import inspect
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import Any

from snakemake.benchmark import benchmarked
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from cellspan.run.terminal import terminal
from cellspan.run.workers import Worker, environment_of, pool
from cellspan.stages import STAGES
from cellspan.steps.news import News, title_of
from cellspan.store.plan import Plan

NEEDING_THE_SHELL = ("container_img", "env_modules", "shadow_dir")
"""What a user may have added to one of our rules."""
MEASURE_EVERY_S = 2
"""Snakemake's own look at a job's memory, twice a second at first, costs 3 % of a core."""


class LocalJobs:
    def __init__(self, results: Path, plan: Plan) -> None:
        self._results, self._plan = results, plan

    def take_over(self, rule: Any) -> None:
        """Stand in for the function by which Snakemake's local executor runs a job of this rule."""
        by_shell = inspect.unwrap(rule.run_func)
        names = list(inspect.signature(by_shell).parameters)

        @wraps(by_shell)
        def run(*arguments: Any) -> None:
            given = dict(zip(names, arguments, strict=False))
            if any(given.get(name) for name in NEEDING_THE_SHELL):
                by_shell(*arguments)
                return
            job, log = given["params"].step[-1], Path(given["log"][0]).resolve()
            environment = environment_of(given["threads"], given["resources"].get("tmpdir"))
            with (
                terminal().showing(title_of(job)),
                self._worker(job, log, environment, given["bench_record"]) as worker,
            ):
                self._run(worker, job, log)

        rule.run_func = run

    @contextmanager
    def _worker(
        self, job: str, log: Path, environment: dict[str, str], benchmark: Any
    ) -> Iterator[Worker]:
        if self._plan.jobs[job].cheap or self._plan.jobs[job].light:
            with pool().shared_worker() as shared:
                if shared:
                    with _timed(benchmark):
                        yield shared
                    return
        points = self._plan.jobs[job].points
        streams = bool(points and STAGES[self._plan.points[points[0]].stage].batteries)
        with (
            pool().single_worker(environment, log, streams=streams) as single,
            _measured(single, benchmark),
        ):
            yield single

    def _run(self, worker: Worker, job: str, log: Path) -> None:
        title = title_of(job)
        request = [str(self._results), job, self._plan.jobs[job].fingerprint, str(log)]
        code = worker.run(request, partial(_pass_on, title))
        if code is None and pool().is_open:
            died = f"cellspan: {job}: its process died (code {worker.process.wait()}). See {log}."
            _pass_on(title, News.TROUBLE, died)
        if code != 0:
            terminal().has_told_of_failure = True
            raise WorkflowError(f"The job of {job} failed.")


def _measured(worker: Worker, benchmark: Any) -> AbstractContextManager[Any]:
    if not worker.is_alive:
        return _timed(benchmark)
    return benchmarked(worker.process.pid, benchmark, MEASURE_EVERY_S)


@contextmanager
def _timed(benchmark: Any) -> Iterator[None]:
    """A shared worker's memory says nothing of one job, so its benchmark has only the time."""
    started = time.monotonic()
    yield
    if benchmark is not None:
        benchmark.running_time = time.monotonic() - started
        benchmark.process_gone = True


def _pass_on(title: str, kind: News, text: str) -> None:
    if kind == News.PROGRESS:
        terminal().set_progress(title, text)
        return
    if kind == News.TROUBLE:
        terminal().say(text)
    logger.info(text, extra={"is_said": kind == News.TROUBLE})
