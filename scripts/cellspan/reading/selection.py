"""Keeping some rows of a table, and refusing one in which several series are mixed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from cellspan.errors import InputError
from cellspan.reading.names import listed, words_of
from cellspan.reading.table import Batch, LazyBatch, Table, Wanted, text_of

_SERIES_WORDS = {
    *("entity", "sensor", "series", "msn", "variable", "metric", "tag", "channel", "vehicle"),
    *("vin", "device", "site", "station", "customer", "battery", "meter", "area", "region"),
    *("dataset", "field", "measurement", "parameter", "category", "asset", "unit", "name"),
}


def selected(table: Table, where: Mapping[str, Any]) -> Table:
    if not where:
        return table
    wanted_values = {
        table.find(name, "where"): {_plain(v) for v in (one if isinstance(one, list) else [one])}
        for name, one in where.items()
    }
    seen: dict[int, set[str]] = {column: set() for column in wanted_values}
    # A second header stays, as it may say that the columns have changed.
    kept = {c: v | ({_plain(table.header[c])} - {""}) for c, v in wanted_values.items()}

    def keep(lazy: LazyBatch, wanted: Wanted) -> Batch:
        batch = lazy()
        is_kept = np.ones(len(next(iter(batch.values()))), bool)
        for column, values in wanted_values.items():
            encoded = batch[column].dictionary_encode()
            texts = encoded.dictionary.to_pylist()
            seen[column].update(texts[:20], (text for text in texts if _plain(text) in values))
            matches = np.array([_plain(text) in kept[column] for text in texts], bool)
            is_kept &= matches[encoded.indices.to_numpy()]
        return {column: batch[column].filter(is_kept) for column in wanted.types}

    def batches(wanted: Wanted) -> Iterator[LazyBatch]:
        types = {**wanted.types, **dict.fromkeys(wanted_values, pa.string())}
        for lazy in table.batches(Wanted(types, wanted.decimal)):
            yield partial(keep, lazy, wanted)

    def check() -> None:
        for column, values in wanted_values.items():
            if absent := sorted(values - set(map(_plain, seen[column]))):
                raise InputError(
                    f"where: no row has {absent[0]!r} under {table.label(column)!r}. "
                    f"Choose from: {listed(sorted(seen[column]))}."
                )

    head = [row for row in table.head if all(_plain(row[c]) in v for c, v in wanted_values.items())]
    return replace(
        table, head=head or table.head, batches=batches, check_selection=check, selected_by=[*seen]
    )


def _plain(value: Any) -> str:
    text = str(value).strip().casefold()
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


class SeriesWatch:
    """Watches the columns whose names say that they tell one series from another."""

    def __init__(self, table: Table, used: list[int]) -> None:
        self._table = table
        self._seen: dict[int, set[str]] = {
            column: set()
            for column in range(len(table.header))
            if column not in (*used, *table.selected_by) and self._names_a_series(column)
        }
        self.types = dict.fromkeys(self._seen, pa.string())

    def _names_a_series(self, column: int) -> bool:
        words = words_of(self._table.header[column])
        is_label = self._table.types[column] == "text" or "id" in words or words == ["customer"]
        subject = set(words) - {"id", "code"}
        return is_label and bool(subject) and subject <= _SERIES_WORDS

    def check(self, batch: Batch, is_data: Any) -> None:
        for column, seen in self._seen.items():
            seen.update(batch[column].filter(is_data).unique()[:20].to_pylist())
            if len(names := sorted({name.strip() for name in seen} - {""})) > 1:
                label = self._table.label(column)
                raise InputError(
                    f"It holds several series under {label!r}: {listed(names)}. Choose one, as "
                    f"in `where: {{{label}: {names[0]}}}`, or list all that belong together."
                )


def refuse_another_header(
    table: Table, batch: Batch, column: int, times: list[int], is_text: Any
) -> None:
    """Joined files repeat their header, which does no harm unless the columns have changed."""
    if not is_text.any():
        return
    names = [words_of(name) for name in table.header]
    texts = (text_of(batch[at].filter(is_text)).to_pylist() for at in (column, *times))
    for cell, *stamps in dict.fromkeys(zip(*texts, strict=True)):
        words = words_of(cell)
        stamp_is_name = any(
            words_of(stamp) == names[at] != [] for at, stamp in zip(times, stamps, strict=True)
        )
        # The first header may have had a row of units added to it.
        if (stamp_is_name or words in names) and words != names[column][: len(words)]:
            raise InputError(
                f"A second header has {cell.strip()[:60]!r} where the first has "
                f"{table.label(column)!r}. Split the file there, and list both parts in `path`."
            )
