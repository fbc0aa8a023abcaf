"""Tests generated from the joint model's equation, written out plainly."""

import numpy as np
import pandas as pd

from cellspan.cells.joint.factors import COEFFICIENTS


def pace(rows, stresses, steps):
    log_pace = 0
    for *tested, weight in rows:
        squares = [
            ((a - b) / step) ** 2 for a, b, step in zip(stresses, tested, steps, strict=True)
        ]
        distance = np.sqrt(3 * sum(squares))
        log_pace = log_pace + weight * (1 + distance) * np.exp(-distance)
    return np.exp(log_pace)


def loss(k, days, efc, temperature_c, soc_mean, depth, charge_c, discharge_c):
    """Calendar and cycling loss. `k` is a dict of coefficients, and of any corrections."""
    x = 8889 * (1 / 298.15 - 1 / (temperature_c + 273.15))
    cold, m, c = np.maximum(0, -x), soc_mean - 0.5, charge_c - 0.5
    p, q = np.exp(k["log_time_power"]), np.exp(k["log_throughput_power"])
    exposure = 0
    for s in (m - depth / 2, m + depth / 2):
        a = k["calendar_level"] + k["calendar_warmth"] * x
        a = a + k["calendar_soc"] * s + k["calendar_soc_square"] * s**2
        faster = pace(k.get("calendar_corrections", []), (temperature_c, s + 0.5), (10, 0.3))
        exposure = exposure + faster * np.exp(a / p) * days / 365 / 2
    b = k["cycling_level"] + k["cycling_warmth"] * x + k["cycling_cold"] * cold
    b = b + k["cycling_depth"] * np.log((depth + 0.05) / 0.85)
    b = b + k["cycling_full_depth"] * (depth**4 - 0.41)
    b = b + k["cycling_soc"] * m + k["cycling_soc_square"] * m**2
    b = b + k["cycling_charge"] * c + k["cycling_discharge"] * (discharge_c - 0.5)
    b = b + k["cycling_cold_charge"] * cold * c
    stresses = temperature_c, depth, soc_mean, charge_c, discharge_c
    faster = pace(k.get("cycling_corrections", []), stresses, (10, 0.3, 0.3, 0.5, 1))
    return exposure**p, np.exp(b) * (faster * efc / 1000) ** q


def drawn(rng, estimate, shrink=1.0):
    values = rng.multivariate_normal(estimate.mean, shrink * estimate.covariance)
    return dict(zip(COEFFICIENTS, values, strict=True))


def conditions(rng, count):
    for place in range(count):
        depth = 0.0 if place % 3 == 0 else rng.choice([0.2, 0.5, 0.8, 1])
        rates = rng.choice([0.3, 0.5, 1], 2) if depth else (0.0, 0.0)
        yield {
            "temperature_c": float(rng.integers(10, 46)),
            "soc_mean": round(rng.uniform(depth / 2, 1 - depth / 2), 2),
            "depth": depth,
            "charge_c": rates[0],
            "discharge_c": rates[1],
        }


def generated(rng, k, count, cells=2, spreads=(0.2, 0.07, 0.08)):
    """Each condition and each cell deviates from the curve, and slowly changes its deviation."""
    days = np.linspace(0, 420, 8)
    over_time = np.exp(-np.abs(np.log(days[1:, None] / days[1:])) / 3)
    parts = []
    for place, stress in enumerate(conditions(rng, count)):
        efc = days * rng.uniform(1, 3) * (stress["depth"] > 0)
        central = sum(loss(k, days, efc, **stress))[1:]
        of_condition = spreads[0] * rng.multivariate_normal(np.zeros(7), over_time)
        for cell in range(cells):
            share = of_condition + spreads[1] * rng.multivariate_normal(np.zeros(7), over_time)
            y = np.arcsinh(central / 0.03) + share * central / np.hypot(central, 0.03)
            soh = np.append(1, 1 - 0.03 * np.sinh(y + rng.normal(0, spreads[2], 7)))
            if spreads[2]:
                soh[1:] += rng.normal(0, 0.005)  # the error of the first check-up
            ages = {"cell": f"{place}-{cell}", "days": days, "efc": efc, "soh": soh}
            parts.append(pd.DataFrame(ages | stress))
    table = pd.concat(parts, ignore_index=True)
    return table[table["soh"] > 0.3]
