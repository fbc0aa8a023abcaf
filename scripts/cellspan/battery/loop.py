"""A battery that follows a set-point as far as its limits allow.

With E the present capacity [kWh] and P the power on the grid's side [kW], positive for discharge,
with the standby consumption added:

    ΔSOC = −P · Δt / (η_discharge · E)    or, in charge,    −P · Δt · η_charge / E
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from cellspan.compiled import inlined, kernel
from cellspan.units import HOUR_S, Floats

NO_CURVE = np.empty((2, 0))
NO_QUEUE = np.empty(0)


class Battery(NamedTuple):
    energy_kwh: float
    """The present capacity, of which SOC is a share."""
    charge_power_kw: float
    discharge_power_kw: float
    charge_efficiency: float
    discharge_efficiency: float
    soc_min: float
    soc_max: float
    standby_kw: float = 0.0
    """Its own consumption, which the grid covers only while the store is empty."""
    efficiency_curve: Floats = NO_CURVE
    """A row of rising shares of the power limit, and one of the efficiency at each. The two
    efficiencies above then serve only a controller's estimates."""

    @property
    def drain(self) -> float:
        """The SOC that it takes to deliver 1 kW for a second."""
        return 1 / (self.discharge_efficiency * self.energy_kwh * HOUR_S)

    @property
    def fill(self) -> float:
        """The SOC that 1 kW drawn for a second gives."""
        return self.charge_efficiency / (self.energy_kwh * HOUR_S)


class State(NamedTuple):
    """All that one step hands to the next."""

    soc: float
    memory: Any = ()
    """The figures that its management keeps, as a named tuple."""
    queue: Floats = NO_QUEUE
    """The series that its management keeps, such as the trades that are yet to come."""


class Steps(NamedTuple):
    """What a battery did in each step."""

    soc: Floats
    """At the step's start."""
    served_kw: Floats
    """The part of the set-point that it met."""
    restored_kw: Floats
    """The rest of its power at the grid."""


Steer = Callable[[Any, Any, Floats, float, float, float, float], tuple[float, float, Any]]
"""One step of a management. From its rule, memory and queue, and from SOC, the set-point, frequency
and the step's length, to: the part of the set-point to deliver, the power to add, and its new
memory. It changes its queue in place."""
Loop = Callable[[Battery, Any, Floats, Floats, Floats, State, Steps], tuple[float, Any]]


def loop_under(steer: Steer) -> Loop:
    """The one battery loop, compiled around a management's step."""

    @kernel(allocates=False, around=[steer])
    def follow(
        battery: Battery,
        rule: Any,
        setpoint_kw: Floats,
        frequency_hz: Floats,
        duration_s: Floats,
        start: State,
        out: Steps,
    ) -> tuple[float, Any]:
        """Fill `out`, step by step, and return the SOC and the memory after the last step."""
        soc, memory, queue = start
        drain = 1 / (battery.discharge_efficiency * battery.energy_kwh * HOUR_S)
        fill = battery.charge_efficiency / (battery.energy_kwh * HOUR_S)
        lowest_kw, highest_kw = -battery.charge_power_kw, battery.discharge_power_kw
        curve = battery.efficiency_curve
        socs, served_kw, restored_kw = out
        for i in range(len(setpoint_kw)):
            socs[i] = soc
            service_kw, added_kw, memory = steer(
                rule, memory, queue, soc, setpoint_kw[i], frequency_hz[i], duration_s[i]
            )
            service_kw = total_kw = min(max(service_kw, lowest_kw), highest_kw)
            if added_kw != 0:  # where power is short, the service comes first
                total_kw = min(max(service_kw + added_kw, lowest_kw), highest_kw)
            own_kw = total_kw + battery.standby_kw
            if curve.shape[1]:
                load = own_kw / (highest_kw if own_kw > 0 else lowest_kw)
                efficiency = _efficiency_at(curve, load)
                drain = 1 / (efficiency * battery.energy_kwh * HOUR_S)
                fill = efficiency / (battery.energy_kwh * HOUR_S)
            soc_per_kw = duration_s[i] * (drain if own_kw > 0 else fill)
            reached = soc - own_kw * soc_per_kw
            if not battery.soc_min <= reached <= battery.soc_max:
                reached = battery.soc_max if own_kw < 0 else battery.soc_min
                possible_kw = (soc - reached) / soc_per_kw - battery.standby_kw
                # What is refused is service, as far as there is any.
                left_kw = service_kw - (total_kw - possible_kw)
                service_kw = min(max(left_kw, min(service_kw, 0.0)), max(service_kw, 0.0))
                total_kw = possible_kw
            served_kw[i] = service_kw
            restored_kw[i] = total_kw - service_kw
            soc = reached
        return soc, memory

    return follow


@inlined
def _efficiency_at(curve: Floats, load: float) -> float:
    """Straight between the curve's points, and level beyond them."""
    efficiency = curve[1, 0]
    for knot in range(1, curve.shape[1]):
        low, high = curve[0, knot - 1], curve[0, knot]
        if load > low:
            rise = curve[1, knot] - curve[1, knot - 1]
            efficiency += rise * (min(load, high) - low) / (high - low)
    return efficiency


def soc_drift(battery: Battery, setpoint_kw: Floats, duration_s: Floats) -> float:
    """How far SOC would move over these steps, if it had no limits."""
    own_kw = setpoint_kw.clip(-battery.charge_power_kw, battery.discharge_power_kw)
    if battery.standby_kw:
        own_kw += battery.standby_kw
    if battery.efficiency_curve.size:
        load = own_kw / np.where(own_kw > 0, battery.discharge_power_kw, -battery.charge_power_kw)
        efficiency = np.interp(load, *battery.efficiency_curve)
        taken_kw = np.where(own_kw > 0, own_kw / efficiency, own_kw * efficiency)
        return -float(taken_kw @ duration_s) / HOUR_S / battery.energy_kwh
    out_kwh, in_kwh = energy_each_way_kwh(own_kw, duration_s)
    stored_kwh = in_kwh * battery.charge_efficiency - out_kwh / battery.discharge_efficiency
    return stored_kwh / battery.energy_kwh


@kernel(reorder_sums=True, allocates=False)
def energy_each_way_kwh(power_kw: Floats, duration_s: Floats) -> tuple[float, float]:
    """The energy of the positive steps, and that of the negative ones as a positive figure."""
    positive = negative = 0.0
    for i in range(len(power_kw)):
        energy = power_kw[i] * duration_s[i]
        positive += energy if energy > 0 else 0.0
        negative -= energy if energy < 0 else 0.0
    return positive / HOUR_S, negative / HOUR_S
