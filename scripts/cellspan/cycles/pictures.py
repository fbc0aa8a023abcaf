"""Pictures of a duty's cycles. They stand with those of the duty."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cellspan.cycles.result import CycleCount
from cellspan.cycles.squares import MAP_BINS, squares_of
from cellspan.duties.result import Duty
from cellspan.report.chart import BLUE, GREY, ORANGE, Axis, Bars, Line, Mark, Picture, Tiles
from cellspan.units import YEAR_DAYS

FILED_AS = "cycles {entry} {name}"
MEAN_SOC, DEPTH = Axis("Mean SOC (%)"), Axis("Depth (%)")
FEW_SHALLOW = 5
"""Where no window has so many shallow cycles, their distribution shows nothing."""
EDGES = np.linspace(0, 100, MAP_BINS + 1)


def draw_cycles(counted: CycleCount, duty: Duty) -> Iterator[Picture]:
    if len(found := counted.histogram[counted.histogram["soh"] == 1]):
        marks = cycle_map(found, found["count"] / counted.days * YEAR_DAYS, "Cycles a year")
        caption = "Cycles by depth and mean SOC (as in Muenzel et al., Fig. 6)"
        yield Picture("count", caption, MEAN_SOC, DEPTH, marks, FILED_AS)
    if (shallow := duty.shallow_cycles) is not None and len(shallow):
        cycles = shallow["shallow_cycles"]
        marks = [
            Bars(cycles, shallow["windows"], BLUE, "Counted", 0.9 * np.diff(cycles).max(initial=1)),
            Line(cycles, shallow["normal_fit"], ORANGE, "Normal fit"),
        ]
        along = Axis("Cycles up to 1 % deep, in 10,000 s")
        caption = "Shallow cycles (as in Zhao et al., Fig. 7)"
        is_blank = shallow["shallow_cycles"].max() < FEW_SHALLOW
        yield Picture("shallow", caption, along, Axis("Windows"), marks, FILED_AS, is_blank)


def cycle_map(cycles: pd.DataFrame, amount: ArrayLike, label: str) -> list[Mark]:
    """Over `MEAN_SOC` and `DEPTH`, with the triangle in which every cycle lies."""
    squares = squares_of(cycles["depth"].to_numpy(), cycles["mean_soc"].to_numpy())
    totals = np.bincount(squares, np.asarray(amount, float), MAP_BINS**2).reshape(
        MAP_BINS, MAP_BINS
    )
    tiles = Tiles(EDGES, EDGES, np.where(totals > 0, totals, np.nan), label, is_log=True)
    return [Line([0, 50, 100], [0, 100, 0], GREY, width=0.6), tiles]
