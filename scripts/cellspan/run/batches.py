"""Which points share a job, what its file is called, and which jobs share a process.

Snakemake spends some 30 ms on a job and a queue far more, so the points of a sweep are batched.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from cellspan.run.digests import digest
from cellspan.stages import STAGES
from cellspan.study.points import Point
from cellspan.system import is_reserved

# Either is about as much work as a new process spends on its imports.
CHEAP_POINTS = 50
CHEAP_SAMPLES = 20_000_000
STREAMING_MB_PER_JOB = 80  # beside some 260 for the libraries and the blocks
_PLAIN_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,59}")


def files_of(points: list[Point]) -> dict[Point, str]:
    """`<stage>/<entry>[.<variant>][.<batch>].parquet` for each point."""
    stems = _stems({(point.stage, point.name) for point in points})
    groups: dict[str, list[Point]] = {}
    for point in points:
        stem = f"{point.stage}/{stems[point.stage, point.name]}{_variant(point)}"
        groups.setdefault(stem, []).append(point)
    return {
        point: f"{stem}{'.' if bits else ''}{bits}.parquet"
        for stem, group in groups.items()
        for bits, batch in _batches(group, min(map(_points_per_job, group)))
        for point in batch
    }


def _stems(entries: Iterable[tuple[str, str]]) -> dict[tuple[str, str], str]:
    """A name goes into a path only if it is plain, and unlike the others on any file system."""
    alike = Counter((stage, name.lower()) for stage, name in entries)
    return {
        (stage, name): name
        if _is_plain(name) and (alike[stage, name.lower()] == 1 or name == name.lower())
        else f"{re.sub('[^A-Za-z0-9]+', '_', name)[:40]}~{digest(name)[:8]}"
        for stage, name in entries
    }


def _is_plain(name: str) -> bool:
    return bool(_PLAIN_NAME.fullmatch(name)) and not is_reserved(name)


def is_cheap(batch: list[Point]) -> bool:
    return is_light(batch) and len(batch) <= CHEAP_POINTS


def is_light(batch: list[Point]) -> bool:
    return STAGES[batch[0].stage].cheap and sum(map(_samples_streamed, batch)) <= CHEAP_SAMPLES


def _samples_streamed(point: Point) -> float:
    stage = STAGES[point.stage]
    if stage.samples:
        return stage.samples(point.settings)
    return _batteries(point) * sum(map(_samples_streamed, _records(point)))


def _records(point: Point) -> list[Point]:
    return [earlier for earlier in point.inputs.values() if STAGES[earlier.stage].samples]


def _batteries(point: Point) -> int:
    batteries = STAGES[point.stage].batteries
    return batteries(point.settings) if batteries and _records(point) else 0


def _variant(point: Point) -> str:
    variant = STAGES[point.stage].variant
    asked = variant(point.settings) if variant else None
    return "" if asked is None else f".v{digest(asked)[:8]}"


def _points_per_job(point: Point) -> int:
    if batteries := _batteries(point):
        each_mb = STAGES[point.stage].battery_mb(point.settings)
        return max(int(STREAMING_MB_PER_JOB / (batteries * each_mb)), 1)
    return STAGES[point.stage].points_per_job


def _batches(points: list[Point], most: int) -> Iterator[tuple[str, list[Point]]]:
    """Halve by the bits of a digest of each point's labels: an added point moves no other batch."""
    bits = {point: f"{int(digest(point.labels), 16):080b}" for point in points}
    waiting = [("", points)]
    while waiting:
        prefix, batch = waiting.pop()
        if len({bits[point] for point in batch}) <= most:
            yield prefix, batch
            continue
        for longer in (f"{prefix}0", f"{prefix}1"):
            waiting.append((longer, [point for point in batch if bits[point].startswith(longer)]))
