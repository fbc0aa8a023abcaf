"""cellspan, installed away from its checkout. It borrows our dependencies, and asks no index."""

import os
import shutil
import subprocess
import sys
import sysconfig

from cellspan.bundle import ROOT

PARTS = ("scripts", "workflow", "config", "resources", "profiles")
FILES = ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore")


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def installed(package, venv):
    """The folder of the package, in a new environment."""
    call(sys.executable, "-m", "venv", "--without-pip", venv, cwd=venv.parent)
    (site,) = venv.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = (venv / "bin" / "python", "-m", "pip", "install", "--ignore-installed", "--no-index")
    call(*pip, "--no-deps", "--no-build-isolation", package, cwd=venv.parent)
    assert call(venv / "bin" / "cellspan", "--version", cwd=venv).startswith("cellspan")
    return site / "cellspan"


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_a_wheel_and_git_install_the_same_and_it_runs_in_an_empty_folder(tmp_path):
    source, venv, empty = tmp_path / "source", tmp_path / "venv", tmp_path / "my study"
    for part in PARTS:
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns("__pycache__"))
    for file in FILES:
        shutil.copy(ROOT / file, source)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in ("init", "add .", "commit --no-gpg-sign -m source"):
        call(*git, *words.split(), cwd=source)
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    (wheel,) = source.glob("dist/*.whl")
    package = installed(wheel, venv)
    assert contents(installed(f"git+{source.as_uri()}", tmp_path / "other")) == contents(package)
    shutil.rmtree(source)

    empty.mkdir()
    where = call(
        venv / "bin" / "python", "-c", "import cellspan as c; print(c.__file__)", cwd=empty
    )
    assert where.startswith(str(package))
    call(venv / "bin" / "cellspan", "init", cwd=empty)
    assert "When to retire" in call(venv / "bin" / "cellspan", "run", "study.yaml", cwd=empty)
    assert (empty / "results" / "report.html").stat().st_size > 100_000
