"""What a job tells its run. A worker sends each as a line of JSON: `[kind, text]`."""

from collections.abc import Callable
from enum import StrEnum

from cellspan.store.plan import CLOSING_JOBS

CLOSING_STEPS = {job: rule for rule, job in CLOSING_JOBS.items()}


class News(StrEnum):
    PROGRESS = "progress"
    """For the progress bar."""
    ROUTINE = "routine"
    """For the log."""
    TROUBLE = "trouble"
    """For the terminal."""
    EXIT = "exit"
    """The job's exit code. The worker is free again."""


Tell = Callable[[News, str], object]


def title_of(job: str) -> str:
    return CLOSING_STEPS.get(job) or job.removesuffix(".parquet")
