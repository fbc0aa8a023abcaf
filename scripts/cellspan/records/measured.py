"""A record from files: read once to disk, put in order, and streamed out clean."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from cellspan.errors import InputError
from cellspan.findings import Finding
from cellspan.reading.names import in_yaml, says
from cellspan.reading.sources import named_in_errors
from cellspan.records import findings, refusals
from cellspan.records.cleaning import HALF_A_NIGHT_US, Cleaning
from cellspan.records.disk_buffer import DiskBuffer
from cellspan.records.feed import Feed
from cellspan.records.feeds import read_feeds
from cellspan.records.join import Addend, joined, left_out_s
from cellspan.records.quantities import WORDS
from cellspan.records.record import Samples
from cellspan.records.series import Series
from cellspan.records.settings import RecordSettings
from cellspan.records.typical_year import repeated_over
from cellspan.records.values import Values
from cellspan.units import DAY_US, SECOND_US


@contextmanager
def measured_series(settings: RecordSettings, scratch: Path | None) -> Iterator[Series]:
    with tempfile.TemporaryFile(dir=scratch) as file:
        feeds = read_feeds(settings, DiskBuffer(file), scratch)
        cleaned = [one for feed in feeds for one in _cleaned(feed)]
        series = cleaned[0][1] if len(cleaned) == 1 else _joined(cleaned, settings)
        series.findings += _doubts_of_site(feeds)
        yield series


def _cleaned(feed: Feed) -> list[tuple[Cleaning, Series]]:
    with named_in_errors(feed.name):
        first = feed.windows[0]()
        values = Values(feed, first)
        counters = [[one] for one in values.readings if one.measure == "counter"]
        others = [one for one in values.readings if one.measure != "counter"]
        cleanings = [Cleaning(feed, readings) for readings in [others, *counters] if readings]
        for cleaning in cleanings:
            refusals.refuse_unsaid_log_on_change(cleaning, first)
            refusals.refuse_blanks_between_values(cleaning, first)
    return [(cleaning, _series(cleaning, values)) for cleaning in cleanings]


def _series(cleaning: Cleaning, values: Values) -> Series:
    feed = cleaning.feed

    def samples() -> Iterator[Samples]:
        kept = 0
        with named_in_errors(feed.name):
            for block in cleaning.samples():
                kept += len(block.time_us)
                yield block
            refusals.refuse_too_many_faults(cleaning, kept)
        series.findings.extend(cleaning.what_was_done())
        if cleaning.readings[0] is values.readings[0]:  # the feed's own count only once
            cleaning.repairs.add(feed.gathered.repairs)

    is_frequency = feed.settings.kind == "frequency"
    count = feed.rows
    if cleaning.is_on_change and feed.settings.kind != "soc":
        count = max(count, (feed.last_us - feed.first_us) // cleaning.step_us)
    series = Series(
        kind=feed.settings.kind,
        samples=samples(),
        count=count,
        first_us=feed.first_us,
        last_us=feed.last_us,
        step_us=cleaning.step_us,
        max_gap_s=cleaning.max_gap_s,
        timezone=feed.clock.zone,
        dated=feed.is_dated,
        nominal_hz=values.readings[0].scale.nominal_hz if is_frequency else None,
        repairs=cleaning.repairs,
        inferred=feed.inferred | _keys_of_values(values),
        findings=feed.gathered.findings + values.findings,
        is_held_by_design=cleaning.is_on_change and feed.settings.kind == "soc",
    )
    return series


def _keys_of_values(values: Values) -> dict[str, object]:
    """Those that would say outright how the columns were read, where one key can."""
    keys: dict[str, object] = {}
    roles = [one.column.key for one in values.readings]
    for one in values.readings:
        if roles.count(one.column.key) == 1 and not one.column.series:
            keys[one.column.key] = one.column.label
    units = {one.scale.unit for one in values.readings}
    measures = {one.measure for one in values.readings}
    if len(units) == 1:
        keys["unit"] = units.pop()
        if values.scale:
            keys["scale"] = values.scale
    if len(measures) == 1 and measures != {"level"}:
        keys["measure"] = measures.pop()
    if values.positive:
        keys["positive"] = values.positive
    return keys


def _joined(cleaned: list[tuple[Cleaning, Series]], settings: RecordSettings) -> Series:
    feeds = [cleaning.feed for cleaning, _ in cleaned]
    if len({feed.is_dated for feed in feeds}) > 1:
        undated = next(feed for feed in feeds if not feed.is_dated)
        raise InputError(
            f"{undated.name} has no dates, so it cannot be joined to series that have. Give it "
            "a `time_column`; if that has no year, give it `typical_year: true`."
        )
    addends = [_addend(cleaning, series) for cleaning, series in cleaned]
    real = [one for one, feed in zip(addends, feeds, strict=True) if not feed.is_typical_year]
    found = list(_doubts_of_clocks(feeds))
    if real and len(real) < len(addends):
        start_us, end_us = min(one.start_us for one in real), max(one.end_us for one in real)
        addends = [one if one in real else _every_year(one, start_us, end_us) for one in addends]
        found.append(findings.typical_year_repeated())
    whole = joined(addends, settings.max_gap_s)
    if lost_s := left_out_s(real or addends, whole):
        kept_s = (whole.last_us + whole.step_us - whole.first_us) / SECOND_US
        found.append(findings.series_cut_to_overlap(lost_s, lost_s / (lost_s + kept_s)))
    zones = [feed.clock.zone for feed in feeds if feed.clock.zone != "UTC"]
    whole.timezone = settings.timezone or next(iter(zones), "UTC")
    whole.findings += found
    if all(feed is feeds[0] for feed in feeds):
        whole.inferred = cleaned[0][1].inferred
    return whole


def _addend(cleaning: Cleaning, series: Series) -> Addend:
    start_us, end_us = cleaning.first_us, cleaning.last_us
    if cleaning.are_blanks_zero:
        from_us, to_us = cleaning.span_of_zeros_us()
        start_us = int(max(from_us, series.first_us))
        end_us = int(min(to_us, series.last_us))
    night_us = HALF_A_NIGHT_US if cleaning.are_blanks_zero else 0
    return Addend(
        name=f"{cleaning.readings[0].column.name!r} in {cleaning.feed.name}",
        series=series,
        start_us=start_us,
        end_us=end_us + series.step_us,
        zero_before_us=night_us if cleaning.is_dark_at_first else 0,
        zero_after_us=night_us if cleaning.is_dark_at_last else 0,
        held_after_us=DAY_US if cleaning.is_on_change else 0,
    )


def _every_year(addend: Addend, start_us: int, end_us: int) -> Addend:
    series = repeated_over(addend.series, start_us, end_us)
    # On its own grid, so that its steps are not split.
    start_us = series.first_us + addend.start_us % series.step_us
    return replace(addend, series=series, start_us=start_us, end_us=series.last_us)


def _doubts_of_clocks(feeds: list[Feed]) -> Iterator[Finding]:
    known = [feed for feed in feeds if feed.is_dated and feed.clock.reason != "default"]
    unknown = [feed for feed in feeds if feed.is_dated and feed.clock.reason == "default"]
    for feed in unknown if known else []:
        local = next((one for one in known if one.clock.zone != "UTC"), None)
        if local:
            raise InputError(
                f"{local.name} is on the clock of {local.clock.zone}, but {feed.name} does not say "
                f"its own. If that is the same, add `timezone: {in_yaml(local.clock.zone)}`; else "
                "give that series a `timezone`."
            )
        yield findings.clock_assumed_in_join(feed.name)


def _doubts_of_site(feeds: list[Feed]) -> list[Finding]:
    columns = [column for feed in feeds for column in feed.parts[0].columns]
    loads = [column.name for column in columns if column.key == "load"]
    sources = [column.name for column in columns if column.key == "generation"]
    if len(loads) != 1 or not says(loads[0], f"{WORDS['import']}|net|grid"):
        return []
    others = [name for name in sources if not says(name, WORDS["export"])]
    return [findings.import_is_not_load(loads[0], others[0])] if others else []
