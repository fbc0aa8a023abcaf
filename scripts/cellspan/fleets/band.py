"""A plan followed as it is written, by units that age as an edge of their band does."""

import numpy as np

from cellspan.fleets.futures import Future
from cellspan.fleets.moves import Action, Plan
from cellspan.fleets.settings import Life
from cellspan.fleets.wear import curve_of, table_size, wear_from_curve
from cellspan.units import Floats


def capacity_under(life: Life, plan: Plan, future: Future) -> Floats | None:
    """By period, as `capacity_at` counts it. None if no type has a band.

    A unit gives nothing once that life has ended. A type with no band ages as it was planned to.
    """
    settings, periods = future.settings, future.problem.periods
    edges = {
        name: wear_from_curve(
            curve_of(lifetime, life), settings, *table_size(settings.batteries[name], periods)
        )
        for name, lifetime in future.lifetimes.items()
        if lifetime.band is not None
    }
    if not edges:
        return None
    wears, capacity_kwh = {**future.auditor.wears, **edges}, np.zeros(periods)
    for (period, action, name, age, rest), units in plan.items():
        wear = wears[name]
        if action == Action.USE and age < len(wear.alive) and wear.alive[age, rest]:
            soh = (wear.end_soh if settings.capacity_at == "end" else wear.mean_soh)[age, rest]
            capacity_kwh[period] += units * settings.batteries[name].energy_kwh * soh
    return capacity_kwh * settings.usage_rate
