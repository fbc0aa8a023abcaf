"""One run of a study into a folder, as the Snakefile and the command line see it.

Snakemake goes by dates, and misses changed code and data with an older date. So a job's seal says
whether it is stale, and Snakemake is told through the job's inputs.
"""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import IO

from cellspan.errors import InputError
from cellspan.run import folder
from cellspan.run.digests import FileDigests
from cellspan.run.planning import make_plan
from cellspan.run.seals import state_of
from cellspan.run.watch import MAIN_PROCESS
from cellspan.store.plan import BOOKKEEPING, REPORT, SUMMARY
from cellspan.study.load import load_study


class Build:
    def __init__(self, study: Path, results: Path) -> None:
        self.results = results
        digests = FileDigests(results / BOOKKEEPING / "digests.json")
        self.plan = make_plan(load_study(study), digests)
        self.stale = self._stale_jobs()
        outdated = folder.outdated_files(results, self.plan, self.stale)
        folder.check_replaceable(results, self.plan, outdated)
        digests.save()
        self._lock: IO[bytes] | None = None
        self._has_spoken = False
        if self.stale:
            self._mark_stale()

    def _stale_jobs(self) -> set[str]:
        jobs = self.plan.jobs
        stale = {name for name, job in jobs.items() if state_of(self.results, job) != "finished"}
        return stale if stale <= {SUMMARY, REPORT} else stale | {SUMMARY, REPORT}

    def _mark_stale(self) -> None:
        """Write a file that is newer than every stale output, to be an input of their jobs."""
        marker = self.results / BOOKKEEPING / "asked"
        marker.parent.mkdir(parents=True, exist_ok=True)
        marker.write_text(f"{time.time_ns()}\n")
        now_ns = marker.stat().st_mtime_ns
        for job in self.stale:
            with suppress(FileNotFoundError):
                if (self.results / job).stat().st_mtime_ns >= now_ns:
                    os.utime(self.results / job, (0, 0))

    def inputs(self, job: str, ancient: Callable[[str], str], prefix: str) -> list[str]:
        """A stale job waits for all that it needs. A finished one is moved by none of it."""
        if job not in self.plan.jobs:
            raise InputError(f"{job} is no result of this study. See them all with --dry-run.")
        needs = self.plan.jobs[job].needs
        if job in self.stale:
            return [f"{prefix}{file}" for file in (*needs, BOOKKEEPING / "asked")]
        # Snakemake would not look for stale jobs behind a finished one that follows a stale one.
        return [ancient(prefix + file) for file in needs if file not in self.stale]

    def start(self) -> None:
        self._lock = folder.lock(self.results)
        if self._stale_jobs() != self.stale:
            raise InputError(f"Another run has just changed {self.results}. Run this one again.")
        folder.clear(self.results, self.plan, self.stale)
        self.plan.write(self.results)
        os.environ[MAIN_PROCESS] = f"{socket.gethostname()} {os.getpid()}"

    def salvage(self) -> None:
        """After a job has crashed, the tables still give the results of the others."""
        if state_of(self.results, self.plan.jobs[SUMMARY]) == "stale":
            command = [sys.executable, "-P", "-m", "cellspan.steps.tables", str(self.results)]
            subprocess.run(command, check=False)
        self._show_summary()

    def finish(self) -> None:
        """Give the answers, once. Exits with an error if an entry failed."""
        if self._lock is None and SUMMARY in self.stale:  # a dry run, or the like
            return
        self._show_summary()
        if any(state_of(self.results, self.plan.jobs[job]) == "failed" for job in self.stale):
            raise InputError("Some entries failed, as said above. The others' results are kept.")

    def _show_summary(self) -> None:
        if self._has_spoken or not (self.results / SUMMARY).exists():
            return
        self._has_spoken = True
        print(f"\n{(self.results / SUMMARY).read_text(encoding='utf-8')}")
        if state_of(self.results, self.plan.jobs[REPORT]) == "finished":
            print(f"Report: {self.results / REPORT}")
        print(f"Tables: {self.results / 'tables'}", flush=True)


@cache
def build_of(study: Path, results: Path) -> Build:
    """The command line checks a study before it starts Snakemake, which then gets the same."""
    return Build(study, results)
