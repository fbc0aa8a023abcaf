"""One run at a time in a results folder.

Snakemake's own lock outlives a killed run, after which the same command would not resume.
"""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from filelock import lock_descriptor

from cellspan.errors import InputError
from cellspan.store.plan import BOOKKEEPING


@contextmanager
def lock(results: Path) -> Iterator[None]:
    """Held until the block or the process ends."""
    (results / BOOKKEEPING).mkdir(parents=True, exist_ok=True)
    with (results / BOOKKEEPING / "lock").open("a+b") as file:
        claim = None
        try:
            if not lock_descriptor(file.fileno(), blocking=False):
                raise _in_use(results)
        except OSError:  # no locks here, as on some network file systems
            claim = _claim(results)
        try:
            yield
        finally:
            if claim:
                claim.unlink(missing_ok=True)


def _claim(results: Path) -> Path:
    """Each run writes a file in its name and then looks for others, so two cannot both go on."""
    own_host = socket.gethostname()
    own = results / BOOKKEEPING / f"run-{os.getpid()}@{own_host}"
    own.touch()
    for other in own.parent.glob("run-*@*"):
        pid, _, host = other.name.removeprefix("run-").partition("@")
        if host == own_host and not psutil.pid_exists(int(pid)):
            other.unlink(missing_ok=True)
        elif other != own:
            own.unlink()
            raise _in_use(results, f" If process {pid} on {host} has ended, delete {other}.")
    return own


def _in_use(results: Path, further_cure: str = "") -> InputError:
    return InputError(
        f"Another run is already using {results}. Wait for it to end, "
        f"or choose another folder with --results.{further_cure}"
    )
