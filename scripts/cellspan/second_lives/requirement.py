"""The capacity that a store must still have on its last day."""

import numpy as np

from cellspan.errors import NoAnswerError
from cellspan.second_lives.dispatch import Year, year_with
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.second_lives.site import Site
from cellspan.units import HOUR_S
from cellspan.wording import number

ROUNDING = 1e-10
AMPLE = 2


def needed_capacity_kwh(settings: SecondLifeSettings, site: Site) -> float:
    """The least that meets the requirement. More capacity never does worse."""
    if settings.needed_kwh:
        return settings.needed_kwh
    store = settings.store
    if settings.max_import_kw:
        moved_kw = (site.deficit_kw - site.limit_kw).clip(min=0) / store.discharge_efficiency
    else:
        moved_kw = -site.deficit_kw.clip(max=0)
    # A store that holds at once all that it is to move can gain nothing by growing.
    low_kwh = 0.0
    high_kwh = AMPLE * float(moved_kw @ site.duration_s) / HOUR_S / (store.soc_max - store.soc_min)
    if _is_enough(settings, site, low_kwh):
        raise NoAnswerError(
            f"The site meets the requirement with no store: it has {reach(settings, site, 0)}. "
            "Ask for more than that."
        )
    if not _is_enough(settings, site, high_kwh):
        raise NoAnswerError(_why_out_of_reach(settings, site, high_kwh))
    while high_kwh - low_kwh > ROUNDING * high_kwh:
        middle_kwh = (low_kwh + high_kwh) / 2
        if _is_enough(settings, site, middle_kwh):
            high_kwh = middle_kwh
        else:
            low_kwh = middle_kwh
    return high_kwh


def self_sufficiency(site: Site, import_kwh: float) -> float:
    return 1 - import_kwh / site.per_year(site.load_kw)


def reach(settings: SecondLifeSettings, site: Site, capacity_kwh: float) -> str:
    """What a capacity achieves, in words."""
    year = _at_best(settings, site, capacity_kwh)
    if settings.max_import_kw:
        return f"a peak of {number(year.peak_kw)} kW"
    return (
        f"a self-sufficiency of {100 * self_sufficiency(site, year.import_kwh):.1f} % "
        f"(an import of {year.import_kwh:,.0f} kWh a year)"
    )


def _at_best(settings: SecondLifeSettings, site: Site, capacity_kwh: float) -> Year:
    """No dispatch imports less than `at-once` does, or holds a peak with less."""
    return year_with(site, settings.store.model_copy(update={"dispatch": "at-once"}), capacity_kwh)


def _is_enough(settings: SecondLifeSettings, site: Site, capacity_kwh: float) -> bool:
    year, load_kwh = _at_best(settings, site, capacity_kwh), site.per_year(site.load_kw)
    if settings.max_import_kw:
        return year.peak_kw <= settings.max_import_kw * (1 + ROUNDING)
    cap_kwh = settings.max_import_kwh_per_year
    if cap_kwh is None:
        cap_kwh = (1 - (settings.self_sufficiency or 0)) * load_kwh
    return year.import_kwh <= cap_kwh + ROUNDING * load_kwh


def _why_out_of_reach(settings: SecondLifeSettings, site: Site, ample_kwh: float) -> str:
    power_kw, peak_kw = settings.store.power_kw, site.deficit_kw.max()
    or_power = ", or raise store.power_kw" if power_kw else ""
    if limit_kw := settings.max_import_kw:
        if power_kw and power_kw < peak_kw - limit_kw:
            return (
                f"No store of {number(power_kw)} kW brings a peak of {number(peak_kw)} kW down to "
                f"{number(limit_kw)}. Raise store.power_kw or max_import_kw."
            )
        mean_kw = float(np.average(site.deficit_kw, weights=site.duration_s))
        return (
            f"No store can hold the import to {number(limit_kw)} kW: between the peaks it cannot "
            f"recharge enough. The site's mean import is {number(mean_kw)} kW, and the store's "
            f"losses add to that. Raise max_import_kw{or_power}."
        )
    if site.deficit_kw.min() >= 0:
        return (
            "The site has no surplus to store, so no store can lower its import over a year. To "
            "charge from the grid, require max_import_kw (a peak) or needed_kwh (a size) instead."
        )
    return (
        "No store can meet the requirement. However large, it reaches at best "
        f"{reach(settings, site, ample_kwh)}; with none, the site has "
        f"{reach(settings, site, 0)}. Ask for less or add generation{or_power}."
    )
