"""A study in a folder, run as a user runs it."""

import compileall
import os
import re
import signal
import subprocess
import sys
import time
from functools import cache

import pandas as pd
import yaml

from cellspan.bundle import PACKAGE, ROOT
from reading.files import clean, text_of, written

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "2"]
SPY = """
import os, sys, time
from pathlib import Path

if "cellspan.steps.worker" in sys.orig_argv:
    import {module} as module

    def spy(*arguments, real=module.{name}, folder=Path({folder!r})):
        {statement}
        return real(*arguments)

    module.{name} = spy
"""


def small_study():
    rack = {"lifetime": "lfp", "energy_kwh": 10, "price": 100}
    return {
        "records": {"grid": {"kind": "frequency", "path": "grid.csv"}},
        "duties": {"fcr": {"record": "grid", "service": "fcr-n", "energy_kwh": 2, "power_kw": 1}},
        "lifetimes": {"lfp": {"duty": "fcr", "cell": "naumann-lfp", "fade_feedback": False}},
        "fleets": {"site": {"demand_kwh": [30, 50], "period_months": 12, "batteries": {"a": rack}}},
    }


def bench_study():
    """With no record and no solver, it runs quickest."""
    return {
        "duties": {"bench": {"cycle": {"depth": 0.8}}},
        "lifetimes": {"lfp": {"duty": "bench", "temperature_c": 25}},
    }


@cache
def _compile_package():
    """As pip does. With PYTHONDONTWRITEBYTECODE, each process of each run would do it again."""
    compileall.compile_dir(PACKAGE, quiet=2)


class Project:
    def __init__(self, folder, study=None):
        _compile_package()
        self.folder, self.study = folder, study or small_study()
        self.results = folder / "results"
        self.environment = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
        self.command = [sys.executable, "-m", "cellspan", "run", "study.yaml"]
        if not (folder / "grid.csv").exists():
            written(folder, text_of(clean(3_000, step="1min")), "grid.csv")

    def start(self, *options):
        written(self.folder, yaml.safe_dump(self.study, sort_keys=False), "study.yaml")
        return subprocess.Popen(
            [*self.command, *options],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            # As in a terminal, also where the tests run in the background.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def run(self, *options, fails=False):
        """Returns the jobs that ran."""
        earlier = self._logs()
        with self.start(*options) as process:
            self.said = process.communicate()[0]
        self.logged = "".join(log.read_text() for log in self._logs() - earlier)
        assert bool(process.returncode) == fails, self.said
        assert "Traceback" not in self.said, self.said
        return set(re.findall(r"^(\S+): (?:done|FAILED) in", self.logged, re.MULTILINE))

    def _logs(self):
        return set(self.folder.glob("**/.snakemake/log/*.log"))

    def wait_for(self, pattern, process):
        while not any(self.folder.glob(pattern)):
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.002)

    def put_first_on_path(self, name, text):
        """A file that every Python process of a run finds before what is installed."""
        path = self.folder / "path" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        self.environment["PYTHONPATH"] = os.pathsep.join(
            [str(self.folder / "path"), str(ROOT / "scripts")]
        )

    def before_each_call(self, function, statement):
        """In every job, run a statement before `module:function`. It sees its `arguments`."""
        module, name = function.split(":")
        spy = SPY.format(module=module, name=name, statement=statement, folder=str(self.folder))
        self.put_first_on_path("sitecustomize.py", spy)

    def table(self, name):
        return pd.read_csv(self.results / "tables" / f"{name}.csv")

    def tables(self):
        return {path.name: path.read_text() for path in self.results.glob("tables/*.csv")}
