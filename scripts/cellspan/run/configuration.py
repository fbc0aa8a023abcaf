"""A study from Snakemake's configuration: files, `--config` and a parent workflow's `config`.

They merge as in Snakemake. But it reads YAML 1.1, in which the time `8:00` is the number 480, and
it lets a repeated key pass. So whatever has a text is read again from that text.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from cellspan.bundle import ROOT
from cellspan.errors import InputError
from cellspan.stages import SECTIONS
from cellspan.study.load import HEADING_KEYS, check_study
from cellspan.study.points import Study
from cellspan.study.yaml_file import parse_yaml, read_yaml

STUDY_KEY = "study"
"""The key of the configuration that names a study file."""
SNAKEMAKES_KEYS = ("pathvars",)

Config = Mapping[str, Any]


def study_of_command(files: Sequence[Path], settings: Sequence[str]) -> Study:
    """Later files go over earlier ones, and each `KEY=VALUE` over all. With no file, the example.

    Paths are relative to the first file.
    """
    layers = [*map(_read, files), *map(_setting, settings)]
    named = [layer.pop(STUDY_KEY) for layer in layers if STUDY_KEY in layer]
    if named or not files:
        files = [Path(str(named[-1])) if named else ROOT / "config" / "example.yaml"]
        layers.insert(0, _read(files[0]))
    raw = reduce(_merged, layers)
    return check_study({key: raw[key] for key in raw if key not in SNAKEMAKES_KEYS}, files[0])


def study_of_parent(config: Config, files: Sequence[Path], settings: Sequence[str]) -> Study:
    """The study in the `config` of a user's workflow, which may have keys of its own beside it.

    `files` and `settings` are all that the workflow was given. They need not be what it passed on.
    """
    from snakemake.cli import parse_config
    from snakemake.common.configfile import load_configfile

    if not config:
        return study_of_command(files, settings)
    sections = _sections(config)
    paths = [Path(config[STUDY_KEY])] if STUDY_KEY in config else []
    layers = [_read(path) for path in paths]
    as_snakemake_read: dict[str, Any] = {}
    for file in files:
        if _is_part(found := _sections(load_configfile(file)), sections):
            paths.append(file)
            layers.append(_sections(_read(file)))
            as_snakemake_read = _merged(as_snakemake_read, found)
    for setting in settings:
        if _is_part(found := _sections(parse_config([setting])), sections):
            layers.append(_setting(setting))
            as_snakemake_read = _merged(as_snakemake_read, found)
    if not paths and not sections.keys() & SECTIONS.keys():
        raise InputError(
            f"The workflow's config has no study. Give it `{STUDY_KEY}: FILE`, "
            f"or entries under {', '.join(SECTIONS)}."
        )
    layers.append(_changes(sections, as_snakemake_read))
    return check_study(reduce(_merged, layers), paths[0] if paths else Path("config"))


def _read(path: Path) -> dict[str, Any]:
    try:
        raw = read_yaml(path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(raw, dict):
        raise InputError(f"{path}: It has no entries. Give some under {', '.join(SECTIONS)}.")
    return raw


def _setting(text: str) -> dict[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(
            f"--config {text}: is not KEY=VALUE. Write it as in "
            '--config "lifetimes={lfp: {temperature_c: 35}}", and put targets before it.'
        )
    try:
        return {key: parse_yaml(value)}
    except InputError as error:
        raise InputError(f"--config {key}: {error}") from None


def _merged(base: Any, over: Any) -> Any:
    if not isinstance(base, dict) or not isinstance(over, dict):
        return over
    return base | {key: _merged(base.get(key), value) for key, value in over.items()}


def _sections(config: Config) -> dict[str, Any]:
    return {key: value for key, value in config.items() if key in (*SECTIONS, *HEADING_KEYS)}


def _is_part(part: Config, whole: Config) -> bool:
    return bool(part) and _has_keys(whole, part)


def _has_keys(whole: Any, part: Any) -> bool:
    if not isinstance(whole, Mapping) or not isinstance(part, Mapping):
        return True
    return all(key in whole and _has_keys(whole[key], part[key]) for key in part)


def _changes(now: Config, before: Config) -> dict[str, Any]:
    """What the workflow's own code has put into the configuration."""
    changes = {}
    for key, value in now.items():
        if key not in before or value != before[key]:
            earlier = before.get(key)
            if isinstance(value, Mapping):
                value = _changes(value, earlier if isinstance(earlier, Mapping) else {})
            changes[str(key)] = value
    return changes
