"""An entry's `sweep`: the grid of its lists, with linked `cases` as one more axis."""

import json
import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from cellspan.errors import InputError

MAX_POINTS = 20_000
MAX_SWEPT_VALUES = 20_000_000
# Where a key may be plain text, the nested key that the text stands for.
SHORTHANDS = {"cell": "model", "demand_kwh": "path"}

Changes = dict[str, Any]
"""New values by dotted key."""


class Variant(NamedTuple):
    labels: dict[str, Any]
    """The value of each swept key, fit for a table's cell."""
    raw: dict[str, Any]


def variants(entry: dict[str, Any]) -> Iterator[Variant]:
    base = {key: value for key, value in entry.items() if key != "sweep"}
    axes = _axes(entry.get("sweep"))
    points = math.prod(map(len, axes))
    check_point_count(points)
    if points * _size(base) > MAX_SWEPT_VALUES:
        raise InputError(
            f"sweep: its points hold over the limit of {MAX_SWEPT_VALUES:,} values between them. "
            "Sweep fewer, or keep long lists in files."
        )
    keys = list(dict.fromkeys(key for axis in axes for changes in axis for key in changes))
    for combination in product(*axes):
        changes = {key: value for part in combination for key, value in part.items()}
        raw = with_changes(base, changes)
        yield Variant({key: _label(changes.get(key, _value_at(raw, key))) for key in keys}, raw)


def with_changes(raw: dict[str, Any], changes: Changes) -> dict[str, Any]:
    for key, value in changes.items():
        raw = _changed(raw, key, value)
    return raw


def describe(labels: dict[str, Any]) -> str:
    """A point of a sweep, in words."""
    given = {key: str(value) for key, value in labels.items() if value is not None}
    return ", ".join(f"{k} = {v if len(v) <= 60 else v[:59] + '…'}" for k, v in given.items())


def check_point_count(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"sweep: makes the study pass its limit of {MAX_POINTS:,} points. Sweep fewer values, "
            "link keys that move together as cases, or split the study."
        )


def _axes(sweep: Any) -> list[list[Changes]]:
    if sweep is None:
        return []
    if not isinstance(sweep, dict):
        raise InputError("sweep: give keys with lists of values, as in {temperature_c: [15, 25]}.")
    axes: list[list[Changes]] = []
    for key, values in dotted(sweep).items():
        if not isinstance(values, list) or not values:
            raise InputError(f"sweep.{key}: give a list in [ ] of one value or more.")
        if key == "cases" and not all(isinstance(case, dict) for case in values):
            raise InputError("sweep.cases: give each case as keys with values, in { }.")
        axis = [dotted(value) if key == "cases" else {key: value} for value in values]
        taken = {name for other in axes for changes in other for name in changes}
        if twice := sorted(taken.intersection(name for changes in axis for name in changes)):
            raise InputError(f"sweep.{twice[0]}: is swept both alone and in cases. Keep one.")
        axes.append(axis)
    return axes


def dotted(mapping: dict[str, Any], prefix: str = "") -> Changes:
    flat: Changes = {}
    for key, value in mapping.items():
        is_nested = isinstance(value, dict) and value
        new = dotted(value, f"{prefix}{key}.") if is_nested else {prefix + key: value}
        if twice := sorted(flat.keys() & new.keys()):
            raise InputError(f"sweep.{twice[0]}: is given twice. Keep one.")
        flat |= new
    return flat


def _split(raw: Any, key: str) -> tuple[str, str]:
    """The first part of a dotted key, and the rest. A name that exists may itself hold dots."""
    names = [name for name in raw if f"{key}.".startswith(f"{name}.")] if type(raw) is dict else []
    head = max(names, key=len, default=key.partition(".")[0])
    return head, key[len(head) + 1 :]


def _changed(raw: Any, key: str, value: Any) -> Any:
    """A copy with the value at this key replaced. A mapping is merged into a mapping."""
    if not key:
        return _merged(raw, value)
    head, rest = _split(raw, key)
    if isinstance(raw, list):
        if not head.isdecimal() or int(head) >= len(raw):
            raise InputError(f"sweep: {key} is no place in a list of {len(raw)}. Count from 0.")
        return [_changed(old, rest, value) if i == int(head) else old for i, old in enumerate(raw)]
    raw = raw if isinstance(raw, dict) else {}
    old = raw.get(head)
    if rest and isinstance(old, str) and head in SHORTHANDS:
        old = {SHORTHANDS[head]: old}
    return raw | {head: _changed(old, rest, value)}


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return old | {key: _merged(old.get(key), value) for key, value in new.items()}
    return new


def _value_at(raw: Any, key: str) -> Any:
    head, rest = _split(raw, key)
    value = raw.get(head) if isinstance(raw, dict) else None
    return _value_at(value, rest) if rest else value


def _label(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _size(raw: Any) -> int:
    if isinstance(raw, dict | list):
        return 1 + sum(map(_size, raw.values() if isinstance(raw, dict) else raw))
    return 1
