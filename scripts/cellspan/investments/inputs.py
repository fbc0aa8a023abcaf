"""What an investment builds on: its lifetime and, to run that again, all that went into it."""

from collections.abc import Callable, Mapping
from typing import Protocol, Self, TypeVar

from cellspan.cycles.settings import AS_NEW
from cellspan.duties.settings import DutySettings
from cellspan.investments.settings import InvestmentSettings
from cellspan.lifetimes.settings import LifetimeSettings
from cellspan.study.messages import parse


class _Built(Protocol):
    """A point of a study, or its outcome."""

    @property
    def inputs(self) -> Mapping[str, Self]: ...


B = TypeVar("B", bound=_Built)
T = TypeVar("T")


def inputs_of(
    settings: InvestmentSettings, lifetime: B, keys_of: Callable[[B], object]
) -> dict[str, B]:
    """Flat, as a job gets them: `lifetime`, that one's own inputs, and `cycles.record` and so on.

    `keys_of` gives the settings of a point or an outcome. Raises InputError if they do not fit.
    """
    life = parse(LifetimeSettings, keys_of(lifetime))
    counts = {key: lifetime.inputs[key] for key in life.duty_keys().values()}
    duties = [parse(DutySettings, keys_of(count.inputs["duty"])) for count in counts.values()]
    settings.check_duties(life, duties)
    inputs = {"lifetime": lifetime, **lifetime.inputs}
    if settings.is_wear_aware(life, duties):
        for key, count in counts.items():
            inputs |= {
                f"{key}.{inner}": earlier
                for inner, earlier in count.inputs.items()
                if inner != AS_NEW  # which holds for one wear price alone
            }
    return inputs


def within(key: str, inputs: Mapping[str, T]) -> dict[str, T]:
    """The inputs of the input with this key."""
    start = f"{key}."
    return {name.removeprefix(start): one for name, one in inputs.items() if name.startswith(start)}
