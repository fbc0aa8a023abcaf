"""Counting a record as it repeats: in its steady state, and through each match with the weather."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, starmap
from weakref import WeakKeyDictionary

import pandas as pd

from cellspan.battery.loop import Steps
from cellspan.battery.profile import Profile, Signals
from cellspan.battery.simulation import Shared, Simulation
from cellspan.battery.steady import LONG_STEPS, SteadyState, steady_states
from cellspan.cycles.climate import Match
from cellspan.cycles.common import CommonCycles
from cellspan.cycles.counter import StressCounter, Temperatures
from cellspan.cycles.heating import Heater, Settling
from cellspan.cycles.loads import MeasuredLoad, with_next_soc
from cellspan.cycles.settings import CyclesSettings
from cellspan.duties.ledger import Ledger, Money
from cellspan.duties.plant import profile_for, profile_of, simulations_of
from cellspan.duties.tariff import Tariff
from cellspan.records.record import Record
from cellspan.relay import Stepwise, relay
from cellspan.system import reuse_freed_memory
from cellspan.units import Floats

FEWEST_STEPS = 8_192
"""Of a record that may be run thousands of times. A shorter one is first laid end to end."""
FEWEST_ON_A_COURSE = 4
"""Batteries, for their common cycles to be worth counting apart."""


@dataclass(frozen=True)
class Level:
    """One mean pass of the record, at one state of health."""

    soh: float
    cycles: pd.DataFrame
    dwell: pd.DataFrame
    asked_kwh: float = 0.0
    unserved_kwh: float = 0.0
    seam_soc: float = 0.0
    """The change of SOC that it took to close the record as a loop."""
    settling_days: float = 0.0
    money: Money | None = None

    @property
    def unserved_share(self) -> float:
        return self.unserved_kwh / self.asked_kwh if self.asked_kwh else 0.0


def count_measured(
    record: Record,
    asked: Sequence[CyclesSettings],
    resolution: float,
    matches: Sequence[Match | None],
) -> list[list[Level]]:
    profile = profile_of(record, "counting cycles")
    counters = [_counter(settings, resolution) for settings in asked]
    for match in matches:
        heaters = {
            counter: Heater(settings.heating, settings.air_c)
            for counter, settings in zip(counters, asked, strict=True)
            if settings.heating
        }
        _settle_measured(heaters, profile, match)
        _count_measured_loop(counters, heaters, profile, match)
    return [[Level(1.0, *counter.tables(), seam_soc=counter.seam_soc)] for counter in counters]


def _count_measured_loop(
    counters: Sequence[StressCounter],
    heaters: Mapping[StressCounter, Heater],
    profile: Profile,
    match: Match | None,
) -> None:
    loads = {counter: MeasuredLoad(counter.least_move) for counter in heaters}

    def counting(signals: Signals, next_soc: float) -> Stepwise[None]:
        air = match.during(signals) if match else None
        soc, duration_s = signals.series["soc"], signals.duration_s
        yield
        for counter in counters:
            cells = air
            if counter in heaters:
                load_c = loads[counter].during(signals, next_soc)
                cells = heaters[counter].during(load_c, duration_s, air)
            yield from counter.adding(
                soc, signals.brief_duration_s, cells, gap_follows=signals.gap_follows
            )

    for counter in counters:
        counter.begin_loop(match.share if match else 1.0)
    reuse_freed_memory()
    relay(starmap(counting, with_next_soc(profile)), profile.steps_between_gaps)
    for counter in counters:
        counter.close_loop()


def _settle_measured(
    heaters: Mapping[StressCounter, Heater], profile: Profile, match: Match | None
) -> None:
    settlings = [
        (Settling(heater), MeasuredLoad(counter.least_move))
        for counter, heater in heaters.items()
        if heater.remembers(profile.days)
    ]
    for signals, next_soc in with_next_soc(profile) if settlings else ():
        air = match.during(signals) if match else None
        for settling, load in settlings:
            settling.add(load.during(signals, next_soc), signals.duration_s, air)
    for settling, _ in settlings:
        settling.finish()


def _counter(settings: CyclesSettings, resolution: float = 0.0) -> StressCounter:
    return StressCounter(settings.min_depth, resolution, is_heated=settings.heating is not None)


@dataclass(eq=False)
class _Counted:
    """One duty at one state of health."""

    settings: CyclesSettings
    soh: float
    simulation: Simulation
    steady: SteadyState
    counter: StressCounter
    records: float
    """How many times the record is run in one loop of the steady state."""
    ledger: Ledger | None

    @cached_property
    def needs_each_step(self) -> bool:
        settings = self.settings
        is_plain = not (self.ledger or settings.heating or settings.min_depth)
        return not (is_plain and self.simulation.inverter)

    def advance(self, shared: Shared) -> Steps:
        return self.simulation.advance(shared.request_of(self.simulation))

    def load_c(self, steps: Steps) -> Floats:
        assert self.settings.duty.energy_kwh, "checked in the settings"
        return (steps.served_kw + steps.restored_kw) / self.settings.duty.energy_kwh

    def level(self) -> Level:
        energy = self.simulation.energy
        return Level(
            self.soh,
            *self.counter.tables(),
            asked_kwh=energy.asked_kwh / self.records,
            unserved_kwh=energy.unserved_kwh / self.records,
            settling_days=self.steady.settling_days,
            money=self.ledger.money(self.soh, self.records) if self.ledger else None,
        )


def count_simulated(
    record: Record,
    asked: Sequence[CyclesSettings],
    tariffs: Sequence[Tariff | None],
    matches: Sequence[Match | None],
) -> list[list[Level]]:
    once = profile = profile_for(asked[0].duty, record, "counting cycles")
    simulations = [
        simulations_of(settings.duty, record, settings.sohs, tariff)
        for settings, tariff in zip(asked, tariffs, strict=True)
    ]
    every = [simulation for own in simulations for simulation in own]
    if any(simulation.controller.has_memory for simulation in every):
        profile = once.at_least(FEWEST_STEPS)
    steady = dict(zip(every, steady_states(every, profile), strict=True))
    tiles = round(profile.days / once.days)
    duties = [
        [
            _Counted(
                settings,
                soh,
                one,
                steady[one],
                _counter(settings),
                steady[one].passes * tiles,
                Ledger(tariff) if tariff else None,
            )
            for soh, one in zip(settings.sohs, own, strict=True)
        ]
        for settings, own, tariff in zip(asked, simulations, tariffs, strict=True)
    ]
    for match in matches:
        _count_loops([one for duty in duties for one in duty], profile, match)
    # Each duty's counters are let go as its tables are made, which keeps the peak of memory down.
    return [[one.level() for one in duties.pop(0)] for _ in asked]


def _count_loops(batteries: list[_Counted], profile: Profile, match: Match | None) -> None:
    heaters = _settled_heaters(batteries, profile, match)
    for one in batteries:
        one.counter.begin_loop((match.share if match else 1.0) / one.records)
        one.ledger = Ledger(one.ledger.tariff) if one.ledger else None
    company = _Company(batteries, profile)
    for one, shared, air in _run_loops(batteries, profile, match):
        if air is None and not one.needs_each_step:
            company.count_run(one, shared)
            continue
        steps, duration_s = one.advance(shared), shared.signals.duration_s
        if one.ledger:
            one.ledger.add(shared.signals, steps)
        cells = heaters[one].during(one.load_c(steps), duration_s, air) if one in heaters else air
        one.counter.add(steps.soc, shared.signals.brief_duration_s, cells)
    for one in batteries:
        one.counter.close_loop(one.simulation.state.soc)


class _Company:
    """Batteries that share a long course with enough of their neighbours share its cycles too."""

    def __init__(self, batteries: list[_Counted], profile: Profile) -> None:
        plain = [one for one in batteries if not one.needs_each_step]
        self._smallest_kwh: dict[_Counted, float] = {}
        """For each that shares them: the size of the smallest on its course."""
        for _, group in groupby(plain, lambda one: one.simulation.course_key):
            if len(neighbours := set(group)) >= FEWEST_ON_A_COURSE and profile.steps >= LONG_STEPS:
                smallest_kwh = min(one.simulation.battery.energy_kwh for one in neighbours)
                self._smallest_kwh |= dict.fromkeys(neighbours, smallest_kwh)
        self._common: WeakKeyDictionary[Shared, CommonCycles] = WeakKeyDictionary()
        """So that they go with their block, before the next one needs room."""

    def count_run(self, one: _Counted, shared: Shared) -> None:
        run, common = one.simulation.run(shared), None
        if smallest_kwh := self._smallest_kwh.get(one):
            common = self._common.get(shared)
            if common is None or common.course is not run.course:
                common = self._common[shared] = CommonCycles(run.course, smallest_kwh)
        one.counter.add_run(run, common)


def _settled_heaters(
    batteries: list[_Counted], profile: Profile, match: Match | None
) -> dict[_Counted, Heater]:
    heaters = {
        one: Heater(one.settings.heating, one.settings.air_c)
        for one in batteries
        if one.settings.heating
    }
    settlings = {
        one: Settling(heater)
        for one, heater in heaters.items()
        if heater.remembers(profile.days * one.steady.passes)
    }
    for one, shared, air in _run_loops(list(settlings), profile, match):
        settlings[one].add(one.load_c(one.advance(shared)), shared.signals.duration_s, air)
    for settling in settlings.values():
        settling.finish()
    return heaters


def _run_loops(
    batteries: list[_Counted], profile: Profile, match: Match | None
) -> Iterator[tuple[_Counted, Shared, Temperatures | None]]:
    """Each battery's loop, block by block, with the air in that block."""
    for one in batteries:
        one.simulation = one.simulation.starting_at(one.steady.start)
    for done in range(max((one.steady.passes for one in batteries), default=0)):
        running = [one for one in batteries if done < one.steady.passes]
        for signals in profile.blocks():
            shared, air = Shared(signals), match.during(signals) if match else None
            for one in running:
                yield one, shared, air
