"""From a study's `path` to its tables. Records, demand and ageing tests all come this way."""

import csv
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import TypeVar

import pyarrow as pa

from cellspan.errors import InputError
from cellspan.reading import findings
from cellspan.reading.containers import Member, Unpacker
from cellspan.reading.delimited import delimited_table
from cellspan.reading.download import fetched, is_green_button
from cellspan.reading.header import padded
from cellspan.reading.json_table import MAX_BYTES, json_table
from cellspan.reading.layouts import OPENING_LINES, Layout, Opening
from cellspan.reading.nem12 import is_nem12, nem12_table
from cellspan.reading.parquet_table import parquet_table
from cellspan.reading.selection import selected
from cellspan.reading.table import Table
from cellspan.reading.text import decoded, whole_text
from cellspan.reading.wide import lengthened
from cellspan.study.messages import parse
from cellspan.study.source import Source, is_url

T = TypeVar("T")
Recognise = Callable[[Opening], Layout | None]
TEXT_KEYS = ("separator", "skip_lines", "decimal", "where")
"""The keys of a layout that bear on how its table is found."""

_SEPARATORS = {"tab": "\t", "space": " "}
_DECIMALS = {"point": ".", "comma": ","}
_DAMAGE = (
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    csv.Error,
    lzma.LZMAError,
    pa.ArrowException,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def read_tables(
    source: Source,
    use: Callable[[Table], None],
    scratch: Path | None = None,
    recognise: Recognise | None = None,
) -> None:
    """Hand over each table while its file is open. Any fault is told with the table's name."""
    with closing(_tables(source, scratch, recognise)) as tables:
        for table in tables:
            with _blamed_on(table.name):
                use(table)


def look_for(
    source: Source,
    look: Callable[[Table], T | None],
    scratch: Path | None = None,
    recognise: Recognise | None = None,
) -> T | None:
    """What is first found in a table. Those after it are not opened."""
    with closing(_tables(source, scratch, recognise)) as tables:
        for table in tables:
            with _blamed_on(table.name):
                if (found := look(table)) is not None:
                    return found
    return None


def _tables(
    source: Source, scratch: Path | None, recognise: Recognise | None
) -> Generator[Table, None, None]:
    for path in source.paths:
        if is_url(path):
            file, name = fetched(path), path.partition("?")[0].rpartition("/")[2] or path
        else:
            file, name = Path(path), Path(path).name
        members = Unpacker(file, source.member, scratch).members(name)
        while True:
            with _blamed_on(name):
                member = next(members, None)
            if member is None:
                break
            with _blamed_on(member.name):
                for table in _tables_in(member, source, recognise or (lambda _: None)):
                    keys = _with_layout(source, table.layout)
                    table.decimal = _DECIMALS.get(keys.decimal or "", table.decimal)
                    yield selected(lengthened(table), keys.where)


@contextmanager
def named_in_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        with named_in_errors(name):
            yield
    except InputError:
        raise
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno not in (None, 22):  # the disk's own fault
            raise
        raise InputError(
            f"{name} is damaged, cut short or locked with a password ({str(error)[:200]}). "
            "Download or save it again."
        ) from error


def _with_layout(source: Source, layout: Layout | None) -> Source:
    keys = layout.keys if layout else {}
    implied = parse(Source, {key: keys[key] for key in TEXT_KEYS if key in keys})
    unstated = [key for key in TEXT_KEYS if getattr(source, key) in (None, {})]
    update = {key: getattr(implied, key) for key in unstated}
    chosen_by = {name.casefold() for name in source.where}
    where = {name: one for name, one in implied.where.items() if name.casefold() not in chosen_by}
    return source.model_copy(update=update | {"where": where | source.where})


def _tables_in(member: Member, source: Source, recognise: Recognise) -> Iterator[Table]:
    if member.form == "workbook":
        from cellspan.reading.workbook import sheets

        for sheet in sheets(member.name, member.stream, source.sheet):
            yield _recognised(sheet, recognise)
    elif member.form == "parquet":
        yield _recognised(parquet_table(member.name, member.stream), recognise)
    else:
        yield _text_table(member, source, recognise)


def _text_table(member: Member, source: Source, recognise: Recognise) -> Table:
    name = member.name
    encoding, rest = decoded(member.stream, source.encoding)
    start = next(rest)
    content = chain([start], rest)
    if re.match(rb'\s*(\{\s*["}]|\[\s*[-\d\[\]{])', start):
        return _recognised(json_table(name, content, source.member), recognise)
    if is_green_button(start):
        from cellspan.reading.green_button import green_button_table

        return _recognised(
            green_button_table(name, whole_text(content, "XML", MAX_BYTES)), recognise
        )
    if is_nem12(start):
        return _recognised(nem12_table(name, whole_text(content, "NEM12", MAX_BYTES)), recognise)

    lines = [line.decode(errors="replace") for line in start.splitlines()[:OPENING_LINES]]
    layout = recognise(Opening(name, lines))
    keys = _with_layout(source, layout)
    separator = _SEPARATORS.get(keys.separator or "", keys.separator)
    table = delimited_table(name, content, separator, keys.skip_lines or 0)
    table.layout = layout
    if layout and not any(table.header):
        table.header = padded(layout.header, len(table.header))
    if not source.encoding and not encoding.startswith("utf-8"):
        table.findings.append(findings.encoding_inferred(encoding))
    return table


def _recognised(table: Table, recognise: Recognise) -> Table:
    rows = [table.header, *table.head[:OPENING_LINES]]
    table.layout = recognise(Opening(table.name, [*table.preamble[:40], *map(",".join, rows)]))
    return table
