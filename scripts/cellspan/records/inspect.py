"""What `cellspan inspect` says of a file."""

import re
import textwrap
from pathlib import Path
from typing import Any

import yaml

from cellspan.errors import InputError
from cellspan.reading.names import says
from cellspan.reading.sources import look_for
from cellspan.reading.table import AbsentError, Table
from cellspan.records.build import open_series, stream
from cellspan.records.dates import on_clock, zone_in_words
from cellspan.records.implied import recogniser
from cellspan.records.inspect_tables import Description, describe_ageing, describe_demand
from cellspan.records.kinds import KINDS, kind_of, roles_in
from cellspan.records.quantities import WORDS
from cellspan.records.record import Record
from cellspan.records.settings import RecordSettings
from cellspan.study.messages import parse, suggest
from cellspan.study.source import Source
from cellspan.system import quoted
from cellspan.wording import duration

Keys = dict[str, Any]


def describe_file(path: str | list[str], keys: Keys) -> str:
    paths = [path] if isinstance(path, str) else path
    found = inspect_files(paths, keys)
    name = Path(paths[0]).name.partition(".")[0].strip("*?[]") or "data"
    entry = {found.section: {name: found.keys}}
    pasted = yaml.safe_dump(entry, sort_keys=False, allow_unicode=True, width=1000)
    return f"{how_it_is_read(paths, found)}\n\n{pasted.rstrip()}"


def inspect_files(paths: list[str], keys: Keys) -> Description:
    """An error says how to give its cure as a flag."""
    try:
        return _describe({"path": paths if len(paths) > 1 else paths[0]} | keys)
    except InputError as error:
        raise InputError(f"{error}{_as_flag(str(error))}") from None


def how_it_is_read(paths: list[str], found: Description) -> str:
    heading = f"{', '.join(paths)} is read as {found.what}."  # unwrapped, to keep a path whole
    wrapped = (
        textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False)
        for line in found.lines
    )
    return "\n".join([heading, *wrapped])


def _as_flag(message: str) -> str:
    if "`" not in message:
        return ""
    advised = re.search(r"`(\w+):(?: ([^`]+))?`", message)
    key, value = advised.groups("VALUE") if advised else ("unit", "kW")
    text = value if value[0] in "[{" else value.strip("'\"")
    return (
        f"\nHere, give a key as a flag: `{key}: {value}` is "
        f"--{key.replace('_', '-')} {quoted(text)}."
    )


def _describe(keys: Keys) -> Description:
    stated = keys.pop("kind", None)
    kind = stated or _kind_by_keys(keys) or _kind_by_header(keys)
    if kind not in KINDS:
        raise InputError(f"kind: {kind!r} cannot be read. {suggest(kind, KINDS)}")
    if kind == "ageing":
        return describe_ageing(keys)
    if kind == "demand":
        return describe_demand(keys)
    keys = {"kind": kind} | keys
    if kind == "site":
        return _describe_site(keys)
    if stated:
        return _describe_record(*_read(keys))
    record, keys_read = _read(keys)
    return _instead_of_power(record, keys, keys_read) or _describe_record(record, keys_read)


def _kind_by_keys(keys: Keys) -> str | None:
    keys_of_kind = {
        "site": {"load", "generation"},
        "power": {"positive", "charge_column"},
        "frequency": {"nominal_hz"},
        "ageing": {"model", "chemistry", "columns", "conditions"},
        "demand": {"aggregate", "period_months"},
    }
    return next((kind for kind, own in keys_of_kind.items() if own & keys.keys()), None)


def _kind_by_header(keys: Keys) -> str:
    def look(table: Table) -> str:
        return kind_of(table, keys.get("time_column"), keys.get("value_column"), keys.get("unit"))

    wanted = {key: keys[key] for key in keys.keys() & {*Source.model_fields, "layout"}}
    settings = parse(RecordSettings, wanted | {"kind": "power"})
    recognise = recogniser(settings)
    kind = str(look_for(settings, look, recognise=recognise))
    if kind != "power" or len(settings.paths) == 1:
        return kind
    ends = [settings.model_copy(update={"path": settings.paths[end]}) for end in (0, -1)]
    first, last = (look_for(end, roles_in, recognise=recognise) for end in ends)
    return "site" if first and last and first != last else kind


def _read(keys: Keys) -> tuple[Record, Keys]:
    """The record, and the keys that say outright how it was read."""
    with open_series(parse(RecordSettings, keys)) as series:
        record = stream(series, lambda _: None)
    stated = {key: keys[key] for key in keys.keys() & {"load", "generation", "value_column"}}
    return record, keys | series.inferred | stated


def _describe_site(keys: Keys) -> Description:
    try:
        return _describe_record(*_read(keys))
    except AbsentError as error:
        if "generation" in keys or "Add `generation:`" not in str(error):
            raise
    found = _describe_record(*_read(keys | {"generation": []}))
    found.lines.append(
        "No column says that it is generation. If one is, name it with --generation."
    )
    return found


def _instead_of_power(record: Record, keys: Keys, keys_read: Keys) -> Description | None:
    """A battery's power has both signs. That of a meter has one."""
    column = str(keys_read.get("value_column", ""))
    is_of_battery = any(says(column, WORDS[word]) for word in ("battery", "charge", "discharge"))
    is_one_way = (
        record.kind == "power" and record.min >= 0 and keys_read.get("positive") != "charge"
    )
    if not is_one_way or not column or is_of_battery or "positive" in keys:
        return None
    is_at_rest_by_night = "blanks_known" in {finding.kind for finding in record.findings}
    if says(column, WORDS["generation"]) or is_at_rest_by_night:
        found = _describe_record(record, keys_read)
        found.lines.append(
            "It seems to be generation: give it to a site as `generation: {path: …}`."
        )
        return found
    own = {key: value for key, value in keys.items() if key != "value_column"}
    found = _describe_record(*_read(own | {"kind": "site", "load": column, "generation": []}))
    found.lines.append(
        "Its power has only one sign, so it is taken for a load. If it is a battery's, add "
        "--kind power."
    )
    return found


def _describe_record(record: Record, keys: Keys) -> Description:
    zone, span = record.timezone, "with no dates"
    if record.dated:
        start, end = on_clock(record.start, zone), on_clock(record.end, zone)
        span = f"from {start} to {end} ({zone_in_words(zone)})"
    missing = duration(record.missing_s) if record.missing_s else "nothing"
    lines = [
        *record.notes,
        f"{record.sample_count:,} samples, {record.step_s:g} s apart, {span}.",
        f"{record.days:.4g} days in service; {missing} missing.",
        f"{record.quantity}: mean {record.mean:.7g}, standard deviation {record.sd:.4g}, "
        f"from {record.min:.6g} to {record.max:.6g}.",
    ]
    if record.kind == "site":
        lines.append(
            f"Load {record.load_kwh:,.6g} kWh; generation {record.generation_kwh:,.6g} kWh."
        )
    return Description(f"a {record.kind} record", lines + record.caveats, "records", keys)
