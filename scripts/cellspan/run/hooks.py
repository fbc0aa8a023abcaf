"""Where a build meets Snakemake's run. This, `local` and `log` reach behind its rule language."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from snakemake.io import IOFile
from snakemake.logging import logger
from snakemake.settings.enums import RerunTrigger

from cellspan.errors import InputError, exit_with_message
from cellspan.run.build import Build
from cellspan.run.checksums import State
from cellspan.run.interrupt import interrupts_held_back, stop
from cellspan.run.local import LocalJobs
from cellspan.run.log import log_any_script
from cellspan.run.terminal import terminal
from cellspan.run.workers import pool
from cellspan.store.plan import PLAN

LOOK_UP_EVERY_S = 0.1


def _spare_pandas(workflow: Any) -> None:
    """Snakemake imports it, which takes half a second, in case `params` hold a table."""
    persistence = workflow.persistence
    persistence._serialize_param_pandas = persistence._serialize_param_builtin


def _lift_rate_limit(workflow: Any) -> None:
    """The limit spares a queue. But it starts a timer in each round of scheduling, and each timer
    starts another round: 1,000 rounds for 120 local jobs, and a second's wait at the end."""
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def _stay_awake(workflow: Any) -> None:
    """On Windows, Ctrl-C does not reach a thread that waits, and the scheduler waits for a job."""
    news = workflow.scheduler._open_jobs

    def wait() -> None:
        while not threading.Semaphore.acquire(news, timeout=LOOK_UP_EVERY_S):
            pass

    news.acquire = wait


class Hooks:
    def __init__(self, workflow: Any, build: Build, folder: str, is_main: bool) -> None:
        """`folder` is what Snakemake puts before our files. `is_main` is false in a user's
        workflow, whose messages and exit code are its own."""
        self.workflow, self.build = workflow, build
        self._folder, self._is_main = folder, is_main
        self._noticed: set[str] = set()
        self._is_stopped = False

    def notice(self, job: str) -> None:
        """Called as Snakemake takes a job into its graph."""
        if not self._noticed:
            self._join_handlers()
            log_any_script()
            if self._is_main:
                _spare_pandas(self.workflow)
        if job not in self._noticed:
            self._noticed.add(job)
            if job in self.build.stale and not self._snakemake_sees_why(job):
                self.workflow.dag.forcefiles.add(self._folder + job)
                if (state := self.build.states[job]) != State.FINISHED:
                    logger.info(f"{self._folder}{job} {state}, so its job is forced.")

    def _snakemake_sees_why(self, name: str) -> bool:
        job, state = self.build.plan.jobs[name], self.build.states[name]
        if state == State.MISSING and (self._is_main or not (self.build.results / PLAN).exists()):
            return True  # otherwise a user's own file may be left from it, and pass for current
        if state not in (State.CHANGED, State.MISSING):
            return False
        if RerunTrigger.PARAMS not in self.workflow.rerun_triggers:
            return False
        files = [IOFile(self._folder + file) for file in job.outputs]
        recorded = [self.workflow.persistence.params(file) for file in files]
        return all(params and repr(job.fingerprint) not in params for params in recorded)

    def _join_handlers(self) -> None:
        """Snakemake ignores a module's `onstart`, and keeps only the last one of included files.
        By now it has read every file, so ours go before whichever it has."""

        def both(ours: Callable[[], None], theirs: Callable[[Any], None]) -> Callable[[Any], None]:
            def handler(log: Any) -> None:
                with exit_with_message():
                    ours()
                theirs(log)

            return handler

        workflow = self.workflow
        workflow._onstart = both(self._start, workflow._onstart)
        workflow._onsuccess = both(self._finish, workflow._onsuccess)
        workflow._onerror = both(self._fail, workflow._onerror)

    def _start(self) -> None:
        to_run = self._jobs_to_run()
        if not to_run:
            return
        asked = self.workflow.dag_settings
        if self.workflow.touch:
            raise InputError("--touch would pass old results for new. Run without it.")
        afresh = bool(asked.forceall or asked.forcerun or asked.forcetargets)
        with interrupts_held_back(then=self._interrupt):
            self.build.start(to_run, afresh=afresh)
        if self._is_main:
            _lift_rate_limit(self.workflow)
        _stay_awake(self.workflow)
        local_jobs = LocalJobs(self.build.results, self.build.plan)
        for rule in set(to_run.values()):
            local_jobs.take_over(rule)
        pool().jobs_to_come += sum(self.build.plan.jobs[name].cheap for name in to_run)
        pool().warm_up(self.build.stages_of_cheap_jobs(to_run))
        terminal().start(len(to_run))

    def _jobs_to_run(self) -> dict[str, Any]:
        """Each with its rule."""
        ours = {self._folder + name: name for name in self.build.plan.jobs}
        found = {}
        for job in self.workflow.dag.needrun_jobs():
            for name in (ours[file] for file in job.output if file in ours):
                found[name] = job.rule
                needs = {self._folder + file for file in self.build.plan.jobs[name].needs}
                if lacking := needs.difference(job.input):
                    raise InputError(f"Rule {job.rule} reads {min(lacking)}. Add it to its input.")
        return found

    def _interrupt(self) -> None:
        self._is_stopped = True
        if self._is_main:
            logger.addFilter(lambda _: False)
        pool().close()
        terminal().close()
        if self._is_main and self.workflow.local_exec:
            self._stop()
        raise KeyboardInterrupt  # Snakemake cancels what is in the queue, or a user's own jobs

    def _stop(self) -> None:
        kept = " and ".join(self.build.abandon())
        stop(f" Kept from the last finished run: {kept}." if kept else "")

    def _finish(self) -> None:
        if not self.build.has_started:
            return
        terminal().close()
        try:
            self.build.finish()
        except InputError as error:
            if self._is_main:
                raise
            terminal().say(f"cellspan: {error}")

    def _fail(self) -> None:
        terminal().close()
        if self._is_stopped and self._is_main:
            self._stop()
        if self.build.has_started and not self._is_stopped:
            self.build.salvage()
            with suppress(InputError):  # Snakemake is about to report the failure
                self.build.finish()
        if not terminal().shows_log:
            log = "".join(self.workflow.logger_manager.get_logfile()[-1:])
            terminal().say(f"cellspan: A job failed, as said above. The run's log is {log}")
