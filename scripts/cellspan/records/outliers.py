"""The few samples of power that stand far above all the rest."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from cellspan.findings import Finding
from cellspan.records import findings
from cellspan.records.record import Samples
from cellspan.units import Floats, Ints

FAULT_RATIO, FAULT_SHARE_OF_ROWS = 100, 0.001
DOUBT_RATIO, DOUBT_SHARE_OF_ROWS, DOUBT_SHARE_OF_TOTAL = 10, 0.02, 0.01
ALWAYS_FEW, MOST_OUTLIERS, LEAST_OTHERS = 3, 200, 10
Read = Callable[[], Iterator[tuple[Ints, Floats]]]


class Outliers(NamedTuple):
    faulty_us: Ints
    """The times of those to leave out."""
    findings: list[Finding]


def find_outliers(
    name: str, read: Read, codes: tuple[float, ...], may_leave_out: bool, when: Callable[[int], str]
) -> Outliers:
    """`read` streams a column, in which `codes` stand for blanks. `when` words a time."""
    time_us, values, rows = _largest(read, codes)
    sizes = np.abs(values)
    faults = _above_the_rest(sizes, FAULT_RATIO, FAULT_SHARE_OF_ROWS * rows)
    faults = faults if may_leave_out else 0
    found = []
    if faults:
        ratio = sizes[0] / sizes[faults]
        found.append(findings.outliers_left_out(name, faults, values[0], when(time_us[0]), ratio))
    if doubts := _above_the_rest(sizes[faults:], DOUBT_RATIO, DOUBT_SHARE_OF_ROWS * rows):
        total = _total_up_to(read, sizes[faults], codes)
        share = sizes[faults : faults + doubts].sum() / total
        if share > DOUBT_SHARE_OF_TOTAL:
            ratio, time = sizes[faults] / sizes[faults + doubts], when(time_us[faults])
            found.append(findings.outliers_kept(name, doubts, values[faults], time, ratio, share))
    return Outliers(time_us[:faults], found)


def as_holes(rows: Samples, times_us: Ints) -> tuple[Samples, int]:
    """And how many rows that took."""
    is_outlier = np.isin(rows.time_us, times_us) & ~np.isnan(rows.values[0])
    values = tuple(np.where(is_outlier, np.nan, column) for column in rows.values)
    return Samples(rows.time_us, values), int(is_outlier.sum())


def _largest(read: Read, codes: tuple[float, ...]) -> tuple[Ints, Floats, int]:
    """The times and values that are furthest from zero, the furthest first, and the rows in all."""
    most = MOST_OUTLIERS + LEAST_OTHERS
    top_us, top, rows = np.empty(0, np.int64), np.empty(0), 0
    for time_us, values in read():
        rows += len(values)
        above = np.flatnonzero(np.abs(values) > (abs(top[-1]) if len(top) == most else 0))
        above = above[np.isfinite(values[above]) & ~np.isin(values[above], codes)]
        if len(above) > most:
            above = above[np.argpartition(-np.abs(values[above]), most)[:most]]
        top_us, top = np.append(top_us, time_us[above]), np.append(top, values[above])
        order = np.argsort(-np.abs(top), kind="stable")[:most]
        top_us, top = top_us[order], top[order]
    return top_us, top, rows


def _above_the_rest(sizes: Floats, ratio: float, few: float) -> int:
    """How many of these falling sizes are a few that stand so far above the next."""
    most = min(max(int(few), ALWAYS_FEW), len(sizes) - LEAST_OTHERS)
    if most < 1:
        return 0
    cliffs = np.flatnonzero(sizes[:most] / ratio >= sizes[1 : most + 1])
    return int(cliffs[-1]) + 1 if len(cliffs) else 0


def _total_up_to(read: Read, largest: float, codes: tuple[float, ...]) -> float:
    sizes = (np.abs(values[~np.isin(values, codes)]) for _, values in read())
    return sum(float(some[some <= largest].sum()) for some in sizes)
