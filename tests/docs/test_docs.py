"""The manual's commands, studies and scripts run as they are printed."""

import json
import re
import shlex
import subprocess
import sys

import jsonschema
import numpy as np
import pandas as pd
import pytest
import yaml

import cellspan
import reference
from cellspan.bundle import ROOT
from docs.commands import init
from pipeline.runner import Project
from reading.files import clean, text_of, written

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
SCHEMA = json.loads((ROOT / "docs" / "study.schema.json").read_text())


def blocks(page):
    return re.findall(
        r"^```(yaml|sh|python)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
    )


def write_users_files(folder):
    written(folder, text_of(clean(5_000, step="1min")), "frequency.csv")
    cycles = np.arange(0, 2_000, 200)
    checks = pd.DataFrame({"cycles": cycles, "soh": 1 - cycles / 1e4, "depth": 0.8})
    checks.to_csv(folder / "ageing.csv", index=False)
    months = pd.date_range("2014", "2019", freq="MS").strftime("%Y%m")
    sales = pd.DataFrame({"MSN": "ESTCPUS", "YYYYMM": months, "Value": 300_000})
    sales.to_csv(folder / "MER_T07_06.csv", index=False)


WALKTHROUGH = ROOT / "docs" / "walkthrough.md"  # each of its jobs has a study of its own
PAGES_TO_RUN = [page for page in PAGES if blocks(page) and page != WALKTHROUGH]


@pytest.mark.parametrize("page", PAGES_TO_RUN, ids=lambda page: page.name)
def test_a_page_from_top_to_bottom(tmp_path, monkeypatch, page):
    """Each YAML block adds to the page's study."""
    monkeypatch.chdir(tmp_path)
    write_users_files(tmp_path)
    project, has_run = Project(tmp_path), True
    project.study = {}
    for language, text in blocks(page):
        if language == "yaml":
            jsonschema.validate(added := yaml.safe_load(text), SCHEMA)
            for key, value in added.items():
                is_section = isinstance(value, dict)
                project.study[key] = project.study.get(key, {}) | value if is_section else value
            has_run = False
        elif language == "python":
            exec(text, {})
        else:
            for line in text.splitlines():
                if line.startswith("cellspan init"):
                    project.study = yaml.safe_load(init(*shlex.split(line)[2:]).read_text())
                    continue
                project.command = [sys.executable, "-m", *shlex.split(line)]
                has_run = bool(project.run())
                assert not has_run or "Report:" in project.said
    if project.study:
        written(tmp_path, yaml.safe_dump(project.study), "study.yaml")
        outcomes = cellspan.load_results() if has_run else cellspan.run_study("study.yaml")
        assert {outcome.status for outcome in outcomes} == {"ok"}
        assert all(outcome.summary.get("qualifies", True) for outcome in outcomes)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text()
    for link, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / link if link else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), f"{link}#{anchor}"
    for target in set(re.findall(r"(?:`|^)make ([a-z-]+)", text, re.MULTILINE)):
        subprocess.run(["make", "--dry-run", target], cwd=ROOT, check=True, capture_output=True)


def test_the_reference_is_up_to_date():
    for path, text in reference.files().items():
        assert path.read_text() == text, "run `make docs`"


def test_the_schema_takes_our_studies_and_no_typo():
    for path in ROOT.glob("config/**/*.yaml"):
        jsonschema.validate(json.loads(json.dumps(yaml.safe_load(path.read_text()))), SCHEMA)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"lifetimes": {"a": {"temprature_c": 25}}}, SCHEMA)


def test_every_public_name_is_listed():
    page = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in cellspan.__all__ if f"`{name}" not in page] == []
