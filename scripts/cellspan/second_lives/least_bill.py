"""A store that also charges from the grid, run for the least bill by the traders' dispatch."""

from dataclasses import replace

import numpy as np

from cellspan.battery.loop import Battery
from cellspan.dispatch.exact import Store, cheapest_moves
from cellspan.dispatch.market import Costs, Market, costs_of, power_kw
from cellspan.second_lives.site import Site
from cellspan.units import HOUR_S, Floats

OVER_THE_LIMIT = 100
"""What a kWh above the limit on import costs the plan, in its steepest prices."""
RESTING = 1e-9
"""What a kWh held for an hour costs it, likewise: of equal plans, the one that holds least wins."""
SETTLING_STEPS, MOST_REPEATS = 2_000, 16


def least_bill(site: Site, battery: Battery, wear_per_kwh: float) -> tuple[float, Floats]:
    """The SOC at which the repeating series starts and ends, and each step's power.

    Steps that are alike are planned as one, so the store spreads its work evenly over them.
    """
    firsts = site.firsts_of_alike_steps
    duration_h = np.add.reduceat(site.duration_s, firsts) / HOUR_S
    whole = Market(
        site.duration_s / HOUR_S,
        site.import_price,
        site.export_price,
        site.load_kw,
        site.generation_kw,
    )
    market = replace(whole.take(firsts), duration_h=duration_h)
    costs = _behind_the_meter(market, battery, site.limit_kw[firsts])

    size_kwh = np.array([battery.energy_kwh * (battery.soc_max - battery.soc_min)])
    wear = np.array([wear_per_kwh * battery.discharge_efficiency])
    empty = Store(size_kwh, wear, np.zeros(1), np.zeros(1), RESTING * np.abs(costs.per_kwh).max())
    level_kwh = _steady_level_kwh(costs, empty)
    (gained_kwh,) = cheapest_moves(costs, empty._replace(start_kwh=level_kwh, end_kwh=level_kwh))
    planned_kw = power_kw(gained_kwh, duration_h, battery)
    soc = battery.soc_min + level_kwh[0] / battery.energy_kwh
    return soc, planned_kw.repeat(np.diff(firsts, append=site.steps))


def _behind_the_meter(market: Market, battery: Battery, limit_kw: Floats) -> Costs:
    """A trader's costs, for a store that never exports, and pays dearly to pass the limit."""

    def gained_kwh(drawn_kw: Floats) -> Floats:
        per_drawn = np.where(
            drawn_kw > 0, battery.charge_efficiency, 1 / battery.discharge_efficiency
        )
        return (drawn_kw * per_drawn * market.duration_h)[:, None]

    free, deficit_kw = costs_of(market, battery), market.load_kw - market.generation_kw
    knots_kwh = np.maximum(free.knots_kwh, gained_kwh(-deficit_kw.clip(min=0)))
    at_limit_kwh = gained_kwh(limit_kw - deficit_kw).clip(knots_kwh[:, :1], knots_kwh[:, -1:])
    finer_kwh = np.sort(np.hstack([knots_kwh, at_limit_kwh]), axis=1)
    is_over = finer_kwh[:, :-1] >= at_limit_kwh
    # The new knot splits one piece, so those above it move up by one place.
    under, over = free.per_kwh[:, [0, 1, 2, 3, 3]], free.per_kwh[:, [0, 0, 1, 2, 3]]
    penalty = OVER_THE_LIMIT * (np.abs(free.per_kwh).max() or 1.0)
    per_kwh = np.ascontiguousarray(np.where(is_over, over + penalty, under))
    return Costs(finer_kwh, per_kwh, market.duration_h)


def _steady_level_kwh(costs: Costs, empty: Store) -> Floats:
    """Where the series starts, in the middle of a plan for many repeats of it."""
    steps = len(costs.duration_h)
    repeats = min(max(SETTLING_STEPS // steps, 2), MOST_REPEATS)
    repeated = Costs(*(np.concatenate([part] * repeats) for part in costs))
    gained_kwh = cheapest_moves(repeated, empty).reshape(repeats, steps).sum(axis=1)
    middle_kwh = gained_kwh.cumsum()[repeats // 4 : -1 - repeats // 4].mean()
    return np.clip(middle_kwh, 0, empty.size_kwh)
