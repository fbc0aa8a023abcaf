"""Numbers as a sentence shows them."""

import math
from collections.abc import Sequence

from cellspan.units import DAY_S, HOUR_S, YEAR_DAYS

# A key that holds a quantity: its name, and the unit that a sentence gives it in.
_QUANTITIES = {
    "temperature_c": ("temperature", " °C"),
    "cycle_temperature_c": ("cycling temperature", " °C"),
    "soc": ("SOC", " %"),
    "mean_soc": ("mean SOC", " %"),
    "soh": ("SOH", " %"),
    "depth": ("depth", " %"),
    "charge_c": ("charge rate", "C"),
    "discharge_c": ("discharge rate", "C"),
    "efc": ("full cycles", ""),
    "life_efc": ("life in full cycles", ""),
}


def number(value: float, digits: int = 3) -> str:
    """With at least so many digits, and no exponent unless it is tiny."""
    if not math.isfinite(value) or abs(value) < 1e-4:
        return f"{value:.2g}"
    text = f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def percent(share: float, digits: int = 2) -> str:
    return f"{number(round(100 * share, 4), digits)} %"


def money(amount: float, currency: str | None = None, digits: int = 3) -> str:
    return f"{number(amount, digits)} {currency or ''}".rstrip()


def rounded(value: float) -> str:
    """To three digits, for a headline: 5,470,895 is 5.47 million."""
    value = float(f"{value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{number(value / size)} {word}"
    return number(value)


def rounded_money(amount: float, currency: str | None) -> str:
    return f"{rounded(amount)} {currency or ''}".rstrip()


def duration(seconds: float) -> str:
    units = ((YEAR_DAYS * DAY_S, "years"), (DAY_S, "days"), (HOUR_S, "hours"), (60, "minutes"))
    for unit_s, unit in units:
        if seconds >= 2 * unit_s:
            return f"{number(seconds / unit_s, 2)} {unit}"
    return _with_noun(number(seconds, 2), "second")


def in_years(count: float) -> str:
    return _with_noun(number(count), "year")


def _with_noun(amount: str, noun: str) -> str:
    return f"{amount} {noun}" if amount == "1" else f"{amount} {noun}s"


def listed(things: Sequence[str], last_word: str = "and") -> str:
    *first, last = things
    return f"{', '.join(first)} {last_word} {last}" if first else last


def name_of(key: str) -> str:
    """Such as "mean SOC" for `mean_soc`."""
    return _QUANTITIES[key][0] if key in _QUANTITIES else key.replace("_", " ")


def in_unit(key: str, *values: float) -> str:
    """Such as "25 °C", or "10 to 90 %" for the two ends of a range."""
    unit = _QUANTITIES[key][1] if key in _QUANTITIES else ""
    scale = 100 if unit == " %" else 1
    return " to ".join(number(round(scale * value, 6)) for value in values) + unit
