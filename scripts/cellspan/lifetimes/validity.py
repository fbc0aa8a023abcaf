"""When and how a lifetime leaves what its cell was tested for."""

from collections.abc import Iterator, Sequence

import numpy as np

from cellspan.cells.law import Cell
from cellspan.cycles.stress import Stress
from cellspan.findings import Finding
from cellspan.lifetimes import findings
from cellspan.lifetimes.fade import Fade
from cellspan.lifetimes.findings import Departure
from cellspan.lifetimes.phases import Phase
from cellspan.lifetimes.tables import curve_years, health
from cellspan.units import Floats

NEGLIGIBLE_SHARE = 0.01

# A key of a cell's `tested`: the histogram and the column that it bounds.
RANGES = {
    "temperature_c": ("dwell", "temperature_c"),
    "soc": ("dwell", "soc"),
    "cycle_temperature_c": ("cycles", "temperature_c"),
    "depth": ("cycles", "depth"),
    "mean_soc": ("cycles", "mean_soc"),
    "charge_c": ("cycles", "charge_c"),
    "discharge_c": ("cycles", "discharge_c"),
}


def omissions(cell: Cell) -> Iterator[Finding]:
    """What the model leaves out."""
    causes = set(cell.terms.values())
    if "calendar" not in causes:
        yield findings.no_calendar_term()
    if "cycling" not in causes:
        yield findings.no_cycling_term()
    if not cell.uses_temperature:
        yield findings.ignores_temperature()
    yield from map(findings.caveat_of_the_cell, cell.definition.caveats)


def departures(cell: Cell, stresses: Sequence[Stress]) -> list[Departure]:
    """Each way in which these stresses lie outside the tested range, where it is worst."""
    found = []
    felt = [cell.felt(stress) for stress in stresses]
    for key, (histogram, column) in RANGES.items():
        span = getattr(cell.definition.tested, key)
        if span is None:
            continue
        low, high = span
        share, typical = max(_outside(stress, histogram, column, low, high) for stress in felt)
        if share > NEGLIGIBLE_SHARE:
            found.append(Departure(key, typical, share, low, high))
    return found


def departures_by_age(fade: Fade, lived_phases: Sequence[Phase]) -> dict[float, list[Departure]]:
    """Each way in which a life leaves the tested range, by the age at which it is first seen."""
    years = curve_years(fade)
    course = health(fade, years)["soh"]
    found: dict[float, list[Departure]] = {}
    seen: set[str] = set()
    for phase in lived_phases:
        stresses = phase.stresses
        highest, lowest = np.interp([phase.from_years, phase.until_years], years, course)
        first = min((soh for soh in stresses if soh >= highest - 1e-6), default=1.0)
        for soh in sorted((soh for soh in stresses if lowest - 1e-6 <= soh <= first), reverse=True):
            ways = departures(fade.cell, [stresses[soh]])
            if new := [one for one in ways if one.key not in seen]:
                at = phase.from_years if soh == first else float(np.interp(-soh, -course, years))
                found.setdefault(at, []).extend(new)
                seen.update(one.key for one in new)
    return found


def untold(
    by_age: dict[float, list[Departure]], of_the_cell: Sequence[Finding]
) -> dict[float, list[Departure]]:
    """Without the shallow cycles that the cell has a caveat of its own for."""
    told_below = max((one.figures.get("shallowest", 0.0) for one in of_the_cell), default=0.0)

    def is_told(way: Departure) -> bool:
        return way.key == "depth" and way.typical < way.tested_low <= told_below

    left = {years: [way for way in ways if not is_told(way)] for years, ways in by_age.items()}
    return {years: ways for years, ways in left.items() if ways}


def _outside(
    stress: Stress, histogram: str, column: str, low: float, high: float
) -> tuple[float, float]:
    """The share outside the range, and the median on the side where most of that lies."""
    values = getattr(getattr(stress, histogram), column)
    below, above = values < low - 1e-6, values > high + 1e-6
    if not (below | above).any():
        return 0.0, 0.0
    weights = stress.dwell.share if histogram == "dwell" else stress.cycles.efc_per_day
    side = below if weights[below].sum() > weights[above].sum() else above
    if not side.any():
        return 0.0, 0.0
    order = np.argsort(values[side])
    so_far = np.cumsum(weights[side][order])
    median = values[side][order[np.searchsorted(so_far, so_far[-1] / 2)]]
    return weights[below | above].sum() / weights.sum(), float(median)


def data_ends(fade: Fade, years: Floats) -> dict[str, float]:
    """The tests that this life outlasts, in words, each with the age at which it does."""
    cell, tested = fade.cell, fade.cell.definition.tested
    courses = {}
    if tested.years is not None:
        courses["the tests' duration"] = (years, tested.years)
    if tested.efc is not None:
        courses[f"{tested.efc:,.0f} full cycles"] = (fade.totals(years)["efc"], tested.efc)
    exposure = dict(zip(cell.terms, fade.exposure(years), strict=True))
    for term, (limit, words) in cell.data_limits().items():
        courses[words] = (exposure[term], limit)
    return {
        words: float(np.interp(limit, course, years))
        for words, (course, limit) in courses.items()
        if course[-1] > limit
    }
