"""Rows that wait on disk until all are read, and then come back in order. Memory stays flat."""

import os
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

import numpy as np

from cellspan.records.record import Samples
from cellspan.units import Ints

MARK_ROWS, WINDOW_MARKS = 1_024, 256
Window = Callable[[], Samples]


@dataclass
class Piece:
    """A run of rows in the file: their times, then each column of values."""

    offset: int
    count: int
    columns: int
    first_us: int = 0
    """The earliest time, which need not be the first row's."""
    last_us: int = 0
    rises: int = 0
    falls: int = 0


def _extent(time_us: Ints) -> tuple[int, int, int, int]:
    """The last four fields of a Piece."""
    rises, falls = (np.count_nonzero(op(time_us[1:], time_us[:-1])) for op in (np.greater, np.less))
    ends = (time_us.min(), time_us.max()) if falls else (time_us[0], time_us[-1])
    return int(ends[0]), int(ends[1]), int(rises), int(falls)


class DiskBuffer:
    def __init__(self, file: IO[bytes]) -> None:
        self._file: Any = file
        self._turn = threading.RLock()  # threads share the file's position

    def add(self, rows: Samples) -> Piece:
        with self._turn:
            piece = Piece(self._file.seek(0, os.SEEK_END), 0, 0)
            self.overwrite(piece, rows)
        return piece

    def overwrite(self, piece: Piece, rows: Samples) -> None:
        """With as many rows as it had, or fewer."""
        with self._turn:
            self._file.seek(piece.offset)
            for column in (rows.time_us, *rows.values):
                self._file.write(np.ascontiguousarray(column).data)
            self._file.flush()
        piece.count, piece.columns = len(rows.time_us), len(rows.values)
        if piece.count:
            piece.first_us, piece.last_us, piece.rises, piece.falls = _extent(rows.time_us)

    def times(self, piece: Piece) -> Ints:
        return self._read(piece, 0, 0, piece.count).view(np.int64)

    def rows(self, piece: Piece, start: int = 0, stop: int | None = None) -> Samples:
        stop = piece.count if stop is None else stop
        time_us, *values = (self._read(piece, i, start, stop) for i in range(piece.columns + 1))
        return Samples(time_us.view(np.int64), tuple(values))

    def _read(self, piece: Piece, column: int, start: int, stop: int) -> np.ndarray:
        found = np.empty(stop - start)
        with self._turn:
            self._file.seek(piece.offset + 8 * (column * piece.count + start))
            self._file.readinto(found.data)
        return found

    def windows(self, pieces: list[Piece]) -> list[Window]:
        """Stretches of time in order, from sorted pieces. Of equal stamps, the first read leads."""
        groups: list[list[Piece]] = []
        last_us = 0
        for piece in sorted(pieces, key=lambda piece: piece.first_us):
            if not groups or piece.first_us > last_us:
                groups.append([])
                last_us = piece.last_us
            groups[-1].append(piece)
            last_us = max(last_us, piece.last_us)
        return [window for group in groups for window in self._windows_of(group)]

    def _windows_of(self, overlapping: list[Piece]) -> Iterator[Window]:
        if len(overlapping) == 1:
            yield partial(self.rows, overlapping[0])
            return
        overlapping.sort(key=lambda piece: piece.offset)
        marks = [self.times(piece)[::MARK_ROWS].copy() for piece in overlapping]
        cuts = np.unique(np.sort(np.concatenate(marks))[::WINDOW_MARKS])
        bounds = [[*np.searchsorted(self.times(one), cuts), one.count] for one in overlapping]
        for cut in range(len(cuts)):
            spans = [(p, at[cut], at[cut + 1]) for p, at in zip(overlapping, bounds, strict=True)]
            yield partial(self._merged, [span for span in spans if span[1] < span[2]])

    def _merged(self, spans: list[tuple[Piece, int, int]]) -> Samples:
        rows = Samples.joined([self.rows(*span) for span in spans])
        return rows.take(np.argsort(rows.time_us, kind="stable"))
