"""Which findings a second-life plan gives cause for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cellspan.cells.joint.fit import LEAST_SOH
from cellspan.findings import Finding
from cellspan.lifetimes import validity
from cellspan.records.record import Record
from cellspan.second_lives import findings
from cellspan.second_lives.band import Band
from cellspan.second_lives.problem import Problem
from cellspan.second_lives.result import SecondLifePlan
from cellspan.study.time_of_day import steps_of
from cellspan.units import HOUR_S, YEAR_DAYS

NOTABLE_MODEL_ERROR = 0.005
NOTABLE_DAYS_OF_LOAD = 7
NOTABLE_PART_OF_A_YEAR = 0.05


def review(
    problem: Problem, plan: SecondLifePlan, band: Band | None, site: Record | None
) -> Iterator[Finding]:
    """Bounds are told of the answer that leads: the cautious one, where there is one."""
    life = next(iter(plan.fronts))
    leading = band.answers["low"].problem if band and life == "low" else problem
    yield from _on_front(leading, plan.fronts[life], plan.trade_offs[life])
    yield from _on_costs(problem, plan)
    yield from _on_ageing(problem, plan)
    yield from _on_band(plan, band)
    days_of_load = plan.needed_kwh / plan.load_kwh_per_year * YEAR_DAYS
    if days_of_load > NOTABLE_DAYS_OF_LOAD:
        yield findings.seasonal_store(days_of_load)
    if plan.model_error > NOTABLE_MODEL_ERROR:
        yield findings.model_is_off(plan.model_error)
    yield from _on_site(problem, site)


def _on_front(problem: Problem, front: pd.DataFrame, chosen: pd.Series) -> Iterator[Finding]:
    settings = problem.settings
    if len(front) == 1:
        yield findings.front_is_one_point()
    if keys := chosen["on_bound"].split():
        yield findings.on_bound(
            keys, chosen["retire_soh"], chosen["first_life_years"], chosen["end_soh"]
        )
    if settings.objective != "lcc":
        yield findings.cost_is_per_use(settings.objective)
    elif "retire_soh_max" in front["on_bound"].iloc[0] and np.ptp(problem.soh_range) > 0:
        has_distance = settings.first_life.kwh_per_100km is not None
        yield findings.favours_early_retirement("cost_per_km" if has_distance else "cost_per_kwh")


def _on_costs(problem: Problem, plan: SecondLifePlan) -> Iterator[Finding]:
    prices, store = problem.settings.prices, problem.settings.store
    least_tac = next(iter(plan.fronts.values()))["tac"].min()
    if plan.no_store_tac < least_tac:
        yield findings.no_store_is_cheaper(plan.no_store_tac, least_tac)
    if plan.new_store_tac is None:
        yield findings.no_new_store_serves()
    leading_price = plan.break_even_price_per_kwh_low or plan.break_even_price_per_kwh
    if leading_price and leading_price > prices.new_per_kwh > 0:
        yield findings.used_beats_new(leading_price, prices.new_per_kwh)
    if unset := sorted({"new_per_kwh", "import_per_kwh"} - prices.model_fields_set):
        yield findings.prices_of_the_paper({key: getattr(prices, key) for key in unset})
    if store.replacements:
        yield findings.replacements_paid_early(store.replacements + 1)


def _on_band(plan: SecondLifePlan, band: Band | None) -> Iterator[Finding]:
    if band is None:
        yield findings.knows_no_knee(plan.trade_off["end_soh"])
        return
    if band.is_generic:
        yield findings.band_is_generic(band.cell)
    if why := band.why_none.get("low"):
        yield findings.no_answer_if_ageing_fast(why)
    if why := band.why_none.get("high"):
        yield findings.no_answer_if_ageing_slowly(why)
    end_soh = next(iter(plan.trade_offs.values()))["end_soh"]
    if end_soh < LEAST_SOH - 0.005:
        yield findings.fades_past_the_tests(end_soh, LEAST_SOH)


def _on_ageing(problem: Problem, plan: SecondLifePlan) -> Iterator[Finding]:
    cell, chosen = problem.past.cell, plan.trade_off
    yield from problem.first_life.findings
    if problem.past is not problem.first_life:
        yield from validity.omissions(cell)
        yield findings.store_has_another_cell()
    by_soh = problem.grid.stresses_of(chosen["new_kwh"], chosen["end_soh"], chosen["retire_soh"])
    stresses = list(by_soh.values())
    if departures := validity.departures(cell, [stresses[0], stresses[-1]]):
        yield findings.store_outside_tested_range(departures)
    if problem.first_life.soh[0] < 1 - 1e-6:
        yield findings.first_life_starts_used(problem.first_life.soh[0])


def _on_site(problem: Problem, record: Record | None) -> Iterator[Finding]:
    settings, prices, site = problem.settings, problem.settings.prices, problem.site
    yield from site.findings
    if settings.max_import_kw and not record:
        yield findings.peak_of_a_typical_day()
    if prices.peak_per_kw_month and not settings.max_import_kw:
        yield findings.peaks_are_not_shaved()
    if not (record or prices.records):
        return
    years = site.days / YEAR_DAYS
    if abs(years - max(round(years), 1)) > NOTABLE_PART_OF_A_YEAR:
        yield findings.seasons_uneven(site.days)
    if settings.dispatch == "least-bill":
        yield findings.plans_with_foresight()
    if record and record.step_s > HOUR_S:
        yield findings.coarse_steps(record.step_s / HOUR_S)
    goes_by_clock = any(len(steps_of(price)) > 1 for price in prices.by_time_of_day)
    if record and not record.dated and (goes_by_clock or prices.records):
        yield findings.prices_without_dates()
