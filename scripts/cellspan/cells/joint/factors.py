"""The stresses of the joint model, as the factors in which each term's logarithm is linear."""

import numpy as np

from cellspan.units import ROOM_TEMPERATURE_K, ZERO_CELSIUS_K, Floats

CALENDAR_FACTORS = ("calendar_level", "calendar_warmth", "calendar_soc", "calendar_soc_square")
CYCLING_FACTORS = (
    "cycling_level",
    "cycling_warmth",
    "cycling_cold",
    "cycling_depth",
    "cycling_full_depth",
    "cycling_soc",
    "cycling_soc_square",
    "cycling_charge",
    "cycling_discharge",
    "cycling_cold_charge",
)
COEFFICIENTS = (*CALENDAR_FACTORS, *CYCLING_FACTORS, "log_time_power", "log_throughput_power")

# Places among the coefficients
CALENDAR = slice(0, len(CALENDAR_FACTORS))
CYCLING = slice(CALENDAR.stop, CALENDAR.stop + len(CYCLING_FACTORS))
TIME_POWER, THROUGHPUT_POWER = CYCLING.stop, CYCLING.stop + 1

FASTEST_C = 5.0
"""Twice the fastest test. The rates are held there, or one pulse would end a life."""


def calendar_factors(temperature_c: Floats, soc: Floats) -> Floats:
    """A row for each of CALENDAR_FACTORS."""
    from_middle = soc - 0.5
    return np.array([np.ones(len(soc)), _warmth(temperature_c), from_middle, from_middle**2])


def cycling_factors(
    temperature_c: Floats, depth: Floats, mean_soc: Floats, charge_c: Floats, discharge_c: Floats
) -> Floats:
    """A row for each of CYCLING_FACTORS. All but the first are about 0 for a usual test."""
    warmth = _warmth(temperature_c)
    cold = np.maximum(-warmth, 0)
    from_middle = mean_soc - 0.5
    charge = np.minimum(charge_c, FASTEST_C) - 0.5
    return np.array(
        [
            np.ones(len(depth)),
            warmth,
            cold,
            np.log((depth + 0.05) / 0.85),
            (depth**2) ** 2 - 0.41,
            from_middle,
            from_middle**2,
            charge,
            np.minimum(discharge_c, FASTEST_C) - 0.5,
            cold * charge,
        ]
    )


def _warmth(temperature_c: Floats) -> Floats:
    """The variable of Arrhenius' law: 0 at 25 °C, and about 1 for each 10 K above."""
    return 8889 * (1 / ROOM_TEMPERATURE_K - 1 / (temperature_c + ZERO_CELSIUS_K))
