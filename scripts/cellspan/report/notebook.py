"""An outcome in a notebook: as a table, and drawn by matplotlib."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

import numpy as np

from cellspan.errors import InputError
from cellspan.findings import by_effect
from cellspan.report import chart
from cellspan.report.grids import text_of
from cellspan.report.heat import Heat
from cellspan.report.part import pictures_of, report_of
from cellspan.report.scales import scales_of
from cellspan.store.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def as_html(outcome: Outcome) -> str:
    is_answered = outcome.status == "ok"
    answer = report_of(outcome.stage).answer(outcome) if is_answered else "There is no answer."
    rows = "".join(
        f"<tr><th>{escape(key)}</th><td>{'no' if one is False else escape(text_of(one))}</td></tr>"
        for key, one in (outcome.labels | outcome.summary).items()
    )
    findings = "".join(f"<li>{escape(one.text)}</li>" for one in by_effect(outcome.all_findings()))
    tables = f"<p>Its tables: {escape(', '.join(outcome.tables))}.</p>" if outcome.tables else ""
    return f"<p>{escape(answer)}</p><table>{rows}</table><ul>{findings}</ul>{tables}"


def plot(outcome: Outcome, name: str | None, ax: Axes | None) -> Axes:
    from matplotlib import pyplot

    picture = _picture(outcome, name)
    ax = ax or pyplot.subplots(layout="constrained")[1]
    x, y = scales_of(picture)
    for mark in picture.marks:
        _draw(mark, ax, x.high)
    for scale, axis, along in ((x, ax.xaxis, "x"), (y, ax.yaxis, "y")):
        ax.set(**{f"{along}scale": "log" if scale.axis.scale == "log" else "linear"})
        ax.set(**{f"{along}lim": (scale.low, scale.high)})
        axis.set_label_text(_plain(scale.axis.label))
        if scale.axis.names or scale.axis.scale in ("date", "whole"):
            ticks = scale.ticks(side_by_side=along == "x")
            axis.set_ticks([tick.at for tick in ticks], [_plain(tick.text) for tick in ticks])
    if ax.get_legend_handles_labels()[1]:
        ax.legend()
    return ax


def _picture(outcome: Outcome, name: str | None) -> chart.Picture:
    if outcome.status != "ok":
        raise InputError(f"There is no answer to draw. {' '.join(outcome.notes)}")
    pictures = {one.name: one for one in pictures_of(outcome.stage).of_result(outcome, [])}
    if not pictures:
        raise InputError("It has no picture. Its figures are in `summary` and `tables`.")
    if name is not None and name not in pictures:
        raise InputError(f"It has no picture {name!r}. Choose from {', '.join(pictures)}.")
    return pictures[name] if name else next(iter(pictures.values()))


def _draw(mark: chart.Mark, ax: Axes, right_end: float) -> None:
    label = _plain(mark.label)
    match mark:
        case chart.Line():
            ax.plot(mark.x, mark.y, c=mark.colour, ls=mark.dash, lw=0.75 * mark.width, label=label)
        case chart.Area():
            alpha = 0.35 if mark.is_band else 1
            ax.fill_between(mark.x, mark.low, mark.high, fc=mark.colour, alpha=alpha, label=label)
        case chart.Dots():
            ax.plot(mark.x, mark.y, "o", c=mark.colour, ms=1.5 * mark.radius, label=label)
        case chart.Bars():
            bars = ax.barh if mark.lying else ax.bar
            bars(mark.at, mark.length, mark.width, mark.base, color=mark.colour, label=label)
        case chart.Rule(x=float() | int() as at):
            ax.axvline(at, c=mark.colour, ls=mark.dash, lw=1, label=label)
        case chart.Rule(y=float() | int() as at):
            ax.axhline(at, c=mark.colour, ls=mark.dash, lw=1, label=label)
        case chart.Shade():
            ax.axvspan(mark.x, right_end, fc=chart.GREY, alpha=0.16, label=label)
        case chart.Tiles():
            _draw_tiles(mark, ax)


def _draw_tiles(tiles: chart.Tiles, ax: Axes) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    heat = Heat.of(tiles)
    mesh = ax.pcolormesh(
        tiles.x_edges,
        tiles.y_edges,
        np.ma.masked_invalid(tiles.values),
        cmap=LinearSegmentedColormap.from_list("heat", chart.LIGHT_TO_DARK),
        norm="log" if tiles.is_log else "linear",
        vmin=heat.low,
        vmax=heat.high,
    )
    ax.figure.colorbar(mesh, ax=ax, label=_plain(tiles.label))


def _plain(text: str) -> str:
    """To matplotlib, dollars enclose a formula and a leading _ hides a label."""
    return (f" {text}" if text.startswith("_") else text).replace("$", r"\$")
