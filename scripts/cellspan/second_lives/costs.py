"""Life-cycle cost and total annual cost: eq. 1 and 2 of Wang et al."""

import numpy as np

from cellspan.second_lives.dispatch import Year
from cellspan.second_lives.problem import Problem
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.units import Floats

Figures = dict[str, Floats]
"""Columns with a value for each of several designs."""


def annuity(settings: SecondLifeSettings) -> float:
    """The yearly cost of each unit of money that one set of batteries costs."""
    rate, years = settings.prices.interest_per_year, settings.store.life_years
    recovery = rate / -np.expm1(-years * np.log1p(rate)) if rate else 1 / years
    return (settings.store.replacements + 1) * recovery


def price_designs(
    problem: Problem, soh: Floats, retired_kwh: Floats, end_soh: Floats, mean_year: Floats
) -> Figures:
    """`mean_year` has a row for each field of a Year. An SOH of 1 is a store of new batteries."""
    settings, prices, first_life = problem.settings, problem.settings.prices, problem.first_life
    year = dict(zip(Year._fields, mean_year, strict=True))
    new_kwh = retired_kwh / soh
    driven_kwh = new_kwh * first_life.at(first_life.kwh_per_kwh, soh)
    km = 100 * driven_kwh / (settings.first_life.kwh_per_100km or np.nan)

    charging_price = prices.charging_per_kwh
    if charging_price is None:
        charging_price = problem.site.mean_import_price
    earned = prices.sales_share * year["discharge_value"] - year["grid_charge_cost"]
    stages = {
        "purchase_cost": prices.new_per_kwh * new_kwh,
        "first_life_cost": charging_price * driven_kwh / settings.first_life.efficiency,
        "repurposing_cost": prices.repurposing_share * prices.new_per_kwh * new_kwh,
        "second_life_cost": -earned * settings.store.life_years,
        "recycling_cost": -prices.recycling_per_kwh * new_kwh,
    }
    lcc = np.sum(list(stages.values()), axis=0)

    battery_price = prices.new_per_kwh * soh
    if prices.retired_per_kwh is not None:
        battery_price = np.where(soh < 1, prices.retired_per_kwh, battery_price)
    capital = annuity(settings) * battery_price * retired_kwh
    return {
        "retire_soh": soh,
        "retired_kwh": retired_kwh,
        "new_kwh": new_kwh,
        "lcc": lcc,
        "tac": capital + year["bill"],
        "cost_per_km": _ratio(lcc, km),
        "cost_per_kwh": _ratio(lcc, driven_kwh),
        "first_life_years": first_life.at(first_life.years, soh),
        "second_life_years": np.full_like(soh, settings.store.life_years),
        "end_soh": end_soh,
        **stages,
        "retired_price_per_kwh": battery_price,
        "capital_cost_per_year": capital,
        "energy_cost_per_year": year["bill"],
        **{f"{flow}_per_year": year[flow] for flow in year if flow.endswith("_kwh")},
    }


def _ratio(cost: Floats, use: Floats) -> Floats:
    return np.divide(cost, use, out=np.full_like(cost, np.nan), where=use > 0)
