"""One entry on its own, whose keys hold earlier outcomes in place of their names."""

import functools
import inspect
import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ParamSpec, TypeAlias, TypeVar

from cellspan.cells.choice import suggest_cell
from cellspan.errors import InputError
from cellspan.records.frames import Table
from cellspan.records.record import Record
from cellspan.run.arguments import as_in_a_study
from cellspan.run.evaluate import answer
from cellspan.stage import Stage
from cellspan.stages import SECTIONS
from cellspan.store.outcome import Outcome
from cellspan.study.base import Entry
from cellspan.study.messages import parse
from cellspan.study.points import check_inputs
from cellspan.study.source import Source

P = ParamSpec("P")
FAULTS_SHOWN = 8
R = TypeVar("R", bound=Outcome)
Keys = dict[str, Any]
Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
Tables: TypeAlias = Paths | Table
"""Files, or a DataFrame or Series that is read as one."""


class CallError(InputError, TypeError):
    """Arguments that do not fit a function, which Python itself reports as a TypeError."""


def computed_by(work: Callable[[Keys], Outcome]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """For a public function that declares a stage's keys, and has no body but its docstring.

    `work` gets only the keys that the caller gave. So a stated default counts as stated, and an
    unknown key gets its cure, as in a study.
    """

    def decorate(declared: Callable[P, R]) -> Callable[P, R]:
        signature = inspect.signature(declared)

        @functools.wraps(declared)
        def function(*args: Any, **keys: Any) -> Any:
            with as_in_a_study(_by_name(declared, signature, args, keys)) as plain:
                return work(plain)

        return function

    return decorate


def _by_name(
    declared: Callable[..., Any], signature: inspect.Signature, args: Sequence[Any], keys: Keys
) -> Keys:
    try:
        by_position = signature.bind_partial(*args).arguments
    except TypeError:
        first = [one.name for one in signature.parameters.values() if one.kind < one.KEYWORD_ONLY]
        but = f" but {first[0]}" if first else ""
        raise CallError(f"{declared.__name__}: give every argument{but} by its name.") from None
    for key in by_position.keys() & keys.keys():
        raise CallError(f"{key}: is given twice, by position and by name. Remove one.")
    return by_position | keys


def run_entry(stage: Stage, keys: Keys) -> Outcome:
    return compute(stage, *prepare(stage, keys))


def prepare(stage: Stage, keys: Keys) -> tuple[Entry, dict[str, Outcome]]:
    """The checked settings, and the outcomes that they refer to by key."""
    named: dict[str, Outcome] = {}
    try:
        settings = parse(stage.settings, _with_names(keys, named))
    except InputError as error:  # a long list may have a fault in each place
        raise InputError("\n".join(str(error).splitlines()[:FAULTS_SHOWN])) from None
    inputs = {}
    for key, reference in settings.references().items():
        given = named.get(reference.name)
        if given is None or given.stage != reference.section:
            cure = "Give what the function of that stage returned."
            if reference.section == "cells" and given is None:
                cure = f"{suggest_cell(reference.name, [])} Or give what fit_cell returned."
            raise InputError(
                f"{key}: {reference.name!r} is not one of the {reference.section}. {cure}"
            )
        if given.status != "ok":
            raise InputError(f"{key}: has no result. {' '.join(given.notes)}")
        inputs[key] = given
    check_inputs(settings, {key: _settings_of(given) for key, given in inputs.items()})
    return settings, inputs


def compute(stage: Stage, settings: Entry, inputs: dict[str, Outcome]) -> Outcome:
    for key, given in inputs.items():
        if isinstance(given, Record) and given.source is None:
            raise InputError(f"{key}: was loaded without its samples. Read it with read_record.")
    (outcome,) = answer(stage, [(settings, inputs)])
    return replace(outcome, name=stage.name, settings=settings.given(), inputs=inputs)


def _with_names(value: Any, named: dict[str, Outcome]) -> Any:
    """Each outcome is given a name, as a study would refer to it."""
    if isinstance(value, Outcome):
        name = f"{value.stage} {len(named) + 1}"
        named[name] = value
        return name
    if isinstance(value, dict):
        return {key: _with_names(one, named) for key, one in value.items()}
    return [_with_names(one, named) for one in value] if isinstance(value, list) else value


def _settings_of(outcome: Outcome) -> Entry:
    kind = SECTIONS[outcome.stage]
    if issubclass(kind, Source):  # its files need not exist any more
        return kind.model_construct(**outcome.settings)
    return parse(kind, outcome.settings)
