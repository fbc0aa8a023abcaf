"""Finds the study and its plan. All logic is in cellspan.run."""

import os
import sys
from pathlib import Path

ROOT = Path(workflow.main_snakefile).parent
if (ROOT / "scripts" / "cellspan").is_dir():  # a checkout works without being installed
    sys.path.insert(0, str(ROOT / "scripts"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [str(ROOT / "scripts"), os.environ.get("PYTHONPATH")])
    )

from cellspan.cli import STUDY_VARIABLE
from cellspan.errors import exit_with_message

# Each job says when it ends, so the scheduler's own chatter is left out.
CHATTER = ("Select jobs to execute", "Execute ", "Finished jobid", "Using shell", "Assuming unres")
logger.addFilter(lambda record: not str(record.msg).startswith(CHATTER))

PYTHON = sys.executable
# `cellspan run` starts Snakemake inside the results folder.
RESULTS = "" if STUDY_VARIABLE in os.environ else "results/"
FOLDER = RESULTS or "."
COMPUTE = "{PYTHON:q} -P -m cellspan.steps.compute {FOLDER} {rule}/{wildcards.job:q}.parquet"

# A cluster node reads this file again, only to run one job of a plan that is already made.
BUILD = None
if workflow.is_main_process:
    from cellspan.run.build import build_of

    given = os.environ.get(STUDY_VARIABLE) or next(iter(workflow.overwrite_configfiles), None)
    with exit_with_message():
        BUILD = build_of(Path(given or ROOT / "config" / "example.yaml"), Path(FOLDER).resolve())


def needs(job):
    """The input function of the job whose first output has this pattern."""
    return lambda wildcards: (
        BUILD.inputs(job.format(**wildcards), ancient, RESULTS) if BUILD else []
    )


def outputs_of(job):
    return [RESULTS + file for file in (BUILD.plan.jobs[job].outputs if BUILD else [job])]


def all_results():
    return [file for job in (BUILD.plan.jobs if BUILD else []) for file in outputs_of(job)]
