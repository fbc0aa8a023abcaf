"""All that is known of a study before a retirement point and a size are chosen."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cellspan.cells.law import Cell, load_cell
from cellspan.cycles.stress import Stress
from cellspan.errors import NoAnswerError
from cellspan.lifetimes.fade import EVER_YEARS, age, as_capacity_fades
from cellspan.second_lives.capacity_grid import CapacityGrid, simulate_grid
from cellspan.second_lives.first_life import History, first_life_of, history_of
from cellspan.second_lives.inputs import SecondLifeInputs
from cellspan.second_lives.requirement import needed_capacity_kwh
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.second_lives.site import Site, site_from_day, site_from_record
from cellspan.units import YEAR_DAYS, Floats
from cellspan.wording import number, percent

DEFAULT_RETIRE_SOH_MAX = 0.9
LEAST_FIRST_LIFE_LOSS = 0.001  # so that there is a distance to divide by
SOH_DECIMALS = 9


class Limit(NamedTuple):
    """On the SOH at retirement."""

    soh: float
    key: str
    """The one that sets it."""


@dataclass(frozen=True)
class Problem:
    settings: SecondLifeSettings
    """With the store's dispatch stated."""
    site: Site
    first_life: History
    past: History
    """How the store's cell came to each SOH: the first life, unless that had another cell."""
    grid: CapacityGrid
    latest: Limit
    earliest: Limit

    @property
    def needed_kwh(self) -> float:
        return self.grid.needed_kwh

    @property
    def max_kwh(self) -> float:
        return self.grid.max_kwh

    @property
    def soh_range(self) -> tuple[float, float]:
        return self.latest.soh, self.earliest.soh

    def exposure_at(self, soh: Floats) -> Floats:
        known = np.array([self.past.at(term, soh) for term in self.past.exposure])
        return np.where(soh < 1, known, 0.0)


def pose(settings: SecondLifeSettings, inputs: SecondLifeInputs) -> Problem:
    store = settings.store.model_copy(update={"dispatch": settings.dispatch})
    settings = settings.model_copy(update={"store": store})
    if isinstance(settings.site, str):
        site = site_from_record(inputs["site"], settings.prices, inputs)
    else:
        site = site_from_day(settings.site, settings.prices, inputs)
    site = replace(site, max_import_kw=settings.max_import_kw)
    needed_kwh = needed_capacity_kwh(settings, site)
    max_kwh = store.max_kwh or max(10 * needed_kwh, 2 * site.per_year(site.load_kw) / YEAR_DAYS)

    first_life = first_life_of(settings, inputs)
    _limits(settings, first_life)  # to refuse before the long simulation
    cell = load_cell(store.cell, inputs.get("store.cell")) if store.cell else first_life.cell
    grid = simulate_grid(site, store, cell, needed_kwh, max_kwh)
    return after(first_life, cell, grid, site, settings)


def after(
    first_life: History, cell: Cell, grid: CapacityGrid, site: Site, settings: SecondLifeSettings
) -> Problem:
    """The problem of a store of this cell, after that first life."""
    past, (latest, earliest) = first_life, _limits(settings, first_life)
    if not cell.fades_like(first_life.cell):
        last_day = grid.stress_at(int(np.abs(grid.capacity_kwh - grid.needed_kwh).argmin()), 1.0)
        past = _as_if_aged(cell, last_day, latest.soh)
    return Problem(settings, site, first_life, past, grid, latest, earliest)


def _limits(settings: SecondLifeSettings, first_life: History) -> tuple[Limit, Limit]:
    """The latest retirement and the earliest."""
    start, end = (round(float(soh), SOH_DECIMALS) for soh in first_life.soh[[0, -1]])
    latest = Limit(end, first_life.ended_by)
    if settings.retire_soh_min and settings.retire_soh_min >= end:
        latest = Limit(settings.retire_soh_min, "retire_soh_min")
    earliest = Limit(settings.retire_soh_max or DEFAULT_RETIRE_SOH_MAX, "retire_soh_max")
    if earliest.soh < latest.soh and not settings.retire_soh_max:
        earliest = latest
    if earliest.soh > (soonest := max(start - LEAST_FIRST_LIFE_LOSS, end)):
        earliest = Limit(soonest, "lifetime.start_soh")
    if latest.soh > earliest.soh or end >= start:
        longer = "the lifetime's end_of_life_soh or horizon_years"
        raise NoAnswerError(
            f"The first life runs from {percent(start)} of capacity to {percent(end)}, in "
            f"{number(first_life.years[-1])} years, and so never comes within retire_soh_min and "
            "retire_soh_max. Change those, or "
            f"{longer if settings.first_life.lifetime else 'first_life.max_years'}."
        )
    spent = Limit(settings.store.end_of_life_soh, "store.end_of_life_soh")
    if earliest.soh <= spent.soh:
        raise NoAnswerError(
            f"The battery retires at {percent(earliest.soh)} of its capacity or less, which leaves "
            f"it no second life. Lower store.end_of_life_soh from {spent.soh:g}."
        )
    return max(latest, spent), earliest


def _as_if_aged(cell: Cell, stress: Stress, end_soh: float) -> History:
    fade = age(cell, as_capacity_fades(cell, stress, end_soh), end_soh, EVER_YEARS)
    if not fade.life_ends:
        raise NoAnswerError(
            f"The store's cell never fades to SOH {end_soh:g} on the store's duty, so it cannot "
            "stand for a retired battery. Choose another store.cell."
        )
    return history_of(fade)
