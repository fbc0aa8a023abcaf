"""A record's statistics and the tables for its pictures, gathered as it streams past."""

import math
from typing import Any

import numpy as np
import pandas as pd

from cellspan.findings import Finding
from cellspan.records import findings
from cellspan.records.record import VALUE_COLUMNS, Part, Record, Repairs
from cellspan.records.series import GAP_STEPS, Series, iso, isos
from cellspan.records.spans import Spans, SpansOf, spans_of
from cellspan.units import DAY_S, HOUR_S, SECOND_US, Floats, Ints, Times, each_of

ENVELOPE_ROWS = 1000
DISTRIBUTION_BINS = 100
DISTRIBUTION_SAMPLES = 200_000
LONGEST_GAPS = 200
MUCH_SKIPPED = 0.25


class RecordStatistics:
    """For a site, the statistics are of load less generation."""

    def __init__(self, series: Series, spans_of: SpansOf = spans_of) -> None:
        self.series, self.spans_of = series, spans_of
        self.gaps = _Gaps(series)
        self.envelope = _Envelope(series)
        self.first_us = self.last_us = self.count = 0
        self.is_even = True
        self.origin = self.squares = 0.0
        self.stride = series.count // DISTRIBUTION_SAMPLES | 1
        while math.gcd(self.stride, 210) > 1:  # so that it does not beat with the day
            self.stride += 2
        self.picked: list[Floats] = []
        self.site_kwh = np.zeros(2)
        self.last_values = np.zeros(2)

    def add(self, part: Part) -> None:
        time_us, columns = part
        values = columns[0] - columns[1] if self.series.kind == "site" else columns[0]
        if not self.count:
            self.first_us = self.last_us = int(time_us[0])
            self.origin = float(values[0])  # squares are taken from here, to keep their precision
        if self.series.kind == "site" or not isinstance(time_us, range):
            self._add_steps(each_of(time_us), columns)
        rows, bounds = self.envelope.rows_of(time_us)
        spans = self.spans_of(values, bounds[:-1], self.origin)
        self.envelope.add(rows, bounds[1:] - bounds[:-1], spans)
        self.squares += spans.squares
        self.picked.append(values[-self.count % self.stride :: self.stride].copy())
        self.count += len(values)
        self.last_us = int(time_us[-1])

    def _add_steps(self, time_us: Ints, columns: tuple[Floats, ...]) -> None:
        steps_us = np.empty_like(time_us)
        steps_us[0] = time_us[0] - self.last_us
        np.subtract(time_us[1:], time_us[:-1], out=steps_us[1:])
        if (steps_us[0 if self.count else 1 :] != self.series.step_us).any():
            self.is_even = False
            self.gaps.add(time_us, steps_us)
        if self.series.kind == "site":
            self._add_energy(np.array(columns), steps_us)

    def _add_energy(self, power_kw: Floats, steps_us: Ints) -> None:
        held_us = np.where(self.gaps.is_skipped(steps_us), self.series.step_us, steps_us)
        before_kw = np.column_stack([self.last_values, power_kw[:, :-1]])
        self.site_kwh += (before_kw * held_us).sum(axis=1) / SECOND_US / HOUR_S
        self.last_values = power_kw[:, -1]

    @property
    def extremes(self) -> tuple[float, float]:
        """One is NaN if any value is."""
        return float(self.envelope.lows.min()), float(self.envelope.highs.max())

    def record(self) -> Record:
        """Without its samples."""
        series, gaps = self.series, self.gaps
        mean = float(self.envelope.sums.sum()) / self.count
        low, high = self.extremes
        step_s = series.step_us / SECOND_US
        in_service_us = self.last_us - self.first_us + series.step_us - gaps.skipped_us
        is_site = series.kind == "site"
        load_kwh, generation_kwh = self.site_kwh + self.last_values * step_s / HOUR_S
        return Record(
            kind=series.kind,
            sample_count=self.count,
            step_s=step_s,
            start=iso(self.first_us),
            end=iso(self.last_us),
            days=in_service_us / SECOND_US / DAY_S,
            missing_s=(gaps.held_us + gaps.skipped_us + series.repairs.bridged_us) / SECOND_US,
            mean=mean,
            min=low,
            max=high,
            sd=math.sqrt(max(self.squares / self.count - (mean - self.origin) ** 2, 0)),
            synthetic=series.synthetic,
            held_gaps=gaps.held + series.repairs.bridged_gaps,
            skipped_gaps=gaps.skipped,
            repairs=Repairs(**series.repairs.reported()),
            load_kwh=float(load_kwh) if is_site else None,
            generation_kwh=float(generation_kwh) if is_site else None,
            envelope=self.envelope.table(),
            distribution=_distribution(np.concatenate(self.picked), low, high),
            gaps=gaps.table(),
            max_gap_s=series.max_gap_s,
            quantity="net_load_kw" if is_site else VALUE_COLUMNS[series.kind][0],
            timezone=series.timezone,
            dated=series.dated,
            nominal_hz=series.nominal_hz,
            is_even=self.is_even,
            findings=self._findings(),
        )

    def _findings(self) -> list[Finding]:
        series, gaps = self.series, self.gaps
        found = list(dict.fromkeys(series.findings))
        made = series.repairs.reported()
        made["missing_values"] -= series.repairs.edge_blanks
        if rows := sum(made.values()):
            still_there = made["backward_steps"] + made["clipped"] + made["blank_as_zero"]
            found.append(findings.repaired(made, min(rows / (self.count + rows - still_there), 1)))
        span_us = self.last_us - self.first_us + series.step_us
        if gaps.held:
            held_s, share = gaps.held_us / SECOND_US, gaps.held_us / span_us
            state = findings.gaps_taken_as_rest if series.kind == "soc" else findings.gaps_held
            found.append(state(gaps.held, gaps.max_gap_s, held_s, share))
        share = gaps.skipped_us / span_us
        skipped = gaps.skipped, gaps.max_gap_s, gaps.skipped_us / SECOND_US, share
        if share > MUCH_SKIPPED and series.kind not in ("frequency", "signal"):
            longest_s = math.ceil(gaps.longest[1].max() / SECOND_US)
            found.append(findings.much_skipped(*skipped, longest_s, series.kind == "power"))
        elif gaps.skipped:
            found.append(findings.gaps_skipped(*skipped))
        return found


class _Gaps:
    def __init__(self, series: Series) -> None:
        self.step_us, self.max_gap_s = series.step_us, series.max_gap_s
        self.is_held_by_design = series.is_held_by_design
        self.held = self.skipped = self.held_us = self.skipped_us = 0
        self.longest = np.empty((2, 0), np.int64)  # the time before each, and the step across it

    def is_skipped(self, steps_us: Ints) -> Any:
        return steps_us / SECOND_US > self.max_gap_s + self.step_us / SECOND_US

    def add(self, time_us: Ints, steps_us: Ints) -> None:
        usual_us = int(min(GAP_STEPS * self.step_us, self.step_us + self.max_gap_s * SECOND_US))
        if steps_us.max() < usual_us:
            return
        is_gap = self.is_skipped(steps_us)
        if not self.is_held_by_design:
            is_gap |= steps_us > GAP_STEPS * self.step_us
        after = np.flatnonzero(is_gap)
        across_us = steps_us[after]
        skipped = self.is_skipped(across_us)
        self.skipped += int(skipped.sum())
        self.held += int((~skipped).sum())
        self.skipped_us += int((across_us[skipped] - self.step_us).sum())
        self.held_us += int((across_us[~skipped] - self.step_us).sum())
        found = np.hstack([self.longest, [time_us[after] - across_us, across_us]])
        self.longest = found[:, np.argsort(-found[1], kind="stable")[:LONGEST_GAPS]]

    def table(self) -> pd.DataFrame:
        before_us, across_us = self.longest[:, np.argsort(self.longest[0])]
        columns = {
            "start": isos(before_us + self.step_us),
            "missing_s": (across_us - self.step_us) / SECOND_US,
            "skipped": self.is_skipped(across_us),
        }
        return pd.DataFrame(columns)


class _Envelope:
    def __init__(self, series: Series) -> None:
        steps = (series.last_us - series.first_us) // series.step_us + 1
        width_us = -(-steps // ENVELOPE_ROWS) * series.step_us
        self.edges_us = series.first_us + width_us * np.arange(ENVELOPE_ROWS + 1)
        self.counts, self.sums = np.zeros((2, ENVELOPE_ROWS))
        self.lows, self.highs = np.full(ENVELOPE_ROWS, np.inf), np.full(ENVELOPE_ROWS, -np.inf)

    def rows_of(self, time_us: Times) -> tuple[Ints, Ints]:
        """The rows that have some of these samples, and the positions that bound them."""
        if isinstance(time_us, range):
            bounds = (-((time_us.start - self.edges_us) // time_us.step)).clip(0, len(time_us))
        else:
            bounds = np.searchsorted(time_us, self.edges_us)
        rows = np.flatnonzero(np.diff(bounds))
        return rows, np.append(bounds[rows], len(time_us))

    def add(self, rows: Ints, counts: Ints, spans: Spans) -> None:
        self.counts[rows] += counts
        self.sums[rows] += spans.sums
        self.lows[rows] = np.minimum(self.lows[rows], spans.lows)
        self.highs[rows] = np.maximum(self.highs[rows], spans.highs)

    def table(self) -> pd.DataFrame:
        rows = np.flatnonzero(self.counts)
        columns = {
            "time": isos(self.edges_us[rows]),
            "min": self.lows[rows],
            "mean": self.sums[rows] / self.counts[rows],
            "max": self.highs[rows],
        }
        return pd.DataFrame(columns)


def _distribution(values: Floats, low: float, high: float) -> pd.DataFrame:
    """Bins of a round width, so that values with few decimals make no comb."""
    least = max(high - low, 1e-6 * abs(high), 1e-6)
    least /= DISTRIBUTION_BINS
    decade = 10 ** math.floor(math.log10(least))
    width = next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= least)
    bins = np.floor(values / width + 1e-6).astype(np.int64)
    counts = np.bincount(bins - bins.min())
    lows = (bins.min() + np.arange(len(counts))) * width
    return pd.DataFrame({"low": lows, "high": lows + width, "share": counts / len(values)})
