"""`cellspan init`: a study to start from, on generated data or on the user's own file."""

import argparse
import os
import re
import textwrap
from pathlib import Path
from typing import Any

from cellspan.bundle import ROOT
from cellspan.errors import InputError
from cellspan.records.flags import add_flags, keys_of
from cellspan.system import quoted

JOBS = {
    "reserve": "which size of reserve plant pays best, from grid frequency",
    "trading": "what a trading plant is worth, from prices and a data sheet",
    "home": "which size of home battery pays best, from a meter's load and solar power",
    "fleet": "which vehicle packs to buy and when to retire them, from one vehicle's SOC",
}
_JOBS_LISTED = "\n".join(f"  {job:8} {question}" for job, question in JOBS.items())
_RECORDS = re.compile(r"^records:\n(?: .*\n)+", re.MULTILINE)


def add_command(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "init",
        help="write a study.yaml that runs as it is",
        epilog=f"jobs:\n{_JOBS_LISTED}\n\n"
        "--data takes the flags of `cellspan inspect`, such as --unit kW.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("folder", type=Path, nargs="?", default=".", metavar="DIR")
    parser.add_argument(
        "--for", dest="job", choices=JOBS, help="the job; default: an example of every stage"
    )
    parser.add_argument(
        "--data", nargs="+", metavar="FILE", help="your own record, in place of generated data"
    )
    add_flags(parser, listed=False)


def init(arguments: argparse.Namespace) -> None:
    folder, job, paths, keys = arguments.folder, arguments.job, arguments.data, keys_of(arguments)
    study = folder / "study.yaml"
    if study.exists():
        raise InputError(f"{study} exists already. Move it, or name another folder.")
    if paths and not job:
        raise InputError(f"--data needs a job. Add --for and one of these:\n{_JOBS_LISTED}")
    if keys and not paths:
        flag = next(iter(keys)).replace("_", "-")
        raise InputError(f"--{flag} says how a file is read. Name the file with --data.")

    text = (ROOT / "config" / (f"starts/{job}.yaml" if job else "example.yaml")).read_text("utf-8")
    if paths:
        text = _on_own_data(text, job, paths, keys, folder)
    folder.mkdir(parents=True, exist_ok=True)
    study.write_text(text, "utf-8", newline="\n")

    print(f"Wrote {study}. Run it with: cellspan run {quoted(str(study))}\n")
    if job:
        assumed = text.partition("\n\n")[0].replace("# ", "  ")
        print(f"It assumes the following, which you can edit there:\n{assumed}")
    else:
        print(f"Or start from your job, with: cellspan init DIR --for JOB\n{_JOBS_LISTED}")


def _on_own_data(text: str, job: str, paths: list[str], keys: dict[str, Any], folder: Path) -> str:
    """The start with its record replaced. The file is read now, so that a run need not fail."""
    import yaml

    from cellspan.records.inspect import how_it_is_read, inspect_files

    ((name, generated),) = yaml.safe_load(text)["records"].items()
    kind = generated["kind"]
    if keys.get("kind", kind) != kind:
        raise InputError(
            f"--kind: the start for {job} reads a {kind} record. For {keys['kind']}, write it "
            "without --data, and put in the entry that `cellspan inspect` gives."
        )
    found = inspect_files(paths, keys | {"kind": kind})
    print(f"{how_it_is_read(paths, found)}\n")
    # What was only inferred is left out: once it is written down, its caveats fall silent.
    stated = {"kind": kind, "path": found.keys["path"]} | keys
    if found.keys.get("generation") == []:
        stated["generation"] = []
    entry = {name: _seen_from(folder, stated)}
    written = yaml.safe_dump(entry, sort_keys=False, allow_unicode=True, width=1000)
    return _RECORDS.sub(lambda _: f"records:\n{textwrap.indent(written, '  ')}", text)


def _seen_from(folder: Path, value: Any, key: str = "") -> Any:
    """A study's paths are relative to its own folder, and a command's to the working one."""
    if isinstance(value, dict):
        return {name: _seen_from(folder, inner, name) for name, inner in value.items()}
    if isinstance(value, list):
        return [_seen_from(folder, inner, key) for inner in value]
    is_file = key == "path" or (key == "layout" and Path(value).is_file())
    if not is_file or "://" in value or Path(value).expanduser().is_absolute():
        return value
    try:
        return Path(os.path.relpath(Path.cwd() / value, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return (Path.cwd() / value).as_posix()
