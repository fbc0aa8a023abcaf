"""What a battery trades against, and what each move of its store would cost there."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from cellspan.battery.loop import Battery
from cellspan.compiled import inlined, kernel, read_only
from cellspan.units import Floats, Ints

KNOTS = 5
"""Of a step's cost: each power limit, rest, the turn from export to import, the export limit."""


@dataclass(frozen=True)
class Market:
    """By step. A plant on its own is a site with no load and no generation."""

    duration_h: Floats
    import_per_kwh: Floats
    export_per_kwh: Floats
    load_kw: Floats
    generation_kw: Floats
    export_limit_kw: float = math.inf

    @classmethod
    def of_prices(cls, duration_h: Floats, import_per_kwh: Floats, export_per_kwh: Floats) -> Self:
        nothing = np.zeros(len(duration_h))
        return cls(duration_h, import_per_kwh, export_per_kwh, nothing, nothing)

    def bill(self, import_kw: Floats) -> Floats:
        """What each step costs at this exchange with the grid. Curtailed energy earns nothing."""
        price = np.where(import_kw > 0, self.import_per_kwh, self.export_per_kwh)
        return price * import_kw.clip(min=-self.export_limit_kw) * self.duration_h

    def take(self, steps: Ints) -> Self:
        series = {key: one[steps] for key, one in vars(self).items() if isinstance(one, np.ndarray)}
        return replace(self, **series)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Wear:
    """Prices that steer a plan. Nobody pays them."""

    per_kwh: tuple[float, ...] = (0.0,)
    """On energy delivered, for each equal layer of the SOC window, from the shallowest."""
    resting_per_kwh_h: float = 0.0
    """On energy held in the store."""


class Costs(NamedTuple):
    """Each step's cost, as a broken line over the energy that the store gains."""

    knots_kwh: Floats
    """A rising row for each step. It holds 0, and may repeat a value."""
    per_kwh: Floats
    """The slopes between them."""
    duration_h: Floats

    def between(self, first: int, end: int) -> "Costs":
        return Costs(self.knots_kwh[first:end], self.per_kwh[first:end], self.duration_h[first:end])


def costs_of(market: Market, battery: Battery) -> Costs:
    """Standby is a load like any other: the plan covers it from the store or from the grid."""
    duration_h = read_only(market.duration_h)
    knots_kwh, per_kwh = np.empty((len(duration_h), KNOTS)), np.empty((len(duration_h), KNOTS - 1))
    _broken_lines(
        duration_h,
        read_only(market.import_per_kwh),
        read_only(market.export_per_kwh),
        read_only(market.load_kw),
        read_only(market.generation_kw),
        float(market.export_limit_kw),
        battery,
        knots_kwh,
        per_kwh,
    )
    return Costs(knots_kwh, per_kwh, duration_h)


def power_kw(gained_kwh: Floats, duration_h: Floats, battery: Battery) -> Floats:
    """The set-point that makes these moves. Positive is discharge."""
    per_gained = np.where(
        gained_kwh > 0, 1 / battery.charge_efficiency, battery.discharge_efficiency
    )
    return -gained_kwh * per_gained / duration_h - battery.standby_kw


@inlined
def _gained(drawn_kwh: float, battery: Battery) -> float:
    if drawn_kwh > 0:
        return drawn_kwh * battery.charge_efficiency
    return drawn_kwh / battery.discharge_efficiency


@kernel(allocates=False)
def _broken_lines(
    duration_h: Floats,
    import_per_kwh: Floats,
    export_per_kwh: Floats,
    load_kw: Floats,
    generation_kw: Floats,
    export_limit_kw: float,
    battery: Battery,
    knots: Floats,
    slopes: Floats,
) -> None:
    usable_kwh = battery.energy_kwh * (battery.soc_max - battery.soc_min)
    for t in range(len(duration_h)):
        hours = duration_h[t]
        # Curtailment makes room for the battery only as far as there is generation.
        taken_kw = max(load_kw[t] - min(generation_kw[t], 0.0), 0.0) + export_limit_kw
        out_kw = min(battery.discharge_power_kw, taken_kw) + battery.standby_kw
        low = max(_gained(-out_kw * hours, battery), -usable_kwh)
        in_kw = battery.charge_power_kw - battery.standby_kw
        high = min(_gained(in_kw * hours, battery), usable_kwh)
        surplus_kw = generation_kw[t] - load_kw[t] - battery.standby_kw
        imports_from = _gained(surplus_kw * hours, battery)
        exports_from = _gained((surplus_kw - export_limit_kw) * hours, battery)
        first, second = min(max(exports_from, low), high), min(max(imports_from, low), high)
        knots[t, 0], knots[t, 4] = low, high
        knots[t, 1], knots[t, 3] = min(first, 0.0), max(second, 0.0)
        knots[t, 2] = min(max(first, 0.0), second)
        for k in range(KNOTS - 1):
            middle = (knots[t, k] + knots[t, k + 1]) / 2
            price = import_per_kwh[t] if middle > imports_from else export_per_kwh[t]
            drawn = 1 / battery.charge_efficiency if middle > 0 else battery.discharge_efficiency
            slopes[t, k] = price * drawn if middle >= exports_from else 0.0
