"""Records, for a notebook or a script."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, Literal

from numpy.typing import ArrayLike

from cellspan.records import memory
from cellspan.records.record import Record
from cellspan.records.settings import Blanks, Kind, Measure, RecordSettings
from cellspan.records.stage import STAGE
from cellspan.run.arguments import in_unit_of
from cellspan.run.single import Keys, Paths, Tables, computed_by, prepare

__all__ = ["Record", "read_record", "record_from_arrays"]

Seconds = float | timedelta | str
Columns = str | int | Mapping[str, Any] | Sequence[str | int | Mapping[str, Any]]


def _read(keys: Keys) -> Record:
    settings, _ = prepare(STAGE, keys)
    assert isinstance(settings, RecordSettings)
    return replace(memory.read_record(settings), name=STAGE.name, settings=settings.given())


@computed_by(_read)
def read_record(
    path: Tables | None = None,
    *,
    kind: Kind,
    synthetic: Mapping[str, Any] | None = None,
    where: Mapping[str, str | Sequence[str]] = {},
    member: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: Literal[",", ";", "|", "tab", "space"] | None = None,
    skip_lines: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    layout: Paths | None = None,
    time_column: str | int | Sequence[str | int] | None = None,
    value_column: str | int | None = None,
    unit: str | None = None,
    scale: float | None = None,
    measure: Measure | None = None,
    blanks: Blanks | None = None,
    missing_codes: Sequence[float] | None = None,
    logged: Literal["regularly", "on-change"] | None = None,
    timezone: str | None = None,
    time_format: str | None = None,
    stamp_at: Literal["start", "end"] | None = None,
    typical_year: bool | None = None,
    step_s: Seconds | None = None,
    max_gap_s: Seconds | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    max_bad_share: float = 0.2,
    spikes: Literal["leave-out", "keep"] | None = None,
    nominal_hz: Literal[50, 60] | None = None,
    positive: Literal["discharge", "charge"] | None = None,
    charge_column: str | int | None = None,
    discharge_column: str | int | None = None,
    load: Columns | None = None,
    generation: Columns | None = None,
) -> Record:
    """Read and repair a record, or make a synthetic one. It takes 16 bytes a sample.

    Beyond `path` and `kind`, give only what the file leaves open.

    Parameters
    ----------
    path
        A file, a glob, a URL or a list of them; or a DataFrame or Series, which is read as a file.
    kind
        frequency, signal (-1 to 1), power, soc, site (load and generation), temperature or price.
    synthetic
        In place of a path: `area` (nordic, continental, home or market), `days` and `seed`.
    where
        Keep only the rows with these values, by column.
    member, sheet
        The name or glob of the files to read in an archive, and of the sheets in a workbook.
    encoding, separator, skip_lines, decimal
        Of a text file.
    layout
        A known layout's name, your own layout files, or `none`. Default: the known one that fits.
    time_column, value_column
        A name, or a number from 1. A list joins columns, such as a date and a time.
    unit
        Of the file's values: Hz or mHz; fraction or percent; W, kW, MW, Wh, kWh or MWh; C, K or F.
        For prices: per-MWh, per-kWh, cents-per-kWh, per-MW-hour or per-MW-block.
    scale
        What the file's numbers are multiplied by to be in `unit`, such as 0.1 for tenths.
    measure
        level (power), amount (energy in each step) or counter (a meter's reading).
    blanks, missing_codes
        What a blank is: missing, zero or hold (the last value). And the numbers that stand for one.
    logged
        With on-change, a value holds until the next row, however late.
    timezone
        Of stamps that have no offset, such as Europe/Berlin or UTC+1.
    time_format
        A pattern such as `%d/%m/%Y %H:%M`, or a name such as day-first or epoch-s.
    stamp_at
        Which end of its step a stamp marks. Default: start, unless the file says otherwise.
    typical_year
        Whether the rows make one year of 365 days, whatever years their stamps have.
    step_s
        The time between samples [s]. Default: the median step.
    max_gap_s
        A gap up to this holds the last value, and a longer one is skipped [s]. Default: 10 minutes
        or three steps, whichever is longer, and a day for SOC.
    start, end
        Leave out all before `start`, and all from `end` on. They are on the record's clock.
    max_bad_share
        The largest share of rows that may be missing or faulty [0 to 1].
    spikes
        What becomes of lone samples far from all others. Default: leave-out.
    nominal_hz
        For frequency given as a deviation [Hz]. Default: 50.
    positive
        What positive power means. Default: what the file's SOC column shows, else discharge.
    charge_column, discharge_column
        For power that is logged in two columns.
    load, generation
        A site's column, or a list of columns to add up. Each may have `column`, `scale` and `unit`,
        and a `path` or `where` of its own with the keys that say how to read it.
    """


def record_from_arrays(
    kind: Kind,
    values: ArrayLike,
    *,
    step_s: Seconds | None = None,
    times: ArrayLike | None = None,
    max_gap_s: Seconds | None = None,
    unit: str | None = None,
) -> Record:
    """A record of values that are already clean. Nothing is repaired.

    Parameters
    ----------
    kind
        frequency, signal, power, soc, site, temperature or price.
    values
        An array, a Series or a DataFrame, whose dates are its `times`. For a site, a pair or two
        columns: load and generation. A site's only Series is its load.
    step_s
        The time between samples [s]; or a Timedelta, or text such as "15min".
    times
        In place of `step_s`: rising datetimes, or seconds. Their zone, or UTC if they have none, is
        the clock for prices by the time of day.
    max_gap_s
        As for `read_record` [s].
    unit
        Of the values, as for `read_record`. Default: Hz, kW, °C, per MWh, or fractions.
    """
    record = memory.record_from_arrays(
        kind,
        values,
        step_s=in_unit_of("step_s", step_s),
        times=times,
        max_gap_s=in_unit_of("max_gap_s", max_gap_s),
        unit=unit,
    )
    return replace(record, name=STAGE.name, settings={"kind": kind})
