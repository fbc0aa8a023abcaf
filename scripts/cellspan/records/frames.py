"""pandas' tables and series as a source of records."""

from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from pandas.api.types import is_numeric_dtype

from cellspan.errors import InputError
from cellspan.reading.names import says
from cellspan.records.zones import clock_of

Table: TypeAlias = pd.DataFrame | pd.Series
_DATES = ("datetime64", "datetime", "date", "period")
_SITE_WORDS = (r"load|demand|consumption", r"generation|pv|solar|production")


def has_dates(table: Table) -> bool:
    """In its index, or in a column."""
    columns = [column for _, column in table.items()] if table.ndim == 2 else []
    return any(_kind_of(one) in _DATES for one in (table.index, *columns))


def times_of(table: Table) -> pd.Index | None:
    """Its index or else its first column that holds dates or elapsed time, if any does."""
    columns = [column for _, column in table.items()] if table.ndim == 2 else []
    return next((_as_times(one) for one in (table.index, *columns) if _is_time(one)), None)


def values_of(table: Table) -> pd.DataFrame:
    """Its columns that are not of time."""
    frame = _as_frame(table)
    return frame.loc[:, [not _is_time(column) for _, column in frame.items()]]


def columns_for(kind: str, table: Table) -> list[Any]:
    """The series that a record of this kind takes. A site's only column is its load."""
    values = values_of(table)
    if values.shape[1] == 1:
        only = values.iloc[:, 0]
        return [only, pd.Series(0.0, only.index)] if kind == "site" else [only]
    if kind == "site":
        roles = [[name for name in values if says(name, words)] for words in _SITE_WORDS]
        if [len(names) for names in roles] == [1, 1] and roles[0] != roles[1]:
            return [values[names[0]] for names in roles]
    wanted = "the pair of load and generation" if kind == "site" else "the one that is meant"
    raise InputError(
        f"values: has the columns {', '.join(values.columns) or 'of time alone'}. Give {wanted}, "
        "or let read_record choose."
    )


def write(table: Table, path: Path) -> None:
    """As Parquet that the reader knows. The index is a column, unless it only counts the rows."""
    frame, index = _as_frame(table), table.index
    columns = list(frame.items())
    for level, name in reversed(list(enumerate(index.names))):
        labels = index.get_level_values(level)
        if name is not None or not is_numeric_dtype(labels):
            columns.insert(0, (str(name or ("time" if _is_time(labels) else "index")), labels))
    if len({name for name, _ in columns}) < len(columns):
        # An index that repeats a column, as after set_index(drop=False), is not needed twice.
        columns = list(frame.items())
    if not frame.columns.is_unique:
        raise InputError("The table has two columns of the same name. Rename or drop one.")
    pd.DataFrame(dict(_storable(*column) for column in columns)).to_parquet(path, index=False)


def _as_frame(table: Table) -> pd.DataFrame:
    frame = (
        table.to_frame("value" if table.name is None else table.name) if table.ndim == 1 else table
    )
    names = [" ".join(map(str, one)) if isinstance(one, tuple) else str(one) for one in frame]
    return frame.set_axis(names, axis="columns")


def _kind_of(column: pd.Series | pd.Index) -> str:
    return pd.api.types.infer_dtype(column)


def _is_time(column: pd.Series | pd.Index) -> bool:
    return _kind_of(column) in (*_DATES, "timedelta64", "timedelta")


def _as_times(column: pd.Series | pd.Index) -> pd.Index:
    times = pd.Index(column)
    return times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times


def _storable(name: str, column: pd.Series | pd.Index) -> tuple[str, Any]:
    if column.dtype.kind == "c":
        raise InputError(f"{name!r} holds complex numbers. Give their real part or their size.")
    if not _is_time(column):
        is_plain = column.dtype.kind in "fiu"
        return name, (column if is_plain else column.astype("string")).array
    times = _as_times(column)
    if isinstance(times, pd.TimedeltaIndex):
        return f"{name} (elapsed, s)", times.total_seconds().array
    if not isinstance(times, pd.DatetimeIndex):  # dates, or stamps whose offsets differ
        return name, times.astype("string").array
    if times.tz is not None and times.notna().any():  # Arrow knows fewer kinds of zone than pandas
        times = times.tz_convert(clock_of(times.dropna())[0])
    return name, times.array
