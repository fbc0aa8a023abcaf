"""The job of any stage: it computes the points that it does not have yet, and stores them all."""

import shutil
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from pkgutil import resolve_name

import pyarrow as pa

from cellspan.errors import InputError
from cellspan.records.record import Record, stored_record
from cellspan.run.digests import signature
from cellspan.run.evaluate import attempt, cause_is_earlier, evaluate
from cellspan.stages import STAGES
from cellspan.steps.running import Running
from cellspan.store.atomic import replacing
from cellspan.store.load import StoredResults
from cellspan.store.outcome import Outcome
from cellspan.store.parquet import write_beside, write_results
from cellspan.store.plan import PlannedPoint, tables_folder
from cellspan.study.base import Entry
from cellspan.study.messages import parse

CAUSES_SHOWN = 3


def main(run: Running) -> None:
    pa.default_memory_pool().release_unused()  # what an earlier job left in this process
    points = [run.plan.points[place] for place in run.job.points]
    points = list({point.id: point for point in points}.values())
    first = points[0]
    found = _record(run, first) if STAGES[first.stage].samples else _batch(run, points)
    _check_data_unchanged(run, points)
    tables = sorted(tables_folder(run.results / first.file).glob("*.parquet"))
    run.written = [first.file, *(path.relative_to(run.results).as_posix() for path in tables)]
    run.answered = [point for point, result in found.items() if result.status != "failed"]
    failures = [result for result in found.values() if result.status == "failed"]
    run.failed = bool(failures)
    causes = dict.fromkeys(r.notes[0] for r in failures if not cause_is_earlier(r))
    for cause in list(causes)[:CAUSES_SHOWN]:
        run.say(f"cellspan: {first.stage}.{first.name}: {cause}")


def _record(run: Running, point: PlannedPoint) -> Mapping[str, Outcome]:
    """A record is streamed to its file, which it has to itself."""
    path = run.results / point.file
    if kept := run.job.kept.get(point.id):
        record = StoredResults(run.results).of(replace(point, file=kept))
        write_beside(path, {point.id: record.result})
        with replacing(path) as copy:
            shutil.copyfile(run.results / kept, copy)
        return {point.id: record}
    stage = STAGES[point.stage]
    record = attempt(stage, partial(resolve_name(stage.function), _settings(point), path, point.id))
    if record.status != "ok":
        write_results(path, {point.id: record.result})
    return {point.id: record}


def _batch(run: Running, points: list[PlannedPoint]) -> Mapping[str, Outcome]:
    stored, kept = StoredResults(run.results), run.job.kept
    found = {p.id: stored.of(replace(p, file=kept[p.id])) for p in points if p.id in kept}
    new = [point for point in points if point.id not in kept]
    inputs: dict[int, Outcome] = {}
    for place in {place for point in new for place in point.inputs.values()}:
        earlier = run.plan.points[place]
        is_record = STAGES[earlier.stage].samples is not None
        inputs[place] = _stored_record(run.results, earlier) if is_record else stored.of(earlier)
    questions = [(_settings(p), {key: inputs[at] for key, at in p.inputs.items()}) for p in new]
    answers = evaluate(STAGES[points[0].stage], questions)
    found.update(zip([point.id for point in new], answers, strict=True))
    write_results(run.results / points[0].file, {p.id: found[p.id].result for p in points})
    return found


def _stored_record(results: Path, point: PlannedPoint) -> Outcome:
    path = results / point.file
    outcome = _reader_of(results, point.file, *signature(path)).of(point)
    return stored_record(path, outcome) if isinstance(outcome, Record) else outcome


@lru_cache(maxsize=8)
def _reader_of(results: Path, _file: str, *_signature: int) -> StoredResults:
    """A worker reads a record's tables once, however many jobs build on it."""
    return StoredResults(results)


def _settings(point: PlannedPoint) -> Entry:
    return parse(STAGES[point.stage].settings, point.settings)


def _check_data_unchanged(run: Running, points: list[PlannedPoint]) -> None:
    """Otherwise the result would pass for that of content which it was not made from."""
    for path in {path for point in points for path in point.data_files}:
        size, _, modified_ns, _ = run.plan.data_files[path]["signature"]
        now = Path(path).stat()  # not its inode, which may differ between nodes
        if (now.st_size, now.st_mtime_ns) != (size, modified_ns):
            raise InputError(f"{path} changed during the run. Run the same command again.")
