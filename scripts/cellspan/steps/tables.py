"""The job that writes the tables, their details and the summary."""

from cellspan.report.summary import summary_text
from cellspan.report.tables import csv_files
from cellspan.steps.running import Running
from cellspan.store.load import outcomes_of
from cellspan.store.plan import SUMMARY


def main(run: Running) -> None:
    outcomes = outcomes_of(run.plan, run.results)
    run.failed = any(outcome.status == "failed" for outcome in outcomes)
    for file, text in csv_files(outcomes):
        run.write(file, text)
    run.write(SUMMARY, summary_text(outcomes, run.plan.title))
