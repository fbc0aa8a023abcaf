"""A whole study as one function. Each stage's own functions are in its folder's `api.py`."""

import os

from cellspan.errors import as_path
from cellspan.run.direct import run_in_process
from cellspan.store.outcome import Outcome
from cellspan.study.load import load_study


def run_study(path: str | os.PathLike[str]) -> list[Outcome]:
    """A whole study in this process, with no cache or files. A failure is an outcome's status."""
    return run_in_process(load_study(as_path("path", path)))
