"""From a stream of SOC to histograms of cycles and of time."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cellspan.battery.course import Run
from cellspan.battery.legs import Legs
from cellspan.cycles.common import CommonCycles
from cellspan.cycles.dwell import DwellHistogram
from cellspan.cycles.histogram import CycleHistogram
from cellspan.cycles.moves import TEMPERATURE_C
from cellspan.cycles.path import path_along
from cellspan.cycles.ranges import OpenRanges
from cellspan.cycles.stress import Stress
from cellspan.cycles.timing import Timer, path_of
from cellspan.rainflow.turns import turns_of
from cellspan.relay import Stepwise, alone
from cellspan.units import DEPTH_DECIMALS, HOUR_S, Floats, Ints

NO_TEMPERATURE = np.empty(0)
FASTEST_SEAM_C = 2
"""A seam faster than this, and than every move of the record, is a jump and has no rate."""


class Pieces(NamedTuple):
    """Steps cut so that temperature holds within each piece."""

    step: Ints
    duration_s: Floats
    temperature_c: Floats


class Temperatures(NamedTuple):
    """The temperature in a block."""

    mean_c: Floats
    """Over each step: that of its move."""
    pieces: Pieces | None = None
    """For the time at each temperature, where steps are longer than the weather's."""
    rise_c: Floats | None = None
    """The part of each step's that grows with the cells' own heat."""


class _Found(NamedTuple):
    cycles: Floats
    weight: float
    """1 for whole cycles, and 0.5 for halves."""


class _Loop:
    """The cycles of one loop of a repeating series."""

    def __init__(self, least_move: float) -> None:
        self._least_move = least_move
        self._open: OpenRanges | None = None
        self._timer = Timer(0.0, 0.0, 0.0, 0.0)
        self._was_cut = self._gap_follows = False
        self.seam_soc = 0.0

    def add(
        self, soc: Floats, duration_s: Floats, temperature_c: Floats, gap_follows: bool
    ) -> Stepwise[list[_Found]]:
        cut_off = None
        if self._open and self._gap_follows and soc[0] != self._timer.soc:
            cut_off, self._open, self._was_cut = self._open, None, True
        if self._open is None:
            first = float(soc[0])
            self._open, self._timer = OpenRanges(first), Timer(first, 0.0, 0.0, first)
        self._gap_follows = gap_follows
        whole = yield from self._follow(soc, duration_s, temperature_c)
        return [_Found(cut_off.as_half_cycles(), 0.5), whole] if cut_off else [whole]

    def add_run(self, run: Run, common: CommonCycles | None) -> list[_Found]:
        ranges = self._open = self._open or OpenRanges(run.start_soc)
        self._timer = Timer(run.end_soc, 0.0, 0.0, run.end_soc)
        if common is None:
            return [_Found(alone(ranges.follow(path_along(run.course), run.legs)), 1.0)]
        cycles, moves = common.parted(run, ranges.heights)
        own = ranges.follow_paired(common.path, run.legs, moves)
        return [_Found(cycles, 1.0), _Found(own, 1.0)]

    def close(self, end_soc: float | None) -> Iterator[_Found]:
        assert self._open, "a record has samples"
        if end_soc is not None:
            celsius = self._timer.temperature_c
            temperature_c = np.array([celsius]) if celsius else NO_TEMPERATURE
            yield alone(self._follow(np.array([end_soc]), np.zeros(1), temperature_c))
        if self._was_cut:  # its stretches do not join up, so it cannot be closed
            yield _Found(self._open.as_half_cycles(), 0.5)
            return
        last = self._timer
        self.seam_soc = self._open.first_soc - last.soc
        travel = abs(self.seam_soc)
        # The last step leads back to the start, as it would in the record laid end to end.
        rate_c = travel / last.duration_s * HOUR_S if last.duration_s else 0.0
        is_timed = travel > self._least_move and 0 < rate_c <= max(
            1.001 * last.fastest_c, FASTEST_SEAM_C
        )
        timed = travel if is_timed else 0.0
        seam = timed, timed * rate_c, travel * last.temperature_c
        yield _Found(self._open.as_a_loop(seam), 1.0)

    def _follow(self, soc: Floats, duration_s: Floats, temperature_c: Floats) -> Stepwise[_Found]:
        ranges = self._open
        assert ranges
        path, self._timer = path_of(soc, duration_s, temperature_c, self._least_move, self._timer)
        yield
        cycles = yield from ranges.follow(path, Legs(turns_of(path.level)))
        return _Found(cycles, 1.0)


class StressCounter:
    """Counts one loop of a repeating series. More loops may follow, each with its own weight."""

    def __init__(
        self, min_depth: float = 0.0, soc_resolution: float = 0.0, *, is_heated: bool = False
    ) -> None:
        self._is_heated = is_heated
        # One tick of a rounded SOC says nothing of the rate; two in a row do.
        self.least_move = max(min_depth, 1.5 * soc_resolution, 10.0**-DEPTH_DECIMALS / 1000)
        self._cycles, self._dwell = CycleHistogram(min_depth, is_heated=is_heated), DwellHistogram()
        self._has_temperature = False
        self.begin_loop(1.0)

    def begin_loop(self, weight: float) -> None:
        self._weight = weight
        # The second finds the same cycles, with each one's own rise in place of its temperature.
        self._loop, self._by_rise = _Loop(self.least_move), _Loop(self.least_move)

    @property
    def seam_soc(self) -> float:
        """Once the loop is closed: the change of SOC that it took to close it."""
        return self._loop.seam_soc

    def add(
        self, soc: Floats, duration_s: Floats, temperatures: Temperatures | None = None
    ) -> None:
        """`soc` is at each step's start. One duration may stand for all."""
        alone(self.adding(soc, duration_s, temperatures, gap_follows=False))

    def adding(
        self,
        soc: Floats,
        duration_s: Floats,
        temperatures: Temperatures | None,
        *,
        gap_follows: bool,
    ) -> Stepwise[None]:
        """As `add`, for a relay. With `gap_follows`, SOC is unknown until the next block."""
        self._has_temperature = temperatures is not None
        mean_c, pieces, rise_c = temperatures or Temperatures(NO_TEMPERATURE)
        step: Ints | slice = pieces.step if pieces else slice(None)
        piece_s, piece_c = (
            (pieces.duration_s, pieces.temperature_c) if pieces else (duration_s, mean_c)
        )
        self._dwell.add(soc[step], piece_s, piece_c, self._weight)
        if rise_c is not None:
            self._dwell.add_rise(soc[step], piece_s * rise_c[step], piece_c, self._weight)
        yield
        found: Iterable[_Found] = yield from self._loop.add(soc, duration_s, mean_c, gap_follows)
        if rise_c is not None:
            by_rise = yield from self._by_rise.add(soc, duration_s, rise_c, gap_follows)
            found = _with_rises(found, by_rise)
        yield
        self._bin(found)

    def add_run(self, run: Run, common: CommonCycles | None = None) -> None:
        """In place of `add`, where there is neither a temperature nor a least depth."""
        self._dwell.add_run(run, self._weight)
        self._bin(self._loop.add_run(run, common))

    def close_loop(self, end_soc: float | None = None) -> None:
        """`end_soc` is where the last step ends, if that is known."""
        found = self._loop.close(end_soc)
        self._bin(_with_rises(found, self._by_rise.close(end_soc)) if self._is_heated else found)

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The cycles and the time at each SOC. Temperature is NaN where none was given."""
        tables = self._cycles.table(), self._dwell.table()
        if not self._has_temperature:
            for table in tables:
                table["temperature_c"] = np.nan
        return tables

    def _bin(self, found: Iterable[_Found]) -> None:
        for cycles, weight in found:
            self._cycles.add(cycles, weight * self._weight)


def _with_rises(found: Iterable[_Found], by_rise: Iterable[_Found]) -> Iterator[_Found]:
    for (cycles, weight), (same, _) in zip(found, by_rise, strict=True):
        yield _Found(np.column_stack([cycles, same[:, TEMPERATURE_C]]), weight)


def stress_of(soc: Floats, duration_s: Floats, temperature_c: float) -> Stress:
    """The stress of a repeating series in memory, whose last step leads back to its first SOC."""
    counter = StressCounter()
    counter.add(soc, duration_s)
    counter.close_loop(soc[0])
    return Stress.from_tables(*counter.tables()).at_temperature(temperature_c)
