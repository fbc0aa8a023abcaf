"""From a duty's settings and its record to a battery, its controller and its profile."""

import math
from collections.abc import Iterator
from dataclasses import fields

import numpy as np
import pandas as pd

from cellspan.battery.controllers import (
    Controller,
    FrequencyReserve,
    PeakShaving,
    Schedule,
    SelfConsumption,
)
from cellspan.battery.loop import NO_CURVE, Battery
from cellspan.battery.management import Management, Restoration
from cellspan.battery.nordic import NordicManagement
from cellspan.battery.profile import Profile, Signals
from cellspan.battery.reserve import Reserve
from cellspan.battery.scheduled import Baselines, Trades
from cellspan.battery.simulation import Simulation
from cellspan.duties.rules import figures_of
from cellspan.duties.settings import DutySettings, ResponseCurve, Restore
from cellspan.duties.tariff import Tariff
from cellspan.duties.trader import Trader
from cellspan.progress import set_progress
from cellspan.records.record import STREAMED_SAMPLES, VALUE_COLUMNS, Record
from cellspan.study import catalogue

MANAGEMENTS: dict[str, type[NordicManagement | Baselines]] = {
    "nordic": NordicManagement,
    "trades": Trades,
    "baselines": Baselines,
}
LONGEST_MANAGED_STEP_S = 10.0


def profile_of(record: Record, doing: str, most: int = STREAMED_SAMPLES) -> Profile:
    """`doing` is what the progress line says while it streams."""
    samples = record.sample_count

    def blocks() -> Iterator[Signals]:
        done = 0
        for block in record.blocks(most):
            set_progress(f"{doing}, {done / samples:.0%} of the record")
            done += len(block.times_us)
            series = dict(zip(VALUE_COLUMNS[record.kind], block.values, strict=True))
            yield Signals(block.duration_s, series, block.times_us, block.gap_follows, block.step_s)

    return Profile(blocks, samples, record.days, record.skipped_gaps)


def profile_for(duty: DutySettings, record: Record, doing: str) -> Profile:
    """An operator's rule acts within minutes, so it is not left to wait for a long step's end."""
    profile = profile_of(record, doing)
    return profile.in_steps_up_to(LONGEST_MANAGED_STEP_S) if duty.is_managed else profile


def simulations_of(
    duty: DutySettings,
    record: Record,
    sohs: tuple[float, ...] = (1.0,),
    tariff: Tariff | None = None,
) -> list[Simulation]:
    """The duty's battery at each state of health, all under one controller."""
    soc, controller = duty.middle_soc, _controller(duty, record)
    if duty.goes_by_price:
        assert tariff, "a duty that goes by price has one"
        controller = Trader(duty, tariff, profile_of(record, "reading prices"))
    if duty.restore:
        controller.management = _restoration(duty, duty.restore)
    elif duty.is_managed:
        reserve = _reserve(duty, record)
        controller.management = _operators_management(duty, reserve, record)
        if reserve.discharges != reserve.charges:
            soc = duty.soc_max if reserve.discharges else duty.soc_min
    start = controller.management.start(float(soc if duty.soc_start is None else duty.soc_start))
    return [Simulation(_battery(duty, soh), controller, start) for soh in sohs]


def _battery(duty: DutySettings, soh: float) -> Battery:
    assert duty.energy_kwh, "checked in the settings"
    charge, discharge, curve = duty.charge_efficiency, duty.discharge_efficiency, NO_CURVE
    if duty.round_trip_efficiency:
        charge = discharge = math.sqrt(duty.round_trip_efficiency)
    elif points := duty.efficiency_curve:
        charge = discharge = max(points.efficiency)
        curve = np.array([points.load_share, points.efficiency], dtype=float)
    return Battery(
        energy_kwh=duty.energy_kwh * soh,
        charge_power_kw=duty.charge_limit_kw,
        discharge_power_kw=duty.discharge_limit_kw,
        charge_efficiency=charge,
        discharge_efficiency=discharge,
        soc_min=duty.soc_min,
        soc_max=duty.soc_max,
        standby_kw=duty.standby_kw,
        efficiency_curve=curve,
    )


def _restoration(duty: DutySettings, restore: Restore) -> Restoration:
    assert duty.energy_kwh, "checked in the settings"
    own_kw = duty.lower_limit_kw if duty.lower_limit_kw < math.inf else duty.energy_kwh
    return Restoration(
        power_kw=restore.power_kw or own_kw / 4,
        target_soc=duty.middle_soc if restore.target_soc is None else restore.target_soc,
        band=restore.band,
    )


def _curve(duty: DutySettings) -> ResponseCurve:
    if isinstance(duty.service, ResponseCurve):
        return duty.service
    return ResponseCurve.model_construct(**catalogue.read("services", str(duty.service)))


def _reserve(duty: DutySettings, record: Record) -> Reserve:
    curve = _curve(duty)
    return Reserve(
        power_kw=duty.sold_kw,
        discharges=max(curve.power_share) > 0,
        charges=min(curve.power_share) < 0,
        nominal_hz=float(record.nominal_hz or 50),
        full_at_hz=max(map(abs, curve.deviation_hz)),
    )


def _operators_management(duty: DutySettings, reserve: Reserve, record: Record) -> Management:
    service = str(duty.service)
    kind = MANAGEMENTS[catalogue.read("services", service)["rule"]["management"]]
    start_us = pd.Timestamp(record.start).as_unit("us").asm8.astype(np.int64)
    known = {"reserve": reserve, "start_us": int(start_us), **figures_of(service, duty.rule)}
    return kind(**{field.name: known[field.name] for field in fields(kind)})


def _controller(duty: DutySettings, record: Record) -> Controller:
    match record.kind:
        case "frequency":
            curve = _curve(duty)
            power_kw = [duty.sold_kw * share for share in curve.power_share]
            return FrequencyReserve(record.nominal_hz or 50, curve.deviation_hz, power_kw)
        case "signal":
            return Schedule("signal", duty.sold_kw)
        case "site" if duty.import_limit_kw:
            return PeakShaving(duty.import_limit_kw)
        case "site":
            return SelfConsumption()
        case _:
            return Schedule("power_kw")
