"""Series at different steps, added up on the finest of them. Each keeps its energy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cellspan.errors import InputError
from cellspan.records import findings
from cellspan.records.record import BLOCK_SAMPLES, Samples
from cellspan.records.series import GAP_STEPS, Series, default_max_gap_s, iso
from cellspan.units import SECOND_US, Floats, Ints


@dataclass(eq=False)
class Addend:
    name: str
    series: Series
    start_us: int
    end_us: int
    """Of the step of its last value."""
    zero_before_us: int = 0
    """For how long before its start it may be taken as zero, as at night."""
    zero_after_us: int = 0
    held_after_us: int = 0
    """For how long after its end its last value may be held."""


def joined(addends: list[Addend], max_gap_s: float | None) -> Series:
    finest = min(addends, key=lambda one: one.series.step_us)
    step_us = finest.series.step_us
    start_us, end_us = _common_span_us(addends)
    start_us += (finest.start_us - start_us) % step_us
    steps = round((end_us - start_us) / step_us)
    if steps < 2:
        raise _nothing_in_common(addends)

    def samples() -> Iterator[Samples]:
        meters = [_Meter(one, start_us, end_us) for one in addends]
        done = kept = 0
        while done < steps:
            edges_us = start_us + step_us * np.arange(done, min(done + BLOCK_SAMPLES, steps) + 1)
            means = sum(meter.means(edges_us) for meter in meters)
            block = Samples(edges_us[:-1], tuple(np.asarray(means)))
            block = block.take(~np.isnan(block.values[0]))
            kept += len(block.time_us)
            yield block
            resumes_us = min(max(meter.resumes_us for meter in meters), end_us)
            done = max(done + BLOCK_SAMPLES, (resumes_us - start_us) // step_us)
        _finish(whole, meters)
        if kept < 2:
            raise _nothing_in_common(addends)

    first = addends[0].series
    whole = Series(
        kind=first.kind,
        samples=samples(),
        count=min(steps, max(one.series.count for one in addends) * len(addends)),
        first_us=start_us,
        last_us=start_us + (steps - 1) * step_us,
        step_us=step_us,
        max_gap_s=default_max_gap_s(first.kind, step_us) if max_gap_s is None else max_gap_s,
        timezone=first.timezone,
        dated=first.dated,
        findings=[findings.series_joined(len(addends), step_us / SECOND_US)],
    )
    return whole


def left_out_s(addends: list[Addend], whole: Series) -> float:
    """The time that some cover and the whole does not, if that is more than a step of any."""
    span_us = max(one.end_us for one in addends) - min(one.start_us for one in addends)
    lost_us = span_us - (whole.last_us + whole.step_us - whole.first_us)
    return lost_us / SECOND_US if lost_us > 2 * max(one.series.step_us for one in addends) else 0


def _common_span_us(addends: list[Addend]) -> tuple[int, int]:
    earliest_us = max(one.start_us - one.zero_before_us for one in addends)
    latest_us = min(one.end_us + max(one.zero_after_us, one.held_after_us) for one in addends)
    return (
        min(one.start_us for one in addends if one.start_us >= earliest_us),
        max(one.end_us for one in addends if one.end_us <= latest_us),
    )


def _nothing_in_common(addends: list[Addend]) -> InputError:
    spans = "; ".join(f"{one.name} {iso(one.start_us)} to {iso(one.end_us)}" for one in addends)
    return InputError(
        f"Its series have no time in common: {spans}. Give files of the same time, or let one "
        "stand for any year, as in `generation: {path: FILE, typical_year: true}`."
    )


def _finish(whole: Series, meters: list["_Meter"]) -> None:
    """Each series is streamed to its end, as only then are its faults known."""
    own, whole.findings = whole.findings, []
    for meter in meters:
        meter.drain()
        whole.repairs.add(meter.series.repairs)
        whole.findings += meter.series.findings
    whole.findings += own
    gappiest = max(meters, key=lambda meter: meter.held_us + meter.series.repairs.bridged_us)
    series = gappiest.series
    whole.repairs.bridged_gaps = gappiest.held_gaps + series.repairs.bridged_gaps
    whole.repairs.bridged_us = gappiest.held_us + series.repairs.bridged_us
    if gappiest.held_gaps:
        held_s = gappiest.held_us / SECOND_US
        share = gappiest.held_us / (whole.last_us + whole.step_us - whole.first_us)
        whole.findings.append(
            findings.gaps_held(gappiest.held_gaps, series.max_gap_s, held_s, share)
        )


class _Meter:
    """Integrates one series as it streams past."""

    def __init__(self, addend: Addend, start_us: int, end_us: int) -> None:
        self.series, self._addend = addend.series, addend
        self._span_us = start_us, end_us
        self.held_gaps = self.held_us = 0
        self._blocks = self._with_lengths()
        self._waiting = next(self._blocks, None)
        self.resumes_us = start_us
        """It covers nothing more until then."""

    def means(self, edges_us: Ints) -> Floats:
        """By column and step. NaN where the series covers under half of a step."""
        columns = 2 if self.series.kind == "site" else 1
        sums, covered_us = np.zeros((columns, len(edges_us) - 1)), np.zeros(len(edges_us) - 1)
        while self._waiting is not None:
            (time_us, values), lasts_us = self._waiting
            cuts_us = np.concatenate([edges_us, time_us, time_us + lasts_us])
            cuts_us = np.unique(cuts_us[(cuts_us >= edges_us[0]) & (cuts_us <= edges_us[-1])])
            sample = np.searchsorted(time_us, cuts_us[:-1], side="right") - 1
            step = np.searchsorted(edges_us, cuts_us[:-1], side="right") - 1
            is_covered = (sample >= 0) & (cuts_us[:-1] < (time_us + lasts_us)[sample])
            lengths_us = np.where(is_covered, np.diff(cuts_us), 0)
            covered_us += np.bincount(step, lengths_us, len(covered_us))
            for total, column in zip(sums, values, strict=True):
                total += np.bincount(step, lengths_us * column[sample], len(total))
            later = np.flatnonzero(time_us + lasts_us > edges_us[-1])
            if len(later):
                self.resumes_us = int(time_us[later[0]])
                break
            self._waiting = next(self._blocks, None)
        else:
            self.resumes_us = self._span_us[1]
        return sums / np.where(2 * covered_us >= np.diff(edges_us), covered_us, np.nan)

    def drain(self) -> None:
        for _ in self._blocks:
            pass

    def _with_lengths(self) -> Iterator[tuple[Samples, Ints]]:
        addend, (start_us, end_us) = self._addend, self._span_us
        waiting = None
        for samples in self.series.samples:
            if waiting is not None:
                yield waiting, self._lengths_us(waiting.time_us, samples.time_us[0])
            elif addend.zero_before_us and start_us < samples.time_us[0]:
                yield _constant(samples, 0.0, start_us, samples.time_us[0])
            waiting = samples
        if waiting is not None:
            own_end_us = waiting.time_us[-1] + self.series.step_us
            yield waiting, self._lengths_us(waiting.time_us, own_end_us)
            if own_end_us < end_us and (addend.zero_after_us or addend.held_after_us):
                yield _constant(waiting, 1.0 if addend.held_after_us else 0.0, own_end_us, end_us)

    def _lengths_us(self, time_us: Ints, next_us: int) -> Ints:
        step_us = self.series.step_us
        steps_us = np.diff(time_us, append=next_us)
        is_skipped = steps_us > self.series.max_gap_s * SECOND_US + step_us
        is_within = (time_us >= self._span_us[0]) & (time_us < self._span_us[1])
        is_held = (steps_us > GAP_STEPS * step_us) & ~is_skipped & is_within
        self.held_gaps += int(is_held.sum())
        self.held_us += int((steps_us[is_held] - step_us).sum())
        return np.where(is_skipped, step_us, steps_us)


def _constant(like: Samples, share: float, start_us: int, end_us: int) -> tuple[Samples, Ints]:
    """One long sample, with a share of the last values."""
    values = tuple(share * column[-1:] for column in like.values)
    return Samples(np.array([start_us]), values), np.array([end_us - start_us])
