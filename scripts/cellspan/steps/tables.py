"""The tables and the summary: `python -m cellspan.steps.tables RESULTS`."""

import sys

from cellspan.report.summary import summary_text
from cellspan.report.tables import csv_files
from cellspan.steps.job import running
from cellspan.store.load import outcomes_of
from cellspan.store.plan import SUMMARY


def main(results: str) -> None:
    with running(results, SUMMARY, "tables") as run:
        outcomes = outcomes_of(run.plan, run.results)
        for file, text in csv_files(outcomes):
            run.write(file, text)
        run.write(SUMMARY, summary_text(outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
