"""The table inside a JSON document, such as a grid operator's answer."""

import json
from collections.abc import Iterator
from typing import Any

from cellspan.errors import InputError
from cellspan.reading.delimited import table_of_rows
from cellspan.reading.table import Table

MAX_BYTES = 100_000_000
Columns = dict[str, list[Any]]


def json_table(name: str, content: Iterator[bytes]) -> Table:
    document = _load(content)
    if isinstance(document, dict) and {"StartPointUTC", "Measurements"} <= document.keys():
        return _statnett(name, document)
    found = sorted(_tables_in(document, ""), key=lambda one: -_length(one[1]))
    if not found:
        raise InputError("It is JSON with no list of values in it. Check the request that made it.")
    if len(found) > 1 and _length(found[1][1]) > _length(found[0][1]) / 2:
        raise InputError(
            f"It has series under both ${found[0][0]} and ${found[1][0]}. Save it with only one, "
            "or as CSV."
        )
    place, columns = found[0]
    table = _table(name, columns)
    if place.startswith(".data.series"):  # Swissgrid's chart counts milliseconds on its own clock
        table.timezone = "Europe/Zurich"
    return table


def _load(content: Iterator[bytes]) -> Any:
    data = bytearray()
    for chunk in content:
        data += chunk
        if len(data) > MAX_BYTES:
            raise InputError(f"It is JSON past the limit of {MAX_BYTES:,} bytes. Split it.")
    try:
        try:
            return json.loads(data)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in data.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON: {error}. Download or save it again.") from None


def _statnett(name: str, answer: dict[str, Any]) -> Table:
    keys = ("StartPointUTC", "EndPointUTC", "PeriodTickMs")
    start_ms, end_ms, step_ms = (answer.get(key, "") for key in keys)
    values = answer["Measurements"]
    if not (isinstance(values, list) and values):
        raise InputError("Its Measurements are empty. Download it again, or leave it out.")
    if isinstance(values[0], list):
        return _table(name, next(_tables_in(values, ""))[1])
    if not (_is_number(start_ms) and _is_number(end_ms) and _is_number(step_ms) and step_ms > 0):
        raise InputError(f"It lacks a number for one of {', '.join(keys)}. Download it again.")
    times_ms = [round(start_ms + step_ms * index) for index in range(len(values))]
    table = _table(name, {"time": times_ms, "frequency": values})
    if abs(short := (end_ms - times_ms[-1]) / step_ms) > 1:
        table.caveats.append(
            f"{name} has {abs(short):,.0f} values {'fewer' if short > 0 else 'more'} than its "
            "start and end imply, and does not say where. They are counted from its start."
        )
    return table


def _is_number(value: Any) -> Any:
    return isinstance(value, int | float) and abs(value) < 1e16


def _tables_in(node: Any, place: str) -> Iterator[tuple[str, Columns]]:
    if place.count(".") > 8:
        return
    if isinstance(node, dict):
        lists = {key: v for key, v in node.items() if isinstance(v, list) and _are_plain(v)}
        longest = max(map(len, lists.values()), default=0)
        if longest > 1:
            yield place, {key: values for key, values in lists.items() if len(values) == longest}
        if len(node) > 20 and _are_plain(list(node.values())):  # values by time, as pandas writes
            yield place, {"time": list(node), place.rpartition(".")[2] or "value": [*node.values()]}
        for key in node.keys() - lists.keys():
            yield from _tables_in(node[key], f"{place}.{key}")
    elif isinstance(node, list) and node:
        if _are_plain(node):
            yield place, {"value": node}
        elif all(isinstance(row, list) and _are_plain(row) for row in node):
            width = min(map(len, node))
            yield place, {"xyz"[i]: [row[i] for row in node] for i in range(min(width, 3))}
        elif all(isinstance(row, dict) and list not in map(type, row.values()) for row in node):
            keys = dict.fromkeys(key for row in node[:1000] for key in row)
            yield place, {key: [row.get(key) for row in node] for key in keys}
        else:
            for index, child in enumerate(node[:100]):
                yield from _tables_in(child, f"{place}.{index}")


def _are_plain(values: list[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _length(columns: Columns) -> int:
    return max(map(len, columns.values()), default=0)


def _table(name: str, columns: Columns) -> Table:
    table = table_of_rows(name, [list(columns), *zip(*columns.values(), strict=True)])
    table.decimal = "."
    return table
