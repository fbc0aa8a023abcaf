"""Lot-sizing inequalities, which make the relaxation pay for its orders.

Capacity only falls between orders. So either an order comes soon after a period, or the fleet
holds enough spare capacity in that period for the demand and the fade until the next one:

    spare[k] + Σ (rise[k, n] − rise[k, j − 1]) · order[k + j]  ≥  rise[k, n],   for j = 1 … n

These are the Wagner-Whitin inequalities, with the demand's running peak for its running sum.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from cellspan.fleets.moves import Action
from cellspan.fleets.network import Network
from cellspan.fleets.problem import Battery, Problem
from cellspan.units import Floats

REACH = 36
"""The most periods that one inequality spans."""
LEAST_KEPT_SHARE = 0.1
"""Past this much fade, an inequality's weights would only strain the solver."""
WORTH_CUTTING_UNITS = 0.02


class Cuts(NamedTuple):
    """Rows of a programme."""

    order_weights: sparse.csr_array
    spare_weights: sparse.csr_array
    limits: Floats


def rises(problem: Problem) -> Floats:
    """In kWh, by period and periods on. All are zero if orders are free or demand may go unmet."""
    if not problem.order_cost.any() or np.isfinite(problem.unmet_cost).any():
        return np.zeros((problem.periods, REACH + 1))
    kept_share = np.max([_kept_share(battery) for battery in problem.batteries], axis=0)
    needed_kwh = _ahead(problem.demand_kwh) / kept_share.clip(min=LEAST_KEPT_SHARE)
    return np.maximum.accumulate(needed_kwh, axis=1) - needed_kwh[:, :1]


def lasting_kwh(problem: Problem, network: Network) -> Floats:
    """For each arc that keeps a unit, the most that it can give from then on."""
    held_kwh = np.zeros(len(network))
    keeps = np.isin(network.action, (Action.USE, Action.STORE))
    for index, battery in enumerate(problem.batteries):
        arcs = keeps & (network.battery == index)
        held_kwh[arcs] = _lasting_by_age(battery)[network.age[arcs]]
    return held_kwh


def broken_cuts(rise: Floats, orders: Floats, spare: Floats) -> Cuts:
    """For each slot, the inequality that these fractional orders break by most."""
    ordered = _ahead(orders)[:, 1:].cumsum(axis=1)
    needed = (np.diff(rise, axis=1) * (1 - ordered)).cumsum(axis=1)
    slots = np.flatnonzero(needed.max(axis=1) > spare + WORTH_CUTTING_UNITS)
    whole_rise = rise[slots, needed[slots].argmax(axis=1) + 1]
    saved = (whole_rise[:, None] - rise[slots, :-1]).clip(min=0)
    cut, ahead = np.nonzero(saved)
    shape = len(slots), len(orders)
    return Cuts(
        sparse.csr_array((-saved[cut, ahead], (cut, slots[cut] + ahead + 1)), shape=shape),
        sparse.csr_array((-np.ones(len(slots)), (np.arange(len(slots)), slots)), shape=shape),
        -whole_rise,
    )


def _lasting_by_age(battery: Battery) -> Floats:
    best_kwh = (battery.capacity_kwh * battery.alive).max(axis=1)
    return np.maximum.accumulate(best_kwh[::-1])[::-1]


def _kept_share(battery: Battery) -> Floats:
    """The most of its capacity that a unit of any age keeps, 0, 1, … periods on."""
    ahead = _ahead(_lasting_by_age(battery))
    ahead = ahead[ahead[:, 0] > 0]
    return (ahead / ahead[:, :1]).max(axis=0) if len(ahead) else np.ones(REACH + 1)


def _ahead(values: Floats) -> Floats:
    """A row for each value, of itself and those within reach after it. Past the end are zeros."""
    return sliding_window_view(np.pad(values, (0, REACH)), REACH + 1)
