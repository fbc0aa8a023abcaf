"""A block of SOC as the counter takes it: running sums along its points, and legs between turns."""

from typing import NamedTuple

import numpy as np

from cellspan.battery.course import Legs
from cellspan.compiled import kernel, read_only
from cellspan.units import HOUR_S, Floats, Ints

AFTER_A_TURN = 0.001
"""The weight of a move whose time may hold a rest. It tells only where no other does."""
ONE = np.uint64(1)


class Path(NamedTuple):
    """Figures at each point. A leg scales the level to SOC, and the sums with it."""

    level: Floats
    timed: Floats
    """The travel so far whose rate is known."""
    by_rate: Floats
    """The same, times that rate."""
    by_temperature: Floats
    """All travel so far, times its temperature. Empty where there is none."""


class Timer(NamedTuple):
    """What the timing of moves carries from one block to the next."""

    soc: float
    duration_s: float
    temperature_c: float
    """These three are the latest sample's."""
    anchor_soc: float
    since_anchor_s: float = 0.0
    was_rising: bool = False
    fastest_c: float = 0.0


def path_of(
    soc: Floats, duration_s: Floats, temperature_c: Floats, least_move: float, timer: Timer
) -> tuple[Path, Legs, Timer]:
    """From the timer's sample through these, and the timer after them."""
    points = len(soc) + 1
    level, timed, by_rate = np.empty((3, points))
    turns = np.empty(points, np.int64)
    count, anchor, since_s, was_rising, fastest_c = _time_moves(
        read_only(soc), read_only(duration_s), least_move, timer, level, timed, by_rate, turns
    )
    by_temperature, latest_c = np.empty(0), timer.temperature_c
    if len(temperature_c):
        by_temperature = np.empty(points)
        _sum_temperatures(level, latest_c, temperature_c, by_temperature)
        latest_c = float(temperature_c[-1])
    latest, latest_s = float(soc[-1]), float(duration_s[-1])
    timer = Timer(latest, latest_s, latest_c, anchor, since_s, was_rising, fastest_c)
    return Path(level, timed, by_rate, by_temperature), unscaled(turns[:count]), timer


def unscaled(ends: Ints) -> Legs:
    """The legs of a path whose level is SOC."""
    return Legs(ends, np.zeros(len(ends)), np.ones(len(ends)))


@kernel(allocates=False)
def _time_moves(
    soc: Floats,
    duration_s: Floats,
    least_move: float,
    timer: Timer,
    levels: Floats,
    timeds: Floats,
    by_rates: Floats,
    turns: Ints,
) -> tuple[int, float, float, bool, float]:
    """Fill in a path, and the points at which SOC turns, and the last. Returns how many those are,
    and the timer's last four figures.

    A rate is measured over more than `least_move` from an anchor, so that noise sets none.
    """
    latest, latest_s, _, anchor, since_s, was_rising, fastest_c = timer
    timed = by_rate = timeds[0] = by_rates[0] = 0.0
    levels[0] = latest
    count, rose = np.uint64(0), soc[0] > latest
    for i in range(np.uint64(len(soc))):
        now = soc[i]
        step, rises = abs(now - latest), now > latest
        turns[count] = i
        if step > least_move:  # a move by itself owes nothing to the rest before it
            rate_c = step * (HOUR_S / latest_s)
            timed, by_rate = timed + step, by_rate + step * rate_c
            count += np.uint64(rises != rose)
            rose, was_rising, anchor, since_s = rises, rises, now, 0.0
            fastest_c = rate_c if rate_c > fastest_c else fastest_c
        else:
            since_s += latest_s
            if step > 0:
                count += np.uint64(rises != rose)
                rose, travel = rises, abs(now - anchor)
                if travel > least_move:
                    rate_c = travel / since_s * HOUR_S
                    weight = travel if (now > anchor) == was_rising else AFTER_A_TURN * travel
                    timed, by_rate = timed + weight, by_rate + weight * rate_c
                    was_rising, anchor, since_s = rises, now, 0.0
                    fastest_c = rate_c if rate_c > fastest_c else fastest_c
        point = np.uint64(i) + ONE
        levels[point], timeds[point], by_rates[point] = now, timed, by_rate
        latest, latest_s = now, duration_s[i]
    turns[count] = len(soc)
    return int(np.int64(count)) + 1, anchor, since_s, was_rising, fastest_c


@kernel(allocates=False)
def _sum_temperatures(level: Floats, first_c: float, later_c: Floats, sums: Floats) -> None:
    so_far = sums[0] = 0.0
    for i in range(len(later_c)):
        so_far += abs(level[i + 1] - level[i]) * (later_c[i - 1] if i else first_c)
        sums[i + 1] = so_far
