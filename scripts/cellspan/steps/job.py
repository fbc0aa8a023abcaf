"""What every step does around its work."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from cellspan.errors import exit_with_message
from cellspan.reading.download import FOLDER_VARIABLE
from cellspan.run.seals import seal
from cellspan.run.watch import say, watch
from cellspan.store.atomic import write_text
from cellspan.store.plan import Job, Plan, read_plan


@dataclass
class Running:
    results: Path
    plan: Plan
    job: Job
    written: list[str] = field(default_factory=list)
    failed: bool = False

    def write(self, file: str, text: str) -> None:
        write_text(self.results / file, text)
        self.written.append(file)


@contextmanager
def running(results: str, output: str, title: str) -> Iterator[Running]:
    """Read the plan, show progress, and at the end seal what was written."""
    started = time.monotonic()
    os.environ.setdefault(FOLDER_VARIABLE, str(Path(results).absolute() / "downloads"))
    watch(title)
    with exit_with_message(f"cellspan: {title}"):
        plan = read_plan(Path(results))
        run = Running(Path(results), plan, plan.jobs[output])
        yield run
        seal(run.results, run.job, run.written, failed=run.failed)
    say(f"{title}: {'FAILED' if run.failed else 'done'} in {time.monotonic() - started:.1f} s")
