"""Keeping the results folder: what is outdated goes, and no input or newer result is harmed."""

import shutil
from collections.abc import Collection, Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from cellspan.errors import InputError
from cellspan.run.checksums import CHECKSUMS, checksums_path
from cellspan.run.previous import CLOSING_FILES, PREVIOUS, files_of
from cellspan.stages import STAGES
from cellspan.store.atomic import PARTIAL_SUFFIX, read_json
from cellspan.store.plan import PLAN, Plan, tables_folder
from cellspan.store.version import NewerFormatError, check_version
from cellspan.system import is_held_open


def superseded(results: Path, plan: Plan) -> list[str]:
    """Files of the study's entries that it has no job for. A removed entry's stay, as its cache."""
    entries = {_entry_of(file) for file in plan.jobs}
    files = (f"{stage}/{p.name}" for stage in STAGES for p in results.glob(f"{stage}/*.parquet"))
    return [file for file in files if file not in plan.jobs and _entry_of(file) in entries]


def _entry_of(file: str) -> str:
    return file.partition(".")[0]


def check_replaceable(results: Path, plan: Plan, stale: Collection[str]) -> None:
    check_version(results / PLAN, (read_json(results / PLAN) or {}).get("format_version", 0))
    _refuse_inputs_among_results(results, plan)
    for file in (*stale, *superseded(results, plan)):
        if file not in CLOSING_FILES and (results / file).exists():
            _refuse_newer(results / file)


def _refuse_inputs_among_results(results: Path, plan: Plan) -> None:
    inputs = [Path(path).resolve() for path in [plan.study, *plan.data_files]]
    inside = [path for path in inputs if path.is_relative_to(results)]
    if not inside:
        return
    closing = [pattern for patterns in CLOSING_FILES.values() for pattern in patterns]
    patterns = [*closing, *(f"{PREVIOUS}/{pattern}" for pattern in closing)]
    for entry in {_entry_of(job) for job in plan.jobs}:
        patterns += [f"{entry}.parquet", f"{entry}.*.parquet", f"stored/{entry}[./]*"]
        patterns += [f"logs/{entry}.*log", f"benchmarks/{entry}.*tsv"]
    for path in inside:
        name = path.relative_to(results).as_posix().lower()  # as Windows and macOS see it
        if any(fnmatchcase(name, pattern.lower()) for pattern in patterns):
            raise InputError(
                f"{path} is an input of the study, and lies where a result belongs. "
                "Move it, or choose another folder with --results."
            )


def _refuse_newer(path: Path) -> None:
    from cellspan.store.parquet import open_parquet

    try:
        open_parquet(path).close()
    except NewerFormatError:
        raise
    except InputError:
        pass  # damaged, and about to be rebuilt


def refuse_open_files(results: Path, closing_jobs: Collection[str], files: Collection[str]) -> None:
    """Before anything is moved, as half of the old tables would be of no use."""
    paths = [results / file for file in files if (results / file).exists()]
    paths += (table for path in list(paths) for table in tables_folder(path).glob("*.parquet"))
    for job in closing_jobs:
        paths += [*files_of(job, results), *files_of(job, results / PREVIOUS)]
    if held := next(filter(is_held_open, paths), None):
        raise InputError(
            f"{held} is open in another program, such as Excel. Close it, and run again. "
            "Until then, the results are those of the last run."
        )


def remove_result(results: Path, file: str) -> None:
    checksums_path(results, file).unlink(missing_ok=True)
    (results / file).unlink(missing_ok=True)
    with suppress(FileNotFoundError):
        shutil.rmtree(tables_folder(results / file))


def remove_partial_files(results: Path) -> None:
    for path in list(_partial_files(results)):
        path.unlink(missing_ok=True)


def _partial_files(results: Path) -> Iterator[Path]:
    for folder in (".", "tables", "details", "figures", "downloads", *STAGES):
        yield from (results / folder).glob(f".*{PARTIAL_SUFFIX}")
    for folder in ("stored", str(CHECKSUMS)):
        yield from (results / folder).rglob(f".*{PARTIAL_SUFFIX}")
