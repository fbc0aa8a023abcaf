"""From a study's `path` to its tables. Records, demand and ageing tests all come this way."""

import csv
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path

import pyarrow as pa

from cellspan.errors import InputError
from cellspan.reading.containers import Member, Unpacker
from cellspan.reading.delimited import delimited_table
from cellspan.reading.download import fetched
from cellspan.reading.json_table import json_table
from cellspan.reading.parquet_table import parquet_table
from cellspan.reading.selection import selected
from cellspan.reading.table import Table
from cellspan.reading.text import decoded
from cellspan.reading.wide import lengthened
from cellspan.study.source import Source, is_url

_SEPARATORS = {"tab": "\t", "space": " "}
_DECIMALS = {"point": ".", "comma": ","}
_DAMAGE = (
    *(EOFError, ValueError, RuntimeError, csv.Error, zlib.error, lzma.LZMAError, gzip.BadGzipFile),
    *(zipfile.BadZipFile, tarfile.TarError, pa.ArrowException),
)


def read_tables(source: Source, use: Callable[[Table], None], scratch: Path | None = None) -> None:
    """Hand over each table while its file is open. Any fault is told with the table's name."""
    for path in source.paths:
        name = path.partition("?")[0].rpartition("/")[2] or path
        file = fetched(path) if is_url(path) else Path(path)
        members = Unpacker(file, source.member, scratch).members(name)
        while True:
            with _blamed_on(name):
                member = next(members, None)
            if member is None:
                break
            with _blamed_on(member.name):
                for table in _tables_in(member, source):
                    table.decimal = _DECIMALS.get(source.decimal or "", table.decimal)
                    use(selected(lengthened(table), source.where))


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (*_DAMAGE, OSError) as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):  # the disk's own fault
            raise
        raise InputError(
            f"{name} is damaged, cut short or locked with a password ({str(error)[:200]}). "
            "Download or save it again."
        ) from error


def _tables_in(member: Member, source: Source) -> Iterator[Table]:
    if member.form == "workbook":
        from cellspan.reading.workbook import sheets

        yield from sheets(member.name, member.stream, source.sheet)
    elif member.form == "parquet":
        yield parquet_table(member.name, member.stream)
    else:
        encoding, content = decoded(member.stream, source.encoding)
        start = next(content)
        if re.match(rb'\s*(\{\s*["}]|\[\s*[-\d\[\]{])', start):
            yield json_table(member.name, chain([start], content))
            return
        separator = _SEPARATORS.get(source.separator or "", source.separator)
        table = delimited_table(member.name, chain([start], content), separator)
        is_guess = not source.encoding and not encoding.startswith("utf-8")
        yield replace(table, notes=[f"The text is read as {encoding}."] * is_guess)
