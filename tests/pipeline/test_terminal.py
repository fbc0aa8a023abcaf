"""What `cellspan run` shows while it works, and after."""

import fcntl
import os
import pty
import struct
import subprocess
import termios
from contextlib import suppress

import yaml

from cellspan.run import terminal
from reading.files import written


def on_a_terminal(project):
    """All that was printed, and the lines that stay on the screen."""
    written(project.folder, yaml.safe_dump(project.study), "study.yaml")
    screen, port = pty.openpty()
    fcntl.ioctl(port, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    environment = project.environment | {"TERM": "xterm"}
    printed = b""
    with subprocess.Popen(
        project.command, cwd=project.folder, env=environment, stdout=port, stderr=port
    ):
        os.close(port)
        with suppress(OSError):  # once it has ended
            while more := os.read(screen, 4096):
                printed += more
    os.close(screen)
    return printed.decode(), [overwritten(line) for line in printed.decode().split("\r\n")]


def overwritten(line):
    seen = ""
    for part in line.split("\r"):
        seen = part + seen[len(part) :]
    return seen.rstrip()


def test_a_bar_gives_way_to_one_screen_and_a_failure_stays(reported):
    written(reported.folder, "time,f\n", "empty.csv")
    reported.study["records"] = {"bad": {"kind": "frequency", "path": "empty.csv"}}
    reported.before_each_call("cellspan.steps.compute:_record", "time.sleep(0.5)")
    printed, screen = on_a_terminal(reported)
    assert "0/3 jobs" in printed
    assert "  records/bad" in printed
    assert screen[0].startswith("cellspan: records.bad: empty.csv: It has no rows")
    assert f"Report: {reported.results / 'report.html'}" in screen
    assert len(screen) <= 24
    assert not [line for line in screen if "jobs" in line]


def test_snakemakes_lines_go_to_the_log_unless_asked_for(reported):
    reported.study["lifetimes"]["lfp"]["temperature_c"] = 35
    reported.run("tables")
    before, _, answers = reported.said.partition("\n\n")
    assert before == "Running 2 jobs."
    assert answers.endswith(f"Tables: {reported.results / 'tables'}\n")
    assert "Building DAG" in reported.logged

    reported.run("tables", "--show-log")
    assert reported.said.startswith("Building DAG")
    reported.run("tabels", fails=True)
    assert "No rule to produce tabels" in reported.said
    reported.run("--corse", "2", fails=True)
    assert reported.said.startswith("cellspan run: error: unrecognized arguments: --corse\n")


def test_an_hour_without_a_terminal_takes_few_lines(monkeypatch, capsys):
    now_s = 0
    monkeypatch.setattr(terminal.time, "monotonic", lambda: now_s)
    lines = terminal.Lines(jobs=60)
    for now_s in range(3600):
        lines.show(now_s // 60, "fleets/site")
    said = capsys.readouterr().err.splitlines()
    assert said[:2] == ["Running 60 jobs.", "0 of 60 done after 10 s. fleets/site"]
    assert 10 < len(said) <= 16
