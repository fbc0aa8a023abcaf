"""From a study's points to a plan, in which every result is known by what it depends on."""

from functools import cache
from pathlib import Path
from typing import Any

from cellspan.bundle import TEMPLATES
from cellspan.run.batches import files_of
from cellspan.run.digests import FileDigests, code_digest, digest, resource_digest
from cellspan.run.stages import STAGES
from cellspan.store.plan import REPORT, SUMMARY, Job, Plan, PlannedPoint
from cellspan.study.points import Point, Study
from cellspan.study.source import Source, is_url


def make_plan(study: Study, digests: FileDigests) -> Plan:
    places = {point: place for place, point in enumerate(study.points)}
    files = files_of(study.points)
    points: list[PlannedPoint] = []
    for point in study.points:
        inputs = {key: places[earlier] for key, earlier in point.inputs.items()}
        settings = point.settings.given()
        data = {path: f"{Path(path).name} {digests.of(path)}" for path in _data_files(point)}
        point_id = digest(
            _by_content(settings, data) if data else settings,
            {key: points[place].id for key, place in inputs.items()},
            [resource_digest(path) for path in point.settings.resources()],
            _stage_code(point.stage),
        )
        points.append(
            PlannedPoint(
                *(point_id, point.stage, point.name, point.labels),
                *(settings, inputs, list(data), files[point]),
            )
        )
    jobs = _stage_jobs(points)
    return Plan(str(study.path), points, jobs | _closing_jobs(study, points, jobs), digests.seen)


def _data_files(point: Point) -> list[str]:
    sources = point.settings.parts(Source)
    return [path for source in sources for path in source.paths if not is_url(path)]


def _by_content(settings: Any, data: dict[str, str]) -> Any:
    """Files count by their content and not their place, so a study can be moved."""
    if isinstance(settings, dict):
        return {key: _by_content(value, data) for key, value in settings.items()}
    if isinstance(settings, list):
        return [_by_content(value, data) for value in settings]
    return data.get(settings, settings)


@cache
def _stage_code(stage: str) -> str:
    return code_digest("cellspan.steps.compute", STAGES[stage].settings, STAGES[stage].function)


def _stage_jobs(points: list[PlannedPoint]) -> dict[str, Job]:
    by_file: dict[str, list[int]] = {}
    for place, point in enumerate(points):
        by_file.setdefault(point.file, []).append(place)
    jobs = {}
    for file, places in by_file.items():
        needs = {points[need].file for place in places for need in points[place].inputs.values()}
        fingerprint = digest(sorted({points[place].id for place in places}))
        jobs[file] = Job(fingerprint, [file], sorted(needs), places)
    return jobs


def _closing_jobs(study: Study, points: list[PlannedPoint], jobs: dict[str, Job]) -> dict[str, Job]:
    content = digest([(point.id, point.name, point.labels) for point in points])
    sections = dict.fromkeys(point.stage for point in points if point.stage != "cycles")
    templates = [resource_digest(path) for path in sorted(TEMPLATES.iterdir())]
    return {
        SUMMARY: Job(
            digest(content, code_digest("cellspan.steps.tables")),
            [SUMMARY, *(f"tables/{section}.csv" for section in sections)],
            list(jobs),
        ),
        REPORT: Job(
            digest(content, code_digest("cellspan.steps.report"), templates, study.path.name),
            [REPORT],
            list(jobs),
        ),
    }
