"""The colours of a heat map."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cellspan.report.chart import BLACK, LIGHT_TO_DARK, Tiles
from cellspan.units import Floats

MOST_DECADES, SHADES = 6, 64


def _palette() -> list[str]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in LIGHT_TO_DARK])
    places = np.linspace(0, len(stops) - 1, SHADES)
    mixed = [np.interp(places, range(len(stops)), channel).round() for channel in stops.T]
    return ["#" + bytes(shade).hex() for shade in np.transpose(mixed).astype(np.uint8)]


_PALETTE = _palette()


@dataclass(frozen=True)
class Heat:
    low: float
    high: float
    is_log: bool

    @classmethod
    def of(cls, tiles: Tiles) -> Self:
        known = tiles.values[np.isfinite(tiles.values)]
        low, high = float(known.min()), float(known.max())
        return cls(max(low, high / 10**MOST_DECADES) if tiles.is_log else low, high, tiles.is_log)

    @property
    def levels(self) -> list[float]:
        """The values that a legend shows."""
        if self.low == self.high:
            return [self.high]
        middle = math.sqrt(self.low * self.high) if self.is_log else (self.low + self.high) / 2
        return [self.low, middle, self.high]

    def colours(self, values: ArrayLike) -> list[str]:
        shades = (self._darkness(values) * (SHADES - 1)).round().astype(int)
        return [_PALETTE[shade] for shade in shades.tolist()]

    def ink(self, value: float) -> str:
        """For text on its tile."""
        return "white" if self._darkness(value) > 0.55 else BLACK

    def _darkness(self, values: ArrayLike) -> Floats:
        at = np.maximum(values, self.low)
        if self.low == self.high:
            return np.ones_like(at)
        if self.is_log:
            return np.log(at / self.low) / math.log(self.high / self.low)
        return (at - self.low) / (self.high - self.low)
