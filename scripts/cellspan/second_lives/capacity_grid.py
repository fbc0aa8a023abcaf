"""The store's duty at each capacity, simulated once for all the stores that pass through it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cellspan.cells.law import Cell, Pace
from cellspan.cycles.counter import stress_of
from cellspan.cycles.stress import Stress
from cellspan.progress import set_progress
from cellspan.second_lives.dispatch import operate, year_of
from cellspan.second_lives.parts import Store
from cellspan.second_lives.site import Site
from cellspan.second_lives.whole_pack import as_whole_pack
from cellspan.units import YEAR_DAYS, Floats

NODE_RATIO = 1.02


@dataclass(frozen=True)
class CapacityGrid:
    """Stress and yearly totals at rising capacities. Between them, both are interpolated."""

    capacity_kwh: Floats
    stresses: list[Stress]
    years: Floats
    """A row for each field of a Year."""
    needed_kwh: float
    """The least capacity on the last day."""
    max_kwh: float
    store: Store
    cell: Cell
    pace_step: float = 0.05

    @cached_property
    def pace_sohs(self) -> Floats:
        """At which `paces` are known: down to a little below the store's end of life."""
        if not self.cell.counts_ampere_hours:
            return np.ones(1)
        lowest = max(self.store.end_of_life_soh - 0.05, 0)
        return np.linspace(lowest, 1, math.ceil((1 - lowest) / self.pace_step - 1e-9) + 1)

    @cached_property
    def paces(self) -> list[list[Pace]]:
        """By node and SOH."""
        return [
            [self.cell.pace(self.stress_at(node, soh)) for soh in self.pace_sohs]
            for node in range(len(self.stresses))
        ]

    @cached_property
    def paces_when_new(self) -> Floats:
        """By node, SOH and term."""
        new = np.zeros(len(self.cell.terms))
        return np.array([[pace(new) for pace in row] for row in self.paces])

    def years_at(self, capacity_kwh: Floats) -> Floats:
        return np.array([np.interp(capacity_kwh, self.capacity_kwh, row) for row in self.years])

    def stress_at(self, node: int, soh: float) -> Stress:
        """As the cell feels it, where this capacity is what is left at `soh`."""
        stress = self.stresses[node]
        if not self.store.whole_pack:  # whose ampere-hours are already those that flow
            stress = self.cell.felt(replace(stress, soh=soh))
        if self.store.discharge_c:
            rates = np.full_like(stress.cycles.depth, self.store.discharge_c)
            stress = replace(stress, cycles=replace(stress.cycles, discharge_c=rates))
        return stress

    def stresses_of(self, new_kwh: float, low_soh: float, high_soh: float) -> dict[float, Stress]:
        """By SOH, for a store of this size when new, with the node beyond each end."""
        sohs = self.capacity_kwh / new_kwh
        first, last = np.searchsorted(sohs, [low_soh, high_soh])
        nodes = range(len(sohs))[max(first - 1, 0) : last + 1]
        return {sohs[node]: self.stress_at(node, sohs[node]) for node in nodes}


def simulate_grid(
    site: Site, store: Store, cell: Cell, needed_kwh: float, max_kwh: float
) -> CapacityGrid:
    """One node is the capacity needed, since a typical day's duty often has a kink there."""
    lowest_kwh = min(needed_kwh, max_kwh * store.end_of_life_soh)
    first, last = (math.log(kwh / needed_kwh, NODE_RATIO) for kwh in (lowest_kwh, max_kwh))
    capacities_kwh = needed_kwh * NODE_RATIO ** np.arange(math.floor(first) - 2, last + 1)
    stresses, years = [], []
    for node, capacity_kwh in enumerate(capacities_kwh, start=1):
        set_progress(f"simulating the site at capacity {node} of {len(capacities_kwh)}")
        soc, store_kw, _ = operate(site, store, capacity_kwh)
        year = year_of(site, store_kw)
        stress = stress_of(soc, site.duration_s, store.temperature_c)
        if store.whole_pack:
            stress = as_whole_pack(stress, cell, store.whole_pack, year.discharge_kwh / YEAR_DAYS)
        stresses.append(stress)
        years.append(year)
    return CapacityGrid(
        capacities_kwh, stresses, np.array(years).T, needed_kwh, max_kwh, store, cell
    )
