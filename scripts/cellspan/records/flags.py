"""The keys that `cellspan inspect` takes as flags. They are listed here, as the start is fast."""

import argparse
from typing import Any

from cellspan.errors import InputError

_TEXT_KEYS = (
    "kind value_column charge_column discharge_column unit scale measure blanks logged spikes "
    "positive nominal_hz timezone time_format stamp_at typical_year step_s max_gap_s start end "
    "max_bad_share member sheet encoding separator skip_lines decimal aggregate period_months "
    "model chemistry"
)
_NESTED_KEYS = "time_column load generation missing_codes layout columns conditions"
TEXT_KEYS, NESTED_KEYS = _TEXT_KEYS.split(), _NESTED_KEYS.split()


def add_flags(parser: argparse.ArgumentParser, *, listed: bool = True) -> None:
    def told(words: str) -> str:
        return words if listed else argparse.SUPPRESS

    for key in TEXT_KEYS + NESTED_KEYS:
        flags = dict.fromkeys([f"--{key.replace('_', '-')}", f"--{key}"])
        parser.add_argument(*flags, metavar="VALUE", help=told(f"as {key} in a study"))
    parser.add_argument(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help=told("keep those rows; may be repeated"),
    )


def keys_of(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {key: text for key, text in vars(arguments).items() if text is not None}
    keys = {key: given[key] for key in TEXT_KEYS if key in given}
    keys |= {key: _nested(key, given[key]) for key in NESTED_KEYS if key in given}
    for text in given.get("where", []):
        column, _, value = text.partition("=")
        chosen = _nested("where", text) if text.startswith("{") else {column: value}
        keys["where"] = keys.get("where", {}) | chosen
    return keys


def _nested(key: str, text: str) -> Any:
    """A list or a mapping is written as in a study."""
    if text[:1] + text[-1:] not in ("[]", "{}"):
        return [text] if key == "missing_codes" else text
    import yaml

    try:
        return yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError:
        raise InputError(f"--{key}: {text!r} is not valid YAML. Write it as in a study.") from None
