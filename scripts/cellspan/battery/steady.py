"""The steady state that a battery reaches when its profile repeats without end."""

from collections.abc import Sequence
from typing import NamedTuple

from cellspan.battery.loop import State, soc_drift
from cellspan.battery.profile import Profile
from cellspan.battery.simulation import Shared, Simulation
from cellspan.units import DAY_S, YEAR_DAYS

TAIL_DAYS = 14
LONG_STEPS = 1_000_000
"""Of a profile whose tail is worth trying first, and for which a course is worth compiling."""
BALANCED_SOC_PER_YEAR = 0.001
"""A drift this slow reaches no limit in a battery's life."""

SAME_SOC = 1e-9
CLOSED_SHARE = 0.001
"""A loop counts as closed if its ends are apart by this share of SOC's travel."""
FAIR_TRAVEL = 20
"""SOC's travel in such a loop, for it to be a fair sample of what follows."""
AMPLE_TRAVEL = 400
"""SOC's travel in one pass, beside which it cannot matter where that pass ends."""
MOST_STEPS = 15_000_000
"""A loop this long is taken as it is."""


class SteadyState(NamedTuple):
    start: State
    passes: int = 1
    """Of the profile, after which the battery is back at `start`."""
    settling_days: float = 0.0
    """How long the profile's drift takes to bring it there, where that is slow."""


def steady_states(simulations: Sequence[Simulation], profile: Profile) -> list[SteadyState]:
    """For each simulation, from the state that it is in. None of them is advanced."""
    found = {
        one: SteadyState(one.state) for one in simulations if one.controller.ends_where_it_starts
    }
    plain = [one for one in simulations if not one.controller.has_memory and one not in found]
    by_rule = [one for one in simulations if one.controller.management.is_operators]
    found |= _by_tail(plain + by_rule, profile)
    found |= _by_drift([one for one in plain if one not in found], profile)
    found |= _by_repeating([one for one in simulations if one not in found], profile)
    return [found[simulation] for simulation in simulations]


def _by_tail(simulations: list[Simulation], profile: Profile) -> dict[Simulation, SteadyState]:
    """A battery that starts fuller never ends emptier.

    So if an empty and a full one end the last days of a long profile alike, every one does. Under
    an operator's rule that holds only roughly, and they need end only as close as a loop's ends.
    """
    if profile.days <= 2 * TAIL_DAYS or profile.steps < LONG_STEPS:
        return {}
    empty = [one.starting_afresh(one.battery.soc_min) for one in simulations]
    full = [one.starting_afresh(one.battery.soc_max) for one in simulations]
    pairs = [one for pair in zip(empty, full, strict=True) for one in pair]
    _run(pairs, profile, skipped_s=(profile.days - TAIL_DAYS) * DAY_S)
    return {
        one: SteadyState(one.controller.management.rewound(end))
        for one, emptiest, fullest in zip(simulations, empty, full, strict=True)
        if (end := _common_end(emptiest, fullest, profile)) is not None
    }


def _common_end(emptiest: Simulation, fullest: Simulation, profile: Profile) -> State | None:
    battery, management = emptiest.battery, emptiest.controller.management
    close = 0.0
    if management.is_operators:
        close = CLOSED_SHARE * min(_travel(emptiest), _travel(fullest)) * profile.days / TAIL_DAYS
    if abs(emptiest.state.soc - fullest.state.soc) <= close:
        return emptiest.state
    # Under a one-way service, the one that has yet to drift will join the other.
    limit = management.drifts_to(battery)
    if limit == battery.soc_min and fullest.state.soc < battery.soc_max:
        return emptiest.state
    if limit == battery.soc_max and emptiest.state.soc > battery.soc_min:
        return fullest.state
    return None


def _by_drift(simulations: list[Simulation], profile: Profile) -> dict[Simulation, SteadyState]:
    """A pass shifts SOC by the profile's drift, and holds it between two bounds.

    Endless repeats end on the bound towards which it drifts. So does one pass from that limit.
    """
    drifts = dict.fromkeys(simulations, 0.0)
    for signals in profile.blocks() if simulations else ():
        shared = Shared(signals)
        for one in simulations:
            setpoint_kw = one.controller.setpoint_kw(shared.request_of(one), one.battery, one.state)
            drifts[one] += soc_drift(one.battery, setpoint_kw, signals.duration_s)
    balanced = BALANCED_SOC_PER_YEAR * profile.days / YEAR_DAYS
    passes = {}
    for one, drift in drifts.items():
        limit = State(one.battery.soc_max if drift > 0 else one.battery.soc_min)
        passes[one] = one.starting_at(limit if abs(drift) > balanced else one.state)
    _run(list(passes.values()), profile)
    found = {}
    for one, drift in drifts.items():
        end = passes[one].state
        repeats = (end.soc - one.state.soc) / drift if abs(drift) > balanced else 0.0
        found[one] = SteadyState(end, settling_days=max(repeats - 1, 0.0) * profile.days)
    return found


def _by_repeating(simulations: list[Simulation], profile: Profile) -> dict[Simulation, SteadyState]:
    """A controller with memory has a rhythm of its own, which may span many passes.

    Brent's search for a cycle: mark the state after 1, 2, 4, ... passes, and await its return.
    """
    loops = {one: one.starting_at(one.state) for one in simulations}
    _run(list(loops.values()), profile)
    drifted = _drifted_to_a_limit(loops, profile)
    _run(list(drifted.values()), profile)
    loops |= drifted
    found = {
        one: SteadyState(loop.state) for one, loop in loops.items() if _travel(loop) > AMPLE_TRAVEL
    }
    length = 1
    while waiting := [one for one in simulations if one not in found]:
        marks = {one: loops[one].state for one in waiting}
        loops = {one: one.starting_at(marks[one]) for one in waiting}
        for passes in range(1, length + 1):
            _run([loops[one] for one in waiting], profile)
            for one in waiting:
                if passes * profile.steps > MOST_STEPS or _is_back(loops[one], marks[one]):
                    found[one] = SteadyState(marks[one], passes)
            waiting = [one for one in waiting if one not in found]
        length *= 2
    return found


def _drifted_to_a_limit(
    passes: dict[Simulation, Simulation], profile: Profile
) -> dict[Simulation, Simulation]:
    """An operator's rule may not act until near a limit, which a slow drift takes long to reach."""
    balanced = BALANCED_SOC_PER_YEAR * profile.days / YEAR_DAYS
    drifted = {}
    for one, first in passes.items():
        drift = first.state.soc - one.state.soc
        is_idle = first.energy.restored_kwh == 0 and not first.state.queue.any()
        if one.controller.management.is_operators and is_idle and abs(drift) > balanced:
            limit = one.battery.soc_max if drift > 0 else one.battery.soc_min
            drifted[one] = one.starting_afresh(limit)
    return drifted


def _is_back(loop: Simulation, mark: State) -> bool:
    management, apart = loop.controller.management, abs(loop.state.soc - mark.soc)
    if apart <= SAME_SOC and management.is_same_memory(loop.state, mark):
        return True
    # Until the controller has acted, a slow drift may look like a closed loop.
    is_fair = loop.energy.restored_kwh > 0 and _travel(loop) > FAIR_TRAVEL
    is_close = apart <= CLOSED_SHARE * _travel(loop)
    return is_fair and is_close and management.is_same_mode(loop.state, mark)


def _travel(simulation: Simulation) -> float:
    return simulation.energy.moved_kwh / simulation.battery.energy_kwh


def _run(simulations: list[Simulation], profile: Profile, skipped_s: float = 0.0) -> None:
    """One pass, which begins no later than `skipped_s` into the profile."""
    for signals in profile.blocks() if simulations else ():
        skipped_s -= signals.total_s
        if skipped_s < 0:
            shared = Shared(signals)
            for simulation in simulations:
                if simulation.inverter and profile.steps >= LONG_STEPS:
                    simulation.run(shared)
                else:
                    simulation.advance(shared.request_of(simulation))
