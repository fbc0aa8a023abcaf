"""A table in any file: its header, its first rows, and all its rows in batches."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import pyarrow as pa

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.reading.header import CellType, Rows, column_type
from cellspan.reading.layouts import Layout
from cellspan.reading.names import UNIT_LABEL, listed, says, unit_named, words_of
from cellspan.reading.numbers import NumberForm, decimal_mark, number_form

MAX_CELLS = 20_000_000
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|mean|average|gesamt|summe):?", re.IGNORECASE)

Batch = Mapping[int, pa.Array]
"""Cells by column. They are text, unless all in the batch have the type that was asked for."""
LINE = -1
"""A further column that text files have: each row's line."""


class AbsentError(InputError):
    """This table has no such column or rows, though another may."""


class Wanted(NamedTuple):
    types: Mapping[int, pa.DataType]
    decimal: str = "."


LazyBatch = Callable[[], Batch]


@dataclass
class Table:
    name: str
    header: list[str]
    head: Rows
    batches: Callable[[Wanted], Iterator[LazyBatch]]
    """Can be called once. Each batch is parsed when it is called, in any thread."""
    separator: str | None = None
    decimal: str | None = None
    """Where the study or the container says."""
    preamble: list[str] = field(default_factory=list)
    """What stands above the header, with commas between its cells."""
    aliases: Rows = field(default_factory=list)
    """Further names for each column, from a header of several rows."""
    layout: Layout | None = None
    zones: dict[int, str] = field(default_factory=dict)
    """Of the columns whose type names one."""
    has_lines: bool = False
    spread: int | None = None
    """The column that holds the values of what was a wide table."""
    selected_by: list[int] = field(default_factory=list)
    """The columns that `where` names."""
    check_selection: Callable[[], None] = lambda: None
    """Once all is read, raises if `where` names a value that no row has."""
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        if len(self.head) > 1 and _TOTAL.fullmatch(self.head[-1][0]):  # it is unlike the rest
            self.head = self.head[:-1]

    @cached_property
    def types(self) -> list[CellType]:
        return [column_type(self.cells(column)) for column in range(len(self.header))]

    def cells(self, column: int) -> list[str]:
        """Of the first rows."""
        return [row[column] for row in self.head]

    def label(self, column: int) -> str:
        """What a study calls the column."""
        name = self.header[column]
        return name if name and self.header.count(name) == 1 else str(column + 1)

    def labels(self, columns: list[int] | None = None) -> str:
        return listed([self.label(column) for column in columns or range(len(self.header))])

    def preview(self, columns: list[int] | None = None, most: int = 12) -> str:
        """Each column's label, with a few of its values."""
        columns = columns or list(range(len(self.header)))
        shown = []
        for column in columns[:most]:
            values = list(dict.fromkeys(filter(None, self.cells(column))))
            some = " | ".join(value[:30] for value in values[:: max(len(values) // 3, 1)][:3])
            shown.append(f"{self.label(column)[:60]!r} ({some or 'blank'})")
        more = f" and {len(columns) - most} more" if len(columns) > most else ""
        return ", ".join(shown) + more

    def unit_in_preamble(self, units: tuple[str, ...]) -> str | None:
        """From a line such as `Unit,kWh`, if all such lines agree."""
        lines = [re.split("[,:=]", line, maxsplit=1) for line in self.preamble]
        stated = [line[1] for line in lines if len(line) == 2 and says(line[0], UNIT_LABEL)]
        found = {unit_named(text.strip(", ")) for text in stated} & set(units)
        return found.pop() if len(found) == 1 else None

    def find(self, name: str, key: str) -> int:
        """The column with this name or number, which the study gives under `key`."""
        found = self.named(name)
        if len(found) == 1:
            return found[0]
        raise (InputError if found else AbsentError)(
            f"{key}: {'several columns are' if found else 'no column is'} named {name!r}. "
            f"Give a column's number, from 1, or one of: {self.labels()}."
        )

    def named(self, name: str) -> list[int]:
        """The columns that a study may mean by this name or number."""
        bare = [re.sub(r" ?[\[(][^\[(]*[\])]$", "", own) for own in self.header]  # with no unit
        starts = [re.split(r" ?[\[(]", own)[0] for own in self.header]
        rows = [self.header] if name.isdecimal() else [self.header, *self.aliases, bare, starts]
        matches = [
            [column for column, own in enumerate(row) if own and simple(own) == simple(name)]
            for row in rows
            for simple in (str, str.casefold, words_of)
        ]
        if name.isdecimal() and 1 <= int(name) <= len(self.header):
            matches.append([int(name) - 1])
        return min(filter(None, matches), key=lambda columns: len(columns) > 1, default=[])

    def head_batch(self) -> Batch:
        columns = range(len(self.header))
        return {column: pa.array(self.cells(column), pa.string()) for column in columns}

    def number_form(self, column: int, is_bounded: bool = False) -> NumberForm:
        cells = self.cells(column)
        mark = self.decimal or decimal_mark(cells) or self._mark_of_any_column
        return number_form(cells, mark, self.separator, is_bounded)

    @cached_property
    def _mark_of_any_column(self) -> str | None:
        numeric = [column for column, kind in enumerate(self.types) if kind == "number"]
        return decimal_mark(cell for column in numeric[:20] for cell in self.cells(column))


def text_of(cells: pa.Array) -> pa.Array:
    try:
        return cells.cast(pa.string()).fill_null("")
    except pa.ArrowInvalid:
        if not pa.types.is_timestamp(cells.type):
            raise
    from cellspan.reading.zoned_text import zoned_text

    return zoned_text(cells).fill_null("")


def all_rows(table: Table) -> Rows:
    """As text and without totals, for a table that is small."""
    wanted = Wanted(dict.fromkeys(range(len(table.header)), pa.string()))
    rows: Rows = []
    for batch in table.batches(wanted):
        columns = [text_of(cells).to_pylist() for cells in batch().values()]
        rows += ([cell.strip() for cell in row] for row in zip(*columns, strict=True))
        if len(rows) * len(table.header) > MAX_CELLS:
            raise InputError(f"It has over the limit of {MAX_CELLS:,} cells. Keep those needed.")
    table.check_selection()
    return [row for row in rows if any(row) and not _TOTAL.fullmatch(next(filter(None, row)))]
