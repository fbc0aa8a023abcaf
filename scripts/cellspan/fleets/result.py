"""The result of the fleet stage."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import pandas as pd

from cellspan.fleets.dates import Calendar
from cellspan.store.fields import Fact, StoredAs
from cellspan.store.outcome import Outcome, outcome_class

Stop = Literal["gap", "work", "clock"]


@dataclass(frozen=True)
class UnderBand:
    """The plan followed under the low and the high life: when it is first short, and at worst."""

    short_from_period_low: int | None
    short_kwh_low: float
    short_from_period_high: int | None
    short_kwh_high: float


@outcome_class
class FleetPlan(Outcome):
    """The cheapest schedule found. Costs are present values, in the study's currency.

    With futures, costs and totals are expected values, and tables have a column `future`.
    """

    stage: str = "fleets"

    total_cost: float
    lower_bound: float
    """It is proven that no plan costs less."""
    gap: float
    """From the bound to the cost, as a share of the cost."""
    baseline_cost: float | None
    """Of keeping every unit to the end of its life. None if that breaks a limit."""
    time_limit_hit: bool
    """Whether the search ended before it proved the gap asked for."""
    cost_per_kwh: float | None
    """Of demand in each period."""
    mean_salvage_age_periods: float | None
    bought_units: float
    """A whole number, as `orders` is, unless futures differ in it."""
    orders: float
    period_count: Annotated[int, StoredAs("periods")]
    mean_demand_kwh: float
    unmet_kwh: float
    stopped_by: Stop | None = None
    """Only a plan that was stopped by the clock may differ from run to run."""
    foresight_cost: float | None = field(default=None, metadata={"always": True})
    """Of each future planned alone."""
    mean_plan_cost: float | None = field(default=None, metadata={"always": True})
    """With early purchases as for the mean future. None if they cannot serve every future."""
    end_short_kwh: float | None = None
    """The most that is missing on a period's last day, beyond what is left unmet on purpose."""
    under_band: UnderBand | None = None

    schedule: pd.DataFrame
    """The units to buy, use, store and retire, by period and type."""
    periods: pd.DataFrame
    ages: pd.DataFrame
    costs: pd.DataFrame
    years: pd.DataFrame | None = None
    """Capacity, purchases and money by year of the plan, where periods make up years."""
    futures: pd.DataFrame | None = None
    """The weight, totals and three costs of each."""

    period_months: Fact[int | None]
    start: Fact[str | None] = None
    """The first month, as in 2027-01."""
    known_from: Fact[int | None] = None
    capacity_at: Fact[str | None] = None

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.start, self.period_months)
