"""What the settings of every section are made of."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _refuse_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"is {str(value).lower()}, where a number belongs. Give a number.")
    return value


_NOT_A_FLAG = BeforeValidator(_refuse_flag)

Number = Annotated[float, _NOT_A_FLAG]
Positive = Annotated[float, Field(gt=0), _NOT_A_FLAG]
NonNegative = Annotated[float, Field(ge=0), _NOT_A_FLAG]
Fraction = Annotated[float, Field(ge=0, le=1), _NOT_A_FLAG]
PositiveFraction = Annotated[float, Field(gt=0, le=1), _NOT_A_FLAG]
Celsius = Annotated[float, Field(ge=-60, le=100), _NOT_A_FLAG]
Count = Annotated[int, Field(ge=0), _NOT_A_FLAG]
PositiveCount = Annotated[int, Field(ge=1), _NOT_A_FLAG]

S = TypeVar("S", bound="Settings")


class Settings(BaseModel):
    """Keys of a study. Each key's docstring is its entry in the study reference.

    A validator's message is printed after the entry and the key, and ends with the cure.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def given(self) -> dict[str, Any]:
        """The keys that were set, as plain JSON values that make these settings again."""
        return self.model_dump(mode="json", exclude_unset=True)

    def parts(self, kind: type[S]) -> Iterator[S]:
        """These settings and all nested in them, where they are of the given kind."""
        if isinstance(self, kind):
            yield self
        for _, value in self:
            nested = value.values() if isinstance(value, dict) else value
            for part in nested if isinstance(value, dict | list) else [value]:
                if isinstance(part, Settings):
                    yield from part.parts(kind)


class Reference(NamedTuple):
    """A key that names an entry of an earlier section."""

    section: str
    name: str
    record_kinds: tuple[str, ...] = ()
    """For a record, the kinds that will do; any, if empty."""


class Entry(Settings):
    """One named entry of a section, at one point of its sweep."""

    def references(self) -> dict[str, Reference]:
        """The entries that this one builds on, by dotted key. Its stage gets them by that key."""
        return {}

    def resources(self) -> list[Path]:
        """Bundled data and plug-in code that the result depends on, beyond its stage's imports."""
        return []

    def check_against(self, referred: dict[str, Any]) -> None:
        """Raise ValueError if these settings do not fit the entries they name, given by key."""
