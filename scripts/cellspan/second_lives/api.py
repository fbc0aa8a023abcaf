"""Second lives, for a notebook or a script."""

from collections.abc import Mapping
from typing import Any, Literal

from cellspan.lifetimes.result import Lifetime
from cellspan.records.frames import Table
from cellspan.records.record import Record
from cellspan.run.single import Keys, compute, computed_by, prepare
from cellspan.second_lives.inputs import with_the_lifetimes_own
from cellspan.second_lives.result import SecondLifePlan
from cellspan.second_lives.stage import STAGE
from cellspan.store.outcome import Outcome

__all__ = ["SecondLifePlan", "plan_second_life"]


def _plan(keys: Keys) -> Outcome:
    settings, inputs = prepare(STAGE, keys)
    return compute(STAGE, settings, with_the_lifetimes_own(inputs))


@computed_by(_plan)
def plan_second_life(
    *,
    first_life: Lifetime | Mapping[str, Any],
    site: Record | Table | Mapping[str, Any],
    self_sufficiency: float | None = None,
    max_import_kwh_per_year: float | None = None,
    max_import_kw: float | None = None,
    needed_kwh: float | None = None,
    retire_soh_max: float | None = None,
    retire_soh_min: float | None = None,
    store: Mapping[str, Any] = {},
    prices: Mapping[str, Any] = {},
    objective: Literal["lcc", "cost_per_km", "cost_per_kwh"] = "lcc",
    lcc_weight: float = 0.5,
    points: int = 11,
    band: bool = True,
) -> SecondLifePlan:
    """When a vehicle battery should retire to a site's store, and how large that should be.

    Parameters
    ----------
    first_life
        A lifetime, or a vehicle's `pack_kwh`, `km_per_year` and `kwh_per_100km`. With
        `{"lifetime": ..., "pack_kwh": ...}`, a lifetime too gives the value of one pack.
    site
        A site record, a dated DataFrame, or a typical day's `load_kw` and `generation_kw`.
    self_sufficiency
        The share of the load that is not imported, on the store's last day [0 to 1].
    max_import_kwh_per_year
        A cap on grid import, in place of `self_sufficiency` [kWh a year].
    max_import_kw
        Or a cap on the peak of import, for which the site needs no generation [kW].
    needed_kwh
        Or the capacity that the store must still have on its last day [kWh].
    retire_soh_max
        The earliest retirement [0 to 1]. Default: 0.9, or the end of the first life if higher.
    retire_soh_min
        The latest [0 to 1]. Default: the end of the lifetime, or 0.7 for a vehicle's figures.
    store
        The second life, such as its `life_years` and `end_of_life_soh`.
    prices
        In any one currency, such as `new_per_kwh` and `import_per_kwh`. The defaults are those of
        Wang et al., in US dollars. The study reference has every key of these two.
    objective
        What is traded against the store's annual cost: the life-cycle cost, or that divided by the
        distance driven or the energy delivered in the first life.
    lcc_weight
        The weight of that objective in the trade-off point [0 to 1].
    points
        How many points of the front to seek, both ends included.
    band
        Whether to answer at both ends of the cell's band too, which takes three times as long.

    Raises
    ------
    NoAnswerError
        If no store can meet the requirement, or none is needed.
    """
