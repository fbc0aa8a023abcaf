"""Fleet plans, for a notebook or a script."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

from cellspan.fleets.result import FleetPlan
from cellspan.fleets.stage import STAGE
from cellspan.records.frames import Table
from cellspan.run.single import computed_by, run_entry

__all__ = ["FleetPlan", "plan_fleet"]

ByPeriod = float | Sequence[float]


@computed_by(partial(run_entry, STAGE))
def plan_fleet(
    *,
    demand_kwh: ByPeriod | str | os.PathLike[str] | Mapping[str, Any] | Table,
    batteries: Mapping[str, Mapping[str, Any]],
    periods: int | None = None,
    period_months: int | None = None,
    start: str | int | None = None,
    capacity_at: Literal["mean", "end"] = "mean",
    month_days: float | None = None,
    usage_rate: float = 1,
    order_cost: ByPeriod = 0,
    inflation_per_period: float = 0,
    discount_per_period: float = 0,
    budget: ByPeriod | None = None,
    max_purchase_units: int | Sequence[int] | None = None,
    max_installed_kwh: ByPeriod | None = None,
    unmet_cost_per_kwh: ByPeriod | None = None,
    revenue_per_kwh: ByPeriod = 0,
    revenue_up_to: Literal["demand", "limit"] = "demand",
    futures: Sequence[Mapping[str, Any]] | Literal["band"] | None = None,
    known_from: int = 1,
    gap: float = 0.0025,
    time_limit_s: float = 60,
) -> FleetPlan:
    """When to buy, use, store and retire batteries, so as to meet a demand at least cost.

    Money is in any one currency. Any cost or limit may be a list by period.

    Parameters
    ----------
    demand_kwh
        Capacity that must stand ready in each period [kWh]: a list, a file, or one number for all.
        A DataFrame is read as a file, and with `period_months` so is a dated Series.
    batteries
        Each type under a name of your choice, with `energy_kwh`, `price`, and a `lifetime` or
        `capacity_by_age`. The study reference has its other keys, such as `life`.
    periods
        The length of the plan. Default: as many periods as the demand has.
    period_months
        The length of a period [months]. Required with a lifetime or a demand file.
    start
        The month in which the plan starts, as in "2027-01". Default: the demand file's first.
    capacity_at
        Whether the demand is held on each period's average or, as in a guarantee, to its end.
    month_days
        The days of a lifetime that make a month [days]. Default: 365 ÷ 12.
    usage_rate
        The share of time that a unit is available [0 to 1]. It derates capacity.
    order_cost
        Paid once in each period in which anything is bought [money].
    inflation_per_period, discount_per_period
        The share by which costs grow, and by which money is discounted, in one period.
    budget
        The most to spend on purchases and orders in a period [money].
    max_purchase_units
        The most units to buy in a period, all types together.
    max_installed_kwh
        The most capacity in use in a period, counted as new [kWh].
    unmet_cost_per_kwh
        Demand may go unmet at this cost in each period [money/kWh]. By default it must be met.
    revenue_per_kwh
        Earned for capacity in use, in each period [money/kWh].
    revenue_up_to
        Whether capacity earns up to the demand, or as far as `max_installed_kwh` allows.
    futures
        Cases over which the expected cost is least. Each has a `weight`, perhaps a `name`, and
        keys that replace these, dotted if nested. "band" takes the low, central and high life.
    known_from
        With futures: purchases in the periods before this one are the same in all of them.
    gap
        Stop once the plan is proven to be within this share of the least cost [0 to 1].
    time_limit_s
        Stop then, and keep the best plan found [s]. It also sets the work that the search may do.

    Raises
    ------
    NoAnswerError
        If no plan can meet the demand. It says which limit is in the way.
    """
