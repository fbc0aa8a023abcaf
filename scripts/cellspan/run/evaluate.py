"""Calling a stage's function, such that a point which fails costs the others nothing."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pkgutil import resolve_name
from typing import TypeVar

from cellspan.errors import InputError, NoAnswerError, with_cure
from cellspan.findings import from_sentence
from cellspan.progress import set_share_done
from cellspan.stage import Stage
from cellspan.store.outcome import Outcome
from cellspan.store.result import Result, Status
from cellspan.study.base import Entry

T = TypeVar("T")
Question = tuple[Entry, Mapping[str, Outcome]]
"""A point's settings, and its inputs by key."""


def answer(stage: Stage, questions: Sequence[Question]) -> list[Outcome]:
    """Raises what the stage raises."""
    function = resolve_name(stage.function)
    if stage.takes_many:
        return function(questions)
    return [function(settings, inputs) for settings, inputs in questions]


def evaluate(stage: Stage, questions: Sequence[Question]) -> list[Outcome]:
    """An outcome for every question, with or without an answer."""
    outcomes = {
        place: lacking
        for place, (_, inputs) in enumerate(questions)
        if (lacking := _lacking_input(stage, inputs))
    }
    ready = [place for place in range(len(questions)) if place not in outcomes]
    if stage.takes_many and len(ready) > 1:
        together = attempt(stage, partial(answer, stage, [questions[place] for place in ready]))
        if isinstance(together, list):
            outcomes.update(zip(ready, together, strict=True))
            ready = []
    for done, place in enumerate(ready):
        set_share_done(done, len(ready))
        alone = attempt(stage, partial(answer, stage, [questions[place]]))
        outcomes[place] = alone[0] if isinstance(alone, list) else alone
    return [outcomes[place] for place in range(len(questions))]


def attempt(stage: Stage, work: Callable[[], T]) -> T | Outcome:
    """What the work returns or, if it raises, an outcome that says why there is nothing."""
    status: Status = "failed"
    try:
        return work()
    except NoAnswerError as error:
        status, cause = "no answer", str(error)
    except InputError as error:
        cause = str(error)
    except OSError as error:
        cause = with_cure(error)
    except MemoryError:
        cause = "It ran out of memory. Give it more, or ask less."
    except Exception as error:
        traceback.print_exc()
        cause = f"A fault in cellspan: {error!r}. Please report it."
    return Outcome(stage=stage.name, status=status, findings=[from_sentence(cause, "note")])


def cause_is_earlier(outcome: Outcome) -> bool:
    return outcome.more.facts.get("cause_is_earlier", False)


def _lacking_input(stage: Stage, inputs: Mapping[str, Outcome]) -> Outcome | None:
    lacking = [earlier for earlier in inputs.values() if earlier.status != "ok"]
    if not lacking:
        return None
    cause = next((earlier for earlier in lacking if earlier.status == "failed"), lacking[0])
    return Outcome(
        stage=stage.name,
        status=cause.status,
        findings=cause.findings,
        more=Result(facts={"cause_is_earlier": True}),
    )
