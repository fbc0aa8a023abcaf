"""A study run in this process, with no cache and no files, as a notebook or a test wants it."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import groupby

from cellspan.records.memory import read_record
from cellspan.records.settings import RecordSettings
from cellspan.run.evaluate import Question, attempt, evaluate
from cellspan.stage import Stage
from cellspan.stages import STAGES
from cellspan.store.outcome import Outcome
from cellspan.study.points import Point, Study


def run_in_process(study: Study, names: Collection[str] | None = None) -> list[Outcome]:
    """Every point's outcome; given `names`, only of those entries and of what they build on."""
    wanted = {point for point in study.points if names is None or point.name in names}
    for point in reversed(study.points):
        if point in wanted:
            wanted.update(point.inputs.values())
    outcomes: dict[Point, Outcome] = {}
    in_order = [point for point in study.points if point in wanted]
    for (stage, _), group in groupby(in_order, _turn):
        questions = {
            point: (point.settings, {key: outcomes[one] for key, one in point.inputs.items()})
            for point in group
        }
        answers = _compute(STAGES[stage], list(questions.values()))
        for (point, (settings, inputs)), found in zip(questions.items(), answers, strict=True):
            outcomes[point] = replace(
                found,
                name=point.name,
                labels=point.labels,
                settings=settings.given(),
                inputs=inputs,
                currency=study.heading.currency,
            )
    return list(outcomes.values())


def _turn(point: Point) -> tuple[str, bool]:
    """Its stage, and whether it builds on another point of that stage."""
    return point.stage, any(earlier.stage == point.stage for earlier in point.inputs.values())


def _compute(stage: Stage, questions: list[Question]) -> list[Outcome]:
    records = [settings for settings, _ in questions if isinstance(settings, RecordSettings)]
    if records:  # the stage's own function would stream them to files
        return [attempt(stage, partial(read_record, settings)) for settings in records]
    return evaluate(stage, questions)
