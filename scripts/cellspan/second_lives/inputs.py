"""The earlier results that a second life may build on, by the key that names each."""

from collections.abc import Mapping
from typing import Any, Protocol, Self, TypeVar

LIFETIME = "first_life.lifetime"

SecondLifeInputs = Mapping[str, Any]
"""Under `first_life.lifetime` a Lifetime, under `site` and `prices.*` Records, and under the
`cell` of `first_life` and of `store` a FittedCell."""


class _Built(Protocol):
    """A point of a study, or its outcome."""

    @property
    def inputs(self) -> Mapping[str, Self]: ...


B = TypeVar("B", bound=_Built)


def with_the_lifetimes_own(inputs: Mapping[str, B]) -> dict[str, B]:
    """The ends of the band are followed through the first life, from its counts of cycles."""
    own = inputs[LIFETIME].inputs if LIFETIME in inputs else {}
    return {**inputs, **{f"{LIFETIME}.{key}": earlier for key, earlier in own.items()}}
