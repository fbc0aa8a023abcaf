"""Fleets to test with, written as a study would give them."""

import random

import numpy as np

from cellspan.fleets.plan import plan_fleet
from cellspan.fleets.settings import FleetSettings
from cellspan.study.messages import parse

EXTENSIONS = (
    *("types", "prices", "discount", "budget", "purchases", "installed", "unmet"),
    *("revenue", "revenue to the limit", "calendar", "salvage rule"),
)


def plan(fleet, **inputs):
    inputs = {f"batteries.{name}.lifetime": lifetime for name, lifetime in inputs.items()}
    return plan_fleet(parse(FleetSettings, fleet), inputs)


def simple(demand_kwh, rack=None, **keys):
    """Units of 10 kWh that cost 100, and last three periods without fading."""
    rack = {"capacity_by_age": [1, 1, 1], "energy_kwh": 10, "price": 100, **(rack or {})}
    return {"demand_kwh": demand_kwh, "gap": 0, "batteries": {"rack": rack}, **keys}


def large(seed=0):
    """Twenty years by the month, a life of ten, about 200 units, and costs like Table IV's."""
    noise = np.random.default_rng(seed).normal(0, 0.02, 240)
    seasons = (1 + 0.1 * np.sin(np.arange(240) * np.pi / 6) + noise).tolist()
    rack = {
        "capacity_by_age": [1 - 0.25 * (month / 120) ** 0.8 for month in range(120)],
        "energy_kwh": 8100,
        "price": 250,
        "upkeep_cost": 10,
        "storage_cost": 10,
        "salvage_by_age": [20 * 0.93 ** (month / 3) for month in range(120)],
        "initial_units": [120],
    }
    return {
        "demand_kwh": [900_000 * 1.001**month * season for month, season in enumerate(seasons)],
        "usage_rate": 0.8,
        "order_cost": 40,
        "inflation_per_period": 0.0008,
        "batteries": {"rack": rack},
    }


def many_types():
    """That fleet, with a choice of twenty sizes."""
    fleet = large()
    rack = fleet["batteries"]["rack"]
    for size in range(1, 20):
        larger = {"energy_kwh": 8100 + 150 * size, "price": 250 + 7 * size, "initial_units": []}
        fleet["batteries"][f"size {size}"] = rack | larger
    return fleet


def quarterly(seed=0):
    """That fleet by the quarter, and nine futures for it: three of growth by three of life."""
    fleet = large(seed)
    rack, demand_kwh = fleet["batteries"]["rack"], np.reshape(fleet["demand_kwh"], (80, 3)).max(1)

    def lasting(quarters):
        return [1 - 0.25 * ((quarter + 0.5) / quarters) ** 0.8 for quarter in range(quarters)]

    rack |= {"capacity_by_age": lasting(40), "upkeep_cost": 30, "storage_cost": 30}
    rack["salvage_by_age"] = rack["salvage_by_age"][::3]
    fleet |= {"demand_kwh": demand_kwh.tolist(), "inflation_per_period": 0.0024}
    futures = [
        {
            "weight": growth_weight * life_weight,
            "demand_kwh": (demand_kwh * growth ** np.arange(80)).tolist(),
            "batteries.rack.capacity_by_age": lasting(quarters),
        }
        for growth, growth_weight in ((0.996, 0.25), (1, 0.5), (1.004, 0.25))
        for quarters, life_weight in ((28, 0.3), (40, 0.4), (56, 0.3))
    ]
    return fleet, futures


def seeded(seed, extensions=(), periods=6, units=4, life=4):
    """A small random fleet. Salvage stays below every price."""
    rng = random.Random(f"{seed} {extensions}")

    def by_period(low, high):
        return [rng.randint(low, high) for _ in range(periods)]

    def battery():
        shares = sorted(rng.randint(55, 100) / 100 for _ in range(rng.randint(1, life)))[::-1]
        keys = {
            "capacity_by_age": shares,
            "energy_kwh": rng.choice([10, 12, 15]),
            "price": by_period(60, 200) if "prices" in extensions else rng.randint(60, 120),
            "upkeep_cost": by_period(2, 30) if "prices" in extensions else rng.randint(2, 30),
            "storage_cost": rng.randint(0, 15),
            "salvage_by_age": [rng.randint(-10, 45) for _ in range(rng.randint(0, life))],
            "initial_units": [rng.randint(0, units // 2) for _ in shares[: rng.randint(0, 2)]],
        }
        if "calendar" in extensions:
            stored = [(3 + share) / 4 for share in shares]
            keys |= {"storage_ageing": "calendar", "stored_capacity_by_age": stored}
        if "salvage rule" in extensions:
            keys["salvage_by_age"] = {"per_kwh": by_period(0, 3), "min_soh": 0.701, "per_unit": -4}
        return keys

    fleet = {
        "demand_kwh": [max(0, demand) for demand in by_period(-units, 7 * units)],
        "usage_rate": rng.choice([0.8, 1]),
        "order_cost": rng.choice([0, 15, 150]),
        "inflation_per_period": rng.choice([0, 0.03]),
        "gap": 0,
        "batteries": {"old": battery()},
    }
    if "types" in extensions:
        fleet["batteries"]["new"] = battery() | {"on_sale_from": rng.randint(0, 2)}
    installed = {"max_installed_kwh": by_period(9 * units, 15 * units)}
    further = {
        "discount": {"discount_per_period": 0.08},
        "budget": {"budget": by_period(50 * units, 150 * units)},
        "purchases": {"max_purchase_units": by_period(units // 2, units)},
        "installed": installed,
        "unmet": {"unmet_cost_per_kwh": by_period(2, 20)},
        "revenue": {"revenue_per_kwh": by_period(0, 12)},
        "revenue to the limit": {"revenue_per_kwh": 7, "revenue_up_to": "limit", **installed},
    }
    for extension in extensions:
        fleet |= further.get(extension, {})
    return fleet
