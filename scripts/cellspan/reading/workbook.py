"""The sheets of a workbook, as tables."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time, timedelta
from fnmatch import fnmatch
from typing import IO, Any

from python_calamine import CalamineError, CalamineWorkbook

from cellspan.errors import InputError
from cellspan.reading.delimited import table_of_rows
from cellspan.reading.names import listed
from cellspan.reading.table import Table

MAX_SHEET_BYTES = 1_000_000_000


def sheets(name: str, file: IO[bytes], pattern: str | None) -> Iterator[Table]:
    _check_size(file)
    file.seek(0)
    try:
        book = CalamineWorkbook.from_filelike(file)
        wanted = (pattern or "*").casefold()
        tables = []
        for sheet in book.sheet_names:
            if sheet.casefold() == wanted or fnmatch(sheet.casefold(), wanted):
                rows = book.get_sheet_by_name(sheet).to_python()
                if any(not isinstance(cell, str) or cell[:1].isdigit() for r in rows for cell in r):
                    tables.append(_table(f"{name}, sheet {sheet}", rows))
    except CalamineError as error:
        raise ValueError(str(error)) from error
    # A cover sheet may hold a date or a total, and is still no table.
    tables = [table for table in tables if len(table.head) > 1] or tables
    if not tables or (pattern is None and len(tables) > 1):
        raise InputError(
            f"{len(tables) or 'None'} of its sheets hold a table. Name the one to read with "
            f"`sheet:`, or several with a glob such as '*'. It has: {listed(book.sheet_names)}."
        )
    yield from tables


def _table(name: str, rows: list[list[Any]]) -> Table:
    table = table_of_rows(name, (map(_text, row) for row in rows))
    if any(isinstance(cell, float) and cell % 1 for row in rows[:1000] for cell in row):
        table.decimal = "."
    return table


def _text(cell: object) -> object:
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    return cell.isoformat() if isinstance(cell, datetime | time) else cell


def _check_size(file: IO[bytes]) -> None:
    """A sheet is held as one rectangle, however few of its cells are used."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(file) as book:
        for info in book.infolist():
            if info.file_size > MAX_SHEET_BYTES:
                raise InputError(f"It is past the limit of {MAX_SHEET_BYTES:,} bytes. Use CSV.")
            sheet = book.read(info) if "worksheets/" in info.filename else b""
            if re.search(rb'<c r="[A-Z]{3}', sheet) and re.search(rb'<row r="\d{5}', sheet):
                raise InputError(
                    "It has cells past both column ZZ and row 9,999, which is the limit. "
                    "Delete the stray cells, or save it as CSV."
                )
