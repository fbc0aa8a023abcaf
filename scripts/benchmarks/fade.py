"""From SOC in memory to a year's fade, against BLAST-Lite in an environment of its own."""

import subprocess
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import cellspan
from benchmarks.measure import Figures, median_s, peer_python, ratios, scratch
from benchmarks.reserve import CALM_HZ, year_of_soc
from cellspan.units import DAY_S, Floats

PEER = """
import sys, time
import numpy as np
from blast import models
soc = np.load(sys.argv[1])
series = {"Time_s": np.arange(len(soc), dtype=float), "SOC": soc, "Temperature_C": 0 * soc + 25}
cell, started = getattr(models, sys.argv[2])(), time.perf_counter()
cell.simulate_battery_life(series, threshold_time=0.995, is_conserve_energy_throughput=False)
print(time.perf_counter() - started, cell.outputs["q"][-1], cell.stressors["t_days"][-1])
"""
PEERS_CELLS = {
    "schmalstieg-nmc": "Nmc111_Gr_Sanyo2Ah_Battery",
    "naumann-lfp": "Lfp_Gr_SonyMurata3Ah_Battery",
}
ROUNDS = 3


def run() -> Figures:
    medians_s = []
    with scratch() as folder:
        peer = peer_python(folder, "blast-lite==1.1.1", "numpy<2")
        for what, soc, cell in _cases():
            np.save(folder / "soc.npy", soc)
            command = [str(peer), "-c", PEER, str(folder / "soc.npy"), PEERS_CELLS[cell]]
            pairs_s = []
            for _ in range(ROUNDS):
                answer = subprocess.check_output(command)
                theirs_s, their_soh, days = map(float, answer.split()[-3:])
                ours = partial(_soh_after, days, soc, cell)
                compared = f"SOH {ours():.4f} against {their_soh:.4f} after {days:.0f} days"
                pairs_s.append((theirs_s, median_s(ours)))
            medians_s.append(sorted(pairs_s, key=lambda pair: pair[0] / pair[1])[ROUNDS // 2])
            figure = ratios(pairs_s, "as fast as BLAST-Lite", worst=min)
            figure += f", in {median_s(ours, time.process_time):.3g} s of processor time"
            yield f"A year of 1 s SOC to its fade: {what}, {cell}", f"{figure}; {compared}"
    yield "Those cases' medians", ratios(medians_s, "as fast", worst=min)


def _cases() -> Iterator[tuple[str, Floats, str]]:
    soc = year_of_soc()
    yield "reserve", soc, "schmalstieg-nmc"
    yield "reserve", soc, "naumann-lfp"
    yield "reserve on calm frequency", year_of_soc(CALM_HZ), "schmalstieg-nmc"
    daily = 0.5 - 0.35 * np.cos(2 * np.pi * np.arange(len(soc)) / DAY_S)
    daily += np.random.default_rng(0).normal(0, 1e-4, len(soc))  # two samples in three turn
    yield "a daily cycle with noise", daily, "schmalstieg-nmc"


def _soh_after(days: float, soc: Floats, cell: str) -> float:
    duty = cellspan.simulate_duty(cellspan.record_from_arrays("soc", soc, step_s=1))
    keys: dict[str, Any] = {
        "cell": cell,
        "end_of_life_soh": 0.1,
        "horizon_years": days / 365,
    }
    return cellspan.predict_lifetime(duty, **keys).tables["fade"]["soh"].iloc[-1]
