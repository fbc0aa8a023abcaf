"""What the rules ask of a study: each job's inputs, digest and command."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from cellspan.bundle import ROOT
from cellspan.errors import InputError, exit_with_message
from cellspan.run.build import Build
from cellspan.run.configuration import Config, study_of_command, study_of_parent
from cellspan.run.hooks import Hooks
from cellspan.run.log import is_listing, keep_from_terminal, silence_chatter
from cellspan.store.plan import CLOSING_JOBS, Job, Plan, read_plan

INSIDE_VARIABLE = "CELLSPAN_INSIDE_RESULTS"
"""Set by `cellspan run`, which starts Snakemake inside the results folder."""

HOOKS: dict[Path, Hooks] = {}
"""By results folder. Snakemake reads a module once for each `use rule`, but it is one run."""
CHECKED: dict[Path, Build] = {}
"""By results folder, what `cellspan run` has planned before it started Snakemake."""

Files = Callable[[Any], list[str]]
"""An input function, which takes a job's wildcards."""


class Flow:
    """A rule is known here by its name in our files, whatever a module's user has made of it."""

    SHELL = "{params.step:q} {params.digest} >> {log:q} 2>&1"

    def __init__(self, workflow: Any, config: Config) -> None:
        self._workflow = workflow
        self.is_main = Path(workflow.main_snakefile).resolve() == ROOT / "Snakefile"
        is_inside = self.is_main and INSIDE_VARIABLE in os.environ
        self._prefix = "" if is_inside else workflow.pathvars.apply("<results>/")
        self._folder = str(workflow.modifier.path_modifier.replace_prefix(self._prefix))
        self._results = Path(self._folder).resolve()
        self._hooks: Hooks | None = None
        with exit_with_message():
            self.plan = self._plan(config)

    def _plan(self, config: Config) -> Plan:
        workflow = self._workflow
        if not workflow.is_main_process:
            # A cluster node reads the rules again, to run one job of a plan that is already made.
            return read_plan(self._results)
        build = CHECKED.get(self._results) or self._build(config)
        hooks = HOOKS.get(self._results)
        if hooks is None or hooks.workflow is not workflow:
            hooks = HOOKS[self._results] = Hooks(workflow, build, self._folder, self.is_main)
        elif hooks.build.plan.points != build.plan.points:
            raise InputError(
                f"Two studies would write to {self._results}. Give each module a `prefix`."
            )
        if self.is_main:
            silence_chatter(workflow)
        keep_from_terminal(workflow)
        self._hooks = hooks
        return hooks.build.plan

    def _build(self, config: Config) -> Build:
        given = self._workflow.config_settings
        files, settings = given.configfiles, given.config_args or []
        if self.is_main:
            return Build(study_of_command(files, settings), self._results)
        declared = [Path(file) for file in self._workflow.configfiles if file not in files]
        return Build(study_of_parent(config, [*declared, *files], settings), self._results)

    def path(self, file: str) -> str:
        return self._prefix + file

    def outputs(self, rule: str) -> list[str]:
        return [self.path(file) for file in self.plan.jobs[CLOSING_JOBS[rule]].outputs]

    def reads(self, rule: str, stage: str | None = None) -> Files:
        """The stored results of a stage, or of all, that a job of this rule builds on."""
        start = f"{stage}/" if stage else ""
        return lambda wildcards: [
            self.path(file) for file in self._job(rule, wildcards).needs if file.startswith(start)
        ]

    def data(self, rule: str) -> Files:
        """The user's files that a job reads. Their content is in its digest, so no date counts."""

        def files(wildcards: Any) -> list[str]:
            points = [self.plan.points[place] for place in self._job(rule, wildcards).points]
            paths = dict.fromkeys(path for point in points for path in point.data_files)
            return [local(ancient(os.path.relpath(p))) for p in paths if self._can_be_input(p)]

        return files

    def _can_be_input(self, path: str) -> bool:
        """Snakemake would expand brackets, seek a rule for a file among the results, and fail a
        job whose input is dated in the future. On Windows, no path leads to another drive."""
        _, _, modified_ns, changed_ns = self.plan.data_files[path]["signature"]
        return (
            Path(path).drive.lower() == Path.cwd().drive.lower()
            and not set(os.path.relpath(path)) & set("{}<>")
            and not Path(path).resolve().is_relative_to(self._results)
            and modified_ns <= changed_ns
        )

    def written_with(self, rule: str) -> Files:
        """For a detail or a figure, the first output of the job that writes it."""
        file = self.path(CLOSING_JOBS[rule])
        return lambda _: [ancient(file) if is_listing(self._workflow) else file]

    def everything(self, _: Any) -> list[str]:
        """Which details and figures there are depends on the results. Their jobs write them in
        any case, and for such as --summary their checksums tell their names."""
        files = [file for job in self.plan.jobs.values() for file in job.outputs]
        if self._hooks and is_listing(self._workflow):
            build = self._hooks.build
            for job in CLOSING_JOBS.values():
                if job not in build.stale:
                    files += build.checksums[job].by_file
        return [self.path(file) for file in dict.fromkeys(files)]

    def digest(self, rule: str) -> Callable[[Any], str]:
        return lambda wildcards: self._job(rule, wildcards).fingerprint

    def step(self, rule: str) -> Callable[[Any, Any], list[str]]:
        """A job's command. As it takes `output`, Snakemake reruns nothing when Python has moved."""

        def command(wildcards: Any, output: Any) -> list[str]:
            job = self._job(rule, wildcards).outputs[0]
            return [sys.executable, "-P", "-m", "cellspan.steps.job", self._folder or ".", job]

        return command

    def check(self, wildcards: Any, output: Any) -> list[str]:
        """The command that confirms a detail or a figure."""
        return [sys.executable, "-P", "-m", "cellspan.steps.confirm", output[0]]

    def is_cheap(self, rule: str) -> bool:
        """Whether all its jobs take less time than a cluster's queue would."""
        return all(job.cheap for name, job in self.plan.jobs.items() if name.startswith(f"{rule}/"))

    def _job(self, rule: str, wildcards: Any) -> Job:
        name = CLOSING_JOBS.get(rule) or f"{rule}/{wildcards.job}.parquet"
        if name not in self.plan.jobs:
            raise SystemExit(
                f"cellspan: {name} is no result of this study. See them all with --summary."
            )
        if self._hooks:
            self._hooks.notice(name)
        return self.plan.jobs[name]
