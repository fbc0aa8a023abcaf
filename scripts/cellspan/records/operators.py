"""The clock that a file's layout or header speaks of."""

import re
from contextlib import suppress
from typing import NamedTuple

from cellspan.reading.names import says, words_of
from cellspan.reading.table import Table
from cellspan.reading.times import TimeReader
from cellspan.study.stamps import known_zone

_NAMED_ZONES = {
    "cet|cest|mez|mesz": ("Europe/Berlin", "+01:00"),
    "eet|eest": ("Europe/Helsinki", "+02:00"),
    "bst": ("Europe/London",),
    "utc|gmt": ("UTC",),
}


class ClockHint(NamedTuple):
    zones: tuple[str, ...] = ()
    """The first that the stamps do not contradict is taken."""
    reason: str = ""
    covers_epochs: bool = False
    """Whether even counts since 1970 are on this clock, and not on UTC."""


def clock_hint(table: Table, times: TimeReader, kind: str) -> ClockHint:
    if table.timezone:
        return ClockHint((table.timezone,), "as its layout implies", covers_epochs=True)
    name = " ".join(table.header[column] for column in times.columns)
    if place := re.search(r"\b(Africa|America|Asia|Australia|Europe|Pacific)/\w+", name):
        with suppress(ValueError):
            return ClockHint((known_zone(place[0]),), "as its header says")
    if offset := re.search(r"(?:UTC|GMT) ?[+-](0?\d|1[0-4])(:?[0-5]\d)?(?!\d)", name, re.I):
        return ClockHint((known_zone(offset[0]),), "as its header says")
    for words, zones in _NAMED_ZONES.items():
        if says(name, words):
            return ClockHint(zones, "as its header says")
    operator, zone = _operator(table, times) if kind == "frequency" else ("", "")
    return ClockHint((zone,), f"as in {operator}'s files") if operator else ClockHint()


def _operator(table: Table, times: TimeReader) -> tuple[str, str]:
    header = [" ".join(words_of(name)) for name in table.header if name]
    is_tenths = len(times.parts.get("fraction", "")) == 3 and "first" in times.parts
    if header == ["time", "value"] and (is_tenths or "taajuus" in table.name.lower()):
        return "Fingrid", "Europe/Helsinki"
    if "frequence retenue en hz" in header:
        return "RTE", "Europe/Paris"
    if header == ["date", "time", "frequency hz"] and times.parts.get("last") == ".":
        return "netztransparenz", "Europe/Berlin"
    if not header and len(table.header) == 4 and times.columns == [0, 1]:
        return "TransnetBW", "Europe/Berlin"
    if header == ["dtm", "f"] and "last" in times.parts and times.parts.get("year") == "2014":
        return "NESO", "Europe/London"
    return "", ""


def operator_caveats(table: Table, times: TimeReader) -> list[str]:
    is_summer_2025 = "2025-04" <= times.example < "2025-11" and "sign" not in times.parts
    caveat = (
        "NESO's files from April to October 2025 are reported to be an hour ahead of UTC. "
        "If the hour matters, set timezone: UTC+1 for those months."
    )
    return [caveat] if table.header == ["dtm", "f"] and is_summer_2025 else []
