"""The cheapest path of a store through steps whose costs are any broken lines.

With f the cost of gaining x in a step, and V the cost of all later steps from a level s,

    V_before(s) = min over x of f(x) + V(s + x)

V is a broken line too, so it is kept exactly, as knots and slopes. It is built backwards in time,
and then each step takes its best move. A step has one move, so it cannot charge and discharge.
"""

from typing import NamedTuple

import numpy as np

from cellspan.compiled import inlined, kernel, read_only
from cellspan.dispatch.market import Costs
from cellspan.units import Floats, Ints

SHORTEST = 1e-10
"""Of a piece of V, as a share of the store. A shorter one is rounding."""
SAME_COST = 1e-13
"""As a share of the steepest slope."""
MARGIN = 1e-3
ROWS_PER_STEP, SPARE_ROWS = 16, 4096
"""For V. They are seldom too few, and then the plan is made again with more."""
KNOT, SLOPE, VALUE = 0, 1, 2
"""The columns of a broken line. A slope holds from its knot to the next."""


class Store(NamedTuple):
    """The SOC window, in layers. All energy is the store's own."""

    size_kwh: Floats
    wear_per_kwh: Floats
    """On what is taken from each layer."""
    start_kwh: Floats
    end_kwh: Floats
    resting_per_kwh_h: float
    is_open: bool = False
    """Whether it may end at any level. What is left is then worth `leftover_per_kwh`."""


class _Room(NamedTuple):
    """For the work on a plan."""

    so_far: Floats
    """What the earlier layers gain in each step."""
    lines: Floats
    pieces: Ints
    """Each step's f, and how many pieces it has."""
    later: Floats
    first: Ints
    """V after step t, with the cost of resting, is rows first[t + 1] to first[t] of `later`."""
    reached: Ints
    options: Floats
    """These two are for `_envelope`."""


def cheapest_moves(costs: Costs, store: Store) -> Floats:
    """What each layer (a row) gains in each step.

    One layer's path is exact. Each further layer takes the best path that the earlier ones leave.
    """
    steps, widest = len(costs.duration_h), costs.knots_kwh.shape[1] + 1
    series = costs.knots_kwh, costs.per_kwh, read_only(costs.duration_h)
    rows = ROWS_PER_STEP * steps + SPARE_ROWS
    while True:
        moves = np.empty((len(store.size_kwh), steps))
        room = _Room(
            so_far=np.zeros(steps),
            lines=np.empty((steps, widest, 3)),
            pieces=np.empty(steps, np.int64),
            later=np.empty((rows, 3)),
            first=np.empty(steps + 1, np.int64),
            reached=np.empty(widest, np.int64),
            options=np.empty((2, 2 * widest)),
        )
        if _by_layer(room, moves, *series, store):
            return moves
        rows *= 4


@inlined
def leftover_per_kwh(knots: Floats, slopes: Floats, wear: float) -> tuple[float, float]:
    """What energy is worth at a plan's open end, below the level to return to and above it.

    Above, just enough to be stored at the plan's lowest price, and too little to be kept at its
    highest. Below, no less than it takes to buy it back.
    """
    lowest, highest = np.inf, 0.0
    for t in range(len(slopes)):
        for k in range(slopes.shape[1]):
            if knots[t, k + 1] > knots[t, k] >= 0:
                lowest = min(lowest, max(slopes[t, k], 0.0))
            elif knots[t, k + 1] > knots[t, k]:
                highest = max(highest, slopes[t, k] - wear)
    lowest = lowest if lowest < np.inf else highest
    spare = min(lowest + MARGIN * highest, (1 - MARGIN) * highest)
    return max(spare, (1 - MARGIN) * lowest), spare


@kernel(allocates=False)
def _by_layer(
    room: _Room, moves: Floats, knots: Floats, slopes: Floats, duration_h: Floats, store: Store
) -> bool:
    """Fill in `moves`, unless the room is too small."""
    so_far, lines, pieces, later, first, reached, options = room
    size, wear, start, end, resting, is_open = store
    held = 0.0
    for hours in duration_h:
        held += abs(resting * hours)
    for layer in range(len(size)):
        dearest = _left_to_layer(knots, slopes, so_far, wear[layer], size[layer], lines, pieces)
        # No trade pays for missing the end's level at this price.
        steepest = 2 * (dearest + held) + 1e-9
        below, above = -steepest, steepest
        if is_open:
            owed, spare = leftover_per_kwh(knots, slopes, wear[layer])
            below, above = -owed, -spare
        shortest, same = SHORTEST * size[layer], SAME_COST * steepest
        later[0, KNOT], first[len(duration_h)] = 0.0, 0
        top = _extend(later, 0, 0, end[layer], below, shortest, same)
        top = _extend(later, 0, top, size[layer], above, shortest, same)
        for t in range(len(duration_h) - 1, -1, -1):
            bottom = first[t + 1]
            if top + 2 * lines.shape[1] ** 2 * (top - bottom + 2) > len(later):
                return False
            later[top, KNOT], later[top + 1, KNOT], first[t] = size[layer], 0.0, top + 1
            for j in range(bottom, top):
                later[j, SLOPE] += resting * duration_h[t]
            step, after = lines[t, : pieces[t] + 1], later[bottom : top + 1]
            if _is_convex(step) and _is_convex(after):
                top = _merge(step, later, bottom, top, shortest, same)
            else:
                top = _envelope(step, after, later, top, reached, options, shortest, same)
        _forwards(lines, pieces, later, first, start[layer], same * size[layer], moves[layer])
        for t in range(len(duration_h)):
            so_far[t] += moves[layer, t]
    return True


@inlined
def _left_to_layer(
    knots: Floats,
    slopes: Floats,
    so_far: Floats,
    wear: float,
    size: float,
    lines: Floats,
    pieces: Ints,
) -> float:
    """Fill in each step's cost of a further move, with its wear. Return the steepest slope."""
    dearest = 0.0
    for t in range(len(so_far)):
        count, at = 0, min(max(knots[t, 0] - so_far[t], -size), 0.0)
        for k in range(slopes.shape[1]):
            until = min(knots[t, k + 1] - so_far[t], size)
            while until > at:
                slope = slopes[t, k] - wear if at < 0 else slopes[t, k]
                lines[t, count, KNOT], lines[t, count, SLOPE] = at, slope
                at = min(until, 0.0) if at < 0 else until
                count, dearest = count + 1, max(dearest, abs(slope))
        lines[t, count, KNOT], pieces[t] = at, count
    return dearest


@inlined
def _is_convex(line: Floats) -> bool:
    is_convex = True
    for j in range(1, len(line) - 1):
        is_convex &= line[j, SLOPE] >= line[j - 1, SLOPE]
    return is_convex


@inlined
def _extend(
    line: Floats, bottom: int, top: int, until: float, slope: float, shortest: float, same: float
) -> int:
    """Carry the line in rows `bottom` to `top` on to `until`, and return its new last row."""
    if until - line[top, KNOT] > shortest:
        if top == bottom or abs(slope - line[top - 1, SLOPE]) > same:
            line[top, SLOPE] = slope
            top += 1
        line[top, KNOT] = until
    return top


@inlined
def _merge(step: Floats, later: Floats, j: int, top: int, shortest: float, same: float) -> int:
    """Where f and V are convex, the earlier V has the pieces of both, in the order of slope."""
    k = len(step) - 1
    size, at, new = later[top, KNOT], -step[k, KNOT], top + 1
    while at < size and (k > 0 or j < top):
        if j == top or (k > 0 and -step[k - 1, SLOPE] < later[j, SLOPE]):
            slope, length = -step[k - 1, SLOPE], step[k, KNOT] - step[k - 1, KNOT]
            k -= 1
        else:
            slope, length = later[j, SLOPE], later[j + 1, KNOT] - later[j, KNOT]
            j += 1
        at += length
        new = _extend(later, top + 1, new, min(at, size), slope, shortest, same)
    return new


@inlined
def _add_values(line: Floats) -> None:
    line[0, VALUE] = 0.0
    for j in range(1, len(line)):
        rise = line[j - 1, SLOPE] * (line[j, KNOT] - line[j - 1, KNOT])
        line[j, VALUE] = line[j - 1, VALUE] + rise


@inlined
def _envelope(
    f: Floats,
    v: Floats,
    later: Floats,
    top: int,
    reached: Ints,
    options: Floats,
    shortest: float,
    same: float,
) -> int:
    """The best move ends on a knot of f or of V. Until one passes another, each is a line in s."""
    _add_values(f)
    _add_values(v)
    last, size, new, s = len(v) - 1, later[top, KNOT], top + 1, 0.0
    values, slopes = options[0], options[1]
    for k in range(len(f)):
        reached[k] = -1  # the piece of V that each knot of f leads to
    while s < size - shortest:
        until, count = size, 0
        for k in range(len(f)):
            j = reached[k]
            while j < last and v[j + 1, KNOT] - f[k, KNOT] <= s + shortest:
                j += 1
            reached[k] = j
            if j < last:
                until = min(until, v[j + 1, KNOT] - f[k, KNOT])
            if 0 <= j < last:
                beyond = s + f[k, KNOT] - v[j, KNOT]
                values[count] = f[k, VALUE] + v[j, VALUE] + v[j, SLOPE] * beyond
                slopes[count] = v[j, SLOPE]
                count += 1
            if k and reached[k - 1] < j:
                values[count], slopes[count] = np.inf, -f[k - 1, SLOPE]
                for i in range(reached[k - 1] + 1, j + 1):
                    short = s + f[k, KNOT] - v[i, KNOT]
                    value = f[k, VALUE] + v[i, VALUE] - f[k - 1, SLOPE] * short
                    values[count] = min(values[count], value)
                count += 1
        lowest = 0
        for i in range(count):
            lowest = i if values[i] < values[lowest] else lowest
        while lowest >= 0:
            crossing, following = until, -1
            for i in range(count):
                if slopes[i] < slopes[lowest] - same:
                    meets = s + (values[i] - values[lowest]) / (slopes[lowest] - slopes[i])
                    if meets < crossing:
                        crossing, following = meets, i
            new = _extend(later, top + 1, new, crossing, slopes[lowest], shortest, same)
            lowest = following
        s = until
    return new


@inlined
def _forwards(
    lines: Floats,
    pieces: Ints,
    later: Floats,
    first: Ints,
    level: float,
    tie: float,
    moves: Floats,
) -> None:
    """Of moves that cost the same, the smallest is taken."""
    for t in range(len(moves)):
        k, j, top = 0, first[t + 1], first[t] - 1
        best = at = max(lines[t, 0, KNOT], -level)
        least = cost = 0.0
        while k < pieces[t] and j < top:
            step_knot, later_knot = lines[t, k + 1, KNOT], later[j + 1, KNOT] - level
            until = min(step_knot, later_knot)
            if until > at:
                cost += (lines[t, k, SLOPE] + later[j, SLOPE]) * (until - at)
                at = until
                if cost < least - tie or (cost <= least + tie and abs(at) < abs(best)):
                    best, least = at, min(cost, least)
            if step_knot <= later_knot:
                k += 1
            else:
                j += 1
        moves[t] = best if abs(best) > 10 * SHORTEST * later[top, KNOT] else 0.0
        level += moves[t]
