"""The installed command, on Windows. `make test-windows` runs this under Wine.

LINUX_RESULTS names the results that Linux gave for the example.
"""

import ctypes
import math
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import psutil
import pytest
import yaml

COMMAND = Path(sys.executable).with_name("cellspan.exe")
WAITING = """
import sys, time
from pathlib import Path

if "cellspan.steps.worker" in sys.orig_argv:
    import cellspan.run.evaluate as evaluate

    def wait(*arguments):
        Path(__file__).with_name("waiting").touch()
        time.sleep(600)

    evaluate.answer = wait
"""
# Gives the run a console of its own, and presses Ctrl-C there once a job waits.
PRESSING_CTRL_C = """
import ctypes, pathlib, signal, subprocess, sys, time

ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
signal.signal(signal.SIGINT, lambda *_: None)
run = subprocess.Popen(sys.argv[1:], stdout=sys.stdout, stderr=sys.stdout)
while run.poll() is None and not pathlib.Path("waiting").exists():
    time.sleep(0.1)
ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
print("exit", run.wait(60))
"""


def start(folder, *arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.Popen(arguments, cwd=folder, **pipes, **options)


def cellspan(folder, *arguments, fails=False):
    with start(folder, COMMAND, *arguments) as process:
        said = process.communicate()[0]
    assert bool(process.returncode) == fails, said
    assert "Traceback" not in said, said
    return said


def write_study(folder, study):
    text = yaml.safe_dump(study, allow_unicode=True, sort_keys=False)
    (folder / "study.yaml").write_text(text, encoding="utf-8-sig")  # as an older Notepad does


def bench_study(temperature_c):
    return {
        "duties": {"bench": {"cycle": {"depth": 0.8}}},
        "lifetimes": {"lfp": {"duty": "bench", "temperature_c": temperature_c}},
    }


def table(folder, name):
    return pd.read_csv(folder / "results" / "tables" / f"{name}.csv")


def files_of(results):
    """The content and date of every result."""
    paths = [path for path in results.rglob("*") if path.is_file()]
    return {
        path.relative_to(results): (path.read_bytes(), path.stat().st_mtime_ns)
        for path in paths
        if not path.relative_to(results).parts[0].startswith(".")
    }


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.05)


def assert_all_end(processes):
    assert not psutil.wait_procs(processes, timeout=60)[1], "a process has outlived its run"


def difference(ours, theirs):
    """The greatest, as a share of the column's largest value."""
    if ours.equals(theirs):
        return 0
    if ours.dtype.kind != "f" or not ours.isna().equals(theirs.isna()):
        return math.inf
    is_error = ours.name in ("gap", "model_error")  # a share already
    return (ours - theirs).abs().max() / (1 if is_error else max(theirs.abs().max(), 1e-3))


def tolerance(file, column):
    """Where a search stops at a tolerance of its own, rounding steers its way there."""
    if file.stem == "fleets" and column in ("lower_bound", "gap"):
        return 0.01
    return 1e-4 if file.stem.startswith("second_lives") else 1e-6


@contextmanager
def open_in_excel(path):
    """Others may read it, but neither write nor move it."""
    read_and_write, share_reading, existing = 0xC0000000, 1, 3
    create = ctypes.windll.kernel32.CreateFileW
    create.restype = ctypes.c_ssize_t
    handle = create(
        str(path), ctypes.c_uint(read_and_write), share_reading, None, existing, 0, None
    )
    assert handle != -1
    try:
        yield
    finally:
        ctypes.windll.kernel32.CloseHandle(ctypes.c_void_p(handle))


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example") / "R&D 100% 电池"
    folder.mkdir()
    shutil.copy(Path(__file__).parents[2] / "config" / "example.yaml", folder / "study.yaml")
    said = cellspan(folder, "run", "study.yaml")
    assert f"Report: {folder / 'results' / 'report.html'}" in said
    return folder


@pytest.fixture
def bench(tmp_path):
    write_study(tmp_path, bench_study(25))
    cellspan(tmp_path, "run", "study.yaml")
    return tmp_path


def test_the_example_gives_the_tables_that_linux_does(example, capsys):
    linux = Path(os.environ["LINUX_RESULTS"])
    names = {path.relative_to(linux) for path in linux.glob("*/*.csv")}
    results = example / "results"
    assert len(names) > 10
    assert {path.relative_to(results) for path in results.glob("*/*.csv")} == names
    found = {}
    for name in sorted(names):
        assert b"\r" not in (results / name).read_bytes()
        ours, theirs = (pd.read_csv(folder / name) for folder in (results, linux))
        assert (list(ours), len(ours)) == (list(theirs), len(theirs)), name
        for column in ours:
            entry = (difference(ours[column], theirs[column]), f"{name}, {column}")
            found.setdefault(tolerance(name, column), []).append(entry)
    with capsys.disabled():
        for allowed, differences in found.items():
            worst, where = max(differences)
            print(
                f"\n  {len(differences)} columns may differ by {allowed:g}: {worst:.1e} ({where})"
            )
    assert not [entry for allowed in found for entry in found[allowed] if entry[0] > allowed]


def test_a_rerun_does_nothing(example):
    before = files_of(example / "results")
    assert "Everything is up to date." in cellspan(example, "run", "study.yaml")
    assert files_of(example / "results") == before


def test_a_killed_run_leaves_no_process_and_resumes(example):
    arguments = ("run", "study.yaml", "--results", "killed run")
    results = example / "killed run"
    with start(example, COMMAND, *arguments) as process:
        wait_for(results / ".cellspan" / "checksums" / "duties" / "reserve.parquet.json", process)
        assert process.poll() is None
        started = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert_all_end(started)
    assert not (results / "summary.txt").exists()
    finished = (results / "records" / "grid.parquet").stat().st_mtime_ns
    cellspan(example, *arguments)
    assert (results / "records" / "grid.parquet").stat().st_mtime_ns == finished
    for path in (example / "results" / "tables").iterdir():
        assert (results / "tables" / path.name).read_bytes() == path.read_bytes()
    assert not list(results.rglob("*partial"))


def test_a_table_that_is_open_in_excel_stops_the_run_and_nothing_is_lost(bench):
    before, life_years = files_of(bench / "results"), table(bench, "lifetimes")["life_years"][0]
    path = bench / "results" / "tables" / "lifetimes.csv"
    with open_in_excel(path):
        assert "Everything is up to date." in cellspan(bench, "run", "study.yaml")
        write_study(bench, bench_study(35))
        said = cellspan(bench, "run", "study.yaml", fails=True)
    assert f"{path} is open in another program, such as Excel. Close it" in said
    assert "Report:" not in said
    assert files_of(bench / "results") == before
    cellspan(bench, "run", "study.yaml")
    assert table(bench, "lifetimes")["life_years"][0] < life_years


def test_a_second_run_is_refused_and_ctrl_c_stops_the_first(bench):
    before = table(bench, "lifetimes")
    write_study(bench, bench_study(35))
    (bench / "sitecustomize.py").write_text(WAITING)
    waiting = {"env": os.environ | {"PYTHONPATH": str(bench)}}
    with start(bench, COMMAND, "run", "study.yaml", **waiting) as first:
        wait_for(bench / "waiting", first)
        try:
            assert "Another run is already" in cellspan(bench, "run", "study.yaml", fails=True)
        finally:
            first.kill()

    (bench / "waiting").unlink()
    command = (sys.executable, "-c", PRESSING_CTRL_C, COMMAND, "run", "study.yaml")
    with start(bench, *command, creationflags=subprocess.CREATE_NO_WINDOW, **waiting) as process:
        said = process.communicate()[0]
    assert said.splitlines()[-2:] == [
        "Stopped. The same command resumes. "
        "Kept from the last finished run: the tables and the report.",
        "exit 130",
    ]
    assert "Traceback" not in said
    pd.testing.assert_frame_equal(table(bench, "lifetimes"), before)


def test_names_of_devices_and_names_that_differ_only_by_case(tmp_path):
    def run(temperatures_c):
        lifetimes = {n: {"duty": "aux", "temperature_c": c} for n, c in temperatures_c.items()}
        write_study(tmp_path, {"duties": {"aux": {"cycle": {"depth": 1}}}, "lifetimes": lifetimes})
        cellspan(tmp_path, "run", "study.yaml")
        return table(tmp_path, "lifetimes").set_index("name")["life_years"]

    lives = run({"lfp": 20, "LFP": 25, "NUL": 30, "com1": 35, "电池: ?": 40, "Hot": 45})
    assert lives.is_monotonic_decreasing
    assert lives.is_unique
    renamed = run({"LFP": 30, "hot": 45})
    assert renamed.tolist() == lives[["NUL", "Hot"]].tolist()
    assert "up to date" in cellspan(tmp_path, "run", "study.yaml")


def test_files_in_folders_and_new_data_of_the_same_size_and_date(tmp_path):
    def write_data(hz):
        times = pd.date_range("2025-01-01", periods=600, freq="s", tz="Europe/Oslo")
        frame = pd.DataFrame({"time": times, "frequency": [hz, 50.01] * 300})
        frame.to_csv(path, index=False)
        os.utime(path, (1e9, 1e9))

    path = tmp_path / "price and load" / "grid.csv"
    path.parent.mkdir()
    path.with_name("~$grid.csv").write_bytes(b"\0")
    write_data(49.99)
    write_study(
        tmp_path, {"records": {"grid": {"path": "price and load\\*.csv", "kind": "frequency"}}}
    )
    cellspan(tmp_path, "run", "study.yaml", "tables")
    write_data(49.97)
    cellspan(tmp_path, "run", "study.yaml", "tables")
    assert table(tmp_path, "records")["mean"][0] == pytest.approx(49.99, abs=1e-6)
    said = cellspan(tmp_path, "inspect", str(path))
    assert "kind: frequency" in said


def test_a_target_with_backslashes_and_the_other_commands(bench):
    detail = Path("results", "details", "lifetimes_years.csv")
    (bench / detail).unlink()
    cellspan(bench, "run", "study.yaml", str(detail))
    assert (bench / detail).exists()
    assert "digraph" in cellspan(bench, "run", "study.yaml", "--dag")
    assert "generic-lfp" in cellspan(bench, "cells")
    assert 'cellspan run "my study\\study.yaml"' in cellspan(bench, "init", "my study")
