"""A study's keys and their values in a client's words: `temperature_c: 15` is "15 °C"."""

import re
from dataclasses import dataclass
from typing import Any

from cellspan.report.chart import short
from cellspan.wording import number

# How a key ends, and its unit. The first that fits is taken; ¤ stands for the currency.
_UNITS = {
    "per_kwh": "¤/kWh",
    "per_mwh": "¤/MWh",
    "per_mw_h": "¤/MW/h",
    "per_kw": "¤/kW",
    "rise_c_at_1c": "°C",
    "kwh": "kWh",
    "kw": "kW",
    "hz": "Hz",
    "min": "min",
    "s": "s",
    "years": "years",
    "months": "months",
}
_SHARE = re.compile(
    r"(^|_)(soh|soc|depth|efficiency|share|sufficiency|usage_rate|discount|inflation|gap)(_|$)"
)
_MONEY = re.compile(r"(^|_)(cost|price|upkeep|salvage|fixed)(_|$)")
_CLEAR_FROM_UNIT = ("temperature_c", "energy_kwh", "power_kw")
_CLEAR_FROM_VALUE = ("cell", "service", "model")


@dataclass(frozen=True)
class Quantity:
    """What a swept key measures."""

    key: str
    words: str
    unit: str

    @property
    def heading(self) -> str:
        words = self.words[:1].upper() + self.words[1:]
        return f"{words} ({self.unit})" if self.unit else words

    def shown(self, value: Any) -> Any:
        """A share in per cent, and anything else as it is."""
        return round(100 * value, 9) if is_number(value) and self.unit == "%" else value

    def text(self, value: Any) -> str:
        """With no unit, as under a heading."""
        if is_number(value):
            return number(self.shown(value), 6)
        if isinstance(value, bool) or value is None:
            return {True: "yes", False: "no", None: "default"}[value]
        return short(value, 60)

    def phrase(self, value: Any) -> str:
        if not is_number(value):
            is_clear = self.key.rpartition(".")[2] in _CLEAR_FROM_VALUE
            return self.text(value) if is_clear else f"{self.words} {self.text(value)}"
        amount = f"{self.text(value)}{'' if self.unit == 'C' else ' '}{self.unit}".rstrip()
        return amount if self.key in _CLEAR_FROM_UNIT else f"{self.words} {amount}"


def quantity_of(key: str, currency: str | None) -> Quantity:
    name, unit = key.removeprefix("batteries."), ""
    last = name.rpartition(".")[2]
    ending = next((one for one in _UNITS if f"_{last}".endswith(f"_{one}")), None)
    if _SHARE.search(last) and ending in (None, "min"):
        unit = "%"
    elif last.endswith("_c"):
        name, unit = name.removesuffix("_c"), "°C" if "temperature" in last else "C"
        name += " rate" * (unit == "C")
    elif ending:
        name, unit = name.removesuffix(ending).rstrip("_.") or name, _UNITS[ending]
    elif _MONEY.search(last):
        unit = "¤"
    name = {"energy": "size"}.get(name, name)
    words = re.sub(r"\b(soh|soc|pv)\b", lambda one: one[0].upper(), re.sub(r"[_.]", " ", name))
    unit = unit.replace("¤", currency) if currency else unit.replace("¤/", "per ").strip("¤")
    return Quantity(key, short(words, 48), unit)


def point_in_words(labels: dict[str, Any], currency: str | None = None) -> str:
    """Such as "15 °C, generic-lfp"."""
    given = {key: value for key, value in labels.items() if value is not None}
    return ", ".join(quantity_of(key, currency).phrase(value) for key, value in given.items())


def is_number(value: Any) -> bool:
    return type(value) in (int, float)
