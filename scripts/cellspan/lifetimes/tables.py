"""A fade, laid out by age and by kind of cycle."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cellspan.cycles.squares import MAP_BINS, squares_of
from cellspan.cycles.stress import Stress
from cellspan.lifetimes.band import Band
from cellspan.lifetimes.earnings import earned_by
from cellspan.lifetimes.fade import Fade
from cellspan.lifetimes.phases import Phase
from cellspan.store.frames import frame_of
from cellspan.units import YEAR_DAYS, Floats

CURVE_SHARES = np.linspace(0, 1, 200) ** 2
"""Of a life. They lie closest at the start, where fade is steepest."""


def curve_years(fade: Fade) -> Floats:
    return fade.years * CURVE_SHARES


def health(fade: Fade, years: Floats) -> dict[str, Floats]:
    losses = fade.losses(years)
    # A running maximum, as the solver's interpolation may dip by a rounding error.
    soh = 1 - np.maximum.accumulate(losses.sum(axis=0))
    is_calendar = np.array([cause == "calendar" for cause in fade.cell.terms.values()])
    columns = {
        "soh": soh,
        "calendar_loss": losses[is_calendar].sum(axis=0),
        "cycling_loss": losses[~is_calendar].sum(axis=0),
    }
    if (resistance := fade.resistance(years)) is not None:
        columns["resistance"] = resistance
    return columns


def course(fade: Fade) -> tuple[Floats, Floats]:
    """Ages, and the SOH at each."""
    years = curve_years(fade)
    return years, health(fade, years)["soh"]


def fade_table(fade: Fade, band: Band | None) -> pd.DataFrame:
    years = curve_years(fade)
    columns = {"years": years, **health(fade, years), "efc": fade.totals(years)["efc"]}
    return _with_band(columns, band)


def yearly_table(fade: Fade, band: Band | None, earnings: pd.DataFrame | None) -> pd.DataFrame:
    """Health at the end of each year, and use within it. The last year may be a part."""
    years = np.append(np.arange(1.0, fade.years), fade.years)
    within = {name: np.diff(total, prepend=0) for name, total in fade.totals(years).items()}
    asked_kwh, unserved_kwh = within.pop("asked_kwh"), within["unserved_kwh"]
    if earnings is not None:
        within["revenue"] = earned_by(years, earnings, *course(fade))[0]
    columns = {
        "years": years,
        **health(fade, years),
        **within,
        "mean_depth": _ratio(within["efc"], within["cycles"]),
        "unserved_share": _ratio(unserved_kwh, asked_kwh),
    }
    return _with_band(columns, band)


def _with_band(columns: dict[str, Floats], band: Band | None) -> pd.DataFrame:
    """`soh_low` and `soh_high` are added, and are blank with no band."""
    years, soh = columns["years"], columns["soh"]
    low = high = np.full(len(years), np.nan)
    if band:
        low = np.minimum(band.low.soh_at(years), soh)
        high = np.maximum(band.high.soh_at(years), soh)
    return frame_of(columns | {"soh_low": low, "soh_high": high})


def monthly_table(fade: Fade) -> pd.DataFrame:
    """Each term's loss by the end of each month, and of life (Zhao et al., Fig. 13)."""
    months = np.append(np.arange(fade.years * 12), fade.years * 12)
    losses = dict(zip(fade.cell.terms, fade.losses(months / 12), strict=True))
    return frame_of({"month": months, **{f"{term}_loss": v for term, v in losses.items()}})


def phase_table(fade: Fade, lived_phases: Sequence[Phase]) -> pd.DataFrame:
    until_years = np.array([phase.until_years for phase in lived_phases])
    return pd.DataFrame(
        {
            "from_years": [phase.from_years for phase in lived_phases],
            "until_years": until_years,
            "soh": fade.soh(until_years),
            "efc": np.diff(fade.totals(until_years)["efc"], prepend=0),
        }
    )


def damage_map(fade: Fade, stress: Stress, end_soh: float) -> pd.DataFrame:
    """Count and damage over depth and mean SOC, in squares of 5 % (Muenzel et al., Fig. 6).

    Damage 1 is the loss that ends life. Each cycling term's loss over the whole life is shared
    among the new battery's cycles, in proportion to what they add to its exposure.
    """
    cell, cycles = fade.cell, stress.cycles
    first, last = fade.losses(np.array([0, fade.years])).T
    damage_per_year = np.zeros(len(cycles.depth))
    wears = cell.wear(cell.felt(stress))
    for cause, wear, loss in zip(cell.terms.values(), wears, last - first, strict=True):
        if cause == "cycling" and wear.sum() > 0:
            damage_per_year += wear / wear.sum() * loss / (1 - end_soh) / fade.years
    squares = squares_of(cycles.depth, cycles.mean_soc)
    count = np.bincount(squares, cycles.per_day * YEAR_DAYS)
    met = np.flatnonzero(count)
    damage = np.bincount(squares, damage_per_year)[met]
    return frame_of(
        {
            "depth": (met // MAP_BINS + 0.5) / MAP_BINS,
            "mean_soc": (met % MAP_BINS + 0.5) / MAP_BINS,
            "cycles_per_year": count[met],
            "damage_per_cycle": damage / count[met],
            "damage_per_year": damage,
        }
    )


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)
