"""Batteries that differ only in size, run side by side at a cost by the turn and not by the step.

With no management, no standby and fixed efficiencies, a request moves the same energy in and out of
every store until that is full or empty. So the *course* of an endless store is worked out once, and
between two turns each battery's SOC is that course, scaled by its size and shifted.
"""

from typing import NamedTuple

import numpy as np

from cellspan.battery.loop import Battery, energy_each_way_kwh
from cellspan.battery.search import last_short_of
from cellspan.compiled import inlined, kernel
from cellspan.units import HOUR_S, Floats, Ints

ONE = np.uint64(1)


class Inverter(NamedTuple):
    """What batteries on one course have in common."""

    charge_power_kw: float
    discharge_power_kw: float
    charge_efficiency: float
    discharge_efficiency: float


class Running(NamedTuple):
    """At each point: the block's start, and the end of each step. All but `level` are sums."""

    level: Floats
    """The energy gained [kWh]."""
    travel: Floats
    by_rate: Floats
    """Travel times its power [kW]."""
    time_s: Floats
    by_level: Floats
    """Time times the level at which its step began."""


class Legs(NamedTuple):
    """Stretches, end to end from point 0, in which SOC does not turn: `offset + scale · level`."""

    end: Ints
    offset: Floats
    scale: Floats


class Run(NamedTuple):
    """What one battery made of a course. Energy is on the grid's side."""

    legs: Legs
    start_soc: float
    end_soc: float
    discharged_kwh: float
    charged_kwh: float


class Course:
    def __init__(self, inverter: Inverter, setpoint_kw: Floats, duration_s: Floats) -> None:
        self.inverter = inverter
        power_kw = setpoint_kw.clip(-inverter.charge_power_kw, inverter.discharge_power_kw)
        self._out_kwh, self._in_kwh = energy_each_way_kwh(power_kw, duration_s)
        self.running = Running(*np.empty((5, len(duration_s) + 1)))
        turns = np.empty(len(duration_s) + 1, np.int64)
        gains = inverter.charge_efficiency, 1 / inverter.discharge_efficiency
        self._turns = turns[: _chart(power_kw, duration_s, *gains, self.running, turns)]

    def run_by(self, battery: Battery, soc: float) -> Run:
        most = 3 * len(self._turns)
        end, offset, scale = np.empty(most, np.int64), np.empty(most), np.empty(most)
        limits = battery.soc_min, battery.soc_max
        count, end_soc, not_given_kwh, not_taken_kwh = _within_limits(
            self.running.level, self._turns, soc, battery.energy_kwh, *limits, end, offset, scale
        )
        return Run(
            Legs(end[:count], offset[:count], scale[:count]),
            soc,
            end_soc,
            max(self._out_kwh - not_given_kwh * battery.discharge_efficiency, 0.0),
            max(self._in_kwh - not_taken_kwh / battery.charge_efficiency, 0.0),
        )


def inverter_of(battery: Battery) -> Inverter | None:
    """None where its losses are no fixed share of its power."""
    if battery.standby_kw or battery.efficiency_curve.size:
        return None
    return Inverter(*(getattr(battery, name) for name in Inverter._fields))


@kernel(allocates=False)
def _chart(
    power_kw: Floats, duration_s: Floats, per_in: float, per_out: float, out: Running, turns: Ints
) -> int:
    """Fill `out`, and write the points at which the level turns, and the last. Returns how many."""
    levels, travels, by_rates, times_s, by_levels = out
    level = travel = by_rate = time_s = by_level = 0.0
    levels[0] = travels[0] = by_rates[0] = times_s[0] = by_levels[0] = 0.0
    count, way = np.uint64(0), 0
    for i in range(np.uint64(len(power_kw))):
        gain_kw = -power_kw[i] * (per_out if power_kw[i] > 0 else per_in)
        gain_kwh = gain_kw * duration_s[i] * (1 / HOUR_S)
        rises, falls = gain_kw > 0, gain_kw < 0
        turns[count] = i
        count += np.uint64((rises & (way < 0)) | (falls & (way > 0)))
        way = rises - falls + way * (gain_kw == 0)
        time_s += duration_s[i]
        by_level += duration_s[i] * level
        level += gain_kwh
        travel += abs(gain_kwh)
        by_rate += gain_kwh * gain_kw
        point = np.uint64(i) + ONE
        levels[point], travels[point], by_rates[point] = level, travel, by_rate
        times_s[point], by_levels[point] = time_s, by_level
    turns[count] = len(power_kw)
    return int(np.int64(count)) + 1


@kernel(allocates=False, around=last_short_of)
def _within_limits(
    level: Floats,
    turns: Ints,
    soc: float,
    energy_kwh: float,
    soc_min: float,
    soc_max: float,
    ends: Ints,
    offsets: Floats,
    scales: Floats,
) -> tuple[int, float, float, float]:
    """Write the legs. Returns their number, the last SOC, and the fall and rise refused [kWh].

    A stretch that meets a limit has up to three: whole steps, one that is cut short, and a rest.
    """
    legs, offset, scale = Legs(ends, offsets, scales), soc, 1 / energy_kwh
    count, start = 0, np.uint64(0)
    not_given_kwh = not_taken_kwh = 0.0
    for turn in range(len(turns)):
        end = np.uint64(turns[turn])
        goal = offset + scale * level[end]
        if soc_min <= goal <= soc_max:
            count, soc = _add_leg(legs, count, end, offset, scale), goal
        else:
            if goal > soc_max:
                limit, way = soc_max, 1.0
                not_taken_kwh += (goal - limit) * energy_kwh
            else:
                limit, way = soc_min, -1.0
                not_given_kwh += (limit - goal) * energy_kwh
            if soc != limit:
                far = way * (limit - offset)
                last = last_short_of(far, way * scale, level, start, end - ONE)
                if last > start:
                    count = _add_leg(legs, count, last, offset, scale)
                soc, step = offset + scale * level[last], level[last + ONE] - level[last]
                short = (limit - soc) / step if step else 0.0
                count = _add_leg(legs, count, last + ONE, soc - short * level[last], abs(short))
            count, soc = _add_leg(legs, count, end, limit, 0.0), limit
            offset = limit - scale * level[end]
        start = end
    return count, soc, not_given_kwh, not_taken_kwh


@inlined
def _add_leg(legs: Legs, count: int, end: np.uint64, offset: float, scale: float) -> int:
    legs.end[count], legs.offset[count], legs.scale[count] = end, offset, scale
    return count + 1
