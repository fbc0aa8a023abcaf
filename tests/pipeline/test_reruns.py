"""Exactly what a change touches is run again."""

import os
import shutil
import subprocess
import sys

import pytest

import cellspan
from cellspan.bundle import ROOT
from pipeline.runner import SNAKEMAKE, Project, bench_study
from reading.files import clean, text_of, written

LIFETIME_ONLY = {"lifetimes/lfp", "tables"}
FROM_LIFETIME = {*LIFETIME_ONLY, "fleets/site"}


def use_an_edited_checkout(project, edits):
    copy = project.folder.parent / "checkout"
    for part in ("scripts", "resources", "workflow", "profiles"):
        shutil.copytree(ROOT / part, copy / part)
    shutil.copy(ROOT / "Snakefile", copy)
    for file, (old, new) in edits.items():
        text = (copy / file).read_text()
        assert old in text
        (copy / file).write_text(text.replace(old, new, 1))
    project.environment["PYTHONPATH"] = str(copy / "scripts")


def test_with_nothing_changed_nothing_reruns(finished):
    (finished.folder / "grid.csv").touch()
    assert finished.run("tables") == set()
    assert "How long the batteries last" in finished.said


def test_a_changed_price_reruns_that_fleet_and_the_tables(finished):
    before = finished.table("fleets")["total_cost"][0]
    finished.study["fleets"]["site"]["batteries"]["a"]["price"] = 200
    assert finished.run("tables", "--dry-run") == set()
    assert "fleets" in finished.said
    assert finished.run("tables") == {"fleets/site", "tables"}
    assert finished.table("fleets")["total_cost"][0] == 2 * before


def test_a_changed_cell_reruns_no_record(finished):
    finished.study["lifetimes"]["lfp"]["cell"] = "xu-lmo"
    assert finished.run("tables") == FROM_LIFETIME


def test_cheap_entries_share_a_process_and_costly_ones_do_not(finished):
    lifetimes, fleets = finished.study["lifetimes"], finished.study["fleets"]
    for n in range(8):
        lifetimes[f"at{n}"] = lifetimes["lfp"] | {"temperature_c": n}
    for n in range(2):
        fleets[f"with{n}"] = fleets["site"] | {"order_cost": n + 1}
    finished.before_each_call(
        "cellspan.run.evaluate:answer", "(folder / f'{arguments[0].name}.{os.getpid()}').touch()"
    )
    assert len(finished.run("tables", "--cores", "1")) == 11
    (shared,) = (path.suffix for path in finished.folder.glob("lifetimes.*"))
    assert len({path.suffix for path in finished.folder.glob("fleets.*")} - {shared}) == 2


def test_jobs_that_stream_a_long_record_hand_on_their_process(tmp_path):
    duty = {"record": "grid", "service": "fcr-n", "energy_kwh": 2, "power_kw": 1}
    made = {"area": "nordic", "days": 20}  # for 12 sizes, too long to be cheap
    sizes = {"sweep": {"energy_kwh": list(range(2, 14))}}
    study = {"records": {"grid": {"kind": "frequency", "synthetic": made}}}
    project = Project(tmp_path, study | {"duties": {"fcr": duty | sizes}})
    project.before_each_call(
        "cellspan.steps.job:run_job", "(folder / f'{arguments[1][:6]}.{os.getpid()}').touch()"
    )
    project.run("tables", "--cores", "1")
    record, duties, cycles = (
        {path.suffix for path in tmp_path.glob(f"{stage}.*")}
        for stage in ("record", "duties", "cycles")
    )
    assert duties == cycles != record


def test_an_entry_is_added_and_removed_without_touching_the_others(finished):
    before = finished.tables()
    finished.study["lifetimes"]["warm"] = finished.study["lifetimes"]["lfp"] | {"temperature_c": 40}
    assert finished.run("tables") == {"lifetimes/warm", "tables"}
    del finished.study["lifetimes"]["warm"], finished.study["fleets"], before["fleets.csv"]
    assert finished.run("tables") == {"tables"}
    assert finished.tables() == before


def test_new_data_with_an_older_date(finished):
    before = finished.table("records")["mean"][0]
    path = written(finished.folder, text_of(clean(3_000, step="1min", seed=1)), "grid.csv")
    os.utime(path, (1e9, 1e9))
    assert finished.run("tables") == {"records/grid", "duties/fcr", "cycles/fcr", *FROM_LIFETIME}
    assert finished.table("records")["mean"][0] != before


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("scripts/cellspan/cells/models/naumann.py", "0.01  #", "0.02  #"),
        ("resources/cells/naumann-lfp.yaml", "1.2571e-5", "2e-5"),
    ],
)
def test_changed_model_code_or_a_changed_coefficient(without_fleet, file, old, new):
    use_an_edited_checkout(without_fleet, {file: (old, new)})
    before = without_fleet.table("lifetimes")["life_years"][0]
    assert without_fleet.run("tables") == LIFETIME_ONLY
    assert without_fleet.table("lifetimes")["life_years"][0] < before


def test_docstrings_and_comments_rerun_nothing(finished):
    edits = {
        "scripts/cellspan/store/atomic.py": ('"""Yield', '"""Give'),
        "scripts/cellspan/store/result.py": ('    """The ', '    """Its '),
        "scripts/cellspan/cells/models/naumann.py": ('"""', '# A comment.\n\n"""A word. '),
    }
    use_an_edited_checkout(finished, edits)
    finished.run("tables")
    assert "Everything is up to date." in finished.said


def test_another_version_of_a_library_reruns_what_it_computes(finished):
    finished.put_first_on_path("highspy-99.0.dist-info/METADATA", "Name: highspy\nVersion: 99.0\n")
    # A duty solves a programme under a daily cap. No record needs the solver.
    solving = {"duties/fcr", "cycles/fcr", "lifetimes/lfp", "fleets/site"}
    assert finished.run("tables") == solving | {"tables"}


def test_a_library_counts_though_it_is_installed_under_another_name(tmp_path):
    written(tmp_path, "import toolkit", "law.py")
    (tmp_path / "tool_kit.dist-info").mkdir()
    written(tmp_path, "toolkit", "tool_kit.dist-info/top_level.txt")
    script = (
        "from cellspan.run.code import *; print(CodeDigests(Path('-')).of_file(Path('law.py')))"
    )
    digests = []
    for version in (1, 1, 2):
        written(tmp_path, f"Name: tool-kit\nVersion: {version}\n", "tool_kit.dist-info/METADATA")
        digests.append(
            subprocess.check_output(
                [sys.executable, "-c", script], cwd=tmp_path, env=Project(tmp_path).environment
            )
        )
    assert digests[0] == digests[1] != digests[2]


def test_one_size_added_to_a_sweep_computes_one(without_fleet):
    sizes_kwh = list(range(2, 32))
    without_fleet.study["duties"]["fcr"]["sweep"] = {"energy_kwh": sizes_kwh}
    without_fleet.run("tables")
    sizes_kwh.insert(3, 4.5)
    without_fleet.before_each_call(
        "cellspan.run.evaluate:answer",
        "(folder / 'computed').open('a').write(f'{arguments[0].name}\\n' * len(arguments[1]))",
    )
    without_fleet.run("tables")
    assert (without_fleet.folder / "computed").read_text().split() == [
        "duties",
        "cycles",
        "lifetimes",
    ]
    afresh = cellspan.run_study(without_fleet.folder / "study.yaml")
    lives = [one.life_years for one in afresh if one.stage == "lifetimes"]
    assert without_fleet.table("lifetimes")["life_years"].tolist() == pytest.approx(
        lives, rel=1e-12
    )
    assert len(set(lives)) == 31


def test_a_changed_setting_after_snakemakes_folder_was_deleted(without_fleet):
    shutil.rmtree(without_fleet.results / ".snakemake")
    without_fleet.study["lifetimes"]["lfp"]["temperature_c"] = 35
    assert without_fleet.run("tables") == LIFETIME_ONLY


def test_two_studies_in_one_folder_never_get_each_others_results(reported):
    ours, other = reported.tables(), Project(reported.folder, bench_study())
    other.study["lifetimes"]["lfp"]["temperature_c"] = 45
    other.run("tables")
    assert other.tables()["lifetimes.csv"] != ours["lifetimes.csv"]
    reported.run("tables")
    assert reported.tables() == ours


def test_plain_snakemake_runs_the_same_study(reported):
    before = reported.tables()
    shutil.rmtree(reported.results / "lifetimes")
    reported.command = [*SNAKEMAKE, "-s", ROOT / "Snakefile", "--configfile", "study.yaml"]
    assert reported.run() >= {"lifetimes/lfp", "tables", "report"}
    assert reported.tables() == before
