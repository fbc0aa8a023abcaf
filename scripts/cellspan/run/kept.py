"""Results of single points, kept while the job that they belong to runs again.

Snakemake deletes a job's outputs before it starts, so one size added to a sweep of 30 would
compute all 31. A file with points that are still wanted is moved aside, with its checksums.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path

from cellspan.run.checksums import Checksums, checksums_path, read_checksums
from cellspan.run.digests import digest, sha256
from cellspan.store.plan import BOOKKEEPING
from cellspan.system import move

KEPT = BOOKKEEPING / "kept"
CHECKSUMS_FILE = "checksums.json"


def set_aside(results: Path, file: str, wanted: set[str]) -> None:
    """Keep a stored file if it has the result of any point whose id is `wanted`."""
    checksums = read_checksums(checksums_path(results, file))
    if checksums is None or wanted.isdisjoint(checksums.answered):
        return
    if all((results / part).exists() for part in checksums.by_file):
        folder = results / KEPT / digest(file, checksums.answered)
        for part in checksums.by_file:
            (folder / part).parent.mkdir(parents=True, exist_ok=True)
            move(results / part, folder / part)
        checksums.write(folder / CHECKSUMS_FILE)


def kept_points(results: Path) -> dict[str, str]:
    """By point id, the undamaged file that holds its result, relative to the results."""
    found: dict[str, str] = {}
    for folder, checksums in _folders(results):
        if checksums and checksums.match(folder, sha256):
            file = folder.relative_to(results) / next(iter(checksums.by_file))
            found |= dict.fromkeys(checksums.answered, file.as_posix())
    return found


def drop_all_but(results: Path, wanted: set[str]) -> None:
    for folder, checksums in _folders(results):
        if checksums is None or wanted.isdisjoint(checksums.answered):
            shutil.rmtree(folder)


def _folders(results: Path) -> Iterator[tuple[Path, Checksums | None]]:
    for folder in sorted((results / KEPT).glob("*/")):
        yield folder, read_checksums(folder / CHECKSUMS_FILE)
