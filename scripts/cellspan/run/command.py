"""`cellspan run`: check and plan a study, and then hand it to Snakemake in this process."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from cellspan.bundle import ROOT
from cellspan.errors import InputError
from cellspan.run.interrupt import on_interrupt, stop
from cellspan.run.terminal import terminal

DRY_RUN = {"-n", "--dry-run", "--dryrun"}
QUIET = {"-q", "--quiet"}
FIRST_COLLECTION_AFTER_OBJECTS = 500_000


def run(
    files: Sequence[Path],
    settings: Sequence[str],
    results: Path,
    options: list[str],
    show_log: bool = False,
) -> None:
    """`files` are the study and those merged over it, and `options` go to Snakemake."""
    on_interrupt(stop)
    # Imports make many objects and no garbage. Looking for it would take a fifth of their time.
    gc.set_threshold(FIRST_COLLECTION_AFTER_OBJECTS)
    from cellspan.run.build import Build
    from cellspan.run.configuration import study_of_command
    from cellspan.run.workers import pool

    if not files[0].exists():
        raise InputError(
            f"{files[0]} does not exist. Correct the path, or start with `cellspan init`."
        )
    study = study_of_command([file.absolute() for file in files], settings)
    build = Build(study, results.resolve())
    if DRY_RUN.isdisjoint(options):
        pool().warm_up(build.stages_of_cheap_jobs(build.stale))

    from cellspan.run.flow import CHECKED, HOOKS, INSIDE_VARIABLE
    from cellspan.run.log import is_listing

    # Snakemake works inside the results, so their path never meets its wildcards or a shell.
    CHECKED[build.results] = build
    os.environ[INSIDE_VARIABLE] = "1"
    arguments = [
        _for_snakemake(option, before, build.results)
        for before, option in zip(["", *options], options, strict=False)
    ]
    arguments += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(build.results)]
    arguments += ["--workflow-profile", str(ROOT / "profiles" / "default")]
    try:
        _snakemake(arguments, show_log)
    finally:
        terminal().close()
        pool().close()
    hooks = HOOKS.get(build.results)
    if hooks and not is_listing(hooks.workflow) and not build.has_started:
        # With nothing to do, Snakemake calls no hook.
        if terminal().shows_progress and not hooks.workflow.dryrun:
            terminal().say("Everything is up to date.")
        build.finish()


def _for_snakemake(option: str, before: str, results: Path) -> str:
    """A bundled profile may be given by name, and a target also by its path from here."""
    bundled = {path.name: str(path) for path in (ROOT / "profiles").iterdir()}
    if before == "--profile":
        return bundled.get(option, option)
    if before == "--report":
        return option
    path = Path(option).resolve()
    if results in path.parents and not Path.cwd().resolve().is_relative_to(results):
        return path.relative_to(results).as_posix()
    return option


def _snakemake(arguments: list[str], show_log: bool) -> None:
    from snakemake.cli import args_to_api
    from snakemake.exceptions import print_exception

    try:
        parser, asked = _parsed(arguments)
        terminal().shows_log = show_log or asked.verbose or asked.printshellcmds or asked.debug_dag
        terminal().shows_progress = QUIET.isdisjoint(arguments) and not terminal().shows_log
        has_succeeded = args_to_api(asked, parser)
    except Exception as error:
        print_exception(error)
        has_succeeded = False
    finally:
        gc.freeze()  # or Python would look through every object as it exits
    if not has_succeeded:
        raise SystemExit(1)


def _parsed(arguments: list[str]) -> tuple[Any, Any]:
    """Without Snakemake's word on which profile it uses."""
    from snakemake.cli import parse_args

    said = io.StringIO()
    try:
        with redirect_stderr(said):
            return parse_args(arguments)
    except SystemExit as end:
        if not end.code:
            raise
        _, is_refusal, cause = said.getvalue().rpartition(": error: ")
        if is_refusal:  # after some 200 lines of usage
            print(f"cellspan run: error: {cause}See `cellspan run --help`.", file=sys.stderr)
        else:
            print(cause, end="", file=sys.stderr)
        raise
