"""The colours of a heat map."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from cellspan.report.chart import BLACK, LIGHT_TO_DARK, Tiles

MOST_DECADES = 6
_CHANNELS = [bytes.fromhex(colour[1:]) for colour in LIGHT_TO_DARK]


@dataclass(frozen=True)
class Heat:
    low: float
    high: float
    is_log: bool

    @classmethod
    def of(cls, tiles: Tiles) -> Self:
        low, high = float(np.nanmin(tiles.values)), float(np.nanmax(tiles.values))
        return cls(max(low, high / 10**MOST_DECADES) if tiles.is_log else low, high, tiles.is_log)

    @property
    def levels(self) -> list[float]:
        """The values that a legend shows."""
        if self.low == self.high:
            return [self.high]
        middle = math.sqrt(self.low * self.high) if self.is_log else (self.low + self.high) / 2
        return [self.low, middle, self.high]

    def colour(self, value: float) -> str:
        place = self._darkness(value) * (len(_CHANNELS) - 1)
        below = min(int(place), len(_CHANNELS) - 2)
        pairs = zip(_CHANNELS[below], _CHANNELS[below + 1], strict=True)
        mixed = (round(light + (place - below) * (dark - light)) for light, dark in pairs)
        return "#" + bytes(mixed).hex()

    def ink(self, value: float) -> str:
        """For text on its tile."""
        return "white" if self._darkness(value) > 0.55 else BLACK

    def _darkness(self, value: float) -> float:
        if value <= self.low:
            return float(self.low == self.high)
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)
