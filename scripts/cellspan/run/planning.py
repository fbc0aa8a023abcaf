"""From a study's points to a plan, in which every result is known by what it depends on."""

from pathlib import Path
from typing import Any

from cellspan.bundle import TEMPLATES
from cellspan.run.batches import files_of, is_cheap, is_light
from cellspan.run.code import CodeDigests
from cellspan.run.digests import FileDigests, digest
from cellspan.stages import SECTIONS, STAGES
from cellspan.store.plan import REPORT, SUMMARY, Job, Plan, PlannedPoint
from cellspan.store.version import FORMAT_VERSION
from cellspan.study.points import Point, Study
from cellspan.study.source import Source, is_url

CHEAP_POINTS_TO_READ = 2000


def make_plan(study: Study, files: FileDigests, code: CodeDigests) -> Plan:
    places = {point: place for place, point in enumerate(study.points)}
    stored_in = files_of(study.points)
    stage_code = {
        name: code.of_modules([stage.settings.__module__, stage.function])
        for name, stage in STAGES.items()
        if any(point.stage == name for point in study.points)
    }
    points: list[PlannedPoint] = []
    for point in study.points:
        inputs = {key: places[earlier] for key, earlier in point.inputs.items()}
        settings = point.settings.given()
        data = {path: f"{Path(path).name} {files.of(path)}" for path in _data_files(point)}
        point_id = digest(
            _by_content(settings, data) if data else settings,
            {key: points[place].id for key, place in inputs.items()},
            [code.of_file(path) for path in point.settings.resources()],
            stage_code[point.stage],
            FORMAT_VERSION,
        )
        points.append(
            PlannedPoint(
                id=point_id,
                stage=point.stage,
                name=point.name,
                labels=point.labels,
                settings=settings,
                inputs=inputs,
                data_files=list(data),
                file=stored_in[point],
            )
        )
    jobs = _stage_jobs(study, points)
    jobs |= _closing_jobs(study, points, list(jobs), code)
    return Plan(
        str(study.path), points, jobs, files.seen, study.heading.title, study.heading.currency
    )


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


def _stage_jobs(study: Study, points: list[PlannedPoint]) -> dict[str, Job]:
    by_file: dict[str, list[int]] = {}
    for place, point in enumerate(points):
        by_file.setdefault(point.file, []).append(place)
    jobs = {}
    for file, places in by_file.items():
        needs = {points[need].file for place in places for need in points[place].inputs.values()}
        batch = [study.points[place] for place in places]
        jobs[file] = Job(
            fingerprint=digest(sorted({points[place].id for place in places})),
            outputs=[file],
            needs=sorted(needs),
            points=places,
            cheap=is_cheap(batch),
            light=is_light(batch),
        )
    return jobs


def _closing_jobs(
    study: Study, points: list[PlannedPoint], needs: list[str], code: CodeDigests
) -> dict[str, Job]:
    named = [(point.id, point.name, point.labels) for point in points]
    content = digest(named, study.heading.given())
    sections = dict.fromkeys(point.stage for point in points if point.stage in SECTIONS)
    templates = [code.of_file(path) for path in sorted(TEMPLATES.iterdir())]
    words = [stage.report for stage in STAGES.values()]
    pictures = [stage.pictures for stage in STAGES.values() if stage.pictures]
    tables_code = code.of_modules(["cellspan.steps.tables", *words])
    report_code = code.of_modules(["cellspan.steps.report", *words, *pictures])
    cheap = len(points) <= CHEAP_POINTS_TO_READ
    return {
        SUMMARY: Job(
            fingerprint=digest(content, tables_code),
            outputs=[SUMMARY, *(f"tables/{section}.csv" for section in sections)],
            needs=needs,
            cheap=cheap,
        ),
        REPORT: Job(
            fingerprint=digest(content, report_code, templates, study.path.name),
            outputs=[REPORT],
            needs=needs,
            cheap=cheap,
        ),
    }
