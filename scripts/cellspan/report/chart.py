"""A picture as plain data. `svg` draws it for the page, and `notebook` with matplotlib.

Matplotlib takes a tenth of a second for a figure, which is too long for every point of a sweep.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Generic, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cellspan.store.outcome import Outcome
from cellspan.units import Floats

R = TypeVar("R", bound=Outcome)
Dash = Literal["solid", "dashed", "dashdot", "dotted"]

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#1C2530", "#8A94A0")
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, BLACK, GREY = COLOURS
LIGHT_TO_DARK = ("#DCEBF7", "#9CC7E6", "#56A0D3", "#1F6FB0", "#0B3A6B")
DASHES: tuple[Dash, ...] = ("solid", "dashed", "dashdot", "dotted")


@dataclass(frozen=True)
class Axis:
    label: str
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    """An end that is not given follows from the marks."""
    scale: Literal["linear", "whole", "log", "date"] = "linear"
    """`whole` has ticks at whole numbers only. A `date` is given by `days_of`."""
    names: Sequence[str] = ()
    """Of the places 0, 1, 2 and so on, in place of numbers. They run down a vertical axis."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))  # so that it can be hashed


@dataclass(frozen=True)
class Line:
    """It breaks at a NaN."""

    x: ArrayLike
    y: ArrayLike
    colour: str = BLUE
    label: str = ""
    dash: Dash = "solid"
    width: float = 2


@dataclass(frozen=True)
class Area:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str = BLUE
    label: str = ""
    is_band: bool = False
    """A band is pale, and is read by its two ends. Any other area is read by its height."""


@dataclass(frozen=True)
class Dots:
    x: ArrayLike
    y: ArrayLike
    colour: str = BLUE
    label: str = ""
    radius: float = 3.5


@dataclass(frozen=True)
class Bars:
    at: ArrayLike
    length: ArrayLike
    colour: str = BLUE
    label: str = ""
    width: float = 0.8
    base: ArrayLike = 0.0
    lying: bool = False
    """Whether `at` is on the vertical axis."""


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A line across the picture, at an `x` or at a `y`."""

    x: float | None = None
    y: float | None = None
    colour: str = GREY
    label: str = ""
    dash: Dash = "solid"


@dataclass(frozen=True)
class Shade:
    """Over all that lies to the right of `x`."""

    x: float
    label: str


@dataclass(frozen=True)
class Tiles:
    """A heat map. `values` has a row for each step of `y_edges`, and NaN where there is none."""

    x_edges: Floats
    y_edges: Floats
    values: Floats
    label: str
    is_log: bool = False
    is_written: bool = False
    """Whether each tile shows its value."""


Mark = Line | Area | Dots | Bars | Rule | Shade | Tiles


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    """From the back to the front. Those with a label are in the legend."""
    filed_as: str = "{stage} {entry} {name}"
    """The words of its file's name."""
    is_blank: bool = False
    """Whether it has nothing to show. It keeps its file, and is left off the page."""


@dataclass(frozen=True)
class StagePictures(Generic[R]):
    of_result: Callable[[R, list[Outcome]], Iterable[Picture]] = lambda _result, _later: ()
    """From a result, and the outcomes that build on it directly. The first is its main one."""
    side_by_side: Callable[[list[R]], Iterable[Picture]] = lambda _: ()
    """From all of the stage's results."""


def in_currency(label: str, currency: str | None) -> Axis:
    return Axis(f"{label} ({currency})" if currency else label)


def stairs(edges: ArrayLike, *levels: ArrayLike) -> tuple[Floats, ...]:
    """The x and each y of a line or an area that holds each level from one edge to the next."""
    x = np.repeat(np.asarray(edges, float), 2)[1:-1]
    return x, *(np.repeat(np.broadcast_to(level, len(x) // 2), 2).astype(float) for level in levels)


def days_of(times: ArrayLike) -> Floats:
    """Times with no zone, as places on a `date` axis."""
    return (np.asarray(times, "datetime64[s]") - np.datetime64(0, "s")) / np.timedelta64(1, "D")


def short(value: object, most: int = 24) -> str:
    """A user's name or value, fit for a legend or an axis."""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    text = "".join(filter(str.isprintable, text))
    return text if len(text) <= most else f"{text[: most - 1]}…"
