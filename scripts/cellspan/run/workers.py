"""Processes that stay for the whole run, so that cheap jobs pay for their imports only once.

Snakemake starts a process for each job, whose imports take a second or two: many times the work
of a small entry. A worker does one job at a time, so its crash costs no other. It is started
afresh, never forked, and ends when its pipe closes, so a run that is killed leaves none behind.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO

from cellspan.stage import Stage
from cellspan.steps.news import News, Tell
from cellspan.system import DEAF_TO_CTRL_C

PATIENCE_S = 1.5
"""Another worker starts once jobs have waited this long in all, about as long as it takes."""
MANY_JOBS = 60
"""With more cheap jobs to come, another worker pays for its start, so no job waits for one."""
LOOK_EVERY_S = 0.02
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
WHEN_SHARED = {"ARROW_DEFAULT_MEMORY_POOL": "system"}
"""Arrow's own pool keeps what it frees from NumPy, which costs a large sweep's report 50 MB."""


def environment_of(threads: int, tmpdir: str | None = None) -> dict[str, str]:
    """What Snakemake sets for a job."""
    folders = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), tmpdir) if tmpdir else {}
    return dict.fromkeys(THREAD_LIMITS, str(threads)) | folders


class Worker:
    def __init__(
        self,
        preparations: Sequence[str],
        environment: Mapping[str, str],
        log: IO[bytes] | None = None,
    ) -> None:
        """`log` takes whatever it prints as it starts."""
        self.environment = environment
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "cellspan.steps.worker", *preparations],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log or subprocess.DEVNULL,
            env={**os.environ, **environment, "PYTHONIOENCODING": "utf-8:replace"},
            encoding="utf-8",
            creationflags=DEAF_TO_CTRL_C,
        )

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None

    def run(self, request: Sequence[str], tell: Tell) -> int | None:
        """The job's exit code, or None if the worker died."""
        assert self.process.stdin
        with suppress(OSError):
            print(json.dumps(request), file=self.process.stdin, flush=True)
        return self.wait_until_idle(tell)

    def wait_until_idle(self, tell: Tell = lambda *_: None) -> int | None:
        assert self.process.stdout
        for line in self.process.stdout:
            try:
                kind, text = json.loads(line)
            except (ValueError, TypeError):  # printed as Python started, or cut off by a kill
                continue
            if kind == News.EXIT:
                return int(text)
            tell(News(kind), text)
        self.process.wait()
        return None

    def end(self) -> None:
        self.process.kill()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=1)


class Pool:
    def __init__(self) -> None:
        self.is_open = True
        self.jobs_to_come = 0
        self._stages: dict[str, Stage] = {}
        self._shared: list[Worker] = []
        self._single: set[Worker] = set()
        self._spare: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        self._starting = threading.Lock()
        self._waited_s = 0.0
        self._is_broken = False

    def warm_up(self, stages: Sequence[Stage]) -> None:
        """Have a worker import these now, while Snakemake is still busy with its own start."""
        self._stages |= {stage.name: stage for stage in stages}
        if stages and not self._shared:
            self._add_worker()

    @contextmanager
    def shared_worker(self) -> Iterator[Worker | None]:
        """None if workers fail to start. In a process of its own, a job can log why."""
        worker = self._idle_worker()
        self.jobs_to_come -= 1
        yield worker
        if worker and worker.is_alive:
            self._idle.put(worker)

    @contextmanager
    def single_worker(
        self, environment: Mapping[str, str], log: Path, *, streams: bool
    ) -> Iterator[Worker]:
        """For one costly job, whose memory is then given back.

        Jobs that stream a record all need the same libraries, kernels and room, so in a row of
        them each hands its worker to the next.
        """
        worker = self._spare_worker(environment, streams) or self._new_worker(environment, log)
        try:
            yield worker
        except BaseException:
            self._end(worker)
            raise
        if streams:
            self._spare.put(worker)
        else:
            self._end(worker)

    def _new_worker(self, environment: Mapping[str, str], log: Path) -> Worker:
        with log.open("ab") as file:
            worker = Worker([], environment, file)
        self._single.add(worker)
        if not self.is_open:
            worker.end()
        worker.wait_until_idle()
        return worker

    def _spare_worker(self, environment: Mapping[str, str], is_wanted: bool) -> Worker | None:
        """Any that do not serve are ended."""
        with suppress(queue.Empty):
            while worker := self._spare.get_nowait():
                if is_wanted and worker.is_alive and worker.environment == environment:
                    return worker
                self._end(worker)
        return None

    def _end(self, worker: Worker) -> None:
        worker.end()
        self._single.discard(worker)

    def close(self) -> None:
        """End every job and worker at once."""
        self.is_open = False
        workers = [*self._shared, *self._single]
        for worker in workers:
            worker.process.kill()
        for worker in workers:
            worker.end()

    def _idle_worker(self) -> Worker | None:
        while self.is_open and not self._is_broken:
            patience_s = 0 if self.jobs_to_come > MANY_JOBS else PATIENCE_S
            is_wanted = self._waited_s > patience_s and self._idle.empty()
            if is_wanted or not any(one.is_alive for one in self._shared):
                self._add_worker()
            with suppress(queue.Empty):
                worker = self._idle.get(timeout=LOOK_EVERY_S)
                if worker.is_alive:
                    return worker
            self._waited_s += LOOK_EVERY_S
        return None

    def _add_worker(self) -> None:
        """One at a time, as those that there are may catch up while it starts."""
        if self._starting.acquire(blocking=False):
            worker = Worker(self._preparations(), environment_of(threads=1) | WHEN_SHARED)
            self._shared.append(worker)
            threading.Thread(target=self._await_start, args=(worker,), daemon=True).start()

    def _preparations(self) -> list[str]:
        """Only the first worker rehearses, so after an install the others compile other kernels."""
        stages = list(self._stages.values())
        modules = [stage.function.partition(":")[0] for stage in stages]
        rehearsals = [stage.rehearsal for stage in stages if stage.rehearsal]
        return modules if self._shared else modules + rehearsals

    def _await_start(self, worker: Worker) -> None:
        if worker.wait_until_idle() is None:
            self._is_broken = True
        else:
            self._idle.put(worker)
        self._waited_s = 0.0
        self._starting.release()


@cache
def pool() -> Pool:
    """The one pool of this process, also where a workflow has several studies."""
    return Pool()
