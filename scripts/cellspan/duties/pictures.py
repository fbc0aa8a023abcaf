"""Pictures of a duty."""

from collections.abc import Iterator

import numpy as np

from cellspan.cycles.pictures import draw_cycles
from cellspan.cycles.result import CycleCount
from cellspan.duties.result import Duty
from cellspan.report.chart import ORANGE, Area, Axis, Line, Picture, StagePictures, stairs
from cellspan.store.outcome import Outcome

DAYS = Axis("Days in service")


def draw(duty: Duty, later: list[Outcome]) -> Iterator[Picture]:
    soc = [Line(duty.trace["day"], 100 * duty.trace["soc"], width=1.2)]
    caption = "A new battery's charge over its first days"
    yield Picture("soc", caption, DAYS, Axis("SOC (%)", low=-1, high=101), soc)

    counted = next((one for one in later if isinstance(one, CycleCount)), None)
    if counted and duty.kind != "cycle":
        yield _time_at_soc(counted)
        yield from draw_cycles(counted, duty)

    if (unserved := duty.unserved) is not None:
        so_far = [Line([0, *unserved["day"]], [0, *unserved["unserved_so_far_kwh"]], ORANGE)]
        caption = "Energy that was asked for and refused, both ways"
        if duty.kind == "site":
            caption = "Surplus and shortfall that are left to the grid"
        up, is_blank = Axis("So far (kWh)", low=0), duty.unserved_share < 1e-6
        yield Picture("unserved", caption, DAYS, up, so_far, is_blank=is_blank)


def _time_at_soc(counted: CycleCount) -> Picture:
    dwell = counted.dwell[counted.dwell["soh"] == 1]
    days, edges = np.histogram(100 * dwell["soc"], np.arange(-1, 102, 2), weights=dwell["days"])
    soc, share = stairs(edges, 100 * days / days.sum())
    shares = [Area(soc, 0, share)]
    caption = "Time spent at each state of charge"
    return Picture("time_at_soc", caption, Axis("SOC (%)"), Axis("Share of time (%)"), shares)


PICTURES = StagePictures(draw)
