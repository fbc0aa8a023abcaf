"""A results folder, read back."""

from dataclasses import replace
from pathlib import Path

from cellspan.errors import InputError, as_path
from cellspan.stages import STAGES
from cellspan.store.outcome import Outcome
from cellspan.store.parquet import read_results
from cellspan.store.plan import Plan, PlannedPoint, read_plan
from cellspan.store.result import Result
from cellspan.store.version import NewerFormatError


class StoredResults:
    """Reads each file once, when one of its points is first asked for."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, dict[str, Result]] = {}

    def of(self, point: PlannedPoint) -> Outcome:
        if point.file not in self._files:
            self._files[point.file] = self._read(point.file)
        missing = f"{point.file} is unfinished or damaged. Run the study again to rebuild it."
        result = self._files[point.file].get(point.id) or Result(status="failed", notes=[missing])
        kind = STAGES[point.stage].result_class if result.status == "ok" else Outcome
        return kind.from_result(
            result, stage=point.stage, name=point.name, labels=point.labels, settings=point.settings
        )

    def _read(self, file: str) -> dict[str, Result]:
        try:
            return read_results(self._folder / file)
        except NewerFormatError:
            raise
        except (InputError, OSError, ValueError):
            return {}


def load_results(folder: str | Path = "results") -> list[Outcome]:
    """The outcome of every entry and sweep point of the study that was last run into `folder`."""
    results = as_path("folder", folder)
    return outcomes_of(read_plan(results), results)


def outcomes_of(plan: Plan, folder: Path) -> list[Outcome]:
    stored = StoredResults(folder)
    outcomes: list[Outcome] = []
    for point in plan.points:
        inputs = {key: outcomes[place] for key, place in point.inputs.items()}
        outcomes.append(replace(stored.of(point), inputs=inputs, currency=plan.currency))
    return outcomes
