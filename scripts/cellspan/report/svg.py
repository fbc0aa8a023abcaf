"""A picture as SVG, for the page and as a file.

Text and dots are placed in per cent, and only the curves are stretched, so on the page a picture
takes any width and its letters keep their size.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cellspan.report.chart import GREY, Area, Bars, Dots, Line, Mark, Picture, Rule, Shade, Tiles
from cellspan.report.heat import Heat
from cellspan.report.scales import Scale, scales_of
from cellspan.units import Floats
from cellspan.wording import number

WIDTH, HEIGHT = 560, 280
"""Of the plot within a file, and of the space that its curves are written in."""
LETTER_WIDTH, LINE_HEIGHT = 7, 20
STRIDE, UNSEEN = 6, 0.15
"""A curve keeps every sixth corner, and the others where they lie further than this off it."""
INK, GRID = "#525D6A", "#E4E8EC"
_DASHES = {"solid": "none", "dashed": "7 4", "dashdot": "9 3 2 3", "dotted": "2 3"}
_SHADE = f'fill="{GREY}" fill-opacity=".16"'


class Key(NamedTuple):
    """One item of a legend."""

    label: str
    symbol: str
    """SVG, 18 wide and 12 high."""


@dataclass(frozen=True)
class Drawing:
    picture: Picture
    x: Scale
    y: Scale
    plot: str
    left: int
    """The room that the ticks of the vertical axis take."""
    legend: list[Key]

    def for_page(self) -> str:
        keys = "".join(
            f'<li><svg width="18" height="12">{key.symbol}</svg>{escape(key.label)}</li>'
            for key in self.legend
        )
        caption = escape(self.picture.caption)
        return (
            f'<figure><figcaption>{caption}</figcaption><ul class="legend">'
            f'<li class="y">{escape(self.picture.y.label)}</li>{keys}</ul>'
            f'<div class="plot" style="padding-left:{self.left}px">'
            f'<svg role="img" aria-label="{caption}" data-x="{_ends(self.x)}" '
            f'data-y="{_ends(self.y)}">{self.plot}</svg></div></figure>'
        )

    def as_file(self) -> str:
        parts, left, top = [], 8, 8
        for key in self.legend:
            width = 34 + LETTER_WIDTH * len(key.label)
            if left > 8 and left + width > self.left + WIDTH:
                left, top = 8, top + LINE_HEIGHT
            parts.append(
                f'<g transform="translate({left} {top})">{key.symbol}'
                f'<text x="23" y="10">{escape(key.label)}</text></g>'
            )
            left += width
        top += 32 + LINE_HEIGHT * bool(self.legend)
        width, height = self.left + WIDTH + 32, top + HEIGHT + 48
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" '
            f'fill="{INK}"><title>{escape(self.picture.caption)}</title>'
            f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}'
            f'<text x="8" y="{top - 14}">{escape(self.picture.y.label)}</text>'
            f'<svg x="{self.left + 8}" y="{top}" width="{WIDTH}" height="{HEIGHT}" '
            f'overflow="visible">{self.plot}</svg></svg>\n'
        )


def draw(picture: Picture) -> Drawing:
    x, y = scales_of(picture)
    parts = []
    y_ticks = y.ticks(side_by_side=False)
    for tick, up in zip(y_ticks, y.shares([one.at for one in y_ticks]).tolist(), strict=True):
        at = f"{100 - 100 * up:.2f}%"
        if not y.axis.names:
            parts.append(f'<line x2="100%" y1="{at}" y2="{at}" stroke="{GRID}"/>')
        parts.append(f'<text x="-7" y="{at}" dy="4" text-anchor="end">{escape(tick.text)}</text>')
    x_ticks = x.ticks(side_by_side=True)
    for tick, along in zip(x_ticks, x.shares([one.at for one in x_ticks]).tolist(), strict=True):
        parts.append(
            f'<text x="{100 * along:.2f}%" y="100%" dy="17" text-anchor="middle">'
            f"{escape(tick.text)}</text>"
        )
    parts += (
        f'<text x="50%" y="100%" dy="36" text-anchor="middle">{escape(x.axis.label)}</text>',
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" preserveAspectRatio="none" fill="none">',
        *(_stretched(mark, x, y) for mark in picture.marks),
        f'</svg><line x2="100%" y1="100%" y2="100%" stroke="{GREY}"/>',
        *(part for mark in picture.marks for part in _unstretched(mark, x, y)),
    )
    left = 10 + LETTER_WIDTH * max((len(tick.text) for tick in y_ticks), default=0)
    legend = {key.label: key for mark in picture.marks for key in _keys(mark)}
    return Drawing(picture, x, y, "".join(parts), left, list(legend.values()))


def _ends(scale: Scale) -> str:
    """What the page's script needs to read a value off an axis."""
    return escape(f"{scale.low:.10g} {scale.high:.10g} {scale.axis.scale} {scale.axis.label}")


def _stretched(mark: Mark, x: Scale, y: Scale) -> str:
    match mark:
        case Line():
            runs = _unbroken(_right(x, mark.x), _down(y, mark.y))
            path = "".join(_path(_corners(*run)) for run in runs)
            return f'<path d="{path}" {_style(mark)} {_read_as("level", mark.label)}/>'
        case Area():
            edges = np.broadcast_arrays(_right(x, mark.x), _down(y, mark.high), _down(y, mark.low))
            path = "".join(
                _path(np.vstack([_corners(along, top), _corners(along, bottom)[::-1]])) + "Z"
                for along, top, bottom in _unbroken(*edges)
            )
            reading = _read_as("ends" if mark.is_band else "height", mark.label)
            return f'<path d="{path}" {_style(mark)} {reading}/>'
        case Bars():
            return "".join(_bars(mark, x, y))
        case Rule(x=float() | int() as at):
            return f'<path d="M{_right(x, at):.1f} 0V{HEIGHT}" {_style(mark)}/>'
        case Rule(y=float() | int() as at):
            return f'<path d="M0 {_down(y, at):.1f}H{WIDTH}" {_style(mark)}/>'
        case Shade():
            since = _right(x, mark.x)
            return f'<path d="M{since:.1f} 0H{WIDTH}V{HEIGHT}H{since:.1f}" {_SHADE}/>'
        case Tiles():
            return "".join(_tiles(mark, x, y))
    return ""


def _unstretched(mark: Mark, x: Scale, y: Scale) -> Iterator[str]:
    if isinstance(mark, Dots):
        at = np.column_stack([mark.x, mark.y]).astype(float)
        at = at[np.isfinite(at).all(axis=1)]
        places = np.column_stack([100 * x.shares(at[:, 0]), 100 - 100 * y.shares(at[:, 1])])
        for (along, up), (right, down) in zip(at.tolist(), places.tolist(), strict=True):
            tip = _tip(mark.label, _reading(x, along), _reading(y, up))
            yield (
                f'<circle cx="{right:.2f}%" cy="{down:.2f}%" r="{mark.radius}" '
                f'fill="{mark.colour}" {tip}/>'
            )
    elif isinstance(mark, Tiles) and mark.is_written:
        heat = Heat.of(mark)
        for row, column in np.argwhere(np.isfinite(mark.values)):
            value = mark.values[row, column]
            right = 100 * x.shares(mark.x_edges[column : column + 2].mean())
            down = 100 - 100 * y.shares(mark.y_edges[row : row + 2].mean())
            yield (
                f'<text x="{right:.2f}%" y="{down:.2f}%" dy="4" text-anchor="middle" '
                f'fill="{heat.ink(value)}" pointer-events="none">{number(value)}</text>'
            )


def _bars(bars: Bars, x: Scale, y: Scale) -> Iterator[str]:
    table = np.column_stack(np.broadcast_arrays(bars.at, bars.base, bars.length)).astype(float)
    for at, base, length in table[np.isfinite(table).all(axis=1) & (table[:, 2] != 0)].tolist():
        sides, ends = (at - bars.width / 2, at + bars.width / 2), (base, base + length)
        along, across = (y, x) if bars.lying else (x, y)
        tip = _tip(_reading(along, at), f"{bars.label or across.axis.label}: {number(length)}")
        xs, ys = (ends, sides) if bars.lying else (sides, ends)
        yield _box(_right(x, xs), _down(y, ys), bars.colour, tip)


def _tiles(tiles: Tiles, x: Scale, y: Scale) -> Iterator[str]:
    rows, columns = np.nonzero(np.isfinite(tiles.values))
    values, label = tiles.values[rows, columns], escape(tiles.label)
    across = _strips(x, tuple(tiles.x_edges.tolist()), WIDTH, 0)
    up = _strips(y, tuple(tiles.y_edges.tolist()), -HEIGHT, HEIGHT)
    found = (rows.tolist(), columns.tolist(), values.tolist(), Heat.of(tiles).colours(values))
    for row, column, value, colour in zip(*found, strict=True):
        (left, right, along), (bottom, top, height) = across[column], up[row]
        yield (
            f'<path d="M{left} {bottom}H{right}V{top}H{left}" '
            f'data-tip="{along}\n{height}\n{label}: {number(value)}" fill="{colour}"/>'
        )


@lru_cache(maxsize=8)  # every point of a sweep has the same
def _strips(
    scale: Scale, edges: tuple[float, ...], length: int, start: int
) -> list[tuple[str, ...]]:
    """Where each row or column of tiles begins and ends, and what pointing at it reads."""
    places = [f"{place:.1f}" for place in start + length * scale.shares(edges)]
    readings = [escape(_reading(scale, (low + high) / 2)) for low, high in pairwise(edges)]
    return list(zip(places, places[1:], readings, strict=False))


def _keys(mark: Mark) -> Iterator[Key]:
    if isinstance(mark, Tiles):
        heat = Heat.of(mark)
        labels = [number(level, 2) for level in heat.levels]
        labels[0] = f"{mark.label}: {labels[0]}"
        for label, colour in zip(labels, heat.colours(heat.levels), strict=True):
            yield Key(label, f'<rect width="18" height="12" fill="{colour}"/>')
    elif mark.label and isinstance(mark, Line | Rule):
        yield Key(mark.label, f'<path d="M0 6H18" {_style(mark)}/>')
    elif mark.label and isinstance(mark, Dots):
        yield Key(mark.label, f'<circle cx="9" cy="6" r="4" fill="{mark.colour}"/>')
    elif mark.label:
        yield Key(mark.label, f'<rect width="18" height="12" {_style(mark)}/>')


def _style(mark: Line | Rule | Area | Bars | Dots | Shade) -> str:
    if isinstance(mark, Shade):
        return _SHADE
    if isinstance(mark, Line | Rule):
        width = mark.width if isinstance(mark, Line) else 1.2
        return (
            f'stroke="{mark.colour}" stroke-width="{width}" stroke-linejoin="round" '
            f'stroke-dasharray="{_DASHES[mark.dash]}" vector-effect="non-scaling-stroke"'
        )
    is_pale = isinstance(mark, Area) and mark.is_band
    return f'fill="{mark.colour}" fill-opacity="{0.35 if is_pale else 1}"'


def _right(x: Scale, values: ArrayLike) -> Floats:
    return WIDTH * x.shares(values)


def _down(y: Scale, values: ArrayLike) -> Floats:
    return HEIGHT * (1 - y.shares(values))


def _unbroken(*columns: Floats) -> Iterator[tuple[Floats, ...]]:
    """The stretches over which every column has a value."""
    gaps = np.flatnonzero(~np.isfinite(sum(columns))).tolist()
    for before, end in zip([-1, *gaps], [*gaps, len(columns[0])], strict=True):
        if end > before + 1:
            yield tuple(column[before + 1 : end] for column in columns)


def _corners(right: Floats, down: Floats) -> Floats:
    """Of a curve, without those that a straight line passes anyway."""
    corners = np.column_stack([right, down])
    if len(right) < 4 * STRIDE or not (right[1:] > right[:-1]).all():
        return corners
    is_off = np.abs(np.interp(right, right[::STRIDE], down[::STRIDE]) - down) > UNSEEN
    is_off[-1] = True
    is_bent = np.logical_or.reduceat(is_off, np.arange(0, len(right), STRIDE))
    is_kept = np.repeat(is_bent, STRIDE)[: len(right)]
    is_kept[::STRIDE] = True
    return corners[is_kept]


def _path(corners: Floats) -> str:
    return "M" + " ".join(["%.1f"] * corners.size) % tuple(corners.ravel().tolist())


def _box(right: Floats, down: Floats, colour: str, tip: str) -> str:
    path = f"M{right[0]:.1f} {down[0]:.1f}H{right[1]:.1f}V{down[1]:.1f}H{right[0]:.1f}"
    return f'<path d="{path}" fill="{colour}" {tip}/>'


def _reading(scale: Scale, value: float) -> str:
    label = f"{scale.axis.label}: " if scale.axis.label else ""
    return label + scale.text(value)


def _tip(*lines: str) -> str:
    return 'data-tip="{}"'.format(escape("\n".join(filter(None, lines))))


def _read_as(reading: str, label: str) -> str:
    return f'data-read="{reading}" data-label="{escape(label)}"'
