"""Results as Parquet: the first table is the body, and all else is JSON in the footer."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from cellspan.errors import InputError
from cellspan.store.atomic import replacing
from cellspan.store.result import Result
from cellspan.store.version import FORMAT_VERSION, check_version

if TYPE_CHECKING:
    import pandas as pd

VERSION_KEY = "cellspan_format_version"
RESULTS_KEY = "cellspan_results"
POINT_COLUMN = "point_id"


def footer(results: Mapping[str, Result], *, first_table_is_body: bool = False) -> dict[str, str]:
    """The key-value metadata that holds these results, by point."""
    points = {}
    for point_id, result in results.items():
        tables: dict[str, Any] = {}
        for name, table in result.tables.items():
            in_body = first_table_is_body and not tables
            tables[name] = list(table.columns) if in_body else table.to_dict("list")
        points[point_id] = {**vars(result), "tables": tables}
    return {
        VERSION_KEY: str(FORMAT_VERSION),
        RESULTS_KEY: json.dumps(points, default=lambda scalar: scalar.item()),
    }


def write_results(path: Path, results: Mapping[str, Result]) -> None:
    import pandas as pd

    bodies = [
        next(iter(result.tables.values())).assign(**{POINT_COLUMN: point_id})
        for point_id, result in results.items()
        if result.tables
    ]
    frame = pd.concat(bodies) if bodies else pd.DataFrame({POINT_COLUMN: []}, dtype=str)
    body = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    with (
        replacing(path) as partial,
        pq.ParquetWriter(partial, body.schema, write_page_checksum=True) as writer,
    ):
        writer.write_table(body)
        writer.add_key_value_metadata(footer(results, first_table_is_body=True))


def open_parquet(path: Path) -> pq.ParquetFile:
    """Open a stored result, refusing one that this release cannot be sure to understand."""
    try:
        file = pq.ParquetFile(path, page_checksum_verification=True)
        version = int((file.metadata.metadata or {})[VERSION_KEY.encode()])
    except (OSError, KeyError, ValueError) as error:
        raise InputError(
            f"{path} is missing, damaged or not a result of cellspan. "
            "Run the study again to rebuild it."
        ) from error
    check_version(path, version)
    return file


def read_results(path: Path) -> dict[str, Result]:
    """Every result in a stored file, by point. A record's samples stay on disk."""
    import pandas as pd

    with open_parquet(path) as file:
        points = json.loads(file.metadata.metadata[RESULTS_KEY.encode()])
        bodies = _bodies(file) if POINT_COLUMN in file.schema_arrow.names else {}
    results = {}
    for point_id, stored in points.items():
        tables = {
            name: pd.DataFrame(table)
            if isinstance(table, dict)
            else bodies.get(point_id, pd.DataFrame()).reindex(columns=table)
            for name, table in stored.pop("tables").items()
        }
        results[point_id] = Result(**stored, tables=tables)
    return results


def _bodies(file: pq.ParquetFile) -> dict[str, pd.DataFrame]:
    by_point = file.read().to_pandas().groupby(POINT_COLUMN, sort=False)
    return {point_id: rows.reset_index(drop=True) for point_id, rows in by_point}
