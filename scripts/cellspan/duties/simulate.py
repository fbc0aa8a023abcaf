"""The duty stage: a new battery's totals over one pass of its record."""

from collections.abc import Iterator, Sequence
from typing import TypedDict

import pandas as pd

from cellspan.battery.energy import Energy
from cellspan.battery.loop import energy_each_way_kwh
from cellspan.battery.profile import Signals
from cellspan.battery.simulation import Shared, Simulation
from cellspan.duties import findings
from cellspan.duties.clock import Clock
from cellspan.duties.ledger import Ledger
from cellspan.duties.plant import profile_for, profile_of, simulations_of
from cellspan.duties.qualification import qualification_of
from cellspan.duties.result import Duty
from cellspan.duties.settings import Cycle, DutySettings
from cellspan.duties.sharing import by_record
from cellspan.duties.tariff import Tariff, tariff_of
from cellspan.duties.totals import WINDOW_S, CycleTotals, GridTotals, Resolution
from cellspan.duties.trace import Readings, Trace
from cellspan.duties.trader import Trader, foresight_table
from cellspan.findings import Finding
from cellspan.rainflow.counter import Peeled, peeled
from cellspan.records.record import SKIMMED_SAMPLES, Record
from cellspan.relay import Stepwise, relay
from cellspan.units import DAY_S, YEAR_DAYS

SHORT_RECORD_DAYS = 330
PLAUSIBLE_HOURS = (1 / 30, 50)
"""Of energy ÷ power."""
FAR_ABOVE = 1.5


class DutyInputs(TypedDict, total=False):
    """A price record is under its key, such as `prices.import_per_kwh`."""

    record: Record


Question = tuple[DutySettings, DutyInputs]


def simulate_duties(questions: Sequence[Question]) -> list[Duty]:
    return by_record(questions, _simulate_together, lambda question: question[0].is_managed)


def _simulate_together(questions: Sequence[Question]) -> list[Duty]:
    record = questions[0][1].get("record")
    if record is None:
        return [_repeated_cycle(duty, duty.cycle) for duty, _ in questions if duty.cycle]
    windows, readings = Clock(WINDOW_S), Readings(record.days)
    passes = [
        _FirstPass(duty, record, tariff_of(duty, inputs), windows, readings)
        for duty, inputs in questions
    ]

    def adding(signals: Signals) -> Stepwise[None]:
        shared = Shared(signals)
        measured = peeled(signals.series["soc"]) if record.kind == "soc" else None
        yield
        windows.advance(signals)
        readings.advance(signals)
        for first_pass in passes:
            first_pass.add(shared, measured)

    if record.kind == "soc":
        profile = profile_of(record, "simulating", SKIMMED_SAMPLES)
    else:
        profile = profile_for(questions[0][0], record, "simulating")
    relay(map(adding, profile.blocks()), profile.steps_between_gaps)
    return [first_pass.finish(windows.elapsed_s / DAY_S) for first_pass in passes]


class _FirstPass:
    def __init__(
        self,
        duty: DutySettings,
        record: Record,
        tariff: Tariff | None,
        windows: Clock,
        readings: Readings,
    ) -> None:
        self.duty, self.record = duty, record
        self.simulation = (
            None if record.kind == "soc" else simulations_of(duty, record, tariff=tariff)[0]
        )
        self.ledger = Ledger(tariff) if tariff else None
        self.cycles = CycleTotals(windows)
        self.trace = Trace(readings)
        self.grid = GridTotals(duty.export_limit_kw)
        self.resolution = Resolution()
        self.soc_start = self.soc_end = self.simulation.state.soc if self.simulation else 0.0

    def add(self, shared: Shared, measured: Peeled | None) -> None:
        """`measured` is the record's own SOC, if it is of that kind."""
        if self.simulation is None:
            assert measured
            self._add_measured(shared.signals, measured)
        elif self.simulation.inverter and not self.ledger and self.record.kind != "site":
            self._add_run(self.simulation, shared)
        else:
            self._add_steps(self.simulation, shared)

    def _add_measured(self, signals: Signals, measured: Peeled) -> None:
        soc = signals.series["soc"]
        self.cycles.add(measured, gap_follows=signals.gap_follows)
        self.resolution.add(soc)
        self.trace.add_soc(soc.take)
        self.soc_end = float(soc[-1])

    def _add_run(self, simulation: Simulation, shared: Shared) -> None:
        run = simulation.run(shared)
        self.cycles.add_run(run)
        self.trace.add_unserved(simulation, shared, run.energy_until)
        self.trace.add_soc(run.soc_at)
        self.soc_end = run.end_soc

    def _add_steps(self, simulation: Simulation, shared: Shared) -> None:
        signals = shared.signals
        soc, served_kw, restored_kw = steps = simulation.advance(shared.request_of(simulation))

        def energy_until(end: int) -> tuple[float, float]:
            return energy_each_way_kwh(served_kw[:end], signals.duration_s[:end])

        if self.ledger:
            self.ledger.add(signals, steps)
        if self.record.kind == "site":
            self.grid.add(signals, served_kw + restored_kw)
        self.cycles.add(peeled(soc))
        if not self.duty.goes_by_price:
            self.trace.add_unserved(simulation, shared, energy_until)
        self.trace.add_soc(soc.take)
        self.soc_end = simulation.state.soc

    def finish(self, days: float) -> Duty:
        self.cycles.close(self.soc_end)
        efc, energy = self.cycles.efc, self.simulation.energy if self.simulation else None
        qualification = qualification_of(self.duty)
        standby_kwh = self.duty.standby_kw * days * 24
        money = self.ledger.money() if self.ledger else None
        return Duty(
            days=days,
            efc=efc,
            cycles=self.cycles.cycles,
            unserved_share=energy.unserved_share if energy else 0.0,
            efc_per_year=efc / days * YEAR_DAYS,
            throughput_kwh=_throughput_kwh(self.duty, efc),
            year_share=days / YEAR_DAYS,
            qualifies=qualification.least_soh is not None if qualification else None,
            qualifies_to_soh=qualification.least_soh if qualification else None,
            revenue=money.revenue if money else None,
            revenue_per_year=money.revenue / days * YEAR_DAYS if money else None,
            bills=money.bills if money else None,
            reserve_income=money.reserve_income if money else None,
            energy=energy,
            losses_kwh=self._spent_kwh(energy) - standby_kwh if energy else None,
            standby_kwh=standby_kwh or None,
            curtailed_kwh=self.grid.curtailed_kwh,
            grid=self.grid.exchange() if self.record.kind == "site" else None,
            shallow=self.cycles.shallow(),
            trace=self.trace.soc_table(),
            unserved=self.trace.unserved_table(),
            shallow_cycles=self.cycles.shallow_distribution(),
            foresights=self._foresights(days),
            kind=self.record.kind,
            soc_end=self.soc_end,
            soc_resolution=0.0 if self.simulation else self.resolution.step,
            findings=[
                *_on_size(self.duty),
                *self._on_record(days),
                *(qualification.shortfalls(self.duty) if qualification else ()),
                *(self.ledger.findings(energy) if self.ledger and energy else ()),
            ],
        )

    def _foresights(self, days: float) -> pd.DataFrame | None:
        if self.simulation and isinstance(trader := self.simulation.controller, Trader):
            return foresight_table(trader, self.simulation.battery, days)
        return None

    def _spent_kwh(self, energy: Energy) -> float:
        """What was drawn from the grid, and is neither back in it nor in the store."""
        assert self.duty.energy_kwh, "checked in the settings"
        return energy.net_drawn_kwh - (self.soc_end - self.soc_start) * self.duty.energy_kwh

    def _on_record(self, days: float) -> Iterator[Finding]:
        if days < SHORT_RECORD_DAYS:
            yield findings.short_record(days)
        if isinstance(self.duty.service, str) and self.record.nominal_hz == 60:
            yield findings.service_of_another_grid(self.duty.service)


def _on_size(duty: DutySettings) -> Iterator[Finding]:
    """A megawatt typed as 1, or a watt as 1000, gives figures that look sound."""
    shortest_h, longest_h = PLAUSIBLE_HOURS
    for key in ("power_kw", "charge_power_kw", "discharge_power_kw", "reserve_kw"):
        power_kw = getattr(duty, key)
        if (
            power_kw
            and duty.energy_kwh
            and not shortest_h <= duty.energy_kwh / power_kw <= longest_h
        ):
            yield findings.implausible_size(key, power_kw, duty.energy_kwh)
            return
    most_kw = max(duty.charge_limit_kw, duty.discharge_limit_kw)
    if duty.reserve_kw and duty.reserve_kw > FAR_ABOVE * most_kw:
        yield findings.reserve_above_power(duty.reserve_kw, most_kw)
    if duty.energy_kwh and duty.standby_kw * 24 > duty.energy_kwh:
        yield findings.implausible_standby(duty.standby_kw, duty.energy_kwh)


def _throughput_kwh(duty: DutySettings, efc: float) -> float | None:
    return efc * duty.energy_kwh if duty.energy_kwh else None


def _repeated_cycle(duty: DutySettings, cycle: Cycle) -> Duty:
    """One day of it."""
    low, high = cycle.mean_soc - cycle.depth / 2, cycle.mean_soc + cycle.depth / 2
    days = [half / (2 * cycle.per_day) for half in (0, 1, 1, 2, 2, 3, 3, 4)]
    efc = cycle.depth * cycle.per_day
    ramps_h = cycle.depth * (1 / cycle.charge_c + 1 / cycle.discharge_c)
    period_h = 24 / cycle.per_day
    fits = ramps_h <= period_h * (1 + 1e-9)
    return Duty(
        days=1.0,
        efc=efc,
        cycles=cycle.per_day,
        unserved_share=0.0,
        efc_per_year=efc * YEAR_DAYS,
        throughput_kwh=_throughput_kwh(duty, efc),
        trace=pd.DataFrame({"day": days, "soc": [low, low, high, high] * 2}),
        kind="cycle",
        findings=[] if fits else [findings.cycle_does_not_fit(ramps_h, period_h)],
    )
