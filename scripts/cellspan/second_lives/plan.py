"""The second-life stage: when to retire a battery, and how large a store to build of it."""

from dataclasses import replace

from cellspan.second_lives import tables
from cellspan.second_lives.alternatives import against, cheapest_new_store
from cellspan.second_lives.band import Answer, answer_band
from cellspan.second_lives.front import find_front
from cellspan.second_lives.inputs import SecondLifeInputs
from cellspan.second_lives.problem import pose
from cellspan.second_lives.requirement import self_sufficiency
from cellspan.second_lives.result import SecondLifePlan
from cellspan.second_lives.review import review
from cellspan.second_lives.settings import SecondLifeSettings


def plan_second_life(settings: SecondLifeSettings, inputs: SecondLifeInputs) -> SecondLifePlan:
    problem = pose(settings, inputs)
    front = find_front(problem)
    others = against(cheapest_new_store(problem), problem)
    band = answer_band(Answer(problem, front, others), inputs)

    ends = band.answers if band else {}
    fronts = {end: tables.front_table(*one) for end, one in ends.items()}
    points = {end: tables.points_table(one.front, fronts[end]) for end, one in ends.items()}
    curves = {end: tables.trade_off_curve(one.problem, one.front) for end, one in ends.items()}
    even_prices = {end: one.others.break_even_price_per_kwh for end, one in ends.items()}

    site, new, even = problem.site, others.new_store, others.break_even
    whole_front = tables.front_table(problem, front, others)
    plan = SecondLifePlan(
        objective=settings.objective,
        front_points=len(front.designs),
        model_error=max(one.model_error for one in [front, *(end.front for end in ends.values())]),
        needed_kwh=problem.needed_kwh,
        load_kwh_per_year=site.per_year(site.load_kw),
        generation_kwh_per_year=site.per_year(site.generation_kw),
        no_store_tac=others.no_store.bill,
        no_store_self_sufficiency=self_sufficiency(site, others.no_store.import_kwh),
        no_store_peak_kw=others.no_store.peak_kw,
        new_store_kwh=new.figure("retired_kwh") if new else None,
        new_store_tac=new.figure("tac") if new else None,
        break_even_price_per_kwh=others.break_even_price_per_kwh,
        break_even_soh=even.figure("retire_soh") if even else None,
        break_even_price_per_kwh_low=even_prices.get("low"),
        break_even_price_per_kwh_high=even_prices.get("high"),
        band_cell=band.cell if band else None,
        front=whole_front,
        points=tables.beside(tables.points_table(front, whole_front), points),
        soh=tables.soh_table(problem, front),
        alternatives=tables.alternatives_table(problem, front, others),
        band_front=tables.stacked(fronts),
        band_soh=tables.stacked(curves),
    )
    return replace(plan, findings=list(review(problem, plan, band, inputs.get("site"))))
