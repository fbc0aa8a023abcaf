"""Windows' rules, as far as Linux can show them. `make test-windows` tries the rest."""

import ast
import errno
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
import yaml

from cellspan import InputError, system
from cellspan.bundle import PACKAGE
from cellspan.reading.zoned_text import zoned_text
from cellspan.run.batches import files_of
from cellspan.run.build import Build
from cellspan.store.atomic import write_text
from cellspan.study.load import load_study
from reading.files import written


@pytest.fixture
def held_open(monkeypatch):
    """By path, how many more times Windows would refuse to move it."""
    refusals, replace = {}, Path.replace

    def refusing(source, target):
        for path in (source, target):
            if refusals.get(path):
                refusals[path] -= 1
                raise PermissionError(errno.EACCES, "The file is in use", str(path))
        return replace(source, target)

    monkeypatch.setattr(system, "IS_WINDOWS", True)
    monkeypatch.setattr(system, "PAUSES_S", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", refusing)
    return refusals


def study_in(folder, study):
    return load_study(written(folder, yaml.safe_dump(study), "study.yaml"))


def test_an_open_table_stops_a_run_before_anything_is_moved(reported, held_open):
    def files():
        return {path: path.read_bytes() for path in reported.results.rglob("*") if path.is_file()}

    reported.study["lifetimes"]["lfp"]["temperature_c"] = 35
    build = Build(study_in(reported.folder, reported.study), reported.results)
    before = files()
    held_open[reported.results / "details" / "lifetimes_years.csv"] = 99
    with pytest.raises(InputError, match=r"lifetimes_years\.csv is open in another program"):
        build.start(build.stale, afresh=False)
    assert files() == before


def test_a_file_that_is_held_for_a_moment_is_still_replaced(tmp_path, held_open):
    path = written(tmp_path, "old", "table.csv")
    held_open[path] = 3
    write_text(path, "new")
    held_open[path] = 4
    with pytest.raises(PermissionError):
        write_text(path, "newer")
    assert [one.read_text() for one in tmp_path.iterdir()] == ["new"]


def test_no_result_is_named_as_a_device_or_as_another_but_for_case(tmp_path, monkeypatch):
    names = ["aux", "Nul", "COM1", "auxiliary", "lfp", "LFP", "Lfp"]
    study = study_in(tmp_path, {"duties": {name: {"cycle": {"depth": 1}} for name in names}})
    assert "duties/aux.parquet" in files_of(study.points).values()
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    stems = {Path(file).stem.lower() for file in files_of(study.points).values()}
    assert len(stems) == len(names)
    assert {stem for stem in stems if "~" not in stem} == {"auxiliary", "lfp"}


@pytest.mark.parametrize(
    ("argument", "typed"),
    [(r"C:\data\a.csv", r"C:\data\a.csv"), ("my study", '"my study"'), ("R&D", '"R&D"')],
)
def test_a_suggested_command_is_quoted_for_windows(monkeypatch, argument, typed):
    monkeypatch.setattr(system, "IS_WINDOWS", True)
    assert system.quoted(argument) == typed


def test_a_glob_passes_over_excels_lock_file(tmp_path):
    for name in ("2025.xlsx", "~$2025.xlsx"):
        written(tmp_path, "", name)
    study = study_in(tmp_path, {"records": {"grid": {"kind": "frequency", "path": "*.xlsx"}}})
    assert study.points[0].settings.paths == [str(tmp_path / "2025.xlsx")]


@pytest.mark.parametrize("path", [r'"C:\Users\grid.csv"', r'"data\new.csv"', r"data\new.csv"])
def test_backslashes_that_lead_nowhere_get_their_cure(tmp_path, path):
    text = f"records:\n  grid:\n    kind: frequency\n    path: {path}\n"
    with pytest.raises(InputError, match="/ between folders"):
        load_study(written(tmp_path, text, "study.yaml"))


@pytest.mark.parametrize("zone", ["UTC", "Europe/Oslo", "America/St_Johns", "+05:45"])
def test_stamps_with_a_zone_become_the_same_text_without_arrows_zones(zone):
    times = [*pd.date_range("2025-01-01", "2026-01-01", freq="997min", tz="UTC"), None]
    stamps = pa.array(times, pa.timestamp("us", zone))
    assert zoned_text(stamps).to_pylist() == stamps.cast(pa.string()).to_pylist()


def leaves_encoding_open(call):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    if "encoding" in {keyword.arg for keyword in call.keywords}:
        return False
    if name in ("read_text", "write_text") and isinstance(call.func, ast.Attribute):
        return len(call.args) <= (name == "write_text")
    texts = [argument.value for argument in call.args if isinstance(argument, ast.Constant)]
    return name in ("open", "fdopen") and (
        not (call.args or call.keywords) or bool({"r", "w", "a", "x"} & set(texts))
    )


def test_no_text_is_read_or_written_in_the_systems_code_page():
    for bad in ("p.read_text()", "p.write_text(t)", "p.open()", "open(p, 'w')"):
        assert leaves_encoding_open(ast.parse(bad).body[0].value)
    sources = {path: path.read_bytes() for path in PACKAGE.rglob("*.py")}
    assert not [
        f"{path}:{node.lineno}"
        for path, source in sources.items()
        if b"open(" in source or b"_text(" in source
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and leaves_encoding_open(node)
    ]
