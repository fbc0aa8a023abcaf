"""What each stage contributes to the tables, the summary and the page."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pkgutil import resolve_name
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import pandas as pd

from cellspan.report.chart import StagePictures
from cellspan.stages import STAGES
from cellspan.store.outcome import Outcome
from cellspan.wording import money, number

R = TypeVar("R", bound=Outcome)
MONEY = "money"


@dataclass(frozen=True)
class Measure(Generic[R]):
    """A figure by which the points of a sweep are compared."""

    of: Callable[[R], float | None]
    words: str
    unit: str = ""
    """With `%` a share is shown in per cent. `MONEY` is the study's currency."""
    where_none: str = ""
    """What a point with no value means. Without it, such a point is left blank."""
    none_is_endless: bool = False
    """Whether such a point exceeds all others, as a life past the horizon does."""
    best: Literal["most", "least"] | None = None
    ends: Callable[[R], tuple[float | None, float | None]] = lambda _: (None, None)
    """Of its band."""
    passes_on: bool = False
    """Whether a sweep of a later stage shows it too, where it differs between the points."""

    def rank(self, result: R) -> float | None:
        value = self.of(result)
        return math.inf if value is None and self.none_is_endless else value

    def heading(self, currency: str | None) -> str:
        words = self.words[0].upper() + self.words[1:]
        unit = currency if self.unit == MONEY else self.unit
        return f"{words} ({unit})" if unit else words

    def shown(self, value: float | None) -> float:
        """As a table or a picture has it."""
        return math.nan if value is None else 100 * value if self.unit == "%" else value

    def amount(self, value: float, currency: str | None) -> str:
        if self.unit == MONEY:
            return money(value, currency)
        return f"{number(self.shown(value))} {self.unit}".rstrip()


class Headline(NamedTuple):
    """An answer as the first screen gives it."""

    figure: str
    """Large, so of a dozen letters at most."""
    unit: str = ""
    """The few words that follow it."""
    span: str = ""
    """Its range, in one short line."""
    more: str = ""
    """One further short line."""


class Detail(NamedTuple):
    """One of a result's tables, as the page shows it."""

    name: str
    title: str
    table: pd.DataFrame
    headings: dict[str, str]
    """For each column that is shown, unless it holds nothing but blanks and zeros."""
    shares: tuple[str, ...] = ()
    """The columns to show in per cent."""
    amounts: tuple[str, ...] = ()
    """The columns that are money."""
    is_folded: bool = False
    """Whether it is for specialists, however short it is."""


@dataclass(frozen=True, kw_only=True)
class StageReport(Generic[R]):
    """Its functions are given only results that have an answer."""

    title: str
    answer: Callable[[R], str]
    measure: Measure[R]
    headline: Callable[[R], Headline] | None = None
    """By default, its measure."""
    leads_with_best: bool = False
    """Whether a sweep's answer is its best point, as where the user chooses between them."""
    beside: tuple[Measure[R], ...] = ()
    """Further figures for a sweep."""
    on_sweep: Callable[[list[R]], Iterable[str]] = lambda _: ()
    """Sentences on the points of a sweep as a whole."""
    question: str | None = None
    """For a stage that answers one of a user's own questions. Those lead the page."""
    noun: str = ""
    """For one of its entries, where that stands under another's answer."""
    columns: tuple[str, ...] = ()
    """The first of its table, which are there even when no row has an answer."""
    rows: Callable[[R], list[dict[str, Any]]] = lambda result: [result.summary]
    details: Callable[[R], Iterable[Detail]] = lambda _: ()
    sources: Callable[[R], Iterable[str]] = lambda _: ()
    """The works to cite."""


@cache
def report_of(stage: str) -> StageReport[Any]:
    return resolve_name(STAGES[stage].report)


@cache
def pictures_of(stage: str) -> StagePictures[Any]:
    named = STAGES[stage].pictures
    return resolve_name(named) if named else StagePictures()
