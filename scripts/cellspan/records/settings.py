"""The `records` section: measured or synthetic series."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from cellspan.reading.layouts import built_in_files, load_layout
from cellspan.reading.names import UNITS, unit_named
from cellspan.study import catalogue
from cellspan.study.base import Count, Entry, Fraction, NonNegative, Number, Positive, Settings
from cellspan.study.messages import suggest
from cellspan.study.source import Source, files_matching, is_url
from cellspan.study.stamps import TimeFormat, Zone

Kind = Literal["frequency", "signal", "power", "soc", "site", "temperature", "price"]
Measure = Literal["level", "amount", "counter"]
Blanks = Literal["missing", "zero", "hold"]

MAX_SPAN_YEARS = 40
ROLES = ("load", "generation")
NO_LAYOUT = "none"
_KINDS_WITH_KEY = {
    "nominal_hz": ("frequency",),
    "positive": ("power",),
    "charge_column": ("power",),
    "discharge_column": ("power",),
    "load": ("site",),
    "generation": ("site",),
    "measure": ("power", "site"),
}
_KEYS_WITH_SYNTHETIC = {"kind", "synthetic", "step_s", "nominal_hz", "load", "generation"}


def _iso_text(moment: Any) -> str:
    try:
        return datetime.fromisoformat(str(moment)).isoformat()
    except ValueError:
        raise ValueError(f"{moment!r} is no date. Write it as 2024-03-01 12:00.") from None


Unit = Annotated[str, BeforeValidator(lambda word: unit_named(str(word)) or word)]
Moment = Annotated[str, BeforeValidator(_iso_text)]


class Synthetic(Settings):
    """A seeded stand-in for measured data. Results that rest on it say so."""

    area: Literal["nordic", "continental", "home", "market", "vehicle"]
    """The grid whose frequency it resembles; for a site, a home with solar panels; for prices, a
    day-ahead market; for SOC, a delivery van."""
    days: Annotated[Positive, Field(ge=0.01, le=MAX_SPAN_YEARS * 365)] = 365
    """Its length."""
    seed: Count = 0
    """The same seed gives the same record."""


class SeriesKeys(Source):
    """The keys that a record shares with each part of a site."""

    time_column: str | list[str] | None = None
    """Its name or number, from 1. A list joins columns, such as a date and a time. `[]` for none,
    with `step_s`."""
    unit: Unit | None = None
    """Hz or mHz (also as a deviation); fraction or percent; W, kW, MW, Wh, kWh or MWh; C, K or F.
    For prices: per-MWh, per-kWh, cents-per-kWh, per-MW-hour or per-MW-block, or as in EUR/MWh."""
    measure: Measure | None = None
    """level (power), amount (energy in each step) or counter (a meter's reading, which may be
    reset). Default: as the unit, the header and the values show."""
    blanks: Blanks | None = None
    """What a blank is: missing, zero (as for solar panels at night) or hold (the last value, as
    for a car that sleeps). Default: missing, and zero for a site's generation."""
    missing_codes: list[Number] | None = None
    """Numbers that stand for a blank, such as `[-99]`."""
    logged: Literal["regularly", "on-change"] | None = None
    """With on-change, a value holds until the next row, however late. Default: regularly."""
    timezone: Zone | None = None
    """Of stamps that have no offset, such as Europe/Berlin or UTC+1. Default: UTC, unless the
    layout or the clock changes say otherwise."""
    time_format: TimeFormat | None = None
    """A pattern such as `%d/%m/%Y %H:%M`, or day-first, month-first, epoch-s, epoch-ms, epoch-us,
    epoch-ns, spreadsheet (days since 1900), elapsed-ms, elapsed-s, elapsed-min, elapsed-h or
    elapsed-d."""
    stamp_at: Literal["start", "end"] | None = None
    """Which end of its step a stamp marks. Default: start, unless the layout says otherwise or, for
    power and prices, the header or hours from 1 to 24 do."""
    typical_year: bool | None = None
    """Whether the rows make one year of 365 days, whatever years their stamps have. Default: where
    each month comes from a year of its own."""
    step_s: Annotated[Positive, Field(ge=0.001, le=31 * 86_400)] | None = None
    """The time between samples. Default: the median step of the time column."""


class Channel(SeriesKeys):
    """One part of a site's load or generation. Give only the keys that differ from the record's."""

    column: str | None = None
    """Its name or number, or the name of a series in the rows. Default: inferred."""
    scale: Number = 1
    """A factor, such as 4 for four times the solar panels, or -1 to turn the sign."""


class RecordSettings(Entry, SeriesKeys):
    """A series over time. Beyond `kind` and `path`, give only what the file leaves open."""

    kind: Kind
    """frequency, signal (-1 to 1), power, soc, site (load and generation), temperature or price."""
    synthetic: Synthetic | None = None
    """In place of a path."""
    layout: str | list[str] | None = None
    """A known layout's name, your own layout files, or `none`. Default: the known layout that
    fits, if any."""
    value_column: str | None = None
    """Its name or number, from 1."""
    scale: Number | None = None
    """What the file's numbers are multiplied by to be in `unit`, such as 0.1 for tenths."""
    max_gap_s: NonNegative | None = None
    """A gap up to this holds the last value, and a longer one is skipped. Default: 10 minutes or
    three steps, whichever is longer, and a day for SOC."""
    start: Moment | None = None
    """Leave out all before this, as in 2024-03-01. It is on the record's clock."""
    end: Moment | None = None
    """Leave out all from this time on."""
    max_bad_share: Fraction = 0.2
    """The run stops where a larger share of the rows is missing or faulty."""
    spikes: Literal["leave-out", "keep"] | None = None
    """What becomes of lone samples far from all others. Default: leave-out."""
    nominal_hz: Literal[50, 60] | None = None
    """For frequency given as a deviation. Default: 50."""
    positive: Literal["discharge", "charge"] | None = None
    """What positive power means. Default: what the file's SOC column shows, else discharge."""
    charge_column: str | None = None
    """For power that is logged in two columns."""
    discharge_column: str | None = None
    """The other of the two."""
    load: str | Channel | list[str | Channel] | None = None
    """A site's load: a column, or a list of columns to add up."""
    generation: str | Channel | list[str | Channel] | None = None
    """A site's generation, likewise. `[]` for none."""

    def channels(self, role: str) -> list[Channel]:
        """The columns of `load` or `generation`. One with no name is yet to be inferred."""
        given = getattr(self, role)
        listed = given if isinstance(given, list) else [given]
        return [one if isinstance(one, Channel) else Channel(column=one) for one in listed]

    @property
    def layout_names(self) -> list[str]:
        return [self.layout] if isinstance(self.layout, str) else self.layout or []

    def named_layouts(self) -> list[Path]:
        known = catalogue.names("layouts")
        return [
            catalogue.file_of("layouts", name) if name in known else Path(name)
            for name in self.layout_names
            if name != NO_LAYOUT
        ]

    def resources(self) -> list[Path]:
        return [] if self.synthetic else built_in_files() + self.named_layouts()

    @field_validator("layout")
    @classmethod
    def _find_layouts(cls, layout: Any, info: ValidationInfo) -> list[str] | None:
        if layout is None:
            return None
        names = [layout] if isinstance(layout, str) else layout
        return [found for name in names for found in _layouts_named(name, info)]

    @field_validator("scale")
    @classmethod
    def _keeps_the_values(cls, scale: float | None) -> float | None:
        if scale == 0:
            raise ValueError("is zero. Give a factor such as 0.1.")
        return scale

    @field_validator("load")
    @classmethod
    def _has_load(cls, load: Any) -> Any:
        if load == []:
            raise ValueError("is an empty list. Name at least one column.")
        return load

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        channels = self.channels("load") + self.channels("generation")
        has_files = self.path is not None or all(channel.path for channel in channels)
        if has_files == (self.synthetic is not None):
            raise ValueError("Give either path (a file, glob, list or URL) or synthetic, not both.")
        for key, kinds in _KINDS_WITH_KEY.items():
            if getattr(self, key) is not None and self.kind not in kinds:
                raise ValueError(
                    f"{key}: applies only to a {' or '.join(kinds)} record. Remove it."
                )
        if self.blanks == "zero" and self.kind in ("soc", "frequency", "temperature", "price"):
            raise ValueError(f"blanks: a blank {self.kind} is never zero. Give hold or missing.")
        for unit in (self.unit, *(channel.unit for channel in channels)):
            if unit is not None and unit not in UNITS[self.kind]:
                raise ValueError(
                    f"unit: {unit!r} is no unit of a {self.kind} record. "
                    f"Choose from: {', '.join(UNITS[self.kind])}."
                )
        if self.kind == "site" and self.value_column:
            raise ValueError("value_column: a site has two. Give load and generation in its place.")
        pair = (self.charge_column, self.discharge_column)
        if any(pair) and (not all(pair) or self.value_column or self.positive):
            raise ValueError(
                "Give charge_column and discharge_column together, and neither value_column nor "
                "positive with them."
            )
        if self.start and self.end and self.start >= self.end:
            raise ValueError("start: is not before end. Swap or correct them.")
        return self

    @model_validator(mode="after")
    def _fits_synthetic_data(self) -> Self:
        if self.synthetic is None:
            return self
        kinds_of_area = {"home": "site", "market": "price", "vehicle": "soc"}
        kind = kinds_of_area.get(self.synthetic.area, "frequency")
        if self.kind != kind:
            raise ValueError(
                f"synthetic.area: {self.synthetic.area} makes a {kind} record. Set kind: {kind}."
            )
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        if idle := sorted(given - _KEYS_WITH_SYNTHETIC):
            raise ValueError(f"{', '.join(idle)}: has no effect on synthetic data. Remove it.")
        channels = self.channels("load") + self.channels("generation")
        if any(one.model_dump(exclude_defaults=True, exclude={"scale"}) for one in channels):
            raise ValueError(
                "A synthetic home has no columns. Give load or generation a scale only."
            )
        if self.step_s and not 0.1 <= self.step_s <= min(3600, self.synthetic.days * 43_200):
            raise ValueError("step_s: give from 0.1 to 3600, and at most half the record's length.")
        return self


def _layouts_named(name: str, info: ValidationInfo) -> list[str]:
    known = [NO_LAYOUT, *catalogue.names("layouts")]
    if name in known:
        return [name]
    if is_url(name) or not name.lower().endswith((".yaml", ".yml")):
        raise ValueError(f"{name!r} is no layout, nor a local YAML file. {suggest(name, known)}")
    files = files_matching(name, info)
    for file in files:
        _check_layout(Path(file))
    return files


def _check_layout(file: Path) -> None:
    allowed = sorted(RecordSettings.model_fields.keys() - {"kind", "path", "synthetic", "layout"})
    try:
        layout = load_layout(file)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
    for kind in layout.kinds.keys() - UNITS.keys():
        raise ValueError(f"{file.name}: {kind!r} is no kind of record. {suggest(kind, UNITS)}")
    for keys in (layout.keys, *layout.kinds.values()):
        for key in keys.keys() - allowed:
            raise ValueError(f"{file.name}: {key} is no key of a layout. {suggest(key, allowed)}")
