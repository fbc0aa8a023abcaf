"""A unit's capacity by age, from a lifetime or from the user's own list."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellspan.fleets.settings import BatterySettings, FleetSettings, Life
from cellspan.lifetimes.result import Lifetime
from cellspan.units import MONTH_DAYS, YEAR_DAYS, Floats, Ints


@dataclass(frozen=True)
class Wear:
    """Tables by a unit's age and by how much of that it rested, both in periods.

    Only calendar ageing in storage counts as rest. Without it, the tables have one column.
    """

    mean_soh: Floats
    """Through the coming period, if the unit is used."""
    end_soh: Floats
    """At that period's end."""
    soh_left: Floats
    """If it is retired now."""
    alive: NDArray[np.bool_]
    """Whether it may be kept for the coming period."""
    greatest_age: int
    """Of a unit that never rests."""


@dataclass(frozen=True)
class Curve:
    """A lifetime's central course, or one edge of its band."""

    years: Floats
    start_soh: float
    calendar_loss: Floats
    """Since the start."""
    cycling_loss: Floats
    life_years: float
    """The lifetime's horizon, unless `life_ends`."""
    life_ends: bool
    duty_is_cycle: bool

    def at(self, loss: Floats, years: Floats) -> Floats:
        """One of its losses at these ages; past the curve's end, along its last slope."""
        last_slope = (loss[-1] - loss[-2]) / (self.years[-1] - self.years[-2])
        beyond_years = np.maximum(years - self.years[-1], 0)
        return np.interp(years, self.years, loss) + last_slope * beyond_years


def curve_of(lifetime: Lifetime, life: Life) -> Curve:
    """An edge's loss is split between its two causes as the central one is at that age."""
    years, soh, calendar, cycling = (
        lifetime.fade[column].to_numpy()
        for column in ("years", "soh", "calendar_loss", "cycling_loss")
    )
    calendar, cycling = calendar - calendar[0], cycling - cycling[0]
    life_years = lifetime.life_years
    if life != "central":
        assert lifetime.band is not None
        life_years = lifetime.life_years_low if life == "low" else lifetime.life_years_high
        share = calendar[1:] / (calendar + cycling)[1:].clip(min=1e-15)
        # The fade has the band too, on closer ages, as far as the central life goes.
        later = lifetime.band[lifetime.band["years"] > years[-1] * (1 + 1e-9)]
        edge_years = np.append(years, later["years"])
        loss = soh[0] - np.append(lifetime.fade[f"soh_{life}"], later[f"soh_{life}"])
        years, calendar = edge_years, loss * np.interp(edge_years, years[1:], share)
        cycling = loss - calendar
    ends = life_years is not None
    last_years = years[-1] if life_years is None or life == "central" else life_years
    return Curve(years, soh[0], calendar, cycling, last_years, ends, lifetime.duty_is_cycle)


def wear_from_list(battery: BatterySettings, ages: int, rests: int) -> Wear:
    """A unit loses what a stored one does by its age, and the rest by its periods of use."""
    in_use = np.array(battery.capacity_by_age)
    stored = np.array(battery.stored_capacity_by_age or in_use)
    age, used = _grid(min(ages, len(in_use) + 1), rests)
    # Entry 0 stands for a new unit, and entry n for the mean of its nth period.
    by_calendar, by_use = np.pad(stored, 1, "edge"), np.pad(stored - in_use, 1)
    soh = (by_calendar[age + 1] - by_use[used + 1]).clip(min=0)
    return Wear(
        mean_soh=soh,
        end_soh=soh,
        soh_left=(by_calendar[age] - by_use[used]).clip(min=0),
        alive=np.broadcast_to(age < len(in_use), used.shape),
        greatest_age=len(in_use),
    )


def wear_from_curve(curve: Curve, settings: FleetSettings, ages: int, rests: int) -> Wear:
    """Liu et al., eq. 7 and Fig. 11: a period's capacity is the mean over its months' starts."""
    period_months, year_months = settings.period_months or 1, months_in_year(settings)
    life_months, is_to_the_end = year_months * curve.life_years, settings.capacity_at == "end"
    greatest_age = (whole_periods_of_life if is_to_the_end else periods_of_life)(
        life_months, period_months
    )
    # A record already holds its idle time, and a repeated cycle has none.
    cycling_share = settings.usage_rate if curve.duty_is_cycle else 1.0
    age, used = _grid(ages if rests > 1 else min(ages, greatest_age + 1), rests)

    def soh(months_in: float | Floats, cycling_share: float) -> Floats:
        years = (age * period_months + months_in) / year_months
        calendar, cycling = (
            curve.at(loss, years).mean(axis=1) for loss in (curve.calendar_loss, curve.cycling_loss)
        )
        return (curve.start_soh - calendar[age] - cycling_share * cycling[used]).clip(min=0)

    last_loss = curve.at(curve.calendar_loss + curve.cycling_loss, np.array(curve.life_years))
    # Where life is rounded to months, a unit is kept if it lasts half a month into the period.
    outlives = soh(period_months if is_to_the_end else 0.5, 1) >= curve.start_soh - last_loss
    return Wear(
        mean_soh=soh(np.arange(float(period_months)), cycling_share),
        end_soh=soh(period_months, cycling_share),
        soh_left=soh(0, cycling_share),
        alive=(age < greatest_age) | (outlives & (used < age) & (used < greatest_age)),
        greatest_age=greatest_age,
    )


def table_size(battery: BatterySettings, periods: int) -> tuple[int, int]:
    """The ages and the rests that a unit can reach."""
    rests = periods + 1 if battery.storage_ageing == "calendar" else 1
    return max(len(battery.initial_units), 1) + periods, rests


def months_in_year(settings: FleetSettings) -> float:
    return YEAR_DAYS / (settings.month_days or MONTH_DAYS)


def periods_of_life(life_months: float, period_months: int) -> int:
    """Life is rounded to months, and then up to periods."""
    return max(1, math.ceil(math.floor(life_months + 0.5) / period_months))


def whole_periods_of_life(life_months: float, period_months: int) -> int:
    """Those at whose end a unit is still alive."""
    return math.floor(life_months / period_months + 1e-6)


def _grid(ages: int, rests: int) -> tuple[Ints, Ints]:
    """A column of ages, and the periods of use that go with each age and rest."""
    age = np.arange(ages)[:, None]
    return age, (age - np.arange(min(rests, ages))).clip(min=0)
