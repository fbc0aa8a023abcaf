"""The lifetime stage: a cell on a duty, to the end of its life."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NotRequired, TypedDict, cast
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from cellspan.cells.choice import CellChoice
from cellspan.cells.data_sheet import end_findings
from cellspan.cells.law import Cell, load_cell
from cellspan.cells.measured import errors_of
from cellspan.cells.models.joint import Model as JointCell
from cellspan.cells.result import FittedCell
from cellspan.cycles.result import CycleCount
from cellspan.cycles.stress import Stress, stress_by_soh
from cellspan.errors import NoAnswerError
from cellspan.findings import Finding
from cellspan.lifetimes import findings, heat, tables, validity
from cellspan.lifetimes.band import Prospects
from cellspan.lifetimes.earnings import earnings_table
from cellspan.lifetimes.fade import Fade, as_capacity_fades, exposure_at_soh
from cellspan.lifetimes.outlook import band_table, life_of, outlook_of, qualified_of
from cellspan.lifetimes.phases import Phase, age_through, lived, mean_stress
from cellspan.lifetimes.result import GenericLife, Lifetime, Qualified
from cellspan.lifetimes.ripple import ripple_caveats
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.store.result import Result

CONTRADICTED_RATIO = 1.5
"""Of a published cell's life on home batteries to their measured one, either way."""
TOO_HOT_C = 60
_LATEST_STRESSES: WeakKeyDictionary[CycleCount, dict[float, Stress]] = WeakKeyDictionary()


class LifetimeInputs(TypedDict):
    cycles: CycleCount
    """That of each later duty is under `then.N.cycles`."""
    cell: NotRequired[FittedCell]


def predict_lifetime(settings: LifetimeSettings, inputs: LifetimeInputs) -> Lifetime:
    counts = [cast(CycleCount, inputs.get(key)) for key in settings.duty_keys().values()]
    cell = load_cell(settings.cell, inputs.get("cell"))
    as_counted = phases_as_counted(settings, counts)
    generic, generic_band = _generic_life(settings, as_counted)
    phases, unchecked = follow(cell, as_counted, settings)
    outlook = outlook_of(unchecked, phases, settings)
    fade, qualified = outlook.fade, qualified_of(outlook, phases, settings)
    reached = lived(phases, fade)
    stress, end_soh = mean_stress(reached), _end_soh(fade, reached)
    both_ends = heat.at_both_ends(fade, reached) if settings.heating else None

    years = tables.curve_years(fade)
    departures = validity.departures_by_age(fade, reached)
    data_ends = validity.data_ends(fade, years)
    remarks = cell.remarks(stress)
    earnings = earnings_table(phases, counts)

    def over_life(figure: float) -> float | None:
        return float(figure) if fade.life_ends else None

    end = np.array([fade.years])
    totals, health = fade.totals(end), tables.health(fade, end)
    asked_kwh, unserved_kwh = totals["asked_kwh"][0], totals["unserved_kwh"][0]
    return Lifetime(
        cell=settings.cell.model,
        life_years=over_life(fade.years),
        life_cycles=over_life(totals["cycles"][0]),
        life_efc=over_life(totals["efc"][0]),
        calendar_loss=over_life(health["calendar_loss"][0]),
        cycling_loss=over_life(health["cycling_loss"][0]),
        life_unserved_share=over_life(unserved_kwh / asked_kwh if asked_kwh else 0.0),
        end_resistance=over_life(health["resistance"][0]) if "resistance" in health else None,
        extrapolated=bool(departures or data_ends),
        extrapolated_from_years=min([*departures, *data_ends.values()], default=None),
        life_years_low=outlook.life_years_low,
        life_years_high=outlook.life_years_high,
        remaining=outlook.remaining,
        qualified=qualified,
        warmth=heat.warmth_of(*both_ends) if both_ends else None,
        generic=generic,
        fade=tables.fade_table(fade, outlook.band),
        years=tables.yearly_table(fade, outlook.band, earnings),
        band=band_table(outlook.band, phases, settings) if outlook.band else None,
        generic_band=generic_band,
        checks=outlook.checks,
        temperatures=heat.temperature_table(*both_ends) if both_ends else None,
        phases=tables.phase_table(fade, reached) if settings.then else None,
        earnings=earnings,
        damage=tables.damage_map(fade, stress, end_soh),
        months=tables.monthly_table(fade) if len(cell.terms) > 2 else None,
        duty_is_cycle=all(phase.kind == "cycle" for phase in reached),
        end_of_life_soh=end_soh,
        cell_spec=cell.spec,
        exposure=fade.exposure(years).tolist(),
        data_ends_years=min(data_ends.values(), default=None),
        findings=[
            # No table or section shows these under their own stage.
            *(finding for counted in counts[: len(reached)] for finding in counted.findings),
            *outlook.findings,
            *_on_sizes(counts),
            *_on_phases(fade, phases, qualified),
            *(_on_heat(fade, both_ends) if both_ends else ()),
            *_against_the_field(settings.cell),
            *_on_limits(fade, reached, validity.untold(departures, remarks.findings), data_ends),
            *ripple_caveats(unchecked, phases, settings, max(one.soc_resolution for one in counts)),
            *remarks.findings,
            *end_findings(settings.cell, cell, end_soh),
        ],
        more=Result(remarks.summary, remarks.tables),
    )


def follow(
    cell: Cell, as_counted: Sequence[Phase], settings: LifetimeSettings
) -> tuple[list[Phase], Fade]:
    """The phases as this cell meets them, and its course before any capacity check."""
    phases = _as_it_fades(cell, as_counted, settings)
    start = exposure_at_soh(cell, phases[0].stresses, settings.start_soh)
    return phases, age_through(cell, phases, settings.horizon_years, start)


def phases_as_counted(settings: LifetimeSettings, counts: Sequence[CycleCount]) -> list[Phase]:
    changes = [change.from_years for change in settings.then or []]
    phases = []
    for counted, from_years, until_years in zip(
        counts, [0.0, *changes], [*changes, math.inf], strict=True
    ):
        stresses = {
            soh: stress.at_temperature(settings.temperature_c)
            for soh, stress in _stresses_of(counted).items()
        }
        end_soh = settings.end_of_life_soh
        qualifying_soh = math.inf if counted.qualifies is False else counted.qualifies_to_soh
        if settings.ends_with_qualification and qualifying_soh is not None:
            end_soh = max(end_soh, qualifying_soh)
        phases.append(
            Phase(stresses, end_soh, from_years, until_years, counted.kind, qualifying_soh)
        )
    if phases[0].end_soh >= settings.start_soh:
        raise NoAnswerError(
            "Its life ends with its qualification, and it has none to lose: from the start it "
            "has no more than the rule asks. Raise the duty's energy_kwh or power_kw, or lower "
            "reserve_kw."
        )
    return phases


def _stresses_of(counted: CycleCount) -> dict[float, Stress]:
    """The points of a sweep often share their count, so the latest one's are kept."""
    stresses = _LATEST_STRESSES.get(counted) or stress_by_soh(counted)
    _LATEST_STRESSES.clear()
    _LATEST_STRESSES[counted] = stresses
    return stresses


def _as_it_fades(cell: Cell, phases: Sequence[Phase], settings: LifetimeSettings) -> list[Phase]:
    fading = []
    for phase in phases:
        stresses = phase.stresses
        if phase.kind in ("cycle", "soc"):  # counted once, as they have no feedback
            is_cycle = phase.kind == "cycle"
            stresses = as_capacity_fades(cell, stresses[1.0], phase.end_soh, keeps_current=is_cycle)
        fading.append(replace(phase, stresses=stresses))
    return heat.with_heat(cell, fading, settings) if settings.heating else fading


def _end_soh(fade: Fade, lived_phases: Sequence[Phase]) -> float:
    """A life that ends as it changes to a duty for which it does not qualify, ends where it is."""
    end_soh, last_soh = lived_phases[-1].end_soh, float(fade.soh(np.array([fade.years]))[0])
    return last_soh if fade.life_ends and last_soh > end_soh + 1e-6 else end_soh


def _generic_life(
    settings: LifetimeSettings, as_counted: Sequence[Phase]
) -> tuple[GenericLife | None, pd.DataFrame | None]:
    name = settings.cell.generic
    if name is None:
        return None, None
    cell = load_cell(CellChoice(model=name))
    assert isinstance(cell, JointCell)
    phases = _as_it_fades(cell, as_counted, settings)
    prospects = Prospects(cell, phases[0].stresses, later=phases[1:])
    band = prospects.band(settings.start_soh)
    life = GenericLife(
        generic_cell=name,
        generic_life_years=life_of(prospects.central(settings.start_soh), phases, settings),
        generic_life_years_low=life_of(band.low, phases, settings),
        generic_life_years_high=life_of(band.high, phases, settings),
    )
    return life, band_table(band, phases, settings)


def _on_sizes(counts: Sequence[CycleCount]) -> Iterator[Finding]:
    sizes_kwh = list(dict.fromkeys(one.energy_kwh for one in counts if one.energy_kwh))
    if len(sizes_kwh) > 1:
        yield findings.duties_differ_in_size(*sizes_kwh[:2])


def _on_phases(
    fade: Fade, phases: Sequence[Phase], qualified: Qualified | None
) -> Iterator[Finding]:
    if unreached := [phase for phase in phases if phase.from_years > fade.years]:
        yield findings.change_not_reached(unreached[0].from_years)
    years = qualified.qualified_years if qualified else None
    if years is not None and years < fade.years:
        soh = next(phase.qualifying_soh for phase in phases if years < phase.until_years)
        if soh != math.inf:  # a duty that never qualifies says so itself
            yield findings.outlives_qualification(years, soh or 0.0, 1 - years / fade.years)


def _on_heat(fade: Fade, both_ends: Sequence[Stress]) -> Iterator[Finding]:
    if fade.resistance(np.zeros(1)) is None:
        yield findings.heat_does_not_grow()
    for stress in both_ends:
        is_too_hot = stress.dwell.temperature_c > TOO_HOT_C
        if (share := stress.dwell.share[is_too_hot].sum()) > validity.NEGLIGIBLE_SHARE:
            yield findings.too_hot(TOO_HOT_C, share)
            return


def _against_the_field(choice: CellChoice) -> Iterator[Finding]:
    generic, ratio = choice.generic, errors_of(choice.model).field_life_ratio
    if generic and ratio and not 1 / CONTRADICTED_RATIO < ratio < CONTRADICTED_RATIO:
        yield findings.contradicted_by_the_field(choice.model, ratio, generic)


def _on_limits(
    fade: Fade,
    phases: Sequence[Phase],
    departures: Mapping[float, list[findings.Departure]],
    data_ends: dict[str, float],
) -> Iterator[Finding]:
    if not fade.life_ends:
        yield findings.outlives_horizon(fade.years, fade.soh(np.array([fade.years]))[0])
    yield from validity.omissions(fade.cell)
    for years, ways in departures.items():
        if not years:
            yield findings.outside_tested_range(ways)
        elif any(phase.from_years == years for phase in phases):
            yield findings.changes_to_untested(years, ways, 1 - years / fade.years)
        else:
            yield findings.leaves_tested_range(years, ways, 1 - years / fade.years)
    if data_ends:
        yield findings.past_the_data(data_ends, 1 - min(data_ends.values()) / fade.years)
