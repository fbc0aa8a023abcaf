"""One job of any stage: `python -m cellspan.steps.compute RESULTS lifetimes/lfp.parquet`."""

import sys
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from cellspan.errors import InputError
from cellspan.records.record import stored_record
from cellspan.run.digests import signature
from cellspan.run.stages import STAGES, attempt, evaluate
from cellspan.run.watch import say
from cellspan.steps.job import Running, running
from cellspan.store.load import StoredResults
from cellspan.store.parquet import write_results
from cellspan.store.plan import PlannedPoint
from cellspan.store.result import Result
from cellspan.study.base import Entry
from cellspan.study.messages import parse


def main(results: str, output: str) -> None:
    with running(results, output, output.removesuffix(".parquet")) as run:
        points = [run.plan.points[place] for place in run.job.points]
        points = list({point.id: point for point in points}.values())
        found = _record(run, points[0]) if points[0].stage == "records" else _batch(run, points)
        _check_data_unchanged(run, points)
        run.written.append(output)
        failures = [result for result in found if result.status == "failed"]
        run.failed = bool(failures)
        causes = {r.notes[0]: r for r in failures if not r.facts.get("cause_is_earlier")}
        for cause in list(causes)[:3]:
            say(f"cellspan: {points[0].stage}.{points[0].name}: {cause}")


def _record(run: Running, point: PlannedPoint) -> list[Result]:
    """A record is streamed to its file, which it has to itself."""
    write_record, path = resolve_name(STAGES["records"].function), run.results / point.file
    result = attempt(partial(write_record, _settings(point), path, point.id))
    if result.status != "ok":
        write_results(path, {point.id: result})
    return [result]


def _batch(run: Running, points: list[PlannedPoint]) -> list[Result]:
    stored = StoredResults(run.results)
    inputs: dict[int, Any] = {}
    for place in {place for point in points for place in point.inputs.values()}:
        earlier = run.plan.points[place]
        inputs[place] = result = stored.of(earlier)
        if earlier.stage == "records" and result.status == "ok":
            inputs[place] = stored_record(run.results / earlier.file, result)
    cases = [(_settings(p), {key: inputs[at] for key, at in p.inputs.items()}) for p in points]
    found = evaluate(STAGES[points[0].stage], cases)
    by_id = {point.id: result for point, result in zip(points, found, strict=True)}
    write_results(run.results / points[0].file, by_id)
    return found


def _settings(point: PlannedPoint) -> Entry:
    return parse(resolve_name(STAGES[point.stage].settings), point.settings)


def _check_data_unchanged(run: Running, points: list[PlannedPoint]) -> None:
    """Otherwise the result would be sealed as that of content which it was not made from."""
    for path in {path for point in points for path in point.data_files}:
        size, _, modified_ns, _ = run.plan.data_files[path]["signature"]
        if signature(Path(path))[::2] != [size, modified_ns]:  # an inode may differ between nodes
            raise InputError(f"{path} changed during the run. Run the same command again.")


if __name__ == "__main__":
    main(*sys.argv[1:])
