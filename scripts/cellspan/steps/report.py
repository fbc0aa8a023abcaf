"""The job that writes the report and its figures."""

import gc

from cellspan.report.page import report_files
from cellspan.steps.running import Running
from cellspan.store.load import outcomes_of


def main(run: Running) -> None:
    outcomes = outcomes_of(run.plan, run.results)
    run.failed = any(outcome.status == "failed" for outcome in outcomes)
    for file, text in report_files(run.plan, outcomes):
        run.write(file, text)
    gc.collect()  # Jinja's macros hold the page in a cycle, which the worker's next job would carry
