"""Runs that are killed, crowded, short of space or given odd names."""

import os
import shutil
import signal
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import cellspan
from pipeline.runner import Project
from reading.files import written


@pytest.mark.parametrize(
    ("once_there_is", "kill"),
    [
        (".cellspan/plan.json", os.kill),
        ("records/.*partial", os.killpg),
        ("duties/fcr.parquet", os.kill),
        ("fleets/site.parquet", os.killpg),
    ],
)
def test_the_same_command_resumes_after_kill_9(finished, once_there_is, kill):
    expected = finished.tables()
    if not once_there_is.startswith("fleets"):
        del finished.study["fleets"], expected["fleets.csv"]
    shutil.rmtree(finished.results)
    with finished.start("tables") as process:
        finished.wait_for(f"results/{once_there_is}", process)
        kill(process.pid, signal.SIGKILL)
        process.wait()
        finished.run("tables")
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert finished.tables() == expected
    assert not list(finished.results.rglob("*partial"))


def test_damaged_results_are_rebuilt(finished):
    expected = finished.tables()
    for file, keep in (("records/grid.parquet", 100), ("tables/fleets.csv", 10)):
        os.truncate(finished.results / file, keep)
    with (finished.results / "lifetimes" / "lfp.parquet").open("r+b") as file:
        file.seek(500)
        file.write(b"damage")
    assert finished.run("tables") >= {"records/grid", "lifetimes/lfp", "tables"}
    assert finished.tables() == expected


def test_a_disk_that_takes_no_more_leaves_nothing_that_passes_for_finished(without_fleet):
    expected, command = without_fleet.tables(), without_fleet.command
    shutil.rmtree(without_fleet.results)
    without_fleet.command = ["bash", "-c", 'trap "" XFSZ; ulimit -f 40; exec "$@"', "-", *command]
    without_fleet.run("tables", fails=True)
    assert "space on its disk" in without_fleet.said
    without_fleet.command = command
    without_fleet.run("tables")
    assert without_fleet.tables() == expected


def test_a_job_that_crashes_its_process_costs_the_others_nothing(reported):
    lifetimes = reported.study["lifetimes"]
    for name, temperature_c in {"before": 30, "fatal": 66, "after": 35}.items():
        lifetimes[name] = {"duty": "bench", "temperature_c": temperature_c}
    reported.before_each_call(
        "cellspan.lifetimes.lifetime:predict_lifetime",
        "if arguments[0].temperature_c == 66: os._exit(9)",
    )
    reported.run("--cores", "1", fails=True)
    assert "lifetimes/fatal.parquet: its process died (code 9)" in reported.said
    assert "Error" not in reported.said
    assert "done in" not in reported.said
    assert "Error in rule lifetimes" in Path(reported.said.split("log is ")[1].strip()).read_text()
    assert reported.table("lifetimes")["status"].tolist() == ["ok", "ok", "failed", "ok"]
    assert not (reported.results / "report.html").exists()
    assert (reported.results / "previous" / "report.html").exists()


def test_one_failing_entry_costs_the_others_nothing(finished):
    written(finished.folder, "time,f\n", "empty.csv")
    study = finished.study
    study["records"]["bad"] = {"kind": "frequency", "path": "empty.csv"}
    study["duties"]["lost"] = study["duties"]["fcr"] | {"record": "bad"}
    study["fleets"]["site"]["sweep"] = {"budget": [1, 1000]}
    finished.run(fails=True)
    assert "records.bad: empty.csv: It has no rows" in finished.said
    assert finished.table("duties")["status"].tolist() == ["ok", "failed"]
    poor, rich = finished.table("fleets").to_dict("records")
    assert "What binds is budget" in poor["notes"]
    assert pd.isna(poor["total_cost"])
    assert rich["total_cost"] > 0
    assert "It has no rows" in (finished.results / "report.html").read_text()
    finished.run("tables", fails=True)


def test_a_faulty_study_starts_no_job(tmp_path):
    project = Project(tmp_path)
    project.study["fleets"]["site"]["usage_rate"] = 80
    project.run(fails=True)
    assert "fleets.site: usage_rate: 80 is out of range" in project.said
    assert not project.results.exists()


def test_a_newer_format_is_refused_and_kept(finished):
    path = finished.results / "lifetimes" / "lfp.parquet"
    assert pq.read_metadata(path).metadata[b"cellspan_format_version"] == b"2"
    newer = pq.read_table(path).replace_schema_metadata({"cellspan_format_version": "99"})
    pq.write_table(newer, path)
    finished.run("tables", fails=True)
    assert "format version 99" in finished.said
    with pytest.raises(cellspan.InputError, match="Upgrade cellspan"):
        cellspan.load_results(finished.results)


def test_an_input_where_a_result_belongs_is_never_written_to(finished):
    path = shutil.copy(finished.folder / "grid.csv", finished.results / "tables" / "records.csv")
    finished.study["records"]["grid"]["path"] = "results/tables/records.csv"
    finished.run("tables", fails=True)
    assert path.read_bytes() == (finished.folder / "grid.csv").read_bytes()


def test_names_and_paths_stay_text(tmp_path):
    folder = tmp_path / "it's {a} $(touch x) 电池"
    folder.mkdir()
    names = ["$(touch made)", "../../up", "{job} \"a\" 'b'", "=1+1", "电池"]
    project = Project(folder, {"records": {names[0]: {"kind": "frequency", "path": "{x} [1].csv"}}})
    shutil.move(folder / "grid.csv", folder / "{x} [1].csv")
    project.study["duties"] = {name: {"cycle": {"depth": 1}} for name in names[1:]}
    project.results = folder / "{out} `id`"
    project.run("tables", "--results", project.results.name)
    assert project.table("duties")["name"].tolist() == [*names[1:3], "'=1+1", "电池"]
    beside = {path.name for path in tmp_path.rglob("*") if project.results not in path.parents}
    assert beside == {folder.name, "study.yaml", "{x} [1].csv", project.results.name}
    assert not list(tmp_path.rglob("made"))


def test_kernels_compile_where_nothing_can_be_written_beside_them(tmp_path):
    script = "import cellspan; print(len(cellspan.count_cycles([0, 1, 0])))"
    project = Project(tmp_path)
    project.command = [sys.executable, "-c", script]
    project.environment |= {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator"}
    project.environment |= {"TMPDIR": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    project.run()
    assert project.said == "2\n"
    assert list(tmp_path.glob("cellspan-kernels-*/**/*.nbi"))
