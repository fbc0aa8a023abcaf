"""What every job does around its work.

On a cluster's node, or by hand: `python -m cellspan.steps.job RESULTS JOB [DIGEST]`.
"""

import os
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from pkgutil import resolve_name

from cellspan.errors import InputError, exit_with_message
from cellspan.progress import latest_progress, set_share_done
from cellspan.reading.download import FOLDER_VARIABLE
from cellspan.run.checksums import Checksums, checksums_path
from cellspan.run.digests import sha256, signature
from cellspan.steps.news import CLOSING_STEPS, News, Tell, title_of
from cellspan.steps.running import Running
from cellspan.store.plan import PLAN, Plan, read_plan
from cellspan.system import print_any_script

SHOW_EVERY_S = 0.5
LOG_EVERY_S = 8


def run_job(results: Path, job: str, digest: str | None = None, tell: Tell | None = None) -> int:
    """Do a job of the plan, and note the checksums of what it wrote. Returns its exit code."""

    def say(kind: News, text: str) -> None:
        if kind != News.PROGRESS:
            with suppress(OSError):  # a full disk must not hide its own message
                print(text, file=sys.stderr, flush=True)
        if tell:
            tell(kind, text)

    started, title = time.monotonic(), title_of(job)
    try:
        with exit_with_message(f"cellspan: {title}"), _progress(title, say), _downloads(results):
            plan = _plan(results, tuple(signature(results / PLAN)))
            if job not in plan.jobs or digest not in (None, plan.jobs[job].fingerprint):
                raise InputError("is not in the stored plan. Run again, and without --no-hooks.")
            run = Running(results, plan, plan.jobs[job], partial(say, News.TROUBLE))
            resolve_name(f"cellspan.steps.{CLOSING_STEPS.get(job, 'compute')}:main")(run)
            by_file = {file: sha256(results / file) for file in run.written}
            checksums = Checksums(run.job.fingerprint, run.failed, by_file, run.answered)
            checksums.write(checksums_path(results, job))
    except SystemExit as end:
        say(News.TROUBLE, str(end.code))
        return 1
    except Exception:
        say(News.TROUBLE, traceback.format_exc())
        return 1
    say(News.ROUTINE, f"{title}: {_outcome(run, time.monotonic() - started)}")
    return 0


def _outcome(run: Running, seconds: float) -> str:
    points = len({run.plan.points[place].id for place in run.job.points})
    kept = len(run.job.kept)
    if kept and kept == points:
        return "kept as it was"
    done = f"{'FAILED' if run.failed and points else 'done'} in {seconds:.1f} s"
    return f"{done}; {kept} of its {points} points were kept" if kept else done


@lru_cache(maxsize=2)
def _plan(results: Path, _signature: tuple[int, ...]) -> Plan:
    return read_plan(results)


@contextmanager
def _progress(title: str, say: Tell) -> Iterator[None]:
    started, has_ended = time.monotonic(), threading.Event()

    def show() -> None:
        logged = started
        while not has_ended.wait(SHOW_EVERY_S):
            say(News.PROGRESS, latest_progress())
            if (now := time.monotonic()) - logged >= LOG_EVERY_S:
                doing = latest_progress() or "working"
                say(News.ROUTINE, f"  {title}: {doing} ({now - started:.0f} s)")
                logged = now

    set_share_done(0, 1)
    showing = threading.Thread(target=show, daemon=True)
    showing.start()
    try:
        yield
    finally:
        has_ended.set()
        showing.join()


@contextmanager
def _downloads(results: Path) -> Iterator[None]:
    if FOLDER_VARIABLE in os.environ:
        yield
        return
    os.environ[FOLDER_VARIABLE] = str(results.absolute() / "downloads")
    try:
        yield
    finally:
        del os.environ[FOLDER_VARIABLE]  # a worker's next job may be of another study


if __name__ == "__main__":
    print_any_script()
    results, job, *digest = sys.argv[1:]
    sys.exit(run_job(Path(results), job, digest[0] if digest else None))
