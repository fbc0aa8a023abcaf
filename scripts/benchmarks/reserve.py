"""A battery on a synthetic year of Nordic frequency, which most benchmarks share."""

from typing import Any

import numpy as np

import cellspan
from cellspan.duties.plant import profile_of, simulations_of
from cellspan.duties.settings import DutySettings
from cellspan.records.record import Record
from cellspan.units import Floats

DUTY: dict[str, Any] = {"record": "grid", "service": "fcr-n", "energy_kwh": 2000, "power_kw": 1000}
CALM_HZ = 0.02


def synthetic(days: int) -> dict[str, Any]:
    return {"kind": "frequency", "synthetic": {"area": "nordic", "days": days, "seed": 1}}


def year_of_frequency() -> Record:
    return cellspan.read_record(**synthetic(365))


def year_of_soc(sd_hz: float | None = None) -> Floats:
    """`sd_hz` scales the frequency's deviations, which otherwise have 0.044 Hz."""
    record = year_of_frequency()
    if sd_hz:
        hz = np.concatenate([hz for _, (hz,) in record.samples()])
        scaled_hz = (50 + (hz - 50) * sd_hz / record.sd).round(3)
        record = cellspan.record_from_arrays("frequency", scaled_hz, step_s=1)
    (simulation,) = simulations_of(DutySettings(**DUTY), record)
    requests = map(simulation.controller.request, profile_of(record, "simulating").blocks())
    return np.concatenate([simulation.advance(request).soc for request in requests])


def study(record: dict[str, Any]) -> dict[str, Any]:
    return {
        "records": {"grid": record},
        "duties": {"reserve": dict(DUTY)},
        "lifetimes": {"lfp": {"duty": "reserve"}},
    }
