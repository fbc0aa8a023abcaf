"""The report and its figures: `python -m cellspan.steps.report RESULTS`."""

import sys

from cellspan.report.page import report_files
from cellspan.steps.job import running
from cellspan.store.load import outcomes_of
from cellspan.store.plan import REPORT


def main(results: str) -> None:
    with running(results, REPORT, "report") as run:
        for file, text in report_files(run.plan, outcomes_of(run.plan, run.results)):
            run.write(file, text)


if __name__ == "__main__":
    main(*sys.argv[1:])
