"""One run of a study into a folder: what is stale, and what happens before and after the jobs."""

import subprocess
import sys
from collections.abc import Collection, Iterable
from contextlib import ExitStack
from pathlib import Path

from cellspan.errors import InputError
from cellspan.run import folder, kept, previous
from cellspan.run.checksums import Checksums, State, checksums_path, read_checksums, state_of
from cellspan.run.code import CodeDigests, memo_path
from cellspan.run.digests import FileDigests
from cellspan.run.planning import make_plan
from cellspan.stage import Stage
from cellspan.stages import STAGES
from cellspan.store.plan import BOOKKEEPING, CLOSING_JOBS, IN_FULL, REPORT, SUMMARY
from cellspan.study.points import Study

CLOSING = set(CLOSING_JOBS.values())


class Build:
    """Until `start`, it changes no result, so that it also serves a dry run."""

    def __init__(self, study: Study, results: Path) -> None:
        self.results = results
        data = FileDigests(results / BOOKKEEPING / "digests.json")
        code = CodeDigests(memo_path(results / BOOKKEEPING / "code.json"))
        outputs = FileDigests(results / BOOKKEEPING / "outputs.json")
        self.plan = make_plan(study, data, code)
        self.checksums = self._read_checksums()
        """By job, as they stood before this run."""
        self.states = {
            name: state_of(results, job, self.checksums.get(name), outputs.of)
            for name, job in self.plan.jobs.items()
        }
        self.stale = {name for name, state in self.states.items() if state != State.FINISHED}
        if self.stale - CLOSING:
            self.stale |= CLOSING
        folder.check_replaceable(results, self.plan, self.stale)
        for memo in (data, code, outputs):
            memo.save()
        self.has_started = False
        self._held = ExitStack()

    def stages_of_cheap_jobs(self, jobs: Collection[str]) -> list[Stage]:
        """What a shared process should be ready for, before the first of these jobs reaches it."""
        cheap = [
            job for name, job in self.plan.jobs.items() if name in jobs and (job.cheap or job.light)
        ]
        stages = dict.fromkeys(self.plan.points[job.points[0]].stage for job in cheap if job.points)
        return [STAGES[stage] for stage in stages]

    def start(self, to_run: Collection[str], *, afresh: bool) -> None:
        """Clear the way for these jobs. They keep the points that they have, unless `afresh`."""
        from cellspan.run.lock import lock  # its libraries would slow a run with nothing to do

        self._held.enter_context(lock(self.results))
        if self._read_checksums() != self.checksums:
            raise InputError(f"Another run has just changed {self.results}. Run this one again.")
        outdated = self.stale | set(to_run)
        replaced = (outdated - CLOSING) | set(folder.superseded(self.results, self.plan))
        folder.refuse_open_files(self.results, outdated & CLOSING, replaced)
        self.has_started = True
        for name in outdated & CLOSING:
            previous.move_aside(self.results, name)
        wanted = self._points_of(outdated - set(to_run) if afresh else outdated)
        for file in replaced:
            kept.set_aside(self.results, file, wanted)
            folder.remove_result(self.results, file)
        folder.remove_partial_files(self.results)
        kept.drop_all_but(self.results, wanted)
        found = kept.kept_points(self.results)
        for name in to_run:
            job, points = self.plan.jobs[name], self._points_of([name])
            job.kept = {point: found[point] for point in points & wanted if point in found}
            if points and len(job.kept) == len(points):
                job.cheap = True
        self.plan.write(self.results)

    def salvage(self) -> None:
        """After a job has crashed, the tables still give the results of the others."""
        if SUMMARY not in self._current():
            command = [sys.executable, "-P", "-m", "cellspan.steps.job", str(self.results), SUMMARY]
            done = subprocess.run(command, capture_output=True, check=False)
            if done.returncode:
                sys.stderr.write(done.stderr.decode(errors="replace"))

    def abandon(self) -> list[str]:
        """After Ctrl-C, put back the tables and the report that were not replaced. Names them."""
        if not self.has_started:
            return []
        jobs = CLOSING_JOBS.items()
        return [f"the {rule}" for rule, job in jobs if previous.put_back(self.results, job)]

    def finish(self) -> None:
        """Give the answers, if they are current. Raises InputError if an entry failed."""
        current = self._current()
        if self.has_started:
            done = {name for name, checksums in current.items() if not checksums.failed}
            kept.drop_all_but(self.results, self._points_of(self.plan.jobs.keys() - done))
            for job in done & CLOSING:
                previous.drop(self.results, job)
            self._held.close()
        if SUMMARY in current:
            print(f"\n{(self.results / SUMMARY).read_text(encoding='utf-8').partition(IN_FULL)[0]}")
            if REPORT in current:
                print(f"Report: {self.results / REPORT}")
            else:
                print(f"In full: {self.results / SUMMARY}")
            print(f"Tables: {self.results / 'tables'}", flush=True)
        if any(checksums.failed for checksums in current.values()):
            raise InputError(
                "Some entries failed. Their rows in the tables say why, and the others' are kept."
            )

    def _current(self) -> dict[str, Checksums]:
        """Of the jobs whose files are current. Starting has removed all the others."""
        if self.has_started:
            return self._read_checksums()
        return {name: found for name, found in self.checksums.items() if name not in self.stale}

    def _read_checksums(self) -> dict[str, Checksums]:
        return {
            name: checksums
            for name in self.plan.jobs
            if (checksums := read_checksums(checksums_path(self.results, name)))
        }

    def _points_of(self, jobs: Iterable[str]) -> set[str]:
        return {self.plan.points[at].id for name in jobs for at in self.plan.jobs[name].points}
