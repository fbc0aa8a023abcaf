"""Duties, for a notebook or a script."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TypeAlias

from cellspan.duties.result import Duty
from cellspan.duties.stage import STAGE
from cellspan.records.frames import Table
from cellspan.records.record import Record
from cellspan.run.single import computed_by, run_entry

__all__ = ["Duty", "simulate_duty"]

Price: TypeAlias = float | Sequence[float] | Mapping[str, float] | Record | Table


@computed_by(partial(run_entry, STAGE))
def simulate_duty(
    record: Record | Table | None = None,
    *,
    cycle: Mapping[str, float] | None = None,
    service: str | Mapping[str, Sequence[float]] | None = None,
    energy_kwh: float | None = None,
    power_kw: float | None = None,
    charge_power_kw: float | None = None,
    discharge_power_kw: float | None = None,
    reserve_kw: float | None = None,
    import_limit_kw: float | None = None,
    export_limit_kw: float | None = None,
    charge_efficiency: float = 0.95,
    discharge_efficiency: float = 0.95,
    round_trip_efficiency: float | None = None,
    efficiency_curve: Mapping[str, Sequence[float]] | None = None,
    standby_kw: float = 0.0,
    soc_min: float = 0.1,
    soc_max: float = 0.9,
    soc_start: float | None = None,
    restore: bool | Mapping[str, float] = False,
    management: str | Mapping[str, float] = "none",
    prices: Mapping[str, Price] | None = None,
    foresight: str = "day-ahead",
    wear_cost_per_mwh: float | Sequence[float] = 0.0,
    resting_cost_per_mwh_h: float = 0.0,
    max_cycles_per_day: float | None = None,
    max_cycles_per_year: float | None = None,
) -> Duty:
    """A new battery's operation over one pass of a record, or on a repeated cycle.

    Parameters
    ----------
    record
        Of frequency, a signal, power, a site, prices or SOC. The last needs no other argument.
        A dated Series or DataFrame will do, if its name or the service says which it is.
    cycle
        In place of a record: `depth` and `mean_soc` [0 to 1], `charge_c` and `discharge_c` [1/h],
        and `per_day`.
    service
        For frequency: fcr-n, fcr-d-up, fcr-d-down, fcr-ce, dynamic-containment, dynamic-moderation,
        dynamic-regulation, or a curve of `deviation_hz` and `power_share`. For a site:
        self-consumption (default), peak-shaving or least-bill. For prices: arbitrage.
    energy_kwh
        The new battery's capacity from SOC 0 to 1 [kWh].
    power_kw
        Its limit each way, on the grid's side [kW].
    charge_power_kw, discharge_power_kw
        Its limit in one direction, where that is not `power_kw` [kW].
    reserve_kw
        What a full response or a signal of 1 asks for [kW]. Default: `power_kw`, or the lower
        limit.
    import_limit_kw
        For peak-shaving: it discharges above this import, and recharges below it [kW].
    export_limit_kw
        For a site: the most that it may export. Generation beyond that is curtailed [kW].
    charge_efficiency, discharge_efficiency
        Energy stored ÷ energy drawn, and energy delivered ÷ energy taken from the store [0 to 1].
    round_trip_efficiency
        In place of those two: each is then its square root [0 to 1].
    efficiency_curve
        In place of those three: lists of `load_share`, and of the `efficiency` one way [0 to 1].
    standby_kw
        Its own consumption at all times, from the store or, while that is empty, the grid [kW].
    soc_min, soc_max
        Where discharge and charge stop [0 to 1].
    soc_start
        Default: midway between the two; for a managed one-way service, full or empty [0 to 1].
    restore
        Whether extra power steers SOC back to a target; or its `target_soc`, `band` and `power_kw`.
    management
        "operator" manages SOC by the rule of the service's operator. So does a mapping, which
        replaces figures of that rule.
    prices
        `import_per_kwh`, `import_fee_per_kwh`, `export_per_kwh` and `reserve_per_mw_h`, each a
        number, values by time of day, a price record or a dated Series in the key's own unit; and a
        site's `peak_per_kw_month`.
    foresight
        What arbitrage and least-bill know of prices: perfect, day-ahead or past-days.
    wear_cost_per_mwh
        What they count against energy delivered; or a list, by rising depth [per MWh].
    resting_cost_per_mwh_h
        What they count against energy held in the store [per MWh and hour].
    max_cycles_per_day, max_cycles_per_year
        Their caps on the energy taken from the store ÷ `energy_kwh`.
    """
