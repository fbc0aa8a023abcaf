"""Results as Parquet.

The body of `STAGE/ENTRY.parquet` is each point's first table, or a record's samples. Every other
table is `stored/STAGE/ENTRY/TABLE.parquet`. The first file's footer has the rest as JSON, with the
rows and types of each point's tables. In format version 1, the other tables were in that JSON.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cellspan.errors import InputError
from cellspan.store.atomic import replacing
from cellspan.store.plan import tables_folder
from cellspan.store.result import Result
from cellspan.store.version import FORMAT_VERSION, check_version

if TYPE_CHECKING:
    import pandas as pd

VERSION_KEY = "cellspan_format_version"
RESULTS_KEY = "cellspan_results"
JSON_COLUMNS_KEY = "cellspan_json_columns"
POINT_COLUMN = "point_id"


def write_results(path: Path, results: Mapping[str, Result]) -> None:
    footer = write_beside(path, results, first_table_is_body=True)
    firsts = {point: next(iter(r.tables.values())) for point, r in results.items() if r.tables}
    _write_table(path, firsts, footer)


def write_beside(
    path: Path, results: Mapping[str, Result], *, first_table_is_body: bool = False
) -> dict[str, str]:
    """Write the tables that are not in the body of `path`, and give the footer that it needs."""
    points: dict[str, Any] = {}
    beside: dict[str, dict[str, pd.DataFrame]] = {}
    for point, result in results.items():
        layouts: dict[str, Any] = {}
        for name, table in result.tables.items():
            in_body = first_table_is_body and not layouts
            layouts[name] = {"in_body": in_body, "rows": len(table), "types": _types(table)}
            if not in_body:
                beside.setdefault(name, {})[point] = table
        points[point] = {**vars(result), "tables": layouts}
    tables_folder(path).mkdir(parents=True, exist_ok=True)
    for name, tables in beside.items():
        _write_table(tables_folder(path) / f"{name}.parquet", tables, {})
    return {VERSION_KEY: str(FORMAT_VERSION), RESULTS_KEY: _json(points)}


def _types(table: pd.DataFrame) -> dict[str, str]:
    return dict(zip(table.columns.tolist(), map(_type_name, table.dtypes.tolist()), strict=True))


@cache
def _type_name(kind: object) -> str:
    return str(kind)


def _write_table(path: Path, tables: Mapping[str, pd.DataFrame], footer: dict[str, str]) -> None:
    import pandas as pd

    filled = [table for table in tables.values() if len(table)] or list(tables.values())
    frame = pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()
    columns, as_json = {}, []
    for name, values in frame.items():
        try:
            columns[name] = pa.array(values, from_pandas=True)
        except (pa.ArrowInvalid, pa.ArrowTypeError):  # numbers and text in one column
            columns[name] = pa.array([_json(value) for value in values], pa.large_string())
            as_json.append(name)
    places = np.repeat(range(len(tables)), [len(table) for table in tables.values()]).astype(int)
    points = pa.array(list(tables), pa.large_string()).take(places)
    body = pa.table({**columns, POINT_COLUMN: points})
    repeating = [column.name for column in body.schema if not pa.types.is_floating(column.type)]
    with (
        replacing(path) as partial,
        pq.ParquetWriter(
            partial, body.schema, write_page_checksum=True, use_dictionary=repeating
        ) as writer,
    ):
        writer.write_table(body)
        writer.add_key_value_metadata(
            {VERSION_KEY: str(FORMAT_VERSION), JSON_COLUMNS_KEY: json.dumps(as_json), **footer}
        )


def _json(value: Any) -> str:
    return json.dumps(value, default=lambda scalar: scalar.item())


def open_parquet(path: Path, repeating: list[str] | None = None) -> pq.ParquetFile:
    """Open a stored result, refusing one that this release cannot be sure to understand.

    Columns of text that is `repeating` are read as dictionaries, in a fraction of the memory.
    """
    try:
        file = pq.ParquetFile(path, page_checksum_verification=True, read_dictionary=repeating)
        version = int((file.metadata.metadata or {})[VERSION_KEY.encode()])
    except (OSError, KeyError, ValueError) as error:
        raise _damaged(path) from error
    check_version(path, version)
    return file


def read_results(path: Path) -> dict[str, Result]:
    """Every result in a stored file, by point. A record's samples stay on disk."""
    with open_parquet(path) as file:
        footer = file.metadata.metadata
    is_version_1 = footer[VERSION_KEY.encode()] == b"1"
    files: dict[str | None, _Rows] = {}

    def rows_in(table: str | None) -> _Rows:
        if table not in files:
            files[table] = _Rows(tables_folder(path) / f"{table}.parquet" if table else path)
        return files[table]

    def read_table(point: str, name: str, layout: Any) -> pd.DataFrame:
        import pandas as pd

        if is_version_1 and isinstance(layout, dict):
            return pd.DataFrame(layout)
        if is_version_1:
            return rows_in(None).of(point).reindex(columns=layout)
        file = rows_in(None if layout["in_body"] else name)
        rows = file.of(point)
        if len(rows) != layout["rows"]:
            raise _damaged(path)
        is_as_stored = list(layout["types"].items()) == file.types
        return rows if is_as_stored else _with_types(rows, layout["types"])

    results = {}
    for point, stored in json.loads(footer[RESULTS_KEY.encode()]).items():
        tables = {name: read_table(point, name, one) for name, one in stored.pop("tables").items()}
        results[point] = Result(**stored, tables=tables)
    return results


class _Rows:
    """A file's table, in which the rows of each point lie together."""

    def __init__(self, path: Path) -> None:
        with open_parquet(path, [POINT_COLUMN]) as file:
            table = file.read(use_threads=False)
            as_json = json.loads(file.metadata.metadata.get(JSON_COLUMNS_KEY.encode(), "[]"))
        self._frame = table.drop_columns(POINT_COLUMN).to_pandas(use_threads=False)
        for column in as_json:
            self._frame[column] = self._frame[column].astype(object).map(json.loads)
        self.types = list(_types(self._frame).items())
        self._spans: dict[str, slice] = {}
        start = 0
        for point in table[POINT_COLUMN].value_counts().to_pylist():  # in order of appearance
            self._spans[point["values"]] = slice(start, start + point["counts"])
            start += point["counts"]

    def of(self, point: str) -> pd.DataFrame:
        import pandas as pd

        rows = self._frame.iloc[self._spans.get(point, slice(0))]
        rows.index = pd.RangeIndex(len(rows))
        return rows


def _with_types(rows: pd.DataFrame, types: dict[str, str]) -> pd.DataFrame:
    """Points that share a file may differ in their columns, which makes floats of integers."""
    if list(rows.columns) != list(types):
        rows = rows.reindex(columns=list(types))
    changed = {name: types[name] for name, kind in rows.dtypes.items() if str(kind) != types[name]}
    return rows.astype(changed) if changed else rows


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path} is missing, damaged or not a result of cellspan. "
        "Run the study again to rebuild it."
    )
