"""The `cellspan` command."""

import argparse
import sys
from pathlib import Path

from cellspan import __version__, starts
from cellspan.errors import exit_with_message
from cellspan.records.flags import add_flags, keys_of
from cellspan.system import print_any_script


def main() -> None:
    try:
        _main()
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        raise SystemExit(130) from None


def _main() -> None:
    print_any_script()
    parser = _parser()
    arguments, others = parser.parse_known_args()
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    with exit_with_message():
        if arguments.command == "run":
            from cellspan.run.command import run

            if arguments.report:  # from here, as within the results it could replace ours
                others += ["--report", str(arguments.report.absolute())]
            files = [arguments.study, *arguments.files]
            run(files, arguments.settings, arguments.results, others, arguments.show_log)
        elif arguments.command == "init":
            starts.init(arguments)
        elif arguments.command == "cells":
            from cellspan.cells.listing import describe_cells

            print(describe_cells())
        else:
            from cellspan.records.inspect import describe_file

            print(describe_file(arguments.file, keys_of(arguments)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cellspan", description="Battery lifetime, fleet replacement and second life."
    )
    parser.add_argument("--version", action="version", version=f"cellspan {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser(
        "run",
        help="run a study",
        epilog="Other options after the study go to Snakemake, such as --cores 4, --dry-run or "
        "--profile slurm. The target `tables` leaves out the report.",
        allow_abbrev=False,
    )
    run.add_argument("study", type=Path, metavar="STUDY.yaml")
    run.add_argument(
        "--results", type=Path, default="results", metavar="DIR", help="default: results"
    )
    run.add_argument(
        "--show-log", action="store_true", help="print Snakemake's lines, and no progress bar"
    )
    run.add_argument(
        "--configfile",
        "--configfiles",
        dest="files",
        action="extend",
        nargs="+",
        default=[],
        type=Path,
        metavar="FILE",
        help="merged over the study",
    )
    run.add_argument(
        "--config",
        "-C",
        dest="settings",
        action="extend",
        nargs="*",
        default=[],
        metavar="KEY=VALUE",
        help='merged over those, as in "lifetimes={lfp: {temperature_c: 35}}"',
    )
    run.add_argument(
        "--report",
        type=Path,
        nargs="?",
        const="snakemake-report.html",
        metavar="FILE",
        help="run nothing, and write Snakemake's own report on the last run's jobs",
    )

    starts.add_command(commands)

    commands.add_parser("cells", help="list the cells, with their errors against measurements")

    inspect = commands.add_parser("inspect", help="show how a data file would be read")
    inspect.add_argument("file", metavar="FILE", nargs="+")
    add_flags(inspect)
    return parser
