"""What all figures share."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#999999")
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, BLACK, GREY = COLOURS
DASHES = ("-", "--", "-.", ":")
THOUSANDS = FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))
_STYLE: dict[Any, Any] = {
    "figure.figsize": (4.8, 3.1),
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "cividis",
    # A user's text stays text: no formulas, and the viewer's fonts for any script.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "cellspan",
}


class Picture(NamedTuple):
    name: str
    caption: str
    svg: str


@contextmanager
def drawing() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        yield


def axes(x_label: str, y_label: str) -> Axes:
    found = Figure().add_subplot(xlabel=x_label, ylabel=y_label)
    found.yaxis.set_major_formatter(THOUSANDS)
    return found


def picture(name: str, caption: str, drawn: Axes, legend_columns: int = 3) -> Picture:
    figure = drawn.get_figure(root=True)
    assert figure
    handles, labels = drawn.get_legend_handles_labels()
    if labels:
        figure.legend(
            handles, labels, loc="outside upper center", ncols=legend_columns, columnspacing=1.2
        )
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return Picture(name, caption, text.getvalue())


def short(value: object, most: int = 24) -> str:
    """A user's name or value, fit for a legend or an axis. A leading _ would hide it."""
    text = "".join(
        filter(str.isprintable, f"{value:g}" if isinstance(value, float) else str(value))
    )
    text = f" {text}" if text.startswith("_") else text
    return text if len(text) <= most else f"{text[: most - 1]}…"
