"""Muenzel et al. (2015): a data sheet's life, times a factor for each condition (eq. 3).

The letters are the paper's. Life is in equivalent full cycles, and fade is linear in damage.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cellspan.ageing.cell import Cause, Cell
from cellspan.cycles.stress import Stress
from cellspan.store.result import Result
from cellspan.units import Floats


class Model(Cell):
    terms: Mapping[str, Cause] = {"cycling": "cycling"}

    def wear(self, stress: Stress) -> list[Floats]:
        k, cycles = self.k, stress.cycles
        life = self._life(
            cycles.depth, cycles.mean_soc, cycles.temperature_c, cycles.charge_c, cycles.discharge_c
        )
        nominal = self._life(
            *(k.nominal_depth, k.nominal_mean_soc, k.nominal_temperature_c),
            *(k.nominal_charge_c, k.nominal_discharge_c),
        )
        return [cycles.efc_per_day / (k.nominal_efc * life / nominal)]

    def losses(self, exposure: Floats) -> Floats:
        return exposure * (1 - self.k.nominal_end_soh)

    def surface(self, depth: Floats, mean_soc: Floats) -> Floats:
        """Eq. 13. It turns negative at its edges, so depth and SOC are held where it has data."""
        k = self.k
        dod, soc = 100 * np.maximum(depth, 0.05), 100 * np.minimum(mean_soc, 0.95)
        r = k.u / (2 * k.v) * (k.s + 100 * k.u) - 200 * k.t
        return k.q + r * dod + k.s * soc + k.t * dod**2 + k.u * dod * soc + k.v * soc**2

    def best_mean_soc(self, depth: Floats) -> Floats:
        """Where the surface peaks for each depth, within what that depth leaves room for."""
        k = self.k
        return np.clip(-(k.s + k.u * 100 * depth) / (2 * k.v) / 100, depth / 2, 1 - depth / 2)

    def remarks(self, stress: Stress) -> Result:
        depth = np.arange(1, 21) / 20
        mean_soc = self.best_mean_soc(depth)
        windows = {
            "mean_soc": mean_soc,
            "soc_min": mean_soc - depth / 2,
            "soc_max": mean_soc + depth / 2,
        }
        result = Result(tables={"best_windows": pd.DataFrame({"depth": depth, **windows})})
        if len(stress.cycles.depth):
            typical_depth = np.average(stress.cycles.depth, weights=stress.cycles.efc_per_day)
            result.summary["best_mean_soc"] = float(self.best_mean_soc(np.array(typical_depth)))
        return result

    def _life(
        self,
        depth: Floats,
        mean_soc: Floats,
        celsius: Floats,
        charge_c: Floats,
        discharge_c: Floats,
    ) -> Floats:
        k = self.k
        celsius = np.clip(celsius, -18, 55)  # the cubic turns negative just beyond
        return (
            (k.a * celsius**3 - k.b * celsius**2 + k.c * celsius + k.d)
            * (k.e * np.exp(k.f * discharge_c) + k.g * np.exp(k.h * discharge_c))
            * (k.m * np.exp(k.n * charge_c) + k.o * np.exp(k.p * charge_c))
            * self.surface(depth, mean_soc)
        )
