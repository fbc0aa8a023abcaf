"""The mean future: each demand, cost, limit, life and capacity at its weighted mean."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from cellspan.fleets.problem import Battery, Problem
from cellspan.units import Floats

_BY_AGE = ("capacity_kwh", "salvage_by_age", "saleable_kwh")
_BY_PERIOD = ("price", "upkeep_cost", "storage_cost", "salvage_per_kwh")


def mean_future(futures: Sequence[Problem], weights: Floats) -> Problem:
    """A limit that one future lacks is lacking here, and a demand that one must meet is met."""
    means = {
        one.name: _mean([getattr(future, one.name) for future in futures], weights)
        for one in fields(Problem)
        if one.name != "batteries"
    }
    types = zip(*(future.batteries for future in futures), strict=True)
    return Problem(batteries=tuple(_mean_type(each, weights) for each in types), **means)


def _mean_type(batteries: Sequence[Battery], weights: Floats) -> Battery:
    """Past its own life, a future counts with the values of its last period."""
    greatest_age = round(_mean([one.greatest_age for one in batteries], weights))
    ages = np.arange(max(len(one.alive) for one in batteries))
    rests = np.arange(max(one.alive.shape[1] for one in batteries))

    def by_age(battery: Battery, key: str, last_age: int) -> Any:
        table = getattr(battery, key)
        table = table[ages.clip(max=min(last_age, len(table) - 1))]
        return table if table.ndim == 1 else table[:, rests.clip(max=table.shape[1] - 1)]

    def mean_by_age(key: str) -> Any:
        tables = [
            by_age(one, key, one.alive.any(axis=1).sum() - (key == "capacity_kwh"))
            for one in batteries
        ]
        return _mean(tables, weights)

    lives_in_all = np.all([by_age(one, "alive", len(ages)) for one in batteries], axis=0)
    initial = [np.pad(one.initial_units, (0, len(ages) - len(one.alive))) for one in batteries]
    return replace(
        batteries[0],
        energy_kwh=_mean([one.energy_kwh for one in batteries], weights),
        greatest_age=greatest_age,
        alive=(ages[:, None] < greatest_age) | lives_in_all,
        initial_units=_mean(initial, weights).round().astype(np.int64) * (ages < greatest_age),
        on_sale=_mean([one.on_sale for one in batteries], weights) >= 0.5,
        **{key: _mean([getattr(one, key) for one in batteries], weights) for key in _BY_PERIOD},
        **{key: mean_by_age(key) for key in _BY_AGE},
    )


def _mean(values: Sequence[Any], weights: Floats) -> Any:
    """Exact where the values agree, so that a demand of whole units stays one."""
    table = np.array(values, dtype=float)
    return np.where((table == table[0]).all(axis=0), table[0], np.average(table, 0, weights))[()]
