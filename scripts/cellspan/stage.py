"""What a stage declares of itself, in its folder's `stage.py`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from cellspan.study.base import Entry

if TYPE_CHECKING:
    from cellspan.store.outcome import Outcome


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Its heavy parts are named as `module:attribute`, so only a job that needs one imports it."""

    name: str
    """Of its section in a study, its rule, its folder of results and its table."""
    settings: type[Entry]
    result: str
    """Its class of `Outcome`."""
    function: str
    """From (settings, inputs) to that result. The inputs are earlier results, by key."""
    report: str
    """Its `StageReport`: its answer in words, and its tables."""
    pictures: str | None = None
    """Its `StagePictures`."""
    rehearsal: str | None = None
    """A function that compiles its kernels, for a process that has no job yet."""
    is_section: bool = True
    """Whether a study names its entries. Otherwise they follow from other stages'."""
    takes_many: bool = False
    """Whether the function takes a list of such pairs, so as to read a record once for them all."""
    cheap: bool = False
    """Whether a point takes well under a second, apart from the records that it streams."""
    points_per_job: int = 1
    """How many points of a sweep share a job and a file."""
    batteries: Callable[[Any], int] | None = None
    """For a stage that streams records: how many batteries a point's settings run over them."""
    battery_mb: Callable[[Any], float] = lambda _: 2.5
    """About what each of those holds while its record streams past."""
    samples: Callable[[Any], float] | None = None
    """For the stage that makes records: about how many samples a point's settings give. Its
    function takes (settings, path, point id), and streams them to that file."""
    variant: Callable[[Any], object] | None = None
    """What in a point's settings, if not None, gives it a file apart from the rest of its entry."""

    @property
    def result_class(self) -> type[Outcome]:
        return resolve_name(self.result)
