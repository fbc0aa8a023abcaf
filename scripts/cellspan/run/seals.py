"""A job's last act is its seal. Only files that match their seal count as finished."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from cellspan.run.digests import sha256, signature
from cellspan.store.atomic import read_json, write_text
from cellspan.store.plan import BOOKKEEPING, Job

State = Literal["finished", "failed", "stale"]


def seal(results: Path, job: Job, files: Iterable[str], *, failed: bool) -> None:
    """A job in which a point failed keeps its other results, and is run again next time."""
    sealed = {file: [signature(results / file), sha256(results / file)] for file in files}
    content = {"fingerprint": job.fingerprint, "failed": failed, "files": sealed}
    write_text(seal_path(results, job), json.dumps(content))


def state_of(results: Path, job: Job) -> State:
    found = read_json(seal_path(results, job)) or {}
    try:
        is_intact = found["fingerprint"] == job.fingerprint and all(
            signature(results / file) == was or sha256(results / file) == checksum
            for file, (was, checksum) in found["files"].items()
        )
        return ("failed" if found["failed"] else "finished") if is_intact else "stale"
    except (OSError, KeyError, ValueError):
        return "stale"


def seal_path(results: Path, job: Job) -> Path:
    return results / BOOKKEEPING / "seals" / f"{job.outputs[0]}.json"
