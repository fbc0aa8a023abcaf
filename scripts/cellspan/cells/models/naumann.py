"""Naumann et al.: square roots of time and of throughput."""

import numpy as np

from cellspan.cells.definition import Parameters
from cellspan.cells.law import Cell
from cellspan.cycles.stress import Stress
from cellspan.study.base import NonNegative, Number
from cellspan.units import DAY_S, GAS_CONSTANT_J_MOL_K, ROOM_TEMPERATURE_K, Floats


class NaumannResistance(Parameters):
    """The symbols of eq. 3 and 4."""

    calendar_rate: NonNegative
    """k [1/s]"""
    activation_j_mol: Number
    """Ea [J/mol]"""
    soc_square: Number
    """a [-]"""
    soc_constant: Number
    """b [-]"""
    rate_slope: Number
    """e [% per full cycle and C]"""
    rate_constant: Number
    """f [% per full cycle]"""
    depth_cubic: Number
    """g [-]"""
    depth_constant: Number
    """h [-]"""


class NaumannParameters(Parameters):
    calendar_rate: NonNegative
    """k [s^-0.5]"""
    activation_j_mol: Number
    """Ea [J/mol]"""
    soc_cubic: Number
    """a [-]"""
    soc_constant: Number
    """b [-]"""
    rate_slope: Number
    """e [% per root full cycle and C]"""
    rate_constant: Number
    """f [% per root full cycle]"""
    depth_cubic: Number
    """g [-]"""
    depth_constant: Number
    """h [-]"""
    resistance: NaumannResistance | None = None


class Model(Cell):
    """Capacity lost by an LFP/graphite cell, as a share of the new capacity [-].

    calendar = k · exp(−Ea / R · (1/T − 1/T0)) · (a · (s − 0.5)³ + b) · √t    (1)
    cycling  = 0.01 · (e · c + f) · (g · (d − 0.6)³ + h) · √F                 (2)

    (1) is from [1], and (2) from [2]. T is the temperature [K], T0 is 298.15 K, t is time [s], s is
    SOC [-], d is a cycle's depth [-], c the mean of its charge and discharge rates [1/h], and F the
    equivalent full cycles [-].

    Resistance gains the sum of these, with coefficients of its own. (4) is held at 0 or more.

    calendar = k · exp(−Ea / R · (1/T − 1/T0)) · (a · (s − 0.5)² + b) · t     (3)
    cycling  = 0.01 · (e · c + f) · (g · (d − 0.5)³ + h) · F                  (4)

    Throughput and rates are in present capacities, as SimSES counts them.

    References
    ----------
    .. [1] Naumann et al., J. Energy Storage 17 (2018) 153, doi:10.1016/j.est.2018.01.019
    .. [2] Naumann et al., J. Power Sources 451 (2020) 227666, doi:10.1016/j.jpowsour.2019.227666
    """

    parameters: NaumannParameters

    def wear(self, stress: Stress) -> list[Floats]:
        k, dwell, cycles = self.parameters, stress.dwell, stress.cycles
        coldness = 1 / dwell.temperature_k - 1 / ROOM_TEMPERATURE_K
        per_root_s = (
            k.calendar_rate
            * np.exp(-k.activation_j_mol / GAS_CONSTANT_J_MOL_K * coldness)
            * (k.soc_cubic * _cube(dwell.soc - 0.5) + k.soc_constant)
        )
        rate_c = (cycles.charge_c + cycles.discharge_c) / 2
        per_root_efc = (
            0.01  # the paper's loss is in per cent
            * (k.rate_slope * rate_c + k.rate_constant)
            * (k.depth_cubic * _cube(cycles.depth - 0.6) + k.depth_constant)
        )
        return [per_root_s**2 * dwell.share * DAY_S, per_root_efc**2 * cycles.efc_per_day]

    def losses(self, exposure: Floats) -> Floats:
        return np.sqrt(exposure)

    def resistance_wear(self, stress: Stress) -> list[Floats]:
        k, dwell, cycles = self.parameters.resistance, stress.dwell, stress.cycles
        if k is None:
            return []
        coldness = 1 / dwell.temperature_k - 1 / ROOM_TEMPERATURE_K
        per_s = (
            k.calendar_rate
            * np.exp(-k.activation_j_mol / GAS_CONSTANT_J_MOL_K * coldness)
            * (k.soc_square * (dwell.soc - 0.5) ** 2 + k.soc_constant)
        )
        rate_c = (cycles.charge_c + cycles.discharge_c) / 2
        per_efc = (
            0.01
            * (k.rate_slope * rate_c + k.rate_constant)
            * (k.depth_cubic * _cube(cycles.depth - 0.5) + k.depth_constant)
        )
        return [per_s * dwell.share * DAY_S, per_efc.clip(min=0) * cycles.efc_per_day]

    def resistance(self, exposure: Floats) -> Floats | None:
        if self.parameters.resistance is None:
            return None
        calendar, cycling = exposure[len(self.terms) :]
        return 1 + calendar + cycling


def _cube(values: Floats) -> Floats:
    """NumPy's power of a negative number is many times slower."""
    return values * values * values
