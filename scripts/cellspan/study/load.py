"""From a study file to its points, checked whole before anything runs."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cellspan.cells import installed
from cellspan.cells.choice import suggest_cell
from cellspan.cycles.points import Counting
from cellspan.errors import InputError
from cellspan.investments.inputs import inputs_of
from cellspan.investments.settings import InvestmentSettings
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.second_lives.inputs import with_the_lifetimes_own
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.stages import SECTIONS
from cellspan.study.base import Reference
from cellspan.study.heading import Heading
from cellspan.study.messages import parse, suggest
from cellspan.study.points import Choice, EntryPoints, Point, Study, check_inputs, joined
from cellspan.study.sweep import Variant, check_point_count, describe, variants
from cellspan.study.yaml_file import read_yaml

MAX_NAME_LENGTH = 200
FAULTS_SHOWN = 20
HEADING_KEYS = tuple(Heading.model_fields)


def load_study(path: str | Path) -> Study:
    """Raises one InputError that lists the faults, each with its entry, key and cure."""
    path = Path(path)
    try:
        raw = read_yaml(path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return check_study(raw, path)


def check_study(raw: Any, path: Path) -> Study:
    """The study with these plain values, whose paths are relative to the file `path`."""
    loader = _Loader(path.absolute().parent)
    faults = list(loader.load(raw))
    if len(faults) > FAULTS_SHOWN:
        faults[FAULTS_SHOWN:] = [f"and {len(faults) - FAULTS_SHOWN} more."]
    if faults:
        raise InputError("\n  ".join([f"{path} cannot be run as it stands:", *faults]))
    return Study(path.absolute(), loader.points(), loader.heading)


class _Loader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries: dict[str, dict[str, EntryPoints]] = {section: {} for section in SECTIONS}
        self._counting = Counting()
        self._count = 0
        self.heading = Heading()

    def load(self, raw: Any) -> Iterator[str]:
        """Take in a whole study, and yield its faults."""
        if not isinstance(raw, dict) or not any(raw[key] for key in raw if key not in HEADING_KEYS):
            yield f"It has no entries. Give some under {', '.join(SECTIONS)}."
            return
        for section in raw:
            if section not in (keys := (*SECTIONS, *HEADING_KEYS)):
                yield f"{section}: is not a section. {suggest(section, keys)}"
        try:
            self.heading = parse(Heading, {key: raw[key] for key in HEADING_KEYS if key in raw})
        except InputError as error:
            yield from str(error).splitlines()
        for section in SECTIONS:
            entries = {} if raw.get(section) is None else raw[section]
            if not isinstance(entries, dict):
                yield f"{section}: give each entry a name, with its keys indented below it."
                continue
            for name, entry in entries.items():
                yield from self._load_entry(section, name, entry)

    def points(self) -> list[Point]:
        stages = {
            section: [point for entry in entries.values() for point in entry.points]
            for section, entries in self._entries.items()
        }
        for duty in stages["duties"]:
            self._counting.of_new_battery(duty)
        stages["duties"] += self._counting.in_order()
        return [point for points in stages.values() for point in points]

    def _load_entry(self, section: str, name: str, entry: Any) -> Iterator[str]:
        points: list[Point] = []
        at = ""
        try:
            _check_entry(section, name, entry)
            for position, variant in enumerate(variants(entry)):
                at = f" (at {describe(variant.labels)})" if variant.labels else ""
                points += self._follow(section, name, position, variant)
        except InputError as error:
            points = []  # so the entries that name this one add no faults of their own
            yield from (f"{section}.{name}{at}: {fault}" for fault in str(error).splitlines())
        self._entries[section][name] = EntryPoints(points)

    def _follow(self, section: str, name: str, position: int, variant: Variant) -> Iterator[Point]:
        """One point for each point of the swept entries that this variant names."""
        settings = parse(SECTIONS[section], variant.raw, self._folder)
        candidates = {key: self._named(key, ref) for key, ref in settings.references().items()}
        own = {(section, name): Choice(position, variant.labels)} if variant.labels else {}
        for inputs, choices in joined(candidates, own):
            self._count += 1
            check_point_count(self._count)
            check_inputs(settings, {key: point.settings for key, point in inputs.items()})
            if isinstance(settings, LifetimeSettings):
                inputs = self._counting.rewire(settings, inputs)
            elif isinstance(settings, InvestmentSettings):
                inputs = inputs_of(settings, inputs["lifetime"], lambda one: one.settings.given())
            elif isinstance(settings, SecondLifeSettings):
                inputs = with_the_lifetimes_own(inputs)
            yield Point(section, name, settings, inputs, choices)

    def _named(self, key: str, reference: Reference) -> EntryPoints:
        entries = self._entries[reference.section]
        if reference.name in entries:
            return entries[reference.name]
        if reference.section == "cells":
            cure = suggest_cell(reference.name, entries)
        else:
            cure = suggest(reference.name, entries) if entries else "Add it there."
        raise InputError(f"{key}: {reference.name!r} is not among the {reference.section}. {cure}")


def _check_entry(section: str, name: str, entry: Any) -> None:
    if not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InputError(f"Give it a name of 1 to {MAX_NAME_LENGTH} characters, on one line.")
    if section == "cells" and name in installed.names():
        raise InputError("is the name of a built-in or installed cell. Choose another.")
    if not isinstance(entry, dict):
        raise InputError("is not an entry. Give a name, with its keys indented below it.")
