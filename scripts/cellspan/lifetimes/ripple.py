"""Whether the smallest cycles, which may be no more than noise, drive a lifetime."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cellspan.findings import Finding
from cellspan.lifetimes import findings
from cellspan.lifetimes.fade import Fade
from cellspan.lifetimes.phases import Phase, age_through, lived, mean_stress
from cellspan.lifetimes.settings import LifetimeSettings

RIPPLE_DEPTH = 0.0025  # takes in a ripple of ±0.1 %
TELLING_EFFECT = 0.05
TELLING_THROUGHPUT_SHARE = 0.1


def ripple_caveats(
    fade: Fade, phases: Sequence[Phase], settings: LifetimeSettings, soc_resolution: float
) -> list[Finding]:
    depth = max(RIPPLE_DEPTH, soc_resolution)
    reached = lived(phases, fade)
    kinds, cycles = {phase.kind for phase in reached}, mean_stress(reached).cycles
    is_ripple = cycles.depth <= depth + 1e-9
    if kinds == {"cycle"} or not is_ripple.any():
        return []
    if fade.life_ends:  # or it is at the horizon already
        smooth = [_deeper_than(depth, phase) for phase in phases]
        start = fade.exposure(np.zeros(1))[:, 0]
        without = age_through(fade.cell, smooth, settings.horizon_years, start)
        if without.years > fade.years * (1 + TELLING_EFFECT):
            return [
                findings.ripple_shortens_life(depth, without.years, without.life_ends, fade.years)
            ]
    share = cycles.efc_per_day[is_ripple].sum() / cycles.efc_per_day.sum()
    # Noise in a measured SOC also inflates the rates of the deep cycles, which the above misses.
    if "soc" in kinds and share > TELLING_THROUGHPUT_SHARE:
        return [findings.ripple_is_much_throughput(depth, share)]
    return []


def _deeper_than(depth: float, phase: Phase) -> Phase:
    stresses = {
        soh: replace(stress, cycles=stress.cycles.where(stress.cycles.depth > depth + 1e-9))
        for soh, stress in phase.stresses.items()
    }
    return replace(phase, stresses=stresses)
