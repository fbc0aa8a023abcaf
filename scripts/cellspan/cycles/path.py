"""A block of SOC as the counter takes it: running sums along its points, and legs between turns."""

from typing import NamedTuple

import numpy as np

from cellspan.battery.legs import Legs, last_short_of, leg_at
from cellspan.compiled import inlined, kernel, read_only
from cellspan.units import DEPTH_DECIMALS, HOUR_S, Floats

AFTER_A_TURN = 0.001
"""The weight of a move whose time may hold a rest. It tells only where no other does."""
GRID = 10.0**-DEPTH_DECIMALS
ONE, BATCH = np.uint64(1), np.uint64(256)

Sums = tuple[float, float, float]
"""A path's `timed`, `by_rate` and `by_temperature`."""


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
) -> tuple[Path, Timer]:
    """From the timer's sample through these, and the timer after them."""
    points = len(soc) + 1
    level, timed, by_rate = np.empty((3, points))
    anchor, since_s, was_rising, fastest_c = _time_moves(
        read_only(soc), read_only(duration_s), least_move, timer, level, timed, by_rate
    )
    by_temperature, latest_c = np.empty(0), timer.temperature_c
    if len(temperature_c):
        by_temperature = np.empty(points)
        _sum_temperatures(level, latest_c, temperature_c, by_temperature)
        latest_c = float(temperature_c[-1])
    latest, latest_s = float(soc[-1]), float(duration_s[-1])
    timer = Timer(latest, latest_s, latest_c, anchor, since_s, was_rising, fastest_c)
    return Path(level, timed, by_rate, by_temperature), timer


@kernel(allocates=False)
def _time_moves(
    soc: Floats,
    duration_s: Floats,
    least_move: float,
    timer: Timer,
    levels: Floats,
    timeds: Floats,
    by_rates: Floats,
) -> tuple[float, float, bool, float]:
    """Fill in a path. Returns the timer's last four figures.

    A rate is measured over more than `least_move` from an anchor, so that noise sets none.
    """
    latest, latest_s, _, anchor, since_s, was_rising, fastest_c = timer
    timed = by_rate = timeds[0] = by_rates[0] = 0.0
    levels[0] = latest
    i, end, plain_from = np.uint64(0), np.uint64(len(soc)), ONE
    while i < end:
        if i == plain_from:
            plain_from = min(i + BATCH, end)
            i = _time_plain_moves(
                soc, duration_s, least_move, fastest_c, i, plain_from, levels, timeds, by_rates
            )
            latest, latest_s = levels[i], duration_s[i - ONE]
            timed, by_rate = timeds[i], by_rates[i]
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
        latest, latest_s = now, duration_s[i]
        i += ONE
        levels[i], timeds[i], by_rates[i] = now, timed, by_rate
    return anchor, since_s, was_rising, fastest_c


@inlined
def _time_plain_moves(
    soc: Floats,
    duration_s: Floats,
    least_move: float,
    fastest_c: float,
    first: np.uint64,
    end: np.uint64,
    levels: Floats,
    timeds: Floats,
    by_rates: Floats,
) -> np.uint64:
    """A batch in which each step is a rest, or a move by itself that sets no record, in vectors.

    Returns where to go on one by one: at its last move, or for any other batch at `first`.
    """
    is_plain = True
    for i in range(first, end):
        at = np.uint64(i)
        step = abs(soc[at] - soc[at - ONE])
        rate_c = step * (HOUR_S / duration_s[at - ONE])
        levels[at + ONE], timeds[at + ONE], by_rates[at + ONE] = soc[at], step, step * rate_c
        is_plain &= ((step == 0) | (step > least_move)) & (rate_c <= fastest_c)
    if not is_plain:
        return first
    last = end - ONE
    while last > first and not timeds[last + ONE]:
        last -= ONE
    timed, by_rate = timeds[first], by_rates[first]
    for i in range(first + ONE, last + ONE):
        at = np.uint64(i)
        timed, by_rate = timed + timeds[at], by_rate + by_rates[at]
        timeds[at], by_rates[at] = timed, by_rate
    return last


@kernel(allocates=False)
def _sum_temperatures(level: Floats, first_c: float, later_c: Floats, sums: Floats) -> None:
    so_far = sums[0] = 0.0
    for i in range(len(later_c)):
        so_far += abs(level[i + 1] - level[i]) * (later_c[i - 1] if i else first_c)
        sums[i + 1] = so_far


@inlined
def on_grid(soc: float) -> int:
    """In whole steps of GRID, so that levels which differ by a rounding error are the same."""
    return int(np.rint(soc * 10.0**DEPTH_DECIMALS))


@inlined
def sums_at(path: Path, point: np.uint64, scale: float) -> Sums:
    by_temperature = scale * path.by_temperature[point] if len(path.by_temperature) else 0.0
    return scale * path.timed[point], scale * scale * path.by_rate[point], by_temperature


@inlined
def less(sums: Sums, part: Sums) -> Sums:
    return sums[0] - part[0], sums[1] - part[1], sums[2] - part[2]


@inlined
def sums_on_reaching(height: int, way: float, path: Path, legs: Legs, leg: int) -> Sums:
    """Within the step in which a leg passes this SOC, which is `on_grid`."""
    first, last, offset, scale = leg_at(legs, leg)
    far = way * (height * GRID - offset)
    point = last_short_of(far, way * scale, path.level, first, last - ONE)
    start = on_grid(offset + scale * path.level[point])
    end = on_grid(offset + scale * path.level[point + ONE])
    share = (height - start) / (end - start) if end != start else 1.0
    timed, by_rate, by_temperature = sums_at(path, point, scale)
    later = sums_at(path, point + ONE, scale)
    return (
        timed + share * (later[0] - timed),
        by_rate + share * (later[1] - by_rate),
        by_temperature + share * (later[2] - by_temperature),
    )
