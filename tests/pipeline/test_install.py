"""cellspan, installed away from its checkout. It borrows our dependencies, and asks no index."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from cellspan.bundle import ROOT

PARTS = ("scripts", "workflow", "config", "resources", "profiles")
FILES = ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_and_run_in_an_empty_folder(tmp_path, origin):
    source, venv, empty = tmp_path / "source", tmp_path / "venv", tmp_path / "my study"
    for part in PARTS:
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for file in FILES:
        shutil.copy(ROOT / file, source)
    if origin == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
        (package,) = source.glob("dist/*.whl")
    else:
        git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for words in ("init", "add .", "commit --no-gpg-sign -m source"):
            call(*git, *words.split(), cwd=source)
        package = f"git+{source.as_uri()}"

    call(sys.executable, "-m", "venv", "--without-pip", venv, cwd=tmp_path)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = (venv / "bin" / "python", "-m", "pip", "install", "--ignore-installed", "--no-index")
    call(*pip, "--no-deps", "--no-build-isolation", package, cwd=tmp_path)
    shutil.rmtree(source)

    empty.mkdir()
    where = call(
        venv / "bin" / "python", "-c", "import cellspan as c; print(c.__file__)", cwd=empty
    )
    assert where.startswith(str(site))
    call(venv / "bin" / "cellspan", "init", cwd=empty)
    assert "Retire the battery" in call(venv / "bin" / "cellspan", "run", "study.yaml", cwd=empty)
    assert (empty / "results" / "report.html").stat().st_size > 100_000
