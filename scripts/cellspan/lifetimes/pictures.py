"""Pictures of fade, and of the cycles that cause it."""

import json
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from cellspan.cycles.pictures import DEPTH, MEAN_SOC, cycle_map
from cellspan.lifetimes.result import Lifetime
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.report.chart import (
    BLACK,
    BLUE,
    COLOURS,
    DASHES,
    ORANGE,
    RED,
    SKY,
    Area,
    Axis,
    Bars,
    Dots,
    Line,
    Mark,
    Picture,
    Rule,
    Shade,
    StagePictures,
    short,
)
from cellspan.report.labels import point_in_words
from cellspan.store.outcome import Outcome
from cellspan.units import Floats

YEARS, SOH = Axis("Years"), Axis("SOH (%)")
MOST_COMPARISONS, MOST_CELLS = 6, 12
# Settings that may differ between the cells of one picture.
_NOT_CONDITIONS = ("cell", "duty", "end_of_life_soh", "horizon_years")


def draw(life: Lifetime, _later: list[Outcome]) -> Iterator[Picture]:
    years, soh = life.fade["years"].to_numpy(), _per_cent(life.fade, "soh")
    fade = Line(years, soh, BLUE, short(life.cell, 20), width=2.5)
    if life.band is not None:
        yield _with_band(life, fade, life.band, "Four batteries in five", "Capacity over the years")
    elif life.generic and life.generic_band is not None:
        name = life.generic.generic_cell
        caption = f"Capacity over the years. This cell has no band, so that of {name} stands in"
        yield _with_band(life, fade, life.generic_band, f"Band of {name}", caption)
    marks = [*_losses(life), Line(years, soh, BLACK, "SOH", width=1.5), *_events(life)]
    if (since := life.data_ends_years) is not None and since < years[-1]:
        marks.insert(0, Shade(since, "Past the cell's data"))
    yield Picture("fade", "The loss of capacity, by cause", YEARS, SOH, marks)

    if "resistance" in life.fade:
        rise = [Line(years, _per_cent(life.fade, "resistance"))]
        yield Picture("resistance", "Resistance over the years", YEARS, Axis("% of new"), rise)
    if life.temperatures is not None:
        yield _temperatures(life.temperatures)
    if (curves := life.more.tables.get("curves")) is not None:
        yield from _curves_by_depth(curves)
    yield from _damage(life.damage)


def _per_cent(table: pd.DataFrame, column: str) -> Floats:
    return 100 * table[column].to_numpy()


def _with_band(life: Lifetime, fade: Line, band: pd.DataFrame, label: str, caption: str) -> Picture:
    low, high = _per_cent(band, "soh_low"), _per_cent(band, "soh_high")
    lowest = 100 * life.end_of_life_soh
    marks: list[Mark] = [
        Area(band["years"].to_numpy(), low, high, SKY, label, is_band=True),
        Rule(y=lowest, label="End of life", dash="dashed"),
        fade,
    ]
    if life.checks is not None:
        checked = _per_cent(life.checks, "soh")
        marks.append(Dots(life.checks["years"], checked, RED, "Checks"))
        lowest = min(lowest, checked.min())
    return Picture("band", caption, Axis("Years", low=0), Axis(SOH.label, low=lowest - 2), marks)


def _losses(life: Lifetime) -> Iterator[Mark]:
    table, causes = life.fade, ["calendar_loss", "cycling_loss"]
    years = table["years"].to_numpy()
    if life.months is not None and len(life.months) > 6:
        table, causes = life.months, list(life.months.columns.drop("month"))
        years = table["month"].to_numpy() / 12
    upper = np.full(len(years), 100.0)
    for colour, column in zip((SKY, *COLOURS[1:4], BLUE, RED), causes, strict=False):
        cause, loss = column.removesuffix("_loss"), _per_cent(table, column)
        words = {"calendar": "time", "cycling": "cycling"}.get(cause, f"{cause} cycles")
        if loss.any():
            yield Area(years, upper - loss, upper, colour, f"Lost to {words}")
            upper = upper - loss


def _events(life: Lifetime) -> Iterator[Mark]:
    if life.phases is not None:
        yield from (Rule(x=years, label="New duty") for years in life.phases["from_years"][1:])
    if life.qualified and (years := life.qualified.qualified_years):
        yield Rule(x=years, colour=RED, label="Last qualifies", dash="dotted")


def _temperatures(table: pd.DataFrame) -> Picture:
    celsius = table["temperature_c"]
    marks = [
        Bars(celsius - 0.45, 100 * table["share_at_start"], BLUE, "At the start", 0.9),
        Bars(celsius + 0.45, 100 * table["share_at_end"], ORANGE, "At the end of life", 0.9),
    ]
    caption = "Time at each temperature, with the cells' own heat"
    along = Axis("Cell temperature (°C)", low=celsius.min() - 3, high=celsius.max() + 3)
    return Picture("temperatures", caption, along, Axis("Share of time (%)"), marks)


def _curves_by_depth(curves: pd.DataFrame) -> Iterator[Picture]:
    groups = list(zip(COLOURS, DASHES, curves.groupby("group"), strict=False))
    for column, label in (("cycles", "Cycles"), ("efc", "Equivalent full cycles")):
        lines = [
            Line(curve[column].clip(lower=1), _per_cent(curve, "soh"), colour, group, dash)
            for colour, dash, (group, curve) in groups
        ]
        caption = "The model's curve for each group of depths (Zhao et al., Fig. 9 and 10)"
        yield Picture(f"curves_{column}", caption, Axis(label, scale="log"), SOH, lines)


def _damage(found: pd.DataFrame) -> Iterator[Picture]:
    if len(found) > 1 and found["damage_per_year"].to_numpy().any():
        for name, caption, label, times in (
            ("damage_per_cycle", "What a cycle of each kind costs", "by 1,000 cycles", 1000),
            ("damage_per_year", "What all cycles of each kind cost", "in a year", 1),
        ):
            marks = cycle_map(found, times * _per_cent(found, name), f"Life used {label} (%)")
            yield Picture(name, caption, MEAN_SOC, DEPTH, marks, "cycles {entry} damage {name}")


def side_by_side(lives: list[Lifetime]) -> Iterator[Picture]:
    """Cells that run on one duty, at one temperature, with all else the same too."""
    defaults = {key: field.default for key, field in LifetimeSettings.model_fields.items()}
    alike: dict[tuple[Outcome, str], dict[str, Lifetime]] = {}
    for life in lives:
        given = {k: v for k, v in life.settings.items() if v != defaults.get(k)}
        conditions = json.dumps({k: given[k] for k in sorted(given) if k not in _NOT_CONDITIONS})
        by_cell = alike.setdefault((life.inputs["cycles"].inputs["duty"], conditions), {})
        by_cell.setdefault(life.cell, life)
    compared = (
        (duty, list(cells.values())) for (duty, _), cells in alike.items() if len(cells) > 1
    )
    for duty, cells in islice(compared, MOST_COMPARISONS):
        lines = [
            Line(
                life.fade["years"],
                _per_cent(life.fade, "soh"),
                COLOURS[place % len(COLOURS)],
                short(life.cell, 20),
                DASHES[place // 4 % len(DASHES)],
            )
            for place, life in enumerate(cells[:MOST_CELLS])
        ]
        shared = {
            k: v for k, v in cells[0].labels.items() if k.split(".")[0] not in _NOT_CONDITIONS
        }
        if "temperature_record" not in cells[0].settings:
            shared["temperature_c"] = (defaults | cells[0].settings)["temperature_c"]
        conditions = point_in_words(shared, duty.currency)
        caption = f"Cells side by side on “{duty.name}”: {conditions}".removesuffix(": ")
        yield Picture(
            duty.name[:40], caption, YEARS, SOH, lines, "{stage} cells side by side {name}"
        )


PICTURES = StagePictures(draw, side_by_side)
