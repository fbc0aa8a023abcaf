"""A fleet's settings as arrays by period, for the optimiser."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellspan.fleets.settings import BatterySettings, FleetSettings, SalvageRule
from cellspan.fleets.wear import Wear
from cellspan.units import Floats, Ints


@dataclass(frozen=True)
class Battery:
    """One type. Its costs are in the money of period 0."""

    name: str
    energy_kwh: float
    alive: NDArray[np.bool_]
    """Whether a unit may be kept, by age and rest."""
    greatest_age: int
    capacity_kwh: Floats
    """What a unit in use counts for, by age and rest."""
    rests_in_storage: bool
    initial_units: Ints
    on_sale: NDArray[np.bool_]
    price: Floats
    upkeep_cost: Floats
    storage_cost: Floats
    salvage_by_age: Floats
    salvage_per_kwh: Floats
    saleable_kwh: Floats
    """What a retired unit is paid for, by age and rest."""


@dataclass(frozen=True)
class Problem:
    """Infinity stands for no limit, and as `unmet_cost` for a demand that must be met."""

    demand_kwh: Floats
    batteries: tuple[Battery, ...]
    inflation: Floats
    """What a price of 1 has grown to."""
    discount: Floats
    """What 1 is worth at the start. It has one more entry, for the end of the last period."""
    order_cost: Floats
    unmet_cost: Floats
    """For each kWh, at present value, with the revenue that it forgoes."""
    earning_per_kwh: Floats
    """The revenue that demand does not cap."""
    constant_cost: float
    budget: Floats
    max_purchase_units: Floats
    max_installed_kwh: Floats

    @property
    def periods(self) -> int:
        return len(self.demand_kwh)

    @property
    def present_value(self) -> Floats:
        """Of 1 in the money of period 0, paid at the start of each period."""
        return self.inflation * self.discount[:-1]

    @property
    def largest_unit_kwh(self) -> float:
        return max(battery.energy_kwh for battery in self.batteries)


def pose(settings: FleetSettings, demand_kwh: Floats, wears: Mapping[str, Wear]) -> Problem:
    periods = len(demand_kwh)
    inflation = (1 + settings.inflation_per_period) ** np.arange(periods, dtype=float)
    discount = (1 + settings.discount_per_period) ** -np.arange(periods + 1.0)
    present_value = inflation * discount[:-1]
    # Revenue up to demand is that of the whole demand, less that of what goes unmet.
    revenue = _by_period(settings.revenue_per_kwh, periods)
    capped = revenue * (settings.revenue_up_to == "demand")
    return Problem(
        demand_kwh=demand_kwh,
        batteries=tuple(
            _battery(name, battery, wears[name], settings, periods)
            for name, battery in settings.batteries.items()
        ),
        inflation=inflation,
        discount=discount,
        order_cost=_by_period(settings.order_cost, periods),
        unmet_cost=(_by_period(settings.unmet_cost_per_kwh, periods) + capped) * present_value,
        earning_per_kwh=revenue - capped,
        constant_cost=-float(capped * present_value @ demand_kwh),
        budget=_by_period(settings.budget, periods),
        max_purchase_units=_by_period(settings.max_purchase_units, periods),
        max_installed_kwh=_by_period(settings.max_installed_kwh, periods),
    )


def _battery(
    name: str, settings: BatterySettings, wear: Wear, fleet: FleetSettings, periods: int
) -> Battery:
    ages, salvage = len(wear.alive), settings.salvage_by_age
    rule = salvage if isinstance(salvage, SalvageRule) else SalvageRule()
    listed = salvage if isinstance(salvage, list) else []
    first_period = periods if settings.on_sale_from == "never" else settings.on_sale_from
    storage_cost = settings.upkeep_cost if settings.storage_cost is None else settings.storage_cost
    soh = wear.end_soh if fleet.capacity_at == "end" else wear.mean_soh
    years = np.arange(periods) * (fleet.period_months or 0) / 12
    return Battery(
        name=name,
        energy_kwh=settings.energy_kwh,
        alive=wear.alive,
        greatest_age=wear.greatest_age,
        capacity_kwh=settings.energy_kwh * fleet.usage_rate * soh,
        rests_in_storage=settings.storage_ageing == "calendar",
        initial_units=np.array([*settings.initial_units, *[0] * ages][:ages]) * wear.alive[:, 0],
        on_sale=np.arange(periods) >= min(first_period, periods),
        price=_by_period(settings.price or 0, periods)
        * (1 - settings.price_fall_per_year) ** years,
        upkeep_cost=_by_period(settings.upkeep_cost, periods),
        storage_cost=_by_period(storage_cost, periods),
        salvage_by_age=np.array([0, *listed, *[0] * ages][:ages]) + rule.per_unit,
        salvage_per_kwh=_by_period(rule.per_kwh, periods),
        saleable_kwh=settings.energy_kwh * wear.soh_left * (wear.soh_left >= rule.min_soh),
    )


def _by_period(value: float | Sequence[float] | None, periods: int) -> Floats:
    if isinstance(value, Sequence):
        return np.array(value[:periods], dtype=float)
    return np.full(periods, np.inf if value is None else value, dtype=float)
