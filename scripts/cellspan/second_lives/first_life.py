"""What a battery has been through by the time it reaches each SOH."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from cellspan.cells.choice import CellChoice
from cellspan.cells.law import Cell, cell_from_spec, load_cell
from cellspan.cycles.stress import CycleBins, DwellBins, Stress
from cellspan.findings import Finding
from cellspan.lifetimes import validity
from cellspan.lifetimes.fade import Fade, age, exposure_at_soh
from cellspan.lifetimes.lifetime import follow, phases_as_counted
from cellspan.lifetimes.phases import age_through
from cellspan.lifetimes.result import Lifetime
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.lifetimes.tables import curve_years
from cellspan.second_lives import findings
from cellspan.second_lives.edge_cell import EdgeCell, End, with_a_band
from cellspan.second_lives.inputs import LIFETIME, SecondLifeInputs
from cellspan.second_lives.parts import FirstLife
from cellspan.second_lives.settings import SecondLifeSettings
from cellspan.second_lives.whole_pack import as_whole_pack
from cellspan.study.messages import parse
from cellspan.units import YEAR_DAYS, Floats

VEHICLE_SOC_MIN = 0.1
VEHICLE_END_SOH = 0.7
VEHICLE_FEEDBACK_STEP = 0.02


@dataclass(frozen=True)
class History:
    """Each array runs from the start of the first life to the latest retirement."""

    cell: Cell
    soh: Floats
    years: Floats
    kwh_per_kwh: Floats
    """Energy delivered for each kWh of new capacity."""
    exposure: Floats
    ended_by: str = "retire_soh_min"
    """The key whose limit it ends at."""
    findings: list[Finding] = field(default_factory=list)

    def at(self, course: Floats, soh: Floats) -> Floats:
        return np.interp(-soh, -self.soh, course)


def history_of(fade: Fade) -> History:
    years = curve_years(fade)
    soh = np.minimum.accumulate(fade.soh(years))
    delivered = _delivered(soh, fade.totals(years)["efc"])
    return History(fade.cell, soh, years, delivered, fade.exposure(years))


def first_cell_of(settings: SecondLifeSettings, inputs: SecondLifeInputs) -> CellChoice:
    if settings.first_life.lifetime:
        return parse(LifetimeSettings, inputs[LIFETIME].settings).cell
    return settings.first_life.cell


def first_life_of(settings: SecondLifeSettings, inputs: SecondLifeInputs) -> History:
    if settings.first_life.lifetime:
        return _from_lifetime(inputs[LIFETIME])
    return _from_vehicle(settings, _cell_of(settings, inputs))


def first_life_at(
    end: End, settings: SecondLifeSettings, inputs: SecondLifeInputs
) -> History | None:
    """At an end of its cell's band. None if that has no band."""
    central = with_a_band(_cell_of(settings, inputs), first_cell_of(settings, inputs))
    if central is None:
        return None
    if settings.first_life.lifetime:
        return _lifetime_at(end, central, inputs)
    return _from_vehicle(settings, EdgeCell(central.definition, end))


def _cell_of(settings: SecondLifeSettings, inputs: SecondLifeInputs) -> Cell:
    if settings.first_life.lifetime:
        return cell_from_spec(inputs[LIFETIME].cell_spec)
    return load_cell(settings.first_life.cell, inputs.get("first_life.cell"))


def _from_lifetime(lifetime: Lifetime) -> History:
    soh, years, efc = (lifetime.fade[key].to_numpy() for key in ("soh", "years", "efc"))
    cell, exposure = cell_from_spec(lifetime.cell_spec), np.array(lifetime.exposure)
    ended_by = _end_of_lifetime(lifetime.life_years is not None, soh[-1], lifetime)
    return History(cell, soh, years, _delivered(soh, efc), exposure, ended_by)


def _lifetime_at(end: End, central: Cell, inputs: SecondLifeInputs) -> History:
    lifetime: Lifetime = inputs[LIFETIME]
    settings, cell = parse(LifetimeSettings, lifetime.settings), EdgeCell(central.definition, end)
    counts = [inputs[f"{LIFETIME}.{key}"] for key in settings.duty_keys().values()]
    phases, _ = follow(central, phases_as_counted(settings, counts), settings)
    start = exposure_at_soh(cell, phases[0].stresses, settings.start_soh)
    fade = age_through(cell, phases, settings.horizon_years, start)
    history = history_of(fade)
    history = replace(history, ended_by=_end_of_lifetime(fade.life_ends, history.soh[-1], lifetime))
    if lifetime.checks is None or lifetime.band is None:
        return history
    # Its own checks say when it reaches each SOH. Of the store's duty they say nothing.
    soh, years = (lifetime.band[key].to_numpy() for key in (f"soh_{end}", "years"))
    checked_years = np.interp(-history.soh, -soh, years)
    longer = np.divide(
        checked_years, history.years, out=np.ones_like(history.years), where=history.years > 0
    )
    return replace(history, years=checked_years, kwh_per_kwh=history.kwh_per_kwh * longer)


def _end_of_lifetime(life_ends: bool, soh: float, lifetime: Lifetime) -> str:
    if not life_ends:
        return "lifetime.horizon_years"
    is_early = soh > parse(LifetimeSettings, lifetime.settings).end_of_life_soh + 1e-4
    return "lifetime.ends_with_qualification" if is_early else "lifetime.end_of_life_soh"


def _delivered(soh: Floats, efc: Floats) -> Floats:
    return cumulative_trapezoid(soh, efc, initial=0)  # a full cycle is of present capacity


def _from_vehicle(settings: SecondLifeSettings, cell: Cell) -> History:
    vehicle = settings.first_life
    assert vehicle.pack_kwh, "checked in the settings"
    end_soh = settings.retire_soh_min or min(VEHICLE_END_SOH, settings.retire_soh_max or 1)
    kwh_per_year = (vehicle.km_per_year or 0) * (vehicle.kwh_per_100km or 0) / 100
    sohs = [*np.arange(1, end_soh + 1e-6, -VEHICLE_FEEDBACK_STEP), end_soh]
    stresses = {soh: _driving(vehicle, kwh_per_year / vehicle.pack_kwh, soh) for soh in sohs}
    if pack := vehicle.whole_pack:
        stresses = {1.0: as_whole_pack(stresses[1], cell, pack, kwh_per_year / YEAR_DAYS)}
    fade = age(cell, stresses, end_soh, vehicle.max_years)
    found = list(validity.omissions(cell))
    if departures := validity.departures(cell, list(stresses.values())):
        found.append(findings.driving_outside_tested_range(departures))
    history = history_of(fade)
    return replace(
        history,
        kwh_per_kwh=history.years * kwh_per_year / vehicle.pack_kwh,
        ended_by="retire_soh_min" if fade.life_ends else "first_life.max_years",
        findings=found,
    )


def _driving(vehicle: FirstLife, packs_per_year: float, soh: float) -> Stress:
    """The same energy and current at any SOH. Half the time is spent at each end of the cycle."""
    efc_per_year = packs_per_year / soh
    depth = min(efc_per_year / vehicle.days_per_year, vehicle.soc_max - VEHICLE_SOC_MIN)
    cycles = CycleBins(
        temperature_c=np.full(1, vehicle.temperature_c, float),
        per_day=np.full(1, efc_per_year / depth / YEAR_DAYS),
        depth=np.full(1, depth),
        mean_soc=np.full(1, vehicle.soc_max - depth / 2),
        charge_c=np.full(1, vehicle.charge_c / soh, float),
        discharge_c=np.full(1, vehicle.discharge_c / soh, float),
    )
    dwell = DwellBins(
        temperature_c=np.full(2, vehicle.temperature_c, float),
        share=np.full(2, 0.5),
        soc=np.array([vehicle.soc_max - depth, vehicle.soc_max]),
    )
    return Stress(cycles, dwell, soh=soh)
