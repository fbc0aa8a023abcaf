"""A study's YAML as plain values: no code, no repeated key, and no endless expansion.

Scalars follow YAML 1.2, where `1e3` is a number, `010` is ten and `no` and `2025-01-01` are text.
"""

import codecs
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from cellspan.errors import InputError
from cellspan.study import commas

MAX_BYTES = 2_000_000
MAX_VALUES = 500_000
MAX_NESTING = 20
DOUBTS_SHOWN = 5

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[-+]?(\.[0-9]+|[0-9]+\.?[0-9]*)([eE][-+]?[0-9]+)?")
_UNDECODABLE = "\ufffd"


class _Node(NamedTuple):
    value: Any
    size: int = 1
    nesting: int = 0


def read_yaml(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"cannot be opened: {error.strerror}. Correct the path, or start with `cellspan init`."
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"is over the limit of {MAX_BYTES:,} bytes. Keep long lists in files.")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # A legacy code page does no harm in a comment. In a value it is refused.
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    return parse_yaml(text, str(path))


def parse_yaml(text: str, origin: str = "--config") -> Any:
    """`origin` is how a warning names the text."""
    try:
        builder = _Builder(text)
        document = builder.document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        cure = _cure("".join(text.splitlines()[max(line - 1, 0) : line + 1]))
        raise InputError(f"line {line + 1}: is not valid YAML: {error.problem}. {cure}") from None
    except yaml.YAMLError:
        raise InputError("holds characters that are not text. Save it as UTF-8.") from None
    for doubt in builder.doubts[:DOUBTS_SHOWN]:
        logging.getLogger("cellspan").warning("%s: %s", origin, doubt)
    return document


def _cure(near: str) -> str:
    """For what an editor does not show, or a paste brings along."""
    cures = {
        "\t": "Use spaces, not tabs.",
        "\xa0": "There is a no-break space here or on the line above. Type a plain one.",
        "```": "Remove the ``` lines around the study.",
        "\\": "In a path, write / between folders, or leave out the double quotes.",
    }
    found = (cure for mark, cure in cures.items() if mark in near)
    return next(found, "Check its indent, colons and brackets.")


class _Builder:
    def __init__(self, text: str) -> None:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        self._events: Iterator[yaml.Event] = yaml.parse(text, loader)
        self._anchors: dict[str, _Node] = {}
        self.doubts: list[str] = []

    def document(self) -> Any:
        found = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._node(event, 0).value
                if found is not None and value is not None:
                    raise _fault(event, "a second document starts here. Remove the --- above it.")
                found = found if value is None else value
        return found

    def _node(self, event: yaml.Event, depth: int) -> _Node:
        assert isinstance(event, yaml.AliasEvent | yaml.ScalarEvent | yaml.CollectionStartEvent)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _fault(event, f"*{event.anchor} names nothing above it. Quote it, if text.")
            node = self._anchors[event.anchor]
        elif event.tag is not None:
            raise _fault(event, f"the tag {event.tag} is not allowed. Give a plain value.")
        elif isinstance(event, yaml.ScalarEvent):
            node = _Node(_scalar(event))
        else:
            _check_limits(event, 0, depth + 1)
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node = self._list(event, depth + 1) if is_list else self._mapping(depth + 1)
        _check_limits(event, node.size, depth + node.nesting)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _children(self) -> Iterator[yaml.Event]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _list(self, start: yaml.Event, depth: int) -> _Node:
        nodes, items = [], []
        for event in self._children():
            nodes.append(self._node(event, depth))
            items.append(event)
        if fault := commas.list_fault(items):
            raise _fault(start, fault)
        if doubt := commas.list_doubt(items):
            self.doubts.append(_at_line(start, doubt))
        return _holding([node.value for node in nodes], nodes)

    def _mapping(self, depth: int) -> _Node:
        own: dict[str, Any] = {}
        nodes = []
        last_value = None
        for key in self._children():
            if not isinstance(key, yaml.ScalarEvent):
                raise _fault(key, "a key must be plain text. Quote it.")
            if _text(key) in own:
                raise _fault(key, f"the key {key.value!r} is repeated. Remove or rename one.")
            value = next(self._events)
            nodes.append(self._node(value, depth))
            if fault := commas.mapping_fault(last_value, key, nodes[-1].value):
                raise _fault(key, fault)
            last_value = value
            own[key.value] = nodes[-1].value
            _check_limits(key, nodes[-1].size, depth)
            if key.value == "<<":
                own["<<"] = _merged(key, own["<<"])
        return _holding(own.pop("<<", {}) | own, nodes)


def _merged(key: yaml.Event, sources: Any) -> dict[str, Any]:
    sources = sources if isinstance(sources, list) else [sources]
    if not all(isinstance(source, dict) for source in sources):
        raise _fault(key, "<< merges keys with values. Give it an alias of those, such as *base.")
    _check_limits(key, sum(map(len, sources)), 0)
    return {name: value for source in reversed(sources) for name, value in source.items()}


def _holding(value: Any, nodes: list[_Node]) -> _Node:
    nesting = max((node.nesting for node in nodes), default=0)
    return _Node(value, 1 + sum(node.size for node in nodes), 1 + nesting)


def _text(event: yaml.ScalarEvent) -> str:
    if _UNDECODABLE in event.value or "\0" in event.value:
        raise _fault(event, f"{event.value!r} is not UTF-8 text. Save the study as UTF-8.")
    return event.value


def _scalar(event: yaml.ScalarEvent) -> str | float | bool | None:
    text = _text(event)
    if event.style:  # quoted, or a block
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else _WORDS.get(text.lower(), text)


def _check_limits(event: yaml.Event, size: int, nesting: int) -> None:
    if nesting > MAX_NESTING:
        raise _fault(event, f"is nested past the limit of {MAX_NESTING} levels. Flatten it.")
    if size > MAX_VALUES:
        raise _fault(
            event,
            f"with its aliases written out, this is over the limit of {MAX_VALUES:,} values. "
            "Use fewer aliases, and keep long lists in files.",
        )


def _fault(event: yaml.Event, text: str) -> InputError:
    return InputError(_at_line(event, text))


def _at_line(event: yaml.Event, text: str) -> str:
    assert event.start_mark, "the parser marks every event"
    return f"line {event.start_mark.line + 1}: {text}"
