"""From a feed's rows to valid samples: in our units, with our signs, added up."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cellspan.findings import Finding
from cellspan.records import findings, holds, repair
from cellspan.records.counters import counter_as_power
from cellspan.records.dates import on_clock, zone_in_words
from cellspan.records.feed import Feed
from cellspan.records.outliers import as_holes, find_outliers
from cellspan.records.prices import PER_BLOCK
from cellspan.records.record import VALUE_COLUMNS, Samples, valid_range
from cellspan.records.repair import Blocks, Mask
from cellspan.records.series import GAP_STEPS, RepairLog, default_max_gap_s, iso
from cellspan.records.values import Reading
from cellspan.units import DAY_US, HOUR_US, SECOND_US, Floats, Ints
from cellspan.wording import duration

HALF_A_NIGHT_US = 12 * HOUR_US
MOST_REPEATS = 50_000_000


class Cleaning:
    """Of the columns that share their rows. A counter has its own, so it is always alone."""

    def __init__(self, feed: Feed, readings: list[Reading]) -> None:
        self.feed, self.readings, self.settings = feed, readings, feed.settings
        self.repairs = RepairLog()
        self.findings: list[Finding] = []
        kind = self.settings.kind
        self.is_power = kind in ("power", "site")
        self.is_counter = readings[0].measure == "counter"
        self.is_on_change = self.settings.logged == "on-change"
        self.blanks = [self._meaning_of_blanks(one) for one in readings]
        low, high = valid_range(kind, readings[0].scale.nominal_hz)
        slack = repair.OVERSHOOT if kind in ("soc", "signal") else 0.0
        self.allowed = repair.Range(low, high, slack)
        self.step_us = feed.step_us
        if self.is_counter or self.is_on_change:
            self.step_us = max(feed.step_us, (feed.last_us - feed.first_us) // MOST_REPEATS)
        self.first_us, self.is_dark_at_first = self._edge(from_start=True)
        self.last_us, self.is_dark_at_last = self._edge(from_start=False)
        """The times of the first and the last value, and whether night may lie beyond."""

    @property
    def max_gap_s(self) -> float:
        if self.settings.max_gap_s is not None:
            return self.settings.max_gap_s
        usual_s = default_max_gap_s(self.settings.kind, self.step_us)
        if self.is_on_change and self.settings.kind == "soc":
            return max(usual_s, (self.feed.last_us - self.feed.first_us) / SECOND_US)
        return usual_s

    @property
    def are_blanks_zero(self) -> bool:
        return set(self.blanks) == {"zero"}

    def span_of_zeros_us(self) -> tuple[float, float]:
        """Unless the study says so, blanks at either end are no night where it is not yet dark."""
        stated = self.feed.plan.settings
        if stated.blanks or any(one.column.channel.blanks for one in self.readings):
            return -np.inf, np.inf
        has_dawn = self.is_dark_at_first and self.first_us - self.feed.first_us <= HALF_A_NIGHT_US
        has_dusk = self.is_dark_at_last and self.feed.last_us - self.last_us <= HALF_A_NIGHT_US
        return -np.inf if has_dawn else self.first_us, np.inf if has_dusk else self.last_us

    def samples(self) -> Blocks:
        if self.is_counter:
            blocks = self._counted_power()
        elif self.is_power:
            blocks = self._held(self._without_outliers(self._valid(self.repairs, True)))
        elif self.settings.kind == "price" and not self.is_on_change:
            blocks = self._at_shortest_step(self._valid(self.repairs, leaves_holes=True))
        else:
            blocks = self._bounded()
        if self.are_blanks_zero:
            blocks = self._with_absent_zeros(blocks)
        blocks = (block for block in blocks if len(block.time_us))
        return map(self._added_up, blocks) if self.is_power else blocks

    def rows(self, repairs: RepairLog) -> Blocks:
        """In our unit, with each blank that has a meaning filled."""
        blocks: Blocks = (self.scaled(window(), repairs) for window in self.feed.windows)
        if len(self.feed.parts) == 1:  # among several, one may fill what another lacks
            blocks = (repair.without_repeats(block, repairs) for block in blocks)
        if zeros := [place for place, meaning in enumerate(self.blanks) if meaning == "zero"]:
            span_us = self.span_of_zeros_us()
            blocks = (holds.blanks_as_zero(block, zeros, span_us, repairs) for block in blocks)
        for place, meaning in enumerate(self.blanks):
            if meaning == "hold":
                blocks = holds.blanks_held(blocks, place, repairs)
        return blocks

    def scaled(self, rows: Samples, repairs: RepairLog) -> Samples:
        columns = [one.in_our_unit(rows.values[one.place]) for one in self.readings]
        if len(columns) > 1:
            has_any = np.isfinite(columns).any(axis=0)
            for place, one in enumerate(self.readings):
                if one.is_often_idle and not one.blanks:
                    is_blank = np.isnan(columns[place]) & has_any
                    repairs.blank_as_zero += int(is_blank.sum())
                    columns[place] = np.where(is_blank, 0, columns[place])
        return Samples(rows.time_us, tuple(columns))

    def is_at_an_edge(self, time_us: Ints) -> Mask:
        return (time_us < self.first_us) | (time_us > self.last_us)

    def _meaning_of_blanks(self, reading: Reading) -> str:
        is_alone = len(self.readings) == 1 and not self.is_on_change
        return reading.blanks or ("zero" if reading.is_often_idle and is_alone else "missing")

    def _edge(self, from_start: bool) -> tuple[int, bool]:
        for window in self.feed.windows if from_start else reversed(self.feed.windows):
            time_us, columns = self.scaled(window(), RepairLog())
            has_values = ~np.isnan(columns[0])
            for column in columns[1:]:
                has_values &= ~np.isnan(column)
            if has_values.any():
                row = has_values.argmax() if from_start else -1 - has_values[::-1].argmax()
                is_dark = self.is_power and all(_is_low(one, int(row)) for one in columns)
                return int(time_us[row]), is_dark
        return (self.feed.first_us if from_start else self.feed.last_us), False

    def _valid(self, repairs: RepairLog, leaves_holes: bool) -> Blocks:
        for rows in self.rows(repairs):
            if rows.time_us[0] < self.first_us or rows.time_us[-1] > self.last_us:
                is_blank = np.isnan(rows.values).any(axis=0)
                repairs.edge_blanks += int((is_blank & self.is_at_an_edge(rows.time_us)).sum())
            rows = repair.valid(rows, self.allowed, repairs, leaves_holes)
            if len(rows.time_us):
                yield repair.without_repeats(rows, repairs, leaves_holes)

    def _bounded(self) -> Blocks:
        kind = self.settings.kind
        is_repeated = self.is_on_change and kind != "soc"  # SOC moves all through a long step
        blocks = self._valid(self.repairs, leaves_holes=is_repeated)
        if is_repeated:
            blocks = self._held(blocks)
        if self.settings.spikes != "keep":
            for spike in repair.SPIKES.get(kind, []):
                blocks = repair.without_spikes(blocks, spike, self.repairs)
        if kind == "soc":
            return (repair.count_leaps(block, self.repairs) for block in blocks)
        if kind == "frequency":
            return (repair.count_still(block, self.step_us, self.repairs) for block in blocks)
        return blocks

    def _at_shortest_step(self, blocks: Blocks) -> Blocks:
        """A price for a whole block becomes one for each hour, as an amount becomes power."""
        amounts = [0] if self.readings[0].scale.unit == PER_BLOCK else []
        lasting = holds.amounts_as_power(blocks, amounts, self.step_us)
        return map(repair.without_holes, holds.repeated(lasting, self.step_us))

    def _held(self, blocks: Blocks) -> Blocks:
        """Takes rows with holes, and leaves none."""
        amounts = [place for place, one in enumerate(self.readings) if one.measure == "amount"]
        if amounts and not self.is_on_change:
            lasting = holds.amounts_as_power(blocks, amounts, self.step_us)
            blocks = holds.repeated(lasting, self.step_us)
        elif self.is_on_change:
            blocks = (_per_hour(block, amounts, self.step_us) for block in blocks)
            blocks = self._until_next(blocks, are_gaps=False)
        return blocks if self.are_blanks_zero else map(repair.without_holes, blocks)

    def _until_next(self, blocks: Blocks, are_gaps: bool) -> Blocks:
        stated_s = self.settings.max_gap_s
        longest_us = np.inf if stated_s is None else stated_s * SECOND_US
        lasting = holds.until_next(blocks, self.step_us, longest_us, are_gaps, self.repairs)
        return holds.repeated(lasting, self.step_us)

    def _with_absent_zeros(self, blocks: Blocks) -> Blocks:
        shortest_us = default_max_gap_s(self.settings.kind, self.step_us) * SECOND_US
        if all(one.measure == "amount" for one in self.readings):
            shortest_us = (GAP_STEPS - 1) * self.step_us
        stated_s = self.settings.max_gap_s
        longest_us = max(DAY_US, 3 * self.step_us) if stated_s is None else stated_s * SECOND_US
        blocks = holds.absent_as_zero(blocks, self.step_us, shortest_us, longest_us, self.repairs)
        return map(repair.without_holes, blocks)

    def _counted_power(self) -> Blocks:
        def power(repairs: RepairLog) -> Blocks:
            readings = self._valid(repairs, leaves_holes=False)
            return counter_as_power(readings, self.readings[0].is_net_counter, repairs)

        def read() -> Iterator[tuple[Ints, Floats]]:
            return ((block.time_us, block.values[0]) for block in power(RepairLog()))

        name = f"{self.readings[0].column.name}, as kW"
        outliers = find_outliers(name, read, (), self.settings.spikes != "keep", self._when)
        self.findings += outliers.findings
        blocks = self._as_holes(power(self.repairs), outliers.faulty_us)
        return map(repair.without_holes, self._until_next(blocks, not self.is_on_change))

    def _without_outliers(self, blocks: Blocks) -> Blocks:
        for one in self.readings:
            read = partial(self._as_written, one.place)
            may_leave_out = self.settings.spikes != "keep"
            name, codes = one.column.name, one.scale.missing_codes
            outliers = find_outliers(name, read, codes, may_leave_out, self._when)
            self.findings += outliers.findings
            blocks = self._as_holes(blocks, outliers.faulty_us)
        return blocks

    def _when(self, time_us: int) -> str:
        if not self.feed.is_dated:
            return f"after {duration((time_us - self.feed.first_us) / SECOND_US)}"
        zone = self.feed.clock.zone
        return f"at {on_clock(iso(time_us), zone)} ({zone_in_words(zone)})"

    def _as_written(self, place: int) -> Iterator[tuple[Ints, Floats]]:
        for window in self.feed.windows:
            rows = window()
            yield rows.time_us, rows.values[place]

    def _as_holes(self, blocks: Blocks, times_us: Ints) -> Blocks:
        for rows in blocks:
            if len(times_us):
                rows, count = as_holes(rows, times_us)
                self.repairs.spikes += count
            yield rows

    def _added_up(self, samples: Samples) -> Samples:
        sums = np.zeros((len(VALUE_COLUMNS[self.settings.kind]), len(samples.time_us)))
        for values, one in zip(samples.values, self.readings, strict=True):
            sums[1 if one.column.key == "generation" else 0] += one.factor * values
        return Samples(samples.time_us, tuple(sums))

    def what_was_done(self) -> Iterator[Finding]:
        """Once all is streamed."""
        repairs, name = self.repairs, self.readings[0].column.name
        span_s = (self.last_us - self.first_us + self.step_us) / SECOND_US
        yield from self.findings
        if self.is_on_change:
            yield findings.logged_on_change()
        if repairs.long_holds and self.is_power and not self.is_counter:
            yield findings.held_for_long(repairs.long_holds)
        if repairs.known_blanks:
            yield findings.blanks_known(
                repairs.known_blanks, sorted(set(self.blanks) - {"missing"})
            )
        if repairs.edge_blanks:
            yield findings.blank_edges(repairs.edge_blanks)
        if repairs.resets:
            yield findings.counter_reset(name, repairs.resets)
        if repairs.bridged_gaps:
            total_s = repairs.bridged_us / SECOND_US
            yield findings.counter_bridges_gaps(
                name, repairs.bridged_gaps, total_s, total_s / span_s
            )
        if repairs.leaps:
            yield findings.soc_leaps(repairs.leaps, repair.FASTEST_C)
        if repairs.still:
            still_s = repairs.still * self.step_us / SECOND_US
            yield findings.frequency_stands_still(still_s, still_s / span_s)


def _is_low(values: Floats, row: int) -> bool:
    return bool(abs(values[row]) <= np.abs(values[np.isfinite(values)]).max(initial=0) / 2)


def _per_hour(rows: Samples, amounts: list[int], step_us: int) -> Samples:
    columns = list(rows.values)
    for place in amounts:
        columns[place] = columns[place] / (step_us / HOUR_US)
    return Samples(rows.time_us, tuple(columns))
