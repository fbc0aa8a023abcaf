"""A study run in this process, with no cache and no files, as a notebook or a test wants it."""

from collections.abc import Collection
from dataclasses import replace
from itertools import groupby
from typing import Any

from cellspan.records.memory import read_record
from cellspan.run.single import outcome_of
from cellspan.run.stages import STAGES, attempt, evaluate
from cellspan.store.outcome import Outcome
from cellspan.study.points import Point, Study


def run_in_process(study: Study, names: Collection[str] | None = None) -> list[Outcome]:
    """Every point's outcome; given `names`, only of those entries and of what they build on."""
    wanted = {point for point in study.points if names is None or point.name in names}
    for point in reversed(study.points):
        if point in wanted:
            wanted.update(point.inputs.values())
    values: dict[Point, Any] = {}
    outcomes: dict[Point, Outcome] = {}
    for stage, group in groupby(filter(wanted.__contains__, study.points), lambda p: p.stage):
        points = list(group)
        values.update(zip(points, _compute(stage, points, values), strict=True))
        for point in points:
            inputs = {key: outcomes[earlier] for key, earlier in point.inputs.items()}
            outcome = outcome_of(stage, point.settings.given(), values[point], inputs)
            outcomes[point] = replace(outcome, name=point.name, labels=point.labels)
    return list(outcomes.values())


def _compute(stage: str, points: list[Point], values: dict[Point, Any]) -> list[Any]:
    if stage == "records":
        return [attempt(lambda p=point: read_record(p.settings)) for point in points]  # type: ignore[misc]
    cases = [(p.settings, {key: values[one] for key, one in p.inputs.items()}) for p in points]
    return evaluate(STAGES[stage], cases)
