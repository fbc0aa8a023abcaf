"""The plan of a run: every point, and the job and file that it belongs to.

Jobs read this and never the study, so an edit made during a run cannot mix two studies.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cellspan.errors import InputError
from cellspan.store.atomic import read_json, write_text
from cellspan.store.version import FORMAT_VERSION, check_version

BOOKKEEPING = Path(".cellspan")
PLAN = BOOKKEEPING / "plan.json"
SUMMARY = "summary.txt"
IN_FULL = "\nIn full\n-------"
"""In the summary, it follows the one screen that the terminal shows."""
REPORT = "report.html"
CLOSING_JOBS = {"tables": SUMMARY, "report": REPORT}
"""By rule, the jobs that read every result."""


@dataclass
class PlannedPoint:
    id: str
    """A digest of all that its result depends on."""
    stage: str
    name: str
    labels: dict[str, Any]
    settings: dict[str, Any]
    inputs: dict[str, int]
    """By key, as places in the plan's list of points."""
    data_files: list[str]
    file: str = ""


@dataclass
class Job:
    fingerprint: str
    outputs: list[str]
    needs: list[str]
    points: list[int] = field(default_factory=list)
    cheap: bool = False
    """Whether its work takes less time than starting a process for it."""
    light: bool = False
    """Whether it holds little in memory, so that it can share a process though it is not cheap."""
    kept: dict[str, str] = field(default_factory=dict)
    """By point id, the file of an earlier run that holds that point's result."""


@dataclass
class Plan:
    study: str
    points: list[PlannedPoint]
    jobs: dict[str, Job]
    """By their first output. Like every file here, it is relative to the results folder."""
    data_files: dict[str, Any]
    """The `sha256` and `signature` of each, by absolute path."""
    title: str | None = None
    currency: str | None = None

    def write(self, results: Path) -> None:
        plan = {"format_version": FORMAT_VERSION, **vars(self)}
        write_text(results / PLAN, json.dumps(plan, default=vars))


def read_plan(results: Path) -> Plan:
    stored = read_json(results / PLAN)
    if stored is None:
        raise InputError(f"{results} holds no results of cellspan. Run the study, or name another.")
    check_version(results / PLAN, stored["format_version"])
    return Plan(
        stored["study"],
        [PlannedPoint(**point) for point in stored["points"]],
        {file: Job(**job) for file, job in stored["jobs"].items()},
        stored["data_files"],
        stored.get("title"),
        stored.get("currency"),
    )


def tables_folder(file: Path) -> Path:
    """Where the further tables of `STAGE/ENTRY.parquet` are: `stored/STAGE/ENTRY/`."""
    return file.parent.parent / "stored" / file.parent.name / file.stem
