"""A store of a given capacity at a site: eq. 3 to 5 of Wang et al."""

from typing import NamedTuple

import numpy as np

from cellspan.battery.controllers import Controller, Request, Schedule, SelfConsumption
from cellspan.battery.loop import Battery, State, Steps
from cellspan.battery.profile import Profile, Signals
from cellspan.battery.simulation import Simulation
from cellspan.battery.steady import steady_states
from cellspan.compiled import kernel
from cellspan.second_lives.least_bill import least_bill
from cellspan.second_lives.parts import Store
from cellspan.second_lives.site import Site
from cellspan.units import HOUR_S, KW_PER_MW, Floats


class Year(NamedTuple):
    """A year's totals. The store's are on the site's side of the inverter."""

    import_kwh: float
    export_kwh: float
    charge_kwh: float
    discharge_kwh: float
    bill: float
    """The cost of import and of its peaks, less what export earns."""
    discharge_value: float
    """What the energy discharged would have cost to import, with the peaks that it spared."""
    grid_charge_kwh: float
    """The part of the charge that was imported."""
    grid_charge_cost: float
    peak_kw: float
    """The highest import in any step."""


class DearestFirst(SelfConsumption):
    """Self-consumption that foresees the dearest hours of a repeating block, and saves for them."""

    plans_ahead = True

    def __init__(self) -> None:
        self._planned: dict[float, Floats] = {}

    def setpoint_kw(self, request: Request, battery: Battery, state: State) -> Floats:
        if battery.energy_kwh not in self._planned:
            asked_kw = request.power_kw.clip(-battery.charge_power_kw, battery.discharge_power_kw)
            per_delivered = np.where(
                asked_kw > 0, 1 / battery.discharge_efficiency, battery.charge_efficiency
            )
            kwh_per_kw = per_delivered * request.signals.duration_s / HOUR_S
            usable_kwh = battery.energy_kwh * (battery.soc_max - battery.soc_min)
            price = request.signals.series["import_price"]
            taken_kwh = _dearest_first(asked_kw * kwh_per_kw, price, usable_kwh)
            self._planned[battery.energy_kwh] = taken_kwh / kwh_per_kw
        return self._planned[battery.energy_kwh]


def operate(site: Site, store: Store, capacity_kwh: float) -> Steps:
    """One pass in the steady state, so it ends where it began."""
    battery = Battery(
        energy_kwh=float(capacity_kwh),
        charge_power_kw=float(store.power_kw or np.inf),
        discharge_power_kw=float(store.power_kw or np.inf),
        charge_efficiency=float(store.charge_efficiency),
        discharge_efficiency=float(store.discharge_efficiency),
        soc_min=float(store.soc_min),
        soc_max=float(store.soc_max),
    )
    if store.dispatch == "least-bill":
        soc, planned_kw = least_bill(site, battery, store.wear_cost_per_mwh / KW_PER_MW)
        plan = Schedule("planned_kw")
        request = plan.request(Signals(site.duration_s, {"planned_kw": planned_kw}))
        return Simulation(battery, plan, State(soc)).advance(request)
    controller, signals = _rule(site, store)
    full = Simulation(battery, controller, State(battery.soc_max))
    (steady,) = steady_states([full], Profile.of(signals))
    return full.starting_at(steady.start).advance(controller.request(signals))


def _rule(site: Site, store: Store) -> tuple[Controller, Signals]:
    if site.max_import_kw is not None:
        excess = {"excess_kw": site.deficit_kw - site.limit_kw}
        return Schedule("excess_kw"), Signals(site.duration_s, excess)
    series = {
        "load_kw": site.load_kw,
        "generation_kw": site.generation_kw,
        "import_price": site.import_price,
    }
    controller = DearestFirst() if store.dispatch == "dearest-first" else SelfConsumption()
    return controller, Signals(site.duration_s, series)


def year_of(site: Site, store_kw: Floats) -> Year:
    grid_kw = site.deficit_kw - store_kw
    import_kw, export_kw = np.maximum(grid_kw, 0), np.maximum(-grid_kw, 0)
    charge_kw, discharge_kw = np.maximum(-store_kw, 0), np.maximum(store_kw, 0)
    grid_charge_kw = np.minimum(charge_kw, import_kw)
    peak_cost = site.peak_cost_per_year(import_kw)
    peak_saving = site.peak_cost_per_year(site.deficit_kw) - peak_cost
    energy_cost = site.per_year(import_kw * site.import_price - export_kw * site.export_price)
    return Year(
        import_kwh=site.per_year(import_kw),
        export_kwh=site.per_year(export_kw),
        charge_kwh=site.per_year(charge_kw),
        discharge_kwh=site.per_year(discharge_kw),
        bill=energy_cost + peak_cost,
        discharge_value=site.per_year(discharge_kw * site.import_price) + peak_saving,
        grid_charge_kwh=site.per_year(grid_charge_kw),
        grid_charge_cost=site.per_year(grid_charge_kw * site.import_price),
        peak_kw=float(import_kw.max()),
    )


def year_with(site: Site, store: Store, capacity_kwh: float) -> Year:
    if capacity_kwh == 0:
        return year_of(site, np.zeros_like(site.deficit_kw))
    return year_of(site, operate(site, store, capacity_kwh).served_kw)


@kernel()
def _dearest_first(wanted_kwh: Floats, price: Floats, usable_kwh: float) -> Floats:
    """What to take from the cells in each step, for the least bill. Surplus is negative.

    Each price in turn, from the highest, gets all that the dearer ones can spare. The deliveries
    that are possible form a polymatroid, so this is optimal, and delivers no less in all.
    """
    steps = len(wanted_kwh)
    taken_kwh = np.minimum(wanted_kwh, 0.0)
    reserve_kwh = np.empty(steps)  # what must be left after each step, for the dearer ones
    for level in np.unique(price[wanted_kwh > 0])[::-1]:
        needed_kwh = 0.0
        for _ in range(2):
            for i in range(steps - 1, -1, -1):
                reserve_kwh[i] = needed_kwh
                needed_kwh = max(needed_kwh + taken_kwh[i], 0.0)
        asked_kwh = np.where(price == level, wanted_kwh, taken_kwh)
        held_kwh = needed_kwh if asked_kwh.sum() > 0 else usable_kwh
        for _ in range(2):
            for i in range(steps):
                left_kwh = min(max(held_kwh - asked_kwh[i], reserve_kwh[i]), usable_kwh)
                if price[i] == level and asked_kwh[i] > 0:
                    taken_kwh[i] = max(held_kwh - left_kwh, 0.0)
                held_kwh = left_kwh
    return taken_kwh
