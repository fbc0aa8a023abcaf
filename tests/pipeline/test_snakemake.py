"""What a user of Snakemake expects of a workflow."""

import io
import re
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest
import yaml

import cellspan
from cellspan.bundle import ROOT
from cellspan.stages import STAGES
from pipeline.runner import SNAKEMAKE, Project, bench_study
from reading.files import written

OWN_RULE = """
rule warranty:
    input:
        "results/tables/lifetimes.csv",
    output:
        "warranty.txt",
    params:
        share=config["share"],
    run:
        import csv

        (row,) = csv.DictReader(open(input[0]))
        Path(output[0]).write_text(str(params.share * float(row["life_years"])))
"""
AS_MODULE = re.search(r"(?s)```snakemake\n(.*?)```", (ROOT / "docs" / "studies.md").read_text())[1]
INCLUDED = """
import cellspan

include: cellspan.snakefile()
"""


def summary(project):
    """From standard output, which must hold nothing else."""
    text = subprocess.check_output(
        [*project.command, "--summary"], cwd=project.folder, env=project.environment, text=True
    )
    files = pd.read_csv(io.StringIO(text), sep="\t", index_col="output_file")
    assert files["plan"].notna().all()
    return files


def life_years(**keys):
    duty = cellspan.simulate_duty(cycle={"depth": 0.8})
    return cellspan.predict_lifetime(duty, **keys).life_years


def test_config_and_a_second_configfile_are_merged(reported):
    written(reported.folder, "lifetimes: {lfp: {temperature_c: 35, start_soh: 0.9}}", "warm.yaml")
    options = ["warm.yaml", "--config", "lifetimes={lfp: {start_soh: 0.95}}"]
    assert reported.run("tables", "--configfile", *options) == {"lifetimes/lfp", "tables"}
    expected = life_years(temperature_c=35, start_soh=0.95)
    assert reported.table("lifetimes")["life_years"][0] == pytest.approx(expected)

    reported.command = [*SNAKEMAKE, "--snakefile", cellspan.snakefile()]
    options[-1] = "lifetimes={lfp: {start_soh: 0.85}}"
    reported.run("tables", "--configfile", "study.yaml", *options)
    expected = life_years(temperature_c=35, start_soh=0.85)
    assert reported.table("lifetimes")["life_years"][0] == pytest.approx(expected)

    reported.run("--configfile", "study.yaml", "--config", "lifetime={}", fails=True)
    assert "lifetimes" in reported.said


def test_forcerun_reaches_what_follows(finished):
    ran = finished.run("tables", "--forcerun", "duties")
    assert ran == {"duties/fcr", "cycles/fcr", "lifetimes/lfp", "fleets/site", "tables"}
    assert "kept" not in finished.logged


def test_a_dry_run_and_the_summary_give_true_reasons_and_name_what_is_read(finished):
    finished.study["lifetimes"]["lfp"]["temperature_c"] = 35
    before = finished.tables()
    finished.run("tables", "--dry-run")
    jobs = dict(re.findall(r"^(?:local)?rule (\w+):\n(.*?)resources:", finished.said, re.M | re.S))
    assert set(jobs) == {"lifetimes", "fleets", "tables"}
    assert "reason: Params have changed" in jobs["lifetimes"]
    assert "input: cycles/fcr.parquet\n" in jobs["lifetimes"]
    assert "Input files updated by another job: lifetimes/lfp.parquet" in jobs["fleets"]
    assert finished.tables() == before

    files = summary(finished)[["status", "plan"]]
    assert files.loc["duties/fcr.parquet"].tolist() == ["ok", "no update"]
    assert files.loc["lifetimes/lfp.parquet"].tolist() == ["params changed", "update pending"]


def test_as_a_module_with_a_rule_of_the_users_own(reported):
    written(reported.folder, AS_MODULE + OWN_RULE, "Snakefile")
    reported.command = [*SNAKEMAKE, "warranty.txt", "lives.csv", "--config"]
    warranty = reported.folder / "warranty.txt"

    reported.study["lifetimes"]["lfp"]["temperature_c"] = 35
    assert reported.run("share=0.5") == {"lifetimes/lfp", "tables"}
    assert float(warranty.read_text()) == pytest.approx(0.5 * life_years(temperature_c=35))
    assert (reported.folder / "lives.csv").read_text() == reported.tables()["lifetimes.csv"]

    assert reported.run("share=0.8") == set()
    assert float(warranty.read_text()) == pytest.approx(0.8 * life_years(temperature_c=35))

    # Snakemake alone would now see no reason to make the missing files between.
    shutil.rmtree(reported.folder / ".snakemake")
    for pattern in ("lifetimes/*", "tables/*", "summary.txt"):
        for path in reported.results.glob(pattern):
            path.unlink()
    reported.study["lifetimes"]["lfp"]["temperature_c"] = 45
    reported.run("share=0.8")
    assert float(warranty.read_text()) == pytest.approx(0.8 * life_years(temperature_c=45))


def test_included_under_our_profile_with_hooks_and_params_of_the_users_own(tmp_path):
    project = Project(tmp_path, bench_study())
    hook = 'onstart:\n    print("Inputs:", *rules.second_lives.input.keys())\n'
    written(tmp_path, INCLUDED + OWN_RULE + hook, "Snakefile")
    project.command = [*SNAKEMAKE, "warranty.txt", "--config", "study=study.yaml"]
    profile = ["--workflow-profile", ROOT / "profiles" / "default"]
    for share in (0.5, 0.8):
        project.run(f"share={share}", *profile)
        assert float((tmp_path / "warranty.txt").read_text()) == pytest.approx(share * life_years())
        assert "Inputs: lifetimes cells records" in project.said


def test_every_output_is_declared_and_can_be_a_target(reported):
    declared = set(summary(reported).index)
    files = [path.relative_to(reported.results) for path in reported.results.rglob("*.*")]
    outputs = [path for path in files if not re.match(r"\.|logs|benchmarks", path.parts[0])]
    assert len(outputs) > 15
    assert [path for path in outputs if not {str(path), str(path.parent)} & declared] == []

    targets = ["results/figures/lifetimes_lfp_fade.svg", "results/details/lifetimes_years.csv"]
    before = [(reported.folder / target).read_bytes() for target in targets]
    for target in targets:
        (reported.folder / target).unlink()
    assert reported.run(*targets) == {"report", "tables"}
    assert [(reported.folder / target).read_bytes() for target in targets] == before

    reported.run("figures/misspelt.svg", fails=True)
    assert "lifetimes_lfp_fade.svg" in reported.said


def test_each_job_has_a_log_and_a_benchmark_and_snakemake_makes_its_report(reported):
    for job in ("duties/bench", "cycles/bench", "lifetimes/lfp", "tables", "report"):
        assert f"{job}: done in" in (reported.results / "logs" / f"{job}.log").read_text()
        times = pd.read_csv(reported.results / "benchmarks" / f"{job}.tsv", sep="\t")
        assert times["s"][0] > 0
    reported.run("--report", "archive.zip")
    names = zipfile.ZipFile(reported.folder / "archive.zip").namelist()
    assert {"lifetimes.csv", "report.html"} <= {name.rpartition("/")[2] for name in names}


def test_lint_asks_for_nothing_but_conda_environments(reported):
    reported.command = [*SNAKEMAKE, "--snakefile", cellspan.snakefile()]
    reported.run("--lint", fails=True)
    titles = set(re.findall(r"^ +\* (.*):$", reported.said, re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


def test_the_manual_draws_the_rule_graph(tmp_path):
    def edges(text, pattern):
        found = re.findall(pattern, text, re.MULTILINE)
        return {(a, b) for a, targets in found for b in targets.split(" & ")}

    project = Project(tmp_path, yaml.safe_load((ROOT / "config" / "example.yaml").read_text()))
    project.study["cells"] = {"tested": {"model": "zhao", "path": "grid.csv"}}
    project.study["records"]["house"] = {"kind": "site", "path": "grid.csv"}
    for name in ("lfp", "trader"):
        project.study["lifetimes"][name]["cell"] = "tested"
    car = project.study["second_lives"]["car"]
    project.study["second_lives"] = {
        "car": car | {"first_life": car["first_life"] | {"cell": "tested"}, "site": "house"},
        "rack": car | {"first_life": "lfp", "objective": "lcc"},
    }
    project.run("--rulegraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', project.said))
    real = {(names[a], names[b]) for a, b in edges(project.said, r"(\d+) -> (\d+)")}
    drawn = edges((ROOT / "docs" / "architecture.md").read_text(), r"^    (\w+) --> (.*)")
    assert drawn == {(a, b) for a, b in real if b in STAGES}
