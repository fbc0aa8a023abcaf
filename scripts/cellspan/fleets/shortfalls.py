"""Where a plan that meets its own rule would still fall short of the demand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cellspan.findings import Finding
from cellspan.fleets import findings
from cellspan.fleets.audit import UNIT_TOLERANCE
from cellspan.fleets.dates import Calendar
from cellspan.fleets.futures import Future
from cellspan.fleets.result import UnderBand


class Shortfalls(NamedTuple):
    at_end_kwh: float
    under_band: UnderBand | None


class _Short(NamedTuple):
    first_period: int | None = None
    worst_period: int = 0
    kwh: float = 0.0
    share: float = 0.0
    """Of the demand in the worst period."""


def shortfalls(
    futures: Sequence[Future], periods: pd.DataFrame, calendar: Calendar, found: list[Finding]
) -> Shortfalls:
    """At the periods' ends in any future, and under the band's edges in the likeliest."""
    slack_kwh = UNIT_TOLERANCE * max(future.problem.largest_unit_kwh for future in futures)
    at_end = _short(periods, "least_capacity_kwh", slack_kwh)
    if at_end.kwh:
        when = calendar.end_of(at_end.worst_period)
        found.append(findings.short_at_the_end(when, at_end.kwh, at_end.share))

    likeliest = max(futures, key=lambda future: future.weight)
    if "future" in periods:
        periods = periods[periods["future"] == likeliest.name]
    if "capacity_kwh_low" not in periods or periods["capacity_kwh_low"].isna().any():
        found += [findings.no_band(name) for name in likeliest.lifetimes]
        return Shortfalls(at_end.kwh, None)
    low, high = (_short(periods, f"capacity_kwh_{life}", slack_kwh) for life in ("low", "high"))
    lives = {battery.life for one in futures for battery in one.settings.batteries.values()}
    if low.first_period is not None and not (futures[1:] and "low" in lives):
        first, worst = calendar.when(low.first_period), calendar.when(low.worst_period)
        found.append(findings.short_under_low_life(first, worst, low.kwh, low.share))
    under_band = UnderBand(low.first_period, low.kwh, high.first_period, high.kwh)
    return Shortfalls(at_end.kwh, under_band)


def _short(periods: pd.DataFrame, capacity: str, slack_kwh: float) -> _Short:
    """Beyond what the plan leaves unmet on purpose."""
    short_kwh = (periods["demand_kwh"] - periods["unmet_kwh"] - periods[capacity]).to_numpy()
    rows = np.flatnonzero(short_kwh > slack_kwh)
    if not len(rows):
        return _Short()
    worst = periods.iloc[short_kwh.argmax()]
    first_period, kwh = int(periods["period"].iloc[rows].min()), float(short_kwh.max())
    return _Short(first_period, int(worst["period"]), kwh, kwh / worst["demand_kwh"])
