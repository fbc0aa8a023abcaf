"""The small tables that the page shows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from cellspan.report.part import Detail, report_of
from cellspan.store.outcome import Outcome
from cellspan.wording import number

MOST_ROWS, OPEN_ROWS = 1_000, 26


@dataclass(frozen=True)
class Grid:
    title: str
    columns: dict[str, list[str]]
    """The texts under each heading."""
    is_open: bool

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*self.columns.values(), strict=True))

    def for_page(self) -> str:
        headings = "".join(f"<th>{escape(heading)}</th>" for heading in self.columns)
        rows = ["<tr><td>" + "<td>".join(map(escape, row)) for row in self.rows]
        return (
            f"<details{' open' * self.is_open}><summary>{escape(self.title)}</summary>"
            f'<div class="scrolls"><table><thead><tr>{headings}<tbody>{"".join(rows)}</table></div>'
            "</details>"
        )


def grids_of(outcome: Outcome) -> Iterator[Grid]:
    for detail in report_of(outcome.stage).details(outcome):
        title = detail.title
        if len(detail.table) > MOST_ROWS:
            file = f"details/{outcome.stage}_{detail.name}.csv"
            title += f" (the first {MOST_ROWS:,} rows; all are in {file})"
        is_open = len(detail.table) <= OPEN_ROWS and not detail.is_folded
        yield Grid(title, dict(_columns(detail, outcome.currency)), is_open)


def _columns(detail: Detail, currency: str | None) -> Iterator[tuple[str, list[str]]]:
    for place, (column, heading) in enumerate(detail.headings.items()):
        if column not in detail.table:
            continue
        values = detail.table[column].to_numpy()[:MOST_ROWS]
        if column in detail.shares:
            heading, values = f"{heading} (%)", 100 * values.astype(float)
        elif column in detail.amounts and currency:
            heading = f"{heading} ({currency})"
        is_aligned = place > 0 and values.dtype.kind == "f"
        texts = aligned(values) if is_aligned else list(map(text_of, values.tolist()))
        if place == 0 or any(text.strip("0.") for text in texts):
            yield heading, texts


def aligned(values: Sequence[float] | np.ndarray) -> list[str]:
    """With the same decimals, which give most of them three digits. A NaN is left blank."""
    numbers = np.asarray(values, float).tolist()
    known = [abs(value) for value in numbers if math.isfinite(value)]
    typical = sorted(known)[3 * len(known) // 4] if known else 0
    decimals = min(max(2 - math.floor(math.log10(typical or max([*known, 0]) or 1)), 0), 6)
    if all(value.is_integer() for value in known):
        decimals = 0
    return [f"{value:z,.{decimals}f}" if math.isfinite(value) else "" for value in numbers]


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is False or pd.isna(value):
        return ""
    if value is True:
        return "yes"
    return number(value) if isinstance(value, int | float) else str(value)
