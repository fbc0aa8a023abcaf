"""Keeping the results folder: one run at a time, nothing outdated, and no input harmed."""

import fcntl
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from cellspan.errors import InputError
from cellspan.run.seals import seal_path
from cellspan.run.stages import STAGES
from cellspan.store.atomic import PARTIAL_SUFFIX, read_json
from cellspan.store.plan import BOOKKEEPING, PLAN, REPORT, SUMMARY, Plan
from cellspan.store.version import NewerFormatError, check_version

# What a closing job writes beside its first output, for each stage that the study has.
_BY_STAGE = {SUMMARY: ("tables/{}.csv", "details/{}_*.csv"), REPORT: ("figures/{}_*.svg",)}


def lock(results: Path) -> IO[bytes]:
    """Held while the file stays open. Unlike Snakemake's lock, it goes with a killed process."""
    (results / BOOKKEEPING).mkdir(parents=True, exist_ok=True)
    file = (results / BOOKKEEPING / "lock").open("ab")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise InputError(
            f"Another run is already using {results}. Wait for it to end, "
            "or choose another folder with --results."
        ) from None
    return file


def outdated_files(results: Path, plan: Plan, stale: Collection[str]) -> list[Path]:
    """What this run will replace or no longer has. A removed entry's files stay, as its cache."""
    found = [results / job for job in stale if (results / job).exists()]
    for job, patterns in _BY_STAGE.items():
        if job in stale:
            names = [one.format(stage) for one in patterns for stage in (*STAGES, "sweeps")]
            found += [path for name in names for path in results.glob(name)]
    entries = {_entry_of(file) for file in plan.jobs}
    for stage in STAGES:
        files = (f"{stage}/{path.name}" for path in results.glob(f"{stage}/*.parquet"))
        found += [results / f for f in files if f not in plan.jobs and _entry_of(f) in entries]
    return found


def _entry_of(file: str) -> str:
    return file.partition(".")[0]


def check_replaceable(results: Path, plan: Plan, outdated: Collection[Path]) -> None:
    check_version(results / PLAN, (read_json(results / PLAN) or {}).get("format_version", 0))
    inputs = {Path(path).resolve() for path in (plan.study, *plan.data_files)}
    for path in outdated:
        if path.resolve() in inputs:
            raise InputError(
                f"{path} is an input of the study, and lies where a result belongs. "
                "Move it, or choose another folder with --results."
            )
        if path.suffix == ".parquet":
            _refuse_newer(path)


def _refuse_newer(path: Path) -> None:
    from cellspan.store.parquet import open_parquet

    try:
        open_parquet(path).close()
    except NewerFormatError:
        raise
    except InputError:
        pass  # damaged, and about to be rebuilt


def clear(results: Path, plan: Plan, stale: Collection[str]) -> None:
    seals = [seal_path(results, plan.jobs[job]) for job in stale]
    for path in (*seals, *outdated_files(results, plan, stale), *_partial_files(results)):
        with suppress(FileNotFoundError):
            path.unlink()


def _partial_files(results: Path) -> Iterator[Path]:
    for folder in (".", "tables", "details", "figures", "downloads", *STAGES):
        yield from (results / folder).glob(f".*{PARTIAL_SUFFIX}")
    yield from (results / BOOKKEEPING / "seals").rglob(f".*{PARTIAL_SUFFIX}")
