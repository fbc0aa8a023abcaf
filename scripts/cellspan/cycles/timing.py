"""From a block of SOC to its path: the rate and the temperature of each move, summed."""

from typing import NamedTuple

import numpy as np

from cellspan.compiled import inlined, kernel, read_only
from cellspan.cycles.batches import BATCH, Durations, durations_of
from cellspan.cycles.path import NOT_KEPT, Path
from cellspan.units import HOUR_S, Floats
from cellspan.vectors import extremes_of, greatest

AFTER_A_TURN = 0.001
"""The weight of a move whose time may hold a rest. It tells only where no other does."""

Anchor = tuple[float, float, bool, float]
"""A timer's last four figures."""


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
) -> tuple[Path, Timer]:
    """From the timer's sample through these, and the timer after them."""
    soc, durations = read_only(soc), durations_of(duration_s)
    level, timed, by_rate = np.empty(len(soc) + 1), NOT_KEPT, np.empty(len(soc) + 1)
    level[0], by_rate[0] = timer.soc, 0.0
    is_done, anchor = _time_whole_moves(
        soc, durations, least_move, timer, level, by_rate, np.empty(2 * BATCH)
    )
    if not is_done:
        timed = np.empty_like(level)
        anchor = _time_any_moves(soc, durations, least_move, timer, level, timed, by_rate)
    by_temperature, latest_c = NOT_KEPT, timer.temperature_c
    if len(temperature_c):
        by_temperature = np.empty_like(level)
        _sum_temperatures(level, latest_c, temperature_c, by_temperature)
        latest_c = float(temperature_c[-1])
    timer = Timer(float(soc[-1]), float(duration_s[-1]), latest_c, *anchor)
    return Path(level, timed, by_rate, by_temperature), timer


@kernel(allocates=False)
def _time_any_moves(
    soc: Floats,
    durations: Durations,
    least_move: float,
    timer: Timer,
    levels: Floats,
    timeds: Floats,
    by_rates: Floats,
) -> Anchor:
    """A rate is measured over more than `least_move` from an anchor, so that noise sets none."""
    latest, latest_s, _, anchor, since_s, was_rising, fastest_c = timer
    timed = by_rate = timeds[0] = 0.0
    for i in range(len(soc)):
        now, weight, rate_c = soc[i], 0.0, 0.0
        step, travel = abs(now - latest), abs(now - anchor)
        since_s += latest_s
        if step > least_move:  # a move by itself owes nothing to the rest before it
            weight, rate_c = step, step * (HOUR_S / latest_s)
        elif step > 0 and travel > least_move:
            weight = travel if (now > anchor) == was_rising else AFTER_A_TURN * travel
            rate_c = travel / since_s * HOUR_S
        if weight:
            timed, by_rate = timed + weight, by_rate + weight * rate_c
            was_rising, anchor, since_s = now > latest, now, 0.0
            fastest_c = max(fastest_c, rate_c)
        latest, latest_s = now, durations.each_s[np.uint64(durations.stride * i)]
        levels[i + 1], timeds[i + 1], by_rates[i + 1] = now, timed, by_rate
    return anchor, since_s, was_rising, fastest_c


@kernel(allocates=False, around=[durations_of, extremes_of])
def _time_whole_moves(
    soc: Floats,
    durations: Durations,
    least_move: float,
    timer: Timer,
    levels: Floats,
    by_rates: Floats,
    room: Floats,
) -> tuple[bool, Anchor]:
    """As `_time_any_moves`, in vectors, where each step is a rest or a move by itself.

    It gives up at any other, and first returns whether it met none. `room` is for two batches.
    """
    each_s, stride = durations
    step = abs(soc[0] - timer.soc)
    rate_c = step * (HOUR_S / timer.duration_s) if step else 0.0
    levels[1], by_rates[1], fastest_c = soc[0], step * rate_c, max(timer.fastest_c, rate_c)
    is_whole = step == 0 or step > least_move
    per_hour, terms = room[:BATCH], room[BATCH:]
    for first in range(1, len(soc), BATCH):
        socs, before = soc[first : first + BATCH], soc[first - 1 :]
        steps_s, reached = each_s[stride * (first - 1) :], levels[first + 1 :]
        if stride or first == 1:  # a division takes as long as all the rest
            for i in range(len(socs)):
                per_hour[i] = HOUR_S / steps_s[i]
        for i in range(len(socs)):
            step = abs(socs[i] - before[i])
            rate_c = step * per_hour[i]
            reached[i], terms[i] = socs[i], step * rate_c
            is_whole &= (step == 0) | (step > least_move)
            fastest_c = greatest(fastest_c, rate_c)
        if not is_whole:
            break
        _sum_up(terms[: len(socs)], by_rates[first:])
    if not is_whole:
        return False, timer[3:]
    return True, (*_latest_move(levels, durations, timer), fastest_c)


@inlined
def _latest_move(levels: Floats, durations: Durations, timer: Timer) -> tuple[float, float, bool]:
    """Where it ended, how long ago, and whether it rose."""
    rest_s = 0.0
    for point in range(len(levels) - 1, 0, -1):
        if levels[point] != levels[point - 1]:
            return levels[point], rest_s, levels[point] > levels[point - 1]
        step = point - 2  # the one that leads there
        rest_s += durations.each_s[durations.stride * step] if step >= 0 else timer.duration_s
    return timer.anchor_soc, timer.since_anchor_s + rest_s, timer.was_rising


@inlined
def _sum_up(terms: Floats, sums: Floats) -> None:
    """On from the first sum. By pairs, so that only every other one waits for the one before."""
    so_far = sums[0]
    for pair in range(len(terms) // 2):
        one, other = terms[2 * pair], terms[2 * pair + 1]
        sums[2 * pair + 1] = so_far + one
        so_far = sums[2 * pair + 2] = so_far + (one + other)
    if len(terms) % 2:
        sums[len(terms)] = so_far + terms[-1]


@kernel(allocates=False)
def _sum_temperatures(level: Floats, first_c: float, later_c: Floats, sums: Floats) -> None:
    so_far = sums[0] = 0.0
    for i in range(len(later_c)):
        so_far += abs(level[i + 1] - level[i]) * (later_c[i - 1] if i else first_c)
        sums[i + 1] = so_far
