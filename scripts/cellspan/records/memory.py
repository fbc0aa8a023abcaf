"""Records held in memory, for notebooks and tests."""

import reprlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cellspan.errors import InputError
from cellspan.records import arrays
from cellspan.records.build import open_series, stream
from cellspan.records.record import (
    VALUE_COLUMNS,
    Part,
    Record,
    Samples,
    in_pieces,
    valid_range,
)
from cellspan.records.series import Series, check_span, default_max_gap_s
from cellspan.records.settings import RecordSettings
from cellspan.records.statistics import RecordStatistics
from cellspan.records.zones import clock_of
from cellspan.relay import Stepwise, relay
from cellspan.units import SECOND_US, Floats, Times

LATEST_EPOCH_S = 1e11
COPIED_SAMPLES = 1 << 20
"""In a block: several huge pages of memory, so that two threads seldom wait for the same one."""


def read_record(settings: RecordSettings) -> Record:
    """Read and repair a record, or make a synthetic one. It takes 16 bytes a sample."""
    with open_series(settings) as series:
        return _in_memory(series)


def record_from_arrays(
    kind: str,
    values: ArrayLike,
    *,
    step_s: float | None = None,
    times: Any = None,
    max_gap_s: float | None = None,
    unit: str | None = None,
) -> Record:
    """A record of values that are already clean, in Hz, kW, °C or as fractions.

    A site's values are a pair: load and generation. Give `step_s`, or rising `times` as
    datetimes or as seconds. Their zone, or UTC if they have none, is the clock for prices by the
    time of day. Nothing is repaired.
    """
    if not isinstance(kind, str) or kind not in VALUE_COLUMNS:
        raise InputError(
            f"kind: {reprlib.repr(kind)} is no kind of record. Give, before the values, one of: "
            f"{', '.join(VALUE_COLUMNS)}."
        )
    values, own_times = arrays.unpacked(kind, values)
    columns = _columns(kind, values)
    arrays.check_seconds("step_s", step_s)
    arrays.check_seconds("max_gap_s", max_gap_s)
    if step_s is not None and not 1e-3 <= step_s < 1e9:
        raise InputError(f"step_s is {step_s}. Give the seconds between samples, 0.001 or more.")
    if max_gap_s is not None and not max_gap_s >= 0:
        raise InputError(f"max_gap_s is {max_gap_s}. Give zero or more seconds.")
    if times is None and own_times is not None:
        times = own_times
        if step_s:
            arrays.check_step(times, step_s)
    elif isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    time_us, dated = _times(times, step_s, columns.shape[1])
    step_us = round(step_s * SECOND_US if step_s else float(np.median(np.diff(time_us))))
    if unit is not None:
        columns = arrays.in_our_unit(columns, arrays.unit_of(kind, unit), step_us / SECOND_US)
    nominal_hz = 60 if np.median(columns[0][:10_000]) > 55 else 50
    zone, found = clock_of(times) if dated else ("UTC", [])
    series = Series(
        kind,
        iter(()),
        len(time_us),
        int(time_us[0]),
        int(time_us[-1]),
        step_us,
        default_max_gap_s(kind, step_us) if max_gap_s is None else max_gap_s,
        timezone=zone,
        dated=dated,
        nominal_hz=nominal_hz if kind == "frequency" else None,
        findings=found,
    )
    return _of_columns(series, columns, time_us, valid_range(kind, nominal_hz))


def _of_columns(
    series: Series, columns: Floats, time_us: Times, valid: tuple[float, float]
) -> Record:
    """The record has a copy of its own, which is made while its statistics are gathered."""
    from cellspan.records.compiled_spans import compiled_spans_of

    statistics, own = RecordStatistics(series, compiled_spans_of), np.empty_like(columns)

    def copying(given: Part, kept: Part) -> Stepwise[None]:
        for source, target in zip(given[1], kept[1], strict=True):
            target[:] = source
        yield
        with np.errstate(all="ignore"):  # a value that spoils them is refused next
            statistics.add(kept)

    relay(map(copying, _blocks_of(columns, time_us), _blocks_of(own, time_us)), len(time_us) / 2)
    is_site = series.kind == "site"  # whose statistics are of neither column
    extremes = (own.min(), own.max()) if is_site else statistics.extremes
    if not _is_within(np.array(extremes), valid).all():
        raise _out_of_range(series.kind, own, valid)
    return replace(statistics.record(), source=partial(_blocks_of, own, time_us))


def _blocks_of(columns: Floats, time_us: Times) -> Iterator[Part]:
    return in_pieces((time_us, tuple(columns)), COPIED_SAMPLES)


def _in_memory(series: Series) -> Record:
    blocks: list[Samples] = []
    record = stream(series, blocks.append)
    return replace(record, source=partial(iter, blocks))  # which, unlike a lambda, pickles


def _columns(kind: str, values: ArrayLike) -> Floats:
    wanted = "a pair of series, load and generation" if kind == "site" else "one series"
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(float), np.nan)
        for part in values if isinstance(values, list | tuple) and len(values) < 3 else [values]:
            if isinstance(part, np.ndarray) and part.dtype.kind in "cmM":
                raise TypeError(f"they are {part.dtype}")
        columns = np.array(values, dtype=float, ndmin=2, order="C", copy=None)
    except (OverflowError, TypeError, ValueError) as error:
        raise InputError(f"The values are not numbers ({error}). Give {wanted}.") from None
    if columns.ndim > 2 or len(columns) != len(VALUE_COLUMNS[kind]) or columns.shape[1] < 2:
        raise InputError(
            f"The values have the shape {np.shape(values)}. Give {wanted}, of two samples or more."
        )
    return columns


def _is_within(values: Floats, valid: tuple[float, float]) -> NDArray[np.bool_]:
    low, high = valid
    return (values >= low - 1e-9) & (values <= high + 1e-9)


def _out_of_range(kind: str, columns: Floats, valid: tuple[float, float]) -> InputError:
    position, column = np.argwhere(~_is_within(columns, valid).T)[0]
    return InputError(
        f"{VALUE_COLUMNS[kind][column]} is {columns[column, position]:g} at position "
        f"{position}. Give values from {valid[0]:g} to {valid[1]:g}: say their `unit`, or let "
        "read_record repair what is missing or faulty."
    )


def _times(times: Any, step_s: float | None, count: int) -> tuple[Times, bool]:
    if times is None:
        if step_s is None:
            raise InputError("The values have no time. Give step_s, times, or a Series with dates.")
        step_us = round(step_s * SECOND_US)
        check_span(0, count * step_us, "The record")
        return range(0, count * step_us, step_us), False
    try:
        index = pd.Index(times)
        dated = not pd.api.types.is_numeric_dtype(index) and index.dtype.kind != "m"
        if dated:
            index = pd.to_datetime(index, utc=True, format="ISO8601")
        elif index.dtype.kind != "m":
            if (index > LATEST_EPOCH_S).any():
                raise ValueError("they are too large for seconds; pd.to_datetime takes their unit")
            index = pd.Index(np.rint(index.to_numpy(float) * SECOND_US).astype("m8[us]"))
        time_us = index.as_unit("us").asi8.copy()
    except (TypeError, ValueError) as error:
        cause = str(error).partition(" You might")[0][:200]
        raise InputError(
            f"The times cannot be read ({cause}). Give datetimes or seconds."
        ) from None
    if len(time_us) != count or index.hasnans or (np.diff(time_us) <= 0).any():
        raise InputError(
            f"Give {count} times, one for each value, each later than the last. "
            "read_record sorts them, and drops those that repeat."
        )
    check_span(time_us[0], time_us[-1], "The record")
    return time_us, dated
