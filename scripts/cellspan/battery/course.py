"""Batteries that differ only in size, run side by side at a cost by the turn and not by the step.

With no management, no standby and fixed efficiencies, a request moves the same energy in and out of
every store until that is full or empty. So the *course* of an endless store is worked out once, and
between two turns each battery's SOC is that course, scaled by its size and shifted.
"""

from typing import NamedTuple

import numpy as np

from cellspan.battery.legs import Legs, last_short_of
from cellspan.battery.loop import Battery, energy_each_way_kwh
from cellspan.compiled import inlined, kernel
from cellspan.rainflow.turns import turns_of
from cellspan.units import HOUR_S, Floats, Ints, Rows

TURN = np.dtype([("soc", "f8"), ("leg", "u4"), ("limits_met", "u4")])
"""One battery at a turn of its course: which of its own legs ends there, and how often so far it
has been asked for more while full or empty."""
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
    by_rate: Floats
    """Travel times its power [kW]."""
    time_s: Floats
    by_level: Floats
    """Time times the level at which its step began."""


class Course:
    def __init__(self, inverter: Inverter, setpoint_kw: Floats, duration_s: Floats) -> None:
        self.inverter = inverter
        power_kw = setpoint_kw.clip(-inverter.charge_power_kw, inverter.discharge_power_kw)
        self.out_kwh, self.in_kwh = energy_each_way_kwh(power_kw, duration_s)
        self.running = Running(*np.empty((4, len(duration_s) + 1)))
        gains = inverter.charge_efficiency, 1 / inverter.discharge_efficiency
        _chart(power_kw, duration_s, *gains, self.running)
        self.turns = turns_of(self.running.level)
        self.turn_levels = self.running.level[self.turns]


class Run:
    """What one battery makes of a course. Energy is on the grid's side."""

    def __init__(self, course: Course, battery: Battery, soc: float) -> None:
        self.course, self.battery = course, battery
        most = 3 * len(course.turns) + 1
        points, socs = np.empty(most, np.int64), np.empty(most)
        offsets, scales = np.empty(most), np.empty(most)
        points[0], socs[0], offsets[0], scales[0] = 0, soc, soc, 0.0
        size = battery.energy_kwh, battery.soc_min, battery.soc_max
        self.turns = np.empty(len(course.turns), TURN)
        count, not_given_kwh, not_taken_kwh = _within_limits(
            course.running.level,
            course.turns,
            course.turn_levels,
            *size,
            points,
            socs,
            offsets,
            scales,
            self.turns,
        )
        self.legs = Legs(points[:count], offsets[:count], scales[:count])
        self.socs = socs[:count]
        """At the end of each leg."""
        self.start_soc, self.end_soc = soc, socs.item(count - 1)
        self.discharged_kwh = max(
            course.out_kwh - not_given_kwh * battery.discharge_efficiency, 0.0
        )
        self.charged_kwh = max(course.in_kwh - not_taken_kwh / battery.charge_efficiency, 0.0)

    def soc_at(self, points: Ints) -> Floats:
        leg = np.searchsorted(self.legs.end, points)
        return self.legs.offset[leg] + self.legs.scale[leg] * self.course.running.level[points]

    def energy_until(self, point: int) -> tuple[float, float]:
        """What it had discharged and charged by then."""
        battery, legs = self.battery, self.legs
        leg = legs.end.searchsorted(point)
        soc = legs.offset.item(leg) + legs.scale.item(leg) * self.course.running.level.item(point)
        travel = _travel(self.socs[:leg], soc)
        rise_kwh = (travel + soc - self.start_soc) / 2 * battery.energy_kwh
        fall_kwh = travel * battery.energy_kwh - rise_kwh
        return fall_kwh * battery.discharge_efficiency, rise_kwh / battery.charge_efficiency


def inverter_of(battery: Battery) -> Inverter | None:
    """None where its losses are no fixed share of its power."""
    if battery.standby_kw or battery.efficiency_curve.size:
        return None
    return Inverter(*(getattr(battery, name) for name in Inverter._fields))


@kernel(allocates=False, reorder_sums=True)
def _travel(socs: Floats, last_soc: float) -> float:
    travel = abs(last_soc - socs[-1]) if len(socs) else 0.0
    for leg in range(1, len(socs)):
        travel += abs(socs[leg] - socs[leg - 1])
    return travel


@kernel(allocates=False)
def _chart(
    power_kw: Floats, duration_s: Floats, per_in: float, per_out: float, out: Running
) -> None:
    levels, by_rates, times_s, by_levels = out
    level = by_rate = time_s = by_level = 0.0
    levels[0] = by_rates[0] = times_s[0] = by_levels[0] = 0.0
    for i in range(np.uint64(len(power_kw))):
        gain_kw = -power_kw[i] * (per_out if power_kw[i] > 0 else per_in)
        gain_kwh = gain_kw * duration_s[i] * (1 / HOUR_S)
        time_s += duration_s[i]
        by_level += duration_s[i] * level
        level += gain_kwh
        by_rate += gain_kwh * gain_kw
        point = np.uint64(i) + ONE
        levels[point], by_rates[point] = level, by_rate
        times_s[point], by_levels[point] = time_s, by_level


@kernel(allocates=False, around=[last_short_of])
def _within_limits(
    level: Floats,
    turns: Ints,
    turn_levels: Floats,
    energy_kwh: float,
    soc_min: float,
    soc_max: float,
    points: Ints,
    socs: Floats,
    offsets: Floats,
    scales: Floats,
    at_turns: Rows,
) -> tuple[int, float, float]:
    """Write a row for each leg, after the start's. Returns the rows, and the fall and the rise
    that were refused [kWh].

    A stretch that meets a limit has up to three legs: whole steps, one cut short, and a rest.
    """
    rows, soc, scale = (points, socs, offsets, scales), socs[0], 1 / energy_kwh
    count, start, offset = 1, np.uint64(0), soc
    not_given_kwh = not_taken_kwh = 0.0
    at_turns[0].soc = soc
    limits_met = at_turns[0].leg = at_turns[0].limits_met = 0
    for turn in range(1, len(turns)):
        end, reached = np.uint64(turns[turn]), turn_levels[turn]
        goal = offset + scale * reached if reached != turn_levels[turn - 1] else soc
        if soc_min <= goal <= soc_max:
            count, soc = _add_leg(rows, count, end, goal, offset, scale), goal
        else:
            if goal > soc_max:
                limit, way = soc_max, 1.0
                not_taken_kwh += (goal - limit) * energy_kwh
            else:
                limit, way = soc_min, -1.0
                not_given_kwh += (limit - goal) * energy_kwh
            if soc != limit:
                last = last_short_of(way * (limit - offset), way * scale, level, start, end - ONE)
                if last > start:
                    soc = offset + scale * level[last]
                    count = _add_leg(rows, count, last, soc, offset, scale)
                step = level[last + ONE] - level[last]
                short = abs((limit - soc) / step) if step else 0.0
                count = _add_leg(rows, count, last + ONE, limit, soc - short * level[last], short)
            count, soc = _add_leg(rows, count, end, limit, limit, 0.0), limit
            offset, limits_met = limit - scale * reached, limits_met + 1
        at_turn = at_turns[turn]
        at_turn.soc, at_turn.leg, at_turn.limits_met = soc, count - 1, limits_met
        start = end
    return count, not_given_kwh, not_taken_kwh


@inlined
def _add_leg(
    rows: tuple[Ints, Floats, Floats, Floats],
    row: int,
    end: np.uint64,
    soc: float,
    offset: float,
    scale: float,
) -> int:
    points, socs, offsets, scales = rows
    points[row], socs[row], offsets[row], scales[row] = end, soc, offset, scale
    return row + 1
