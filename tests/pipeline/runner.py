"""A study in a folder, run as a user runs it."""

import os
import re
import subprocess
import sys

import pandas as pd
import yaml

from cellspan.bundle import ROOT
from reading.files import clean, text_of, written


def small_study():
    rack = {"lifetime": "lfp", "energy_kwh": 10, "price": 100}
    return {
        "records": {"grid": {"kind": "frequency", "path": "grid.csv"}},
        "duties": {"fcr": {"record": "grid", "service": "fcr-n", "energy_kwh": 2, "power_kw": 1}},
        "lifetimes": {"lfp": {"duty": "fcr", "cell": "naumann-lfp", "fade_feedback": False}},
        "fleets": {"site": {"demand_kwh": [30, 50], "period_months": 12, "batteries": {"a": rack}}},
    }


class Project:
    def __init__(self, folder, study=None):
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
        )

    def run(self, *options, fails=False):
        """Returns the jobs that ran."""
        with self.start(*options) as process:
            self.said = process.communicate()[0]
        assert bool(process.returncode) == fails, self.said
        assert "Traceback" not in self.said, self.said
        return set(re.findall(r"^(\S+): (?:done|FAILED) in", self.said, re.MULTILINE))

    def table(self, name):
        return pd.read_csv(self.results / "tables" / f"{name}.csv")

    def tables(self):
        return {path.name: path.read_text() for path in self.results.glob("tables/*.csv")}
