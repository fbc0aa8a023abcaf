"""Calendar and cycle ageing as two powers, fitted together and known with a band."""

from typing import Self

import numpy as np
from pydantic import model_validator

from cellspan.cells.definition import CellDefinition, Parameters
from cellspan.cells.joint import findings
from cellspan.cells.joint.corrections import CALENDAR_STEPS, CYCLING_STEPS, Correction, Corrections
from cellspan.cells.joint.curve import Estimate, Spreads, calendar_exposure, cycling_exposure
from cellspan.cells.joint.factors import COEFFICIENTS, calendar_factors, cycling_factors
from cellspan.cells.law import Cell, Remarks
from cellspan.cycles.stress import Stress
from cellspan.study.base import NonNegative, Number
from cellspan.units import YEAR_DAYS, Floats

UNITS = (
    "Years, thousands of full cycles of the new capacity, and C-rate. SOC and loss are fractions."
)
SHALLOWEST_TEST = 0.05
NOTABLE_SHALLOW_SHARE = 0.1


class JointParameters(Parameters):
    calendar_level: Number
    """a0"""
    calendar_warmth: Number
    """a1"""
    calendar_soc: Number
    """a2"""
    calendar_soc_square: Number
    """a3"""
    cycling_level: Number
    """b0"""
    cycling_warmth: Number
    """b1"""
    cycling_cold: Number
    """b2"""
    cycling_depth: Number
    """b3"""
    cycling_full_depth: Number
    """b4"""
    cycling_soc: Number
    """b5"""
    cycling_soc_square: Number
    """b6"""
    cycling_charge: Number
    """b7"""
    cycling_discharge: Number
    """b8"""
    cycling_cold_charge: Number
    """b9"""
    log_time_power: Number
    """ln p"""
    log_throughput_power: Number
    """ln q"""
    covariance: list[list[Number]]
    """Of the sixteen above, in that order."""
    condition_spread: NonNegative
    cell_spread: NonNegative
    noise_spread: NonNegative
    resistance_per_loss: Number | None = None
    """β, where the tests measured resistance."""
    calendar_corrections: list[tuple[Number, Number, Number]] | None = None
    """For each storage test: its temperature [°C], its SOC and its weight in g."""
    cycling_corrections: list[tuple[Number, Number, Number, Number, Number, Number]] | None = None
    """For each cycle test: its temperature, depth, mean SOC and two rates, and its weight in h."""

    @model_validator(mode="after")
    def _is_a_covariance(self) -> Self:
        size = len(COEFFICIENTS)
        is_square = [len(row) for row in self.covariance] == [size] * size
        if not is_square or np.linalg.eigvalsh(self.covariance).min() < -1e-9:
            raise ValueError(f"covariance: give a positive definite matrix of {size} by {size}.")
        return self

    @classmethod
    def of(cls, estimate: Estimate, resistance_per_loss: float | None = None) -> Self:
        return cls(
            **dict(zip(COEFFICIENTS, estimate.mean.tolist(), strict=True)),
            covariance=estimate.covariance.tolist(),
            condition_spread=estimate.spreads.condition,
            cell_spread=estimate.spreads.cell,
            noise_spread=estimate.spreads.noise,
            resistance_per_loss=resistance_per_loss,
            calendar_corrections=estimate.corrections.calendar.rows.tolist() or None,
            cycling_corrections=estimate.corrections.cycling.rows.tolist() or None,
        )

    def estimate(self) -> Estimate:
        return Estimate(
            mean=np.array([getattr(self, name) for name in COEFFICIENTS]),
            covariance=np.array(self.covariance),
            spreads=Spreads(self.condition_spread, self.cell_spread, self.noise_spread),
            corrections=Corrections(
                Correction(CALENDAR_STEPS, np.array(self.calendar_corrections or [])),
                Correction(CYCLING_STEPS, np.array(self.cycling_corrections or [])),
            ),
        )


class Model(Cell):
    """Capacity lost, as a share of the new capacity [-].

    L = A · t^p + B · (F / 1000)^q
    ln A = a0 + a1·x + a2·s + a3·s² + p·g
    ln B = b0 + b1·x + b2·y + b3·ln((d + 0.05) / 0.85) + b4·(d⁴ − 0.41) + b5·m + b6·m²
           + b7·c + b8·e + b9·y·c + q·h

    t is time [years] and F the full cycles [-]. x = 8889 K · (1/298.15 K − 1/T) is the warmth, and
    y = max(0, −x) the cold. s is SOC − 0.5, d a cycle's depth, m its mean SOC − 0.5, and c and e
    its charge and discharge rates − 0.5 [1/h]. Resistance is 1 + β·L times the new cell's.
    g and h correct a cell near the conditions that it was tested under, and are 0 far from them.

    Throughput and rates are in new capacities, as tables of tests count them. The form is our own;
    docs/methods/band.md has its fit and its band.
    """

    parameters: JointParameters
    counts_ampere_hours = True

    def __init__(self, definition: CellDefinition) -> None:
        super().__init__(definition)
        self.estimate = self.parameters.estimate()
        self.powers = np.exp([self.parameters.log_time_power, self.parameters.log_throughput_power])

    def _terms(self, stress: Stress) -> list[tuple[Floats, Floats]]:
        """For each term, its factors and its exposure in a day, both by bin."""
        dwell, cycles, mean = stress.dwell, stress.cycles, self.estimate.mean
        resting = dwell.temperature_c, dwell.soc
        in_use = (
            cycles.temperature_c,
            cycles.depth,
            cycles.mean_soc,
            cycles.charge_c,
            cycles.discharge_c,
        )
        calendar, cycling = calendar_factors(*resting), cycling_factors(*in_use)
        years = dwell.share / YEAR_DAYS * self.estimate.corrections.calendar.pace(*resting)
        efc = cycles.efc_per_day * self.estimate.corrections.cycling.pace(*in_use)
        return [
            (calendar, calendar_exposure(mean, calendar, years)),
            (cycling, cycling_exposure(mean, cycling, efc)),
        ]

    def wear(self, stress: Stress) -> list[Floats]:
        return [exposure for _, exposure in self._terms(stress)]

    def moments_per_day(self, stress: Stress) -> Floats:
        return np.concatenate([factors @ exposure for factors, exposure in self._terms(stress)])

    def losses(self, exposure: Floats) -> Floats:
        return (exposure.T**self.powers).T

    def exposure_of(self, losses: Floats) -> Floats:
        """The reverse of `losses`."""
        return (losses.T ** (1 / self.powers)).T

    def resistance(self, exposure: Floats) -> Floats | None:
        per_loss = self.parameters.resistance_per_loss
        return None if per_loss is None else 1 + per_loss * self.losses(exposure).sum(axis=0)

    def remarks(self, stress: Stress) -> Remarks:
        efc = stress.cycles.efc_per_day
        shallow_efc = efc[stress.cycles.depth < SHALLOWEST_TEST - 1e-9].sum()
        if shallow_efc > NOTABLE_SHALLOW_SHARE * efc.sum():
            share = shallow_efc / efc.sum()
            return Remarks([findings.shallower_than_any_test(share, SHALLOWEST_TEST)])
        return Remarks()
