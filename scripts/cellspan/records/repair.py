"""From sorted rows to valid samples. Every repair is counted."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellspan.records.record import Samples
from cellspan.units import HOUR_US, SECOND_US, Floats, Ints

Blocks = Iterator[Samples]
Mask = NDArray[np.bool_]
OVERSHOOT = 0.02
"""A SOC or a signal this far beyond its range is brought to the edge."""


class Spike(NamedTuple):
    """A jump larger and faster than both of these is not physical, if it is soon undone."""

    jump: float
    per_s: float
    most_samples: int = 2
    only_zeros: bool = False


SPIKES = {
    "frequency": [Spike(0.2, 0.05)],
    # A portal that misses a reading often logs an empty battery.
    "soc": [Spike(0.1, 4 / 3600), Spike(0.1, 1 / 3600, 10, only_zeros=True)],
    "temperature": [Spike(15, 0.02)],
}
FASTEST_C = 10
STILL_US, STILL_SAMPLES = 600 * SECOND_US, 60


def valid(rows: Samples, low: float, high: float, may_clip: bool, repairs: Counter[str]) -> Samples:
    """NaN is a missing value, and infinity one that could not be read."""
    if all(low <= column.min() and column.max() <= high for column in rows.values):
        return rows
    values, slack = np.array(rows.values), OVERSHOOT * may_clip
    faults = {
        "missing_values": np.isnan(values),
        "unreadable_rows": np.isinf(values),
        "out_of_range": (values < low - slack) | (values > high + slack),
    }
    keep = np.ones(len(rows.time_us), bool)
    for repair, is_faulty in faults.items():
        repairs[repair] += int((is_faulty.any(axis=0) & keep).sum())
        keep &= ~is_faulty.any(axis=0)
    kept = values[:, keep]
    repairs["clipped"] += int(((kept < low - 1e-9) | (kept > high + 1e-9)).sum())
    return Samples(rows.time_us[keep], tuple(kept.clip(low, high)))


def without_repeats(rows: Samples, repairs: Counter[str]) -> Samples:
    is_repeat = rows.time_us[1:] == rows.time_us[:-1]
    if not is_repeat.any():
        return rows
    differs = np.any([column[1:] != column[:-1] for column in rows.values], axis=0)
    repairs["repeated_stamps"] += int(is_repeat.sum())
    repairs["conflicts"] += int((is_repeat & differs).sum())
    return rows.take(np.append(True, ~is_repeat))


def with_neighbours(
    blocks: Blocks, reach: int, work: Callable[[Samples, slice], Samples]
) -> Blocks:
    """`work` gets samples with `reach` more at each side, and the place of its own among them."""
    held, done = None, 0
    for block in blocks:
        held = block if held is None else Samples.joined([held, block])
        if (end := len(held.time_us) - reach) > done:
            yield work(held, slice(done, end))
            held, done = held.take(slice(max(end - reach, 0), None)), min(reach, end)
    if held is not None:
        yield work(held, slice(done, None))


def without_spikes(blocks: Blocks, spike: Spike, repairs: Counter[str]) -> Blocks:
    def work(samples: Samples, own: slice) -> Samples:
        steps = np.diff(samples.values[0])
        if not len(steps) or max(steps.max(), -steps.min()) <= spike.jump:
            return samples.take(own)
        is_spike = _spikes(samples.time_us, samples.values[0], spike)[own]
        repairs["spikes"] += int(is_spike.sum())
        return samples.take(own).take(~is_spike)

    return with_neighbours(blocks, spike.most_samples + 1, work)


def _spikes(time_us: Ints, values: Floats, spike: Spike) -> Mask:
    """A few samples far from the two before and the two after, which agree."""
    is_spike = np.zeros(len(values), bool)
    jumps = np.flatnonzero(np.abs(np.diff(values)) > spike.jump) + 1
    for length in range(1, spike.most_samples + 1):
        first = jumps[jumps + length < len(values)]
        inside, after = first + np.arange(length)[:, None], first + length
        around = values[np.clip([first - 2, first - 1, after, after + 1], 0, len(values) - 1)]
        away = np.abs(values[inside] - around.mean(axis=0)).min(axis=0)
        step_s = (time_us[after] - time_us[first - 1]) / (length + 1) / SECOND_US
        is_lone = away > np.maximum(spike.jump, spike.per_s * step_s)
        is_lone &= np.ptp(around, axis=0) < away / (4 if spike.only_zeros else 2)
        is_lone &= ~values[inside].any(axis=0) | (not spike.only_zeros)
        is_spike[inside[:, is_lone]] = True
    return is_spike


def count_leaps(samples: Samples, repairs: Counter[str]) -> Samples:
    """Of SOC, faster than any battery can follow. They stay, as a recalibration makes them too."""
    moves, steps_h = np.abs(np.diff(samples.values[0])), np.diff(samples.time_us) / HOUR_US
    repairs["leaps"] += int(((moves > 0.025) & (moves > FASTEST_C * steps_h)).sum())
    return samples


def count_still(samples: Samples, step_us: int, repairs: Counter[str]) -> Samples:
    """Samples in whole stretches of one frequency. They stay, as a test signal has them too."""
    length, hz = max(STILL_US // step_us, STILL_SAMPLES), samples.values[0]
    stretches = hz[: len(hz) // length * length].reshape(-1, length)
    repairs["still"] += length * int((stretches == stretches[:, :1]).all(axis=1).sum())
    return samples


def as_power(blocks: Blocks, is_energy: list[bool], is_meter: list[bool], step_us: int) -> Blocks:
    """Energy in each step, or a meter's reading, as mean power."""

    def work(samples: Samples, own: slice) -> Samples:
        steps_us = np.diff(samples.time_us) if len(samples.time_us) > 1 else np.array([step_us])
        steps_h = np.pad(steps_us, 1, "edge")[: len(samples.time_us) + 1] / HOUR_US
        columns = []
        for column, energy, meter in zip(samples.values, is_energy, is_meter, strict=True):
            if meter:  # one that is set back has counted nothing in that step
                column = np.diff(column, append=column[-1]).clip(min=0) / steps_h[1:]
            elif energy:  # beside a gap, the step on the other side is the true one
                column = column / np.minimum(steps_h[:-1], steps_h[1:])
            columns.append(column)
        return Samples(samples.time_us, tuple(columns)).take(own)

    return with_neighbours(blocks, 1, work)
