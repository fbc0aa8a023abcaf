"""All that a cell model may know of a duty: one mean day of it, as histograms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cellspan.cycles.result import CycleCount
from cellspan.units import ZERO_CELSIUS_K, Floats

Table: TypeAlias = pd.DataFrame | dict[str, Floats]


@dataclass(frozen=True)
class _Bins:
    temperature_c: Floats
    """The cells' own."""
    rise_c: Floats | None = field(default=None, kw_only=True)
    """Under heating, the part of that which grows with their heat."""

    @property
    def temperature_k(self) -> Floats:
        return self.temperature_c + ZERO_CELSIUS_K

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return type(self)(**{name: values[keep] for name, values in self._columns().items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = [part._columns() for part in parts]
        return cls(**{name: np.concatenate([one[name] for one in columns]) for name in columns[0]})

    def _columns(self) -> dict[str, Floats]:
        return {name: values for name, values in vars(self).items() if values is not None}

    def with_heat(self, factor: float, ceiling_c: float) -> Self:
        assert self.rise_c is not None, "it was counted under heating"
        celsius = np.minimum(self.temperature_c + (factor - 1) * self.rise_c, ceiling_c)
        return replace(self, temperature_c=celsius, rise_c=factor * self.rise_c)

    def at_temperature(self, temperature_c: float) -> Self:
        """Fill in a constant temperature, wherever no record gave one."""
        given = self.temperature_c
        return replace(self, temperature_c=np.where(np.isnan(given), temperature_c, given))


@dataclass(frozen=True)
class CycleBins(_Bins):
    """Rainflow cycles. Rates are in present capacities an hour."""

    per_day: Floats
    depth: Floats
    mean_soc: Floats
    charge_c: Floats
    discharge_c: Floats

    @property
    def efc_per_day(self) -> Floats:
        return self.per_day * self.depth


@dataclass(frozen=True)
class DwellBins(_Bins):
    """Time at each SOC and temperature. The shares add up to 1."""

    share: Floats
    soc: Floats


@dataclass(frozen=True)
class Stress:
    cycles: CycleBins
    dwell: DwellBins
    asked_kwh_per_day: float = 0.0
    unserved_kwh_per_day: float = 0.0
    soh: float = 1.0
    """The capacity of which its depths and rates are shares."""

    def in_new_capacities(self) -> Self:
        """Throughput and rates as the charge and current that flow. Depth and SOC stay."""
        cycles = replace(
            self.cycles,
            per_day=self.cycles.per_day * self.soh,
            charge_c=self.cycles.charge_c * self.soh,
            discharge_c=self.cycles.discharge_c * self.soh,
        )
        return replace(self, cycles=cycles, soh=1.0)

    def at_temperature(self, temperature_c: float) -> Self:
        cycles, dwell = (bins.at_temperature(temperature_c) for bins in (self.cycles, self.dwell))
        return replace(self, cycles=cycles, dwell=dwell)  # type: ignore[arg-type]

    def with_heat(self, factor: float, ceiling_c: float) -> Self:
        """As if the cells made so many times the heat, and cooling held them under a ceiling."""
        cycles = self.cycles.with_heat(factor, ceiling_c)
        return replace(self, cycles=cycles, dwell=self.dwell.with_heat(factor, ceiling_c))

    @classmethod
    def mixed(cls, parts: Sequence[Self], shares: Sequence[float]) -> Self:
        """The cycles and time of a mean day, if each of these stresses has its share of days."""
        pairs = list(zip(parts, shares, strict=True))
        cycles = [replace(one.cycles, per_day=share * one.cycles.per_day) for one, share in pairs]
        dwell = [replace(one.dwell, share=share * one.dwell.share) for one, share in pairs]
        return cls(CycleBins.joined(cycles), DwellBins.joined(dwell))

    @classmethod
    def from_tables(cls, cycles: Table, dwell: Table, **energy: float) -> Self:
        """From the cycles stage's histograms, whose counts and days are totals over a record."""
        days = float(dwell["days"].sum())
        warmth = ("temperature_c", "rise_c") if "rise_c" in dwell else ("temperature_c",)
        cycle_keys = (*warmth, "depth", "mean_soc", "charge_c", "discharge_c")
        return cls(
            CycleBins(
                per_day=np.asarray(cycles["count"], float) / days,
                **{key: np.asarray(cycles[key], float) for key in cycle_keys},
            ),
            DwellBins(
                share=np.asarray(dwell["days"], float) / days,
                **{key: np.asarray(dwell[key], float) for key in (*warmth, "soc")},
            ),
            **{f"{name}_per_day": total / days for name, total in energy.items()},
        )


def stress_by_soh(counted: CycleCount) -> dict[float, Stress]:
    """What the cycles stage found at each SOH at which it simulated the duty."""
    stresses = {}
    levels = [counted.levels[key].to_numpy(float) for key in ("soh", "asked_kwh", "unserved_kwh")]
    all_cycles, all_dwell = _columns_of(counted.histogram), _columns_of(counted.dwell)
    for soh, asked_kwh, unserved_kwh in zip(*levels, strict=True):
        cycles, dwell = _rows_at(all_cycles, soh), _rows_at(all_dwell, soh)
        if (shares := counted.temperatures) is not None:
            cycles, dwell = _spread(cycles, "count", shares), _spread(dwell, "days", shares)
        stress = Stress.from_tables(cycles, dwell, asked_kwh=asked_kwh, unserved_kwh=unserved_kwh)
        stresses[float(soh)] = replace(stress, soh=float(soh))
    return stresses


def _columns_of(table: pd.DataFrame) -> dict[str, Floats]:
    """Rows are picked from these much sooner than from a DataFrame, which tells in a sweep."""
    return dict(zip(table.columns, table.to_numpy(float).T, strict=True))


def _rows_at(columns: dict[str, Floats], soh: float) -> Table:
    rows = np.flatnonzero(columns["soh"] == soh)
    return {name: values[rows] for name, values in columns.items()}


def _spread(table: Table, amount: str, shares: pd.DataFrame) -> pd.DataFrame:
    """Share out each row's amount over the air's temperatures, which any of its own is above."""
    above_air = pd.DataFrame(table).rename(columns={"temperature_c": "above_air_c"})
    rows = above_air.merge(shares, how="cross")
    rows["temperature_c"] += rows["above_air_c"].fillna(0.0)
    rows[amount] *= rows["share"]
    return rows
