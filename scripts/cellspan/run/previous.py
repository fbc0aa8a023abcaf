"""The last good tables and report, which wait in `previous/` until new ones are finished.

Snakemake leaves outdated outputs where they pass for current until their job starts, and then it
deletes them. So a run that is stopped would leave either wrong ones or none.
"""

from contextlib import suppress
from pathlib import Path

from cellspan.run.checksums import checksums_path, read_checksums
from cellspan.stages import STAGES
from cellspan.store.plan import REPORT, SUMMARY
from cellspan.system import is_held_open, move

PREVIOUS = "previous"

CLOSING_FILES = {
    SUMMARY: [
        *(f"tables/{stage}.csv" for stage in STAGES),
        *(f"details/{stage}_*.csv" for stage in STAGES),
        SUMMARY,
    ],
    REPORT: [*(f"figures/{stage}_*.svg" for stage in STAGES), "figures/sweeps_*.svg", REPORT],
}
"""By job, patterns for all that it may write. A user's own files beside them are left alone."""


def move_aside(results: Path, job: str) -> None:
    """Tables or a report with a failure in them do not displace good ones."""
    checksums = read_checksums(checksums_path(results, job))
    checksums_path(results, job).unlink(missing_ok=True)
    has_failure = checksums is not None and checksums.failed
    if has_failure or not (results / job).exists():
        _delete(job, results)
    else:
        _delete(job, results / PREVIOUS)
        _move(job, results, results / PREVIOUS)


def put_back(results: Path, job: str) -> bool:
    """Returns whether it did. They get no checksums, so the next run replaces them."""
    if checksums_path(results, job).exists() or not (results / PREVIOUS / job).exists():
        return False
    if any(map(is_held_open, [*files_of(job, results), *files_of(job, results / PREVIOUS)])):
        return False
    _delete(job, results)
    _move(job, results / PREVIOUS, results)
    drop(results, job)
    return True


def drop(results: Path, job: str) -> None:
    for path in files_of(job, results / PREVIOUS):
        with suppress(PermissionError):  # open in Excel, which must not fail a finished run
            path.unlink()
    for folder in ("tables", "details", "figures", ""):
        with suppress(OSError):
            (results / PREVIOUS / folder).rmdir()


def _move(job: str, source: Path, target: Path) -> None:
    for path in files_of(job, source):
        moved = target / path.relative_to(source)
        moved.parent.mkdir(parents=True, exist_ok=True)
        move(path, moved)


def _delete(job: str, folder: Path) -> None:
    for path in files_of(job, folder):
        path.unlink()


def files_of(job: str, folder: Path) -> list[Path]:
    return [path for pattern in CLOSING_FILES[job] for path in folder.glob(pattern)]
