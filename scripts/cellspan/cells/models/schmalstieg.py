"""Schmalstieg et al.: time to the power 0.75, and the square root of charge moved."""

from typing import Annotated

import numpy as np
from pydantic import Field

from cellspan.cells.definition import Parameters
from cellspan.cells.law import Cell
from cellspan.cycles.stress import CycleBins, DwellBins, Stress
from cellspan.study.base import Number, Positive
from cellspan.units import Floats

TIME_EXPONENT = 0.75


class SchmalstiegRates(Parameters):
    """The units are those for capacity. For resistance, Ah^-1 stands for Ah^-0.5."""

    voltage_slope: Number
    """a [day^-0.75 / V]"""
    voltage_offset: Number
    """b [day^-0.75]"""
    activation_k: Number
    """θ [K]"""
    cycle_voltage_square: Number
    """e [Ah^-0.5 / V²]"""
    best_voltage_v: Number
    """V0 [V]"""
    cycle_constant: Number
    """f [Ah^-0.5]"""
    cycle_depth: Number
    """g [Ah^-0.5]"""


class SchmalstiegParameters(SchmalstiegRates):
    cell_ah: Positive
    """The capacity of one new cell [Ah]."""
    open_circuit_v: Annotated[tuple[Positive, ...], Field(min_length=2)]
    """From SOC 0 to 1, in equal steps [V]."""
    resistance: SchmalstiegRates | None = None


class Model(Cell):
    """Capacity lost by an NMC/graphite cell, as a share of the new capacity [-].

    calendar = (a · V − b) · exp(−θ / T) · t^0.75
    cycling  = (e · (V − V0)² + f + g · d) · √Q

    V is the open-circuit voltage [V] at the SOC, or at a cycle's mean SOC. T is the temperature
    [K], t is time [days], d is a cycle's depth as a share of present capacity [-], and Q the charge
    moved through one cell, both directions added [Ah].

    Resistance gains the same two terms, with coefficients of its own and Q in place of √Q. Its
    cycling term would turn negative for shallow cycles, and is held at 0.

    Q is the charge that really flows, so a faded cell's full cycle counts for less. The rates that
    are set beside the tested range are in new capacities an hour.

    References
    ----------
    .. [1] Schmalstieg et al., J. Power Sources 257 (2014) 325, doi:10.1016/j.jpowsour.2014.02.012
    """

    parameters: SchmalstiegParameters
    counts_ampere_hours = True

    def wear(self, stress: Stress) -> list[Floats]:
        k = self.parameters
        per_root_ah = self._cycling_rate(k, stress.cycles)
        return [self._calendar(k, stress.dwell), per_root_ah**2 * self._moved_ah(stress.cycles)]

    def losses(self, exposure: Floats) -> Floats:
        return np.array([exposure[0] ** TIME_EXPONENT, np.sqrt(exposure[1])])

    def resistance_wear(self, stress: Stress) -> list[Floats]:
        k = self.parameters.resistance
        if k is None:
            return []
        per_ah = self._cycling_rate(k, stress.cycles).clip(min=0)
        return [self._calendar(k, stress.dwell), per_ah * self._moved_ah(stress.cycles)]

    def resistance(self, exposure: Floats) -> Floats | None:
        if self.parameters.resistance is None:
            return None
        calendar, cycling = exposure[len(self.terms) :]
        return 1 + calendar**TIME_EXPONENT + cycling

    def _calendar(self, k: SchmalstiegRates, dwell: DwellBins) -> Floats:
        by_voltage = k.voltage_slope * self._volts(dwell.soc) - k.voltage_offset
        rate = by_voltage * np.exp(-k.activation_k / dwell.temperature_k)
        return rate ** (1 / TIME_EXPONENT) * dwell.share

    def _cycling_rate(self, k: SchmalstiegRates, cycles: CycleBins) -> Floats:
        return (
            k.cycle_voltage_square * (self._volts(cycles.mean_soc) - k.best_voltage_v) ** 2
            + k.cycle_constant
            + k.cycle_depth * cycles.depth
        )

    def _moved_ah(self, cycles: CycleBins) -> Floats:
        return 2 * self.parameters.cell_ah * cycles.efc_per_day

    def _volts(self, soc: Floats) -> Floats:
        volts = self.parameters.open_circuit_v
        return np.interp(soc, np.arange(len(volts)) / (len(volts) - 1), volts)
