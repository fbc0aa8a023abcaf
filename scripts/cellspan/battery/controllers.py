"""Controllers: from signals, and the battery's state, to the power that it is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from cellspan.battery.loop import Battery, State, energy_each_way_kwh
from cellspan.battery.management import Management
from cellspan.battery.profile import Signals
from cellspan.compiled import kernel, read_only
from cellspan.units import Floats

MICROHERTZ_PER_HZ = 1e6


class Request(NamedTuple):
    """What a service asks in a block. It is the same for a battery of any size or health."""

    signals: Signals
    power_kw: Floats
    """Positive is discharge."""
    energy_kwh: float


class Controller(ABC):
    management = Management()
    """What it adds, step by step, to manage SOC."""
    asks_for_charge = True
    """Whether charging is part of what it asks, and not only an offer."""
    ends_where_it_starts = False
    """Whether every pass of its record does."""
    plans_ahead = False
    """Whether it has a `setpoint_kw` of its own."""

    @abstractmethod
    def asked_kw(self, signals: Signals) -> Floats:
        """The service's plain demand. What the battery does not meet of it is unserved."""

    def setpoint_kw(self, request: Request, battery: Battery, state: State) -> Floats:
        """What this battery sets out to deliver. A controller that plans ahead overrides it."""
        return request.power_kw

    @property
    def demand(self) -> Hashable:
        """Controllers for which this is equal ask the same of any signals."""
        return self

    @property
    def has_memory(self) -> bool:
        return self.management.has_memory

    def request(self, signals: Signals) -> Request:
        power_kw = self.asked_kw(signals)
        return Request(signals, power_kw, self.counted_kwh(power_kw, signals.duration_s))

    def counted_kwh(self, power_kw: Floats, duration_s: Floats) -> float:
        """The energy of these steps, in the directions that the service asks for."""
        return self.counted(*energy_each_way_kwh(power_kw, duration_s))

    def counted(self, out_kwh: float, in_kwh: float) -> float:
        return out_kwh + in_kwh if self.asks_for_charge else out_kwh


class FrequencyReserve(Controller):
    """Power against frequency: straight between a curve's points, and level beyond them."""

    def __init__(
        self, nominal_hz: float, deviation_hz: Sequence[float], power_kw: Sequence[float]
    ) -> None:
        self._nominal_hz = float(nominal_hz)
        self._knots_uhz = np.rint(np.array(deviation_hz) * MICROHERTZ_PER_HZ)
        self._knots_kw = np.array(power_kw, dtype=float)
        self._demand = self._nominal_hz, *self._knots_uhz.tolist(), *self._knots_kw.tolist()
        self._at_nominal_kw = float(np.interp(0, self._knots_uhz, self._knots_kw))

    @property
    def demand(self) -> Hashable:
        return self._demand

    def asked_kw(self, signals: Signals) -> Floats:
        frequency_hz = read_only(signals.series["frequency_hz"])
        power_kw = np.full(len(frequency_hz), self._at_nominal_kw)
        _respond(frequency_hz, self._nominal_hz, self._knots_uhz, self._knots_kw, power_kw)
        return power_kw


class Schedule(Controller):
    """Power as one series gives it: in kW, or as a signal with the kW that 1 stands for."""

    def __init__(self, series: str, scale_kw: float = 1.0) -> None:
        self._series = series
        self._scale_kw = scale_kw

    @property
    def demand(self) -> Hashable:
        return self._series, self._scale_kw

    def asked_kw(self, signals: Signals) -> Floats:
        return self._scale_kw * signals.series[self._series]


class SelfConsumption(Controller):
    """Store a site's surplus, and cover its deficit."""

    @property
    def demand(self) -> Hashable:
        return type(self)

    def asked_kw(self, signals: Signals) -> Floats:
        return signals.series["load_kw"] - signals.series["generation_kw"]


class PeakShaving(SelfConsumption):
    """Discharge above a limit on import, and recharge below it."""

    asks_for_charge = False

    def __init__(self, import_limit_kw: float) -> None:
        self._import_limit_kw = import_limit_kw

    @property
    def demand(self) -> Hashable:
        return type(self), self._import_limit_kw

    def asked_kw(self, signals: Signals) -> Floats:
        return super().asked_kw(signals) - self._import_limit_kw


@kernel(allocates=False)
def _respond(
    frequency_hz: Floats, nominal_hz: float, knots_uhz: Floats, knots_kw: Floats, power_kw: Floats
) -> None:
    """Add to the power at nominal: np.interp as a sum of ramps, which is several times as fast.

    Whole microhertz, and ramps measured from nominal, keep power in a dead band at exactly zero.
    """
    for knot in range(len(knots_uhz) - 1):
        low, high = knots_uhz[knot], knots_uhz[knot + 1]
        slope = (knots_kw[knot + 1] - knots_kw[knot]) / max(high - low, 1.0)
        nominal = min(max(0.0, low), high)
        if slope == 0:
            continue
        for i in range(len(power_kw)):
            deviation = np.rint((frequency_hz[i] - nominal_hz) * MICROHERTZ_PER_HZ)
            power_kw[i] += slope * (min(max(deviation, low), high) - nominal)
