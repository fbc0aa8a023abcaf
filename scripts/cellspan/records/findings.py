"""What reading and repairing a record, or a table of demand, can show."""

from cellspan.findings import LARGE, MODERATE, SLIGHT, SMALL, WHOLE, caveat, effect, note, warning
from cellspan.records.dates import zone_in_words
from cellspan.wording import counted, duration, name_of, number, percent

_REPAIRS = {
    "missing_values": "rows with no value were left out",
    "unreadable_rows": "rows that could not be read were left out",
    "out_of_range": "dropouts or impossible values were left out",
    "spikes": "samples in lone spikes were left out",
    "repeated_stamps": "repeated stamps were left out",
    "backward_steps": "steps back in time were sorted",
    "clipped": "values just beyond the range were brought to its edge",
    "blank_as_zero": "blank cells beside a valid one were taken as zero",
}
_CLOCK_REASONS = {
    "given": "as given",
    "header": "as its header says",
    "column": "as its column of time zones says",
    "settlement": "as Britain's settlement periods are (`timezone` names another clock)",
    "layout": "as its layout implies",
    "changes": "whose clock changes they show (`timezone` names another such zone)",
    "default": "since nothing says otherwise (`timezone` does)",
}
_SIGN_REASONS = {
    "given": "as given",
    "soc": "as the SOC shows",
    "header": "as its header says",
    "default": "unless `positive` is set",
}
_UNITS = {
    "fraction": "as a fraction",
    "percent": "in per cent",
    "C": "in °C",
    "K": "in kelvin",
    "F": "in °F",
    "per-MWh": "per MWh",
    "per-kWh": "per kWh",
    "cents-per-kWh": "in cents or pence per kWh",
    "per-MW": "per MW and hour",
    "per-MW-hour": "per MW and hour",
    "per-MW-block": "per MW for a whole block, which is spread over its hours",
}
_MEASURES = {"level": "", "amount": " a step", "counter": " as a meter’s reading"}


def unit_in_words(unit: str, deviation_from_hz: int | None = None) -> str:
    if deviation_from_hz:
        return f"as a deviation from {deviation_from_hz} Hz, in {unit}"
    return _UNITS.get(unit, f"in {unit}")


def _share(share: float) -> str:
    return percent(share) if share >= 1e-4 else "under 0.01 %"


def repairs_in_words(counts: dict[str, int]) -> str:
    return "; ".join(f"{_REPAIRS[name]} ({count:,})" for name, count in counts.items() if count)


@effect(LARGE)
@caveat
def synthetic_record(area: str) -> str:
    others = {
        "home": "a home with solar panels",
        "market": "a day-ahead market",
        "vehicle": "a delivery van",
    }
    like = others.get(area, f"{area.title()} grid frequency")
    return (
        f"The record is synthetic: it resembles {like}, and was not measured. For an answer of "
        "your own, give your file as its `path`."
    )


@note
def layout_recognised(title: str) -> str:
    return f"Layout: {title}."


@effect(SLIGHT)
@caveat
def layout_caveat(text: str) -> str:
    return text


@note
def footer_left_out() -> str:
    return "Lines below the table are left out."


@note
def time_read(columns: list[str], example: str, time_format: str | None) -> str:
    read_as = f", read as {time_format}" if time_format else ""
    return f"Time: column {' and '.join(map(repr, columns))}, such as {example!r}{read_as}."


@note
def rows_evenly_spaced(step_s: float) -> str:
    return f"There is no time column: rows are {step_s:g} s apart."


@note
def time_column_overruled(column: str) -> str:
    return f"Column {column!r} does not step as `step_s` says, so it is not taken as time."


@effect(LARGE)
@caveat
def column_unnamed(column: str, kind: str) -> str:
    return (
        f"{column!r} is taken as the {name_of(kind)}, though its name does not say so. There is "
        "no other column. If it is the right one, name it with `value_column`."
    )


@effect(WHOLE)
@caveat
def may_be_fahrenheit(column: str, typical: float) -> str:
    return (
        f"{column!r} is read as about {number(typical)} °C, but may be in °F. If so, add `unit: F`."
    )


@effect(WHOLE)
@caveat
def power_only_rises(column: str, unit: str) -> str:
    return (
        f"{column!r} is read as power, but only ever rises. If it is a meter’s reading, add "
        f"`unit: {unit}h` and `measure: counter`."
    )


@effect(WHOLE)
@caveat
def energy_stands_still(column: str, value: float) -> str:
    return (
        f"{column!r} is {value:.9g} throughout, and is read as the energy in each step. If it is, "
        "add `measure: amount`; if it is a meter that stood still, `measure: counter`."
    )


@effect(LARGE)
@caveat
def counter_runs_back(column: str) -> str:
    return (
        f"{column!r} runs back, and that is read as negative power. If the meter counts down, give "
        "it `scale: -1`, and leave out the times at which it is topped up."
    )


@effect(WHOLE)
@caveat
def comma_may_group(column: str, example: str) -> str:
    return (
        f"The comma in {column!r}, as in {example}, is taken as the decimal mark. If it is, add "
        "`decimal: comma`; if it marks thousands, `decimal: point`."
    )


@note
def periods_numbered(first: int) -> str:
    return f"Each day's periods are numbered, and number {first} starts at midnight."


@note
def blank_prices(count: int) -> str:
    return f"Rows with no price are left out ({count:,})."


@effect(SMALL)
@caveat
def prices_taken_as_utc() -> str:
    return (
        "The prices do not say their clock, and are taken as UTC. If they are in local time, give "
        "`timezone`."
    )


@note
def market_clock_is_utc() -> str:
    return "The market's days start at midnight UTC, unless `timezone` names its clock."


@effect(SMALL)
@caveat
def clock_overruled(taken: str, said: str) -> str:
    return (
        f"The stamps are read as {zone_in_words(taken)}, though the file speaks for "
        f"{zone_in_words(said)}. Check `timezone`."
    )


@effect(SLIGHT)
@caveat
def day_before_month() -> str:
    return (
        "The dates have the day before the month: only so do their days follow each other. "
        "If they are as written, set `time_format: month-first`."
    )


@note
def clock_taken(zone: str, reason: str) -> str:
    return f"Stamps with no offset are taken as {zone_in_words(zone)}, {_CLOCK_REASONS[reason]}."


@note
def clock_of_offsets(zone: str) -> str:
    return f"The stamps change their offset as {zone} does, so that is the record's clock."


@effect(SMALL)
@caveat
def offsets_fit_no_zone(zone: str) -> str:
    return (
        "The stamps change their offset as no zone does, so the record's clock is "
        f"{zone_in_words(zone)} throughout. For prices by the time of day, give `timezone`."
    )


@effect(SMALL)
@caveat
def offsets_change_in_memory(example: str, zone: str) -> str:
    return (
        "The times change their offset, but all are read on the first one's clock, "
        f"{zone_in_words(zone)}. One that differs is {example}. For prices by the time of day, "
        "convert them to a named zone, as in "
        '`pd.to_datetime(times, utc=True).tz_convert("Europe/Berlin")`.'
    )


@note
def newest_first() -> str:
    return "The rows run newest first."


@note
def stamps_at_end() -> str:
    return "Each stamp marks the end of its step, and is moved to its start."


@note
def typical_year(year: int) -> str:
    return f"The rows are a typical year of 365 days, which is dated {year}."


@note
def column_read(
    key: str, column: str, unit: str, deviation_from_hz: int | None, measure: str, scale: float
) -> str:
    times = "" if scale == 1 else f" × {scale:g}"
    return (
        f"{key.removesuffix('_column').capitalize()}: column {column!r}{times}, "
        f"{unit_in_words(unit, deviation_from_hz)}{_MEASURES[measure]}."
    )


@note
def sign_read(positive: str, reason: str) -> str:
    return f"Positive power is {positive}, {_SIGN_REASONS[reason]}."


@effect(MODERATE)
@caveat
def delivers_more_than_it_draws() -> str:
    return (
        "The sign of the power may be reversed: as it is read, the battery delivers more energy "
        "than it draws. Check `positive`."
    )


@note
def logged_on_change() -> str:
    return "Rows are written only on change, so each value holds until the next."


@effect(MODERATE)
@caveat
def held_for_long(count: int) -> str:
    return (
        f"A value other than zero holds for over a day, {counted(count, 'time')}. If the logger "
        "was off, give `max_gap_s` to skip such gaps."
    )


@note
def blanks_known(count: int, meanings: list[str]) -> str:
    words = {"zero": "zero", "hold": "the last value"}
    return f"Blanks are read as {' or '.join(words[one] for one in meanings)} ({count:,})."


@note
def blank_edges(count: int) -> str:
    return f"Blank rows before the first value or after the last are left out ({count:,})."


@note
def counter_reset(column: str, count: int) -> str:
    return (
        f"{column!r} is set back {counted(count, 'time')}. Where that hides a step's energy, it "
        "is the lesser of the steps beside it."
    )


@effect(lambda share: share)
@caveat
def counter_bridges_gaps(column: str, count: int, total_s: float, share: float) -> str:
    return (
        f"{column!r} has {counted(count, 'gap')}, {duration(total_s)} in all, or {_share(share)} "
        "of its time. The energy that it counted across each is spread evenly."
    )


@effect(SLIGHT)
@caveat
def outliers_left_out(column: str, count: int, value: float, time: str, ratio: float) -> str:
    return (
        f"{column!r} has {counted(count, 'outlier')}, left out as a fault. "
        f"{_largest(value, time, ratio)} If it is real, add `spikes: keep`."
    )


@effect(lambda share: share)
@caveat
def outliers_kept(
    column: str, count: int, value: float, time: str, ratio: float, share: float
) -> str:
    return (
        f"{column!r} has {counted(count, 'outlier')}, kept in and making {_share(share)} of the "
        f"total. {_largest(value, time, ratio)} If it is a fault, blank it in the file."
    )


def _largest(value: float, time: str, ratio: float) -> str:
    return f"The value {number(value)} {time} is {number(ratio, 2)} times the largest of the rest."


@effect(MODERATE)
@caveat
def soc_leaps(count: int, fastest_c: float) -> str:
    return (
        f"SOC leaps faster than {fastest_c}C in {count:,} of its steps, and that "
        "counts as use. Check the unit of time, and look for dropouts."
    )


@effect(lambda share: share)
@caveat
def frequency_stands_still(still_s: float, share: float) -> str:
    return (
        f"Frequency stands still for at least {duration(still_s)}, or {_share(share)} of the "
        "record. That counts as measured. If the meter was stuck, remove those rows."
    )


@effect(lambda share: share)
@caveat
def repaired(counts: dict[str, int], share: float) -> str:
    told = repairs_in_words(counts)
    return f"The record was repaired in {_share(share)} of its rows. {told.capitalize()}."


@effect(lambda share: share)
@caveat
def gaps_held(count: int, max_gap_s: float, total_s: float, share: float) -> str:
    return (
        f"The last value is held through gaps that take {_share(share)} of the record. It has "
        f"{counted(count, 'gap')} of up to {duration(max_gap_s)}, {duration(total_s)} in all."
    )


@effect(lambda share: SMALL * share)  # loggers sleep while a vehicle is parked
@caveat
def gaps_taken_as_rest(count: int, max_gap_s: float, total_s: float, share: float) -> str:
    return (
        f"The battery is taken to rest through gaps that take {_share(share)} of the record. It "
        f"has {counted(count, 'gap')} of up to {duration(max_gap_s)}, {duration(total_s)} in all, "
        "in which the last SOC is held."
    )


@effect(lambda share: share)
@caveat
def gaps_skipped(count: int, max_gap_s: float, total_s: float, share: float) -> str:
    return _skipped(count, max_gap_s, total_s, share)


@effect(lambda share: share)
@warning
def much_skipped(
    count: int, max_gap_s: float, total_s: float, share: float, longest_s: int, is_power: bool
) -> str:
    or_zero = "; if nothing flows in them, add `blanks: zero`" if is_power else ""
    return (
        f"{_skipped(count, max_gap_s, total_s, share)} If the last value holds through them, add "
        f"`max_gap_s: {longest_s}`{or_zero}."
    )


def _skipped(count: int, max_gap_s: float, total_s: float, share: float) -> str:
    return (
        f"Gaps take {_share(share)} of the record's span, and are skipped as neither rest nor "
        f"use. It has {counted(count, 'gap')} of over {duration(max_gap_s)}, {duration(total_s)} "
        "in all."
    )


@note
def series_joined(count: int, step_s: float) -> str:
    return f"Its {count} series are joined as means over steps of {duration(step_s)}."


@note
def typical_year_repeated() -> str:
    return "The typical year goes with the other series by its month, day and time."


@effect(lambda share: MODERATE * share)
@caveat
def series_cut_to_overlap(left_out_s: float, share: float) -> str:
    return (
        f"The record's series do not cover the same time, so {_share(share)} of it is left out. "
        f"That is the {duration(left_out_s)} that some of them lack."
    )


@effect(MODERATE)
@caveat
def clock_assumed_in_join(file: str) -> str:
    return (
        f"{file} does not say its clock, and is taken as UTC like the other series. If it is in "
        "local time, give `timezone`."
    )


@effect(LARGE)
@caveat
def import_is_not_load(load: str, generation: str) -> str:
    return (
        f"{load!r} is taken as the load, but seems to be only what the grid supplies. That leaves "
        f"out what {generation!r} meets. If so, list under `load` the import, the generation, and "
        "the export with `scale: -1`."
    )


@note
def demand_column(column: str, file: str, scale: float) -> str:
    return f"Demand is column {column!r} of {file}, × {scale:g}."


@note
def demand_undated() -> str:
    return "The demand has no dates, so each row is one period."


@note
def year_totals_left_out() -> str:
    return "Month 13 is a year's total, and is left out."


@note
def partial_period(months: int) -> str:
    return f"The last {months} months make no whole period."


@note
def demand_blanks(count: int) -> str:
    return f"{count:,} rows of the demand have no value, and are left out."


@note
def demand_periods(first_month: str, aggregate: str) -> str:
    of_rows = "highest" if aggregate == "max" else aggregate
    return (
        f"Period 0 starts in {first_month}, and each period's demand is the {of_rows} of its rows."
    )
