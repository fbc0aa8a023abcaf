"""A picture's axes: their ends, their ticks, and where on them a value lies."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cellspan.report.chart import Area, Axis, Bars, Dots, Line, Mark, Picture, Rule, Shade, Tiles
from cellspan.units import DAY_S, Floats
from cellspan.wording import number

MOST_TICKS, MOST_NAMES = 7, 14
TICK_LETTERS = 44
"""As many as fit side by side on a phone."""
MARGIN = 0.04
# The days in a step, its name in pandas, and how its ticks are written.
_DATE_STEPS = (
    *((minutes / 1440, f"{minutes}min", "%H:%M") for minutes in (1, 2, 5, 15, 30, 60, 120, 360)),
    *((days, f"{days}D", "%d %b") for days in (1, 2, 7, 14)),
    *((30 * months, f"{months}MS", "%b %Y") for months in (1, 3, 6)),
    *((365 * years, f"{years}YS", "%Y") for years in (1, 2, 5, 10, 25, 100)),
)


class Tick(NamedTuple):
    at: float
    text: str


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float
    high: float

    def shares(self, values: ArrayLike) -> Floats:
        """From 0 at its low end to 1 at its high end."""
        at = np.asarray(values, float)
        if self.axis.scale == "log":
            return np.log(at / self.low) / math.log(self.high / self.low)
        return (at - self.low) / (self.high - self.low)

    def ticks(self, *, side_by_side: bool) -> list[Tick]:
        low, high = sorted((self.low, self.high))
        if self.axis.names:
            found = [Tick(*pair) for pair in enumerate(self.axis.names)]
            found = found[:: math.ceil(len(found) / MOST_NAMES)]
        elif self.axis.scale == "date":
            found = _date_ticks(low, high)
        elif self.axis.scale == "log":
            powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
            found = [Tick(10.0**power, number(10.0**power)) for power in powers]
        else:
            found = round_ticks(low, high, 1 if self.axis.scale == "whole" else 0)
        letters = sum(len(tick.text) + 1 for tick in found) if side_by_side else 0
        return found[:: letters // (TICK_LETTERS + 1) + 1]

    def text(self, value: float) -> str:
        if self.axis.names:
            return self.axis.names[round(value)]
        if self.axis.scale == "date":
            return f"{pd.Timestamp(value, unit='D').round('min'):%Y-%m-%d %H:%M}".removesuffix(
                " 00:00"
            )
        return number(value, 4)


def scales_of(picture: Picture) -> tuple[Scale, Scale]:
    xs, ys = zip(*map(_reach, picture.marks), strict=True) if picture.marks else ((), ())
    has_loose_ends = any(isinstance(mark, Dots | Bars) for mark in picture.marks)
    is_filled = any(isinstance(mark, Tiles) for mark in picture.marks)
    x = _scale(picture.x, [one for some in xs for one in some], MARGIN * has_loose_ends)
    y = _scale(picture.y, [one for some in ys for one in some], MARGIN * (not is_filled))
    return x, Scale(y.axis, y.high, y.low) if y.axis.names else y


def _reach(mark: Mark) -> tuple[list[ArrayLike], list[ArrayLike]]:
    match mark:
        case Line() | Dots():
            return [mark.x], [mark.y]
        case Area():
            return [mark.x], [mark.low, mark.high]
        case Bars():
            along = [np.subtract(mark.at, mark.width / 2), np.add(mark.at, mark.width / 2)]
            across = [mark.base, np.add(mark.base, mark.length)]
            return (across, along) if mark.lying else (along, across)
        case Rule():
            return [] if mark.x is None else [mark.x], [] if mark.y is None else [mark.y]
        case Shade():
            return [], []
        case Tiles():
            return [mark.x_edges], [mark.y_edges]


def _scale(axis: Axis, reached: list[ArrayLike], margin: float) -> Scale:
    if axis.names:
        return Scale(axis, -0.5, len(axis.names) - 0.5)
    values = np.concatenate([np.empty(0), *(np.asarray(one, float).ravel() for one in reached)])
    values = values[np.isfinite(values)]
    least, most = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if axis.scale == "log":
        return Scale(axis, axis.low or least, axis.high or max(most, 10 * least))
    room = margin * (most - least)
    if most - least <= 1e-9 * abs(most):
        room = 1 if axis.scale == "date" else 0.05 * abs(most) or 1
    low = axis.low if axis.low is not None else 0 if least == 0 else least - room
    high = axis.high if axis.high is not None else most + room
    return Scale(axis, low, high if high > low else low + 1)


@lru_cache(maxsize=256)
def round_ticks(low: float, high: float, least_step: float = 0) -> list[Tick]:
    """At steps of 1, 2 or 5 times a power of ten."""
    rough = max((high - low) / MOST_TICKS, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(times * power for times in (1, 2, 5, 10) if times * power >= rough)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    places = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [Tick(i * step, f"{i * step:,.{decimals}f}".replace("-", "−")) for i in places]


def _date_ticks(low: float, high: float) -> list[Tick]:
    fitting = (step for step in _DATE_STEPS if (high - low) / step[0] <= MOST_TICKS)
    days, step, written = next(fitting, _DATE_STEPS[-1])
    first, last = pd.Timestamp(low, unit="D"), pd.Timestamp(high, unit="D")
    first = first.ceil(step) if days < 1 else first.ceil("D")
    return [
        Tick(time.timestamp() / DAY_S, time.strftime(written))
        for time in pd.date_range(first, last, freq=step)
    ]
