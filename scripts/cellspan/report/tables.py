"""Outcomes as CSV: a table for each section, and the detail behind its rows."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cellspan.report.csv_text import csv_text, fields_of
from cellspan.report.part import report_of
from cellspan.stages import SECTIONS
from cellspan.store.outcome import Outcome

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_files(outcomes: list[Outcome]) -> Iterator[tuple[str, str]]:
    """Each file's path within the results, and its text."""
    for section in SECTIONS:
        if found := [outcome for outcome in outcomes if outcome.stage == section]:
            yield f"tables/{section}.csv", _section_csv(section, found)
            for table in dict.fromkeys(name for outcome in found for name in outcome.tables):
                yield f"details/{section}_{table}.csv", _detail_csv(table, found)


def _section_csv(section: str, outcomes: list[Outcome]) -> str:
    first = report_of(section).columns
    pairs = [(outcome, values) for outcome in outcomes for values in _values(outcome)]
    # Where a swept key is also a result, as a fleet's `gap` is, the result keeps the name.
    taken = {"name", "status", "notes", "caveats", *first} | {
        key
        for outcome, values in pairs
        for key, label in outcome.labels.items()
        if values.get(key, label) != label
    }
    labels = [_label_columns(outcome, taken) for outcome, _ in pairs]
    swept = [key for row in labels for key in row]
    found = [key for _, values in pairs for key in values]
    columns = dict.fromkeys(["name", *swept, *first, *found, "status", "notes", "caveats"])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    for (outcome, values), label in zip(pairs, labels, strict=True):
        row = values | label | {"status": outcome.status}
        row |= {"notes": " ".join(outcome.notes), "caveats": " ".join(outcome.caveats)}
        writer.writerow(_cell(row.get(column)) for column in columns)
    return text.getvalue()


def _values(outcome: Outcome) -> list[dict[str, Any]]:
    return report_of(outcome.stage).rows(outcome) if outcome.status == "ok" else [{}]


def _label_columns(outcome: Outcome, taken: set[str]) -> dict[str, Any]:
    labels = {f"sweep.{key}" if key in taken else key: v for key, v in outcome.labels.items()}
    return {"name": outcome.name, **labels}


def _detail_csv(table: str, outcomes: list[Outcome]) -> str:
    outcomes = [outcome for outcome in outcomes if table in outcome.tables]
    parts = [outcome.tables[table] for outcome in outcomes]
    body = pd.concat(parts, ignore_index=True)
    for column in body.select_dtypes(exclude=["number", "bool"]):
        body[column] = body[column].map(_cell)
    rows = [_label_columns(outcome, set(body.columns)) for outcome in outcomes]
    labels = pd.DataFrame(rows, dtype=object).map(_cell)
    of_rows = np.repeat(range(len(parts)), [len(part) for part in parts])
    columns = [fields_of(values).take(of_rows) for _, values in labels.items()]
    columns += [fields_of(values) for _, values in body.items()]
    return csv_text([_cell(name) for name in (*labels, *body)], columns)


def _cell(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from taking text for a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return None if value != value else value
