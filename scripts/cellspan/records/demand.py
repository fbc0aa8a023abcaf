"""A table of demand, brought to a fleet's periods."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.reading.dates import Order, order_of
from cellspan.reading.names import says
from cellspan.reading.selection import SeriesWatch, refuse_another_header
from cellspan.reading.sources import read_tables
from cellspan.reading.table import Batch, Table, all_rows
from cellspan.reading.time_columns import time_columns
from cellspan.reading.times import TimeReader, Times
from cellspan.records import findings
from cellspan.study.demand import DemandFile
from cellspan.units import Floats

_DEMAND = r"demand|value|load|capacity|sales|[km]?wh"
_COUNTERS = r"period|quarter|month|year|index|id|no|n|order|unnamed"


def read_demand(file: DemandFile, period_months: int, found: list[Finding]) -> Floats:
    """The demand in each period. What was inferred is added to `found`."""
    return read_dated_demand(file, period_months, found)[0]


def read_dated_demand(
    file: DemandFile, period_months: int, found: list[Finding]
) -> tuple[Floats, str | None]:
    """The same, with the first period's month if the file has dates."""
    parts: list[pd.DataFrame] = []
    read_tables(file, lambda table: parts.append(_read(table, file, period_months, found)))
    rows = pd.concat(parts, ignore_index=True)
    if "time" in rows:
        demand, first_month = _by_period(rows, file, period_months, found)
    elif file.start or file.end:
        raise InputError("demand_kwh: its file has no dates. Remove start and end.")
    else:
        demand, first_month = _checked(rows)["value"].to_numpy(), None
        found.append(findings.demand_undated())
    return demand * file.scale, first_month


def _read(table: Table, file: DemandFile, period_months: int, found: list[Finding]) -> pd.DataFrame:
    """Each row's `value`, its `text` for a message, and its `time` if it has one."""
    rows = all_rows(table)
    while rows and not any(rows[-1][1:]) and re.match(r"\W*[^\W\d].{5}", rows[-1][0]):
        rows.pop()  # a footer
    if not rows:
        raise InputError("It has no rows. Check the file, and `where`.")
    table = replace(table, head=rows[:: 1 + len(rows) // 5000])
    at = time_columns(table, file.time_column, is_monthly=True)
    column = _value_column(table, at, file.value_column)
    batch = {i: pa.array([row[i] for row in rows], pa.string()) for i in range(len(table.header))}
    values = table.number_form(column).read(batch[column])
    SeriesWatch(table, [*at, column]).check(batch, np.isfinite(values))
    refuse_another_header(table, batch, column, at, np.isinf(values))
    found.append(findings.demand_column(table.label(column), table.name, file.scale))
    read = pd.DataFrame({"value": values, "text": [" | ".join(row)[:60] for row in rows]})
    if not at:
        _check_row_length(table, column, period_months)
        return read

    times = _times(table, at, file.time_format, batch)
    stamps = pd.Series([" ".join(row[i] for i in at) for row in rows])
    is_year_total = stamps.str.fullmatch(r"\d{4}\D{0,2}13").to_numpy()
    if is_year_total.any():
        found.append(findings.year_totals_left_out())
    lost = ~times.is_read & ~is_year_total & np.isfinite(values)
    if lost.any() or not times.is_read.any():
        raise InputError(
            f"The date of the row {read['text'][lost.argmax()]!r} cannot be read. "
            "Correct it, or give `time_format:` or `time_column:`."
        )
    return read.assign(time=(times.time_us + times.offset_us).astype("M8[us]"))[times.is_read]


def _times(table: Table, at: list[int], time_format: str | None, batch: Batch) -> Times:
    order: Order = "month-first" if time_format == "month-first" else "day-first"
    times = TimeReader(table, at, time_format, order, is_monthly=True).read(batch)
    if times.written and not time_format:
        order = order_of(times.written, is_monthly=True)
        return TimeReader(table, at, None, order, is_monthly=True).read(batch)
    return times


def _check_row_length(table: Table, demand: int, period_months: int) -> None:
    """Rows with no dates are periods, so they must not say that they are something else."""
    for word, months in (("month", 1), ("quarter", 3), ("year", 12)):
        if any(says(name, word) for i, name in enumerate(table.header) if i != demand):
            if months != period_months:
                raise InputError(
                    f"Its rows are {word}s with no dates, but period_months is {period_months}. "
                    f"Give `period_months: {months}`, or write dates such as 2024-01."
                )
            return


def _value_column(table: Table, times: list[int], given: str | None) -> int:
    if given:
        return table.find(given, "value_column")
    numeric = [i for i, kind in enumerate(table.types) if kind == "number" and i not in times]
    named = [i for i in numeric if says(table.header[i], _DEMAND)]
    plain = [i for i in numeric if not _is_a_counter(table, i)]
    if len(found := named or plain or numeric) != 1:
        raise InputError(
            f"{len(found) or 'None'} of its columns may be the demand. "
            f"Add `value_column:` with one of: {table.preview(found)}."
        )
    return found[0]


def _is_a_counter(table: Table, column: int) -> bool:
    cells = table.cells(column)
    counts = all(map(str.isdecimal, cells)) and (np.diff(np.array(cells, float)) == 1).all()
    return says(table.header[column], _COUNTERS) or (not table.header[column] and counts)


def _checked(rows: pd.DataFrame) -> pd.DataFrame:
    if len(bad := rows[~rows["value"].between(0, 1e15)]):
        raise InputError(
            f"demand_kwh: the row {bad['text'].iloc[0]!r} has no demand of zero or more. "
            "Correct it, or leave it out with start or end."
        )
    return rows


def _by_period(
    rows: pd.DataFrame, file: DemandFile, months: int, found: list[Finding]
) -> tuple[Floats, str]:
    rows = rows.assign(month=rows["time"].to_numpy().astype("M8[M]").astype(int))
    rows = rows.sort_values("time", kind="stable")
    known = np.unique(rows["month"])
    spacing = int(np.diff(known).min()) if len(known) > 1 else 1
    if months % spacing:
        raise InputError(
            f"demand_kwh: its rows are {spacing} months apart, which does not fit period_months: "
            f"{months}. Give `period_months: {spacing}`, or a multiple."
        )
    first = _month(file.start, "01") if file.start else int(known[0])
    last = _month(file.end, "12") if file.end else int(known[-1]) + spacing - 1
    periods = (last + 1 - first) // months
    if periods < 1:
        raise InputError("demand_kwh: does not cover one whole period. Check start and end.")
    end = first + periods * months
    if end <= last:
        found.append(findings.partial_period(last + 1 - end))
    rows = rows[rows["month"].between(first, end - 1)]
    if absent := sorted(set(range(first, end, spacing)) - set(rows["month"])):
        raise InputError(
            f"demand_kwh: has no row for {np.datetime64(absent[0], 'M')}. "
            "Add it, or leave it out with start or end."
        )
    is_fine = len(rows) > 20 * len(set(rows["month"]))  # then a few rows may be missing or repeat
    rows = rows.drop_duplicates(["time", "value"])
    if is_fine and 0 < (blank := rows["value"].isna()).mean() < 0.02:
        rows = rows[~blank]
        found.append(findings.demand_blanks(int(blank.sum())))
    if (repeats := rows["time"].duplicated()).mean() > (0.01 if is_fine else 0):
        raise InputError(
            f"demand_kwh: has several values for the date of {rows['text'][repeats].iloc[0]!r}. "
            "Choose one series with `where:`."
        )
    first_month = str(np.datetime64(first, "M"))
    found.append(findings.demand_periods(first_month, file.aggregate))
    by_period = _checked(rows).groupby((rows["month"] - first) // months)["value"]
    return by_period.agg(file.aggregate).to_numpy(), first_month


def _month(text: str, month_of_a_year: str) -> int:
    return int(np.datetime64(f"{text}-{month_of_a_year}"[:7], "M").astype(int))
