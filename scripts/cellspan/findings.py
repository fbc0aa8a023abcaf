"""What a reader must know beside the figures, as data.

Science states a finding by calling one of the functions in its stage's `findings.py`, which is the
only place that words it. The call's arguments are kept as the finding's figures.
"""

import functools
import inspect
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, is_dataclass, replace
from typing import Any, Literal, ParamSpec, Self

Level = Literal["note", "caveat", "warning"]
P = ParamSpec("P")

# Rough sizes of an effect, for a finding whose own figures do not give one.
SLIGHT, SMALL, MODERATE, LARGE, WHOLE = 0.01, 0.05, 0.15, 0.4, 1.0
_USUAL_EFFECT: dict[Level, float] = {"note": 0.0, "caveat": SMALL, "warning": LARGE}
_WEIGHT: dict[Level, float] = {"note": 0.0, "caveat": 1.0, "warning": 2.0}
_END_OF_SENTENCE = re.compile(r"(?<=\.)(?<!\bal\.) (?=[A-Z\d`'])")


@dataclass(frozen=True)
class Finding:
    kind: str
    """Such as `short_record`. Findings of one kind are said once for a whole sweep."""
    level: Level
    """A note only informs. A caveat weakens the answer and all that builds on it. A warning is a
    caveat that must be read before the answer."""
    text: str
    """Its first sentence stands alone. Detail and the cure follow."""
    figures: dict[str, Any] = field(default_factory=dict, compare=False)
    """What the text was made from, as plain JSON values."""
    effect: float | None = field(default=None, compare=False)
    """The share by which it could move the answer: from its figures, or else a rough size."""

    def with_effect(self, share: float) -> Self:
        return replace(self, effect=float(share))

    @property
    def headline(self) -> str:
        """Its first sentence."""
        return _END_OF_SENTENCE.split(self.text, maxsplit=1)[0]

    @property
    def subject(self) -> tuple[str, ...]:
        """What it is about, whatever its numbers: its kind, and the names among its figures."""
        return self.kind, *(figure for figure in self.figures.values() if isinstance(figure, str))


def from_sentence(text: str, level: Level) -> Finding:
    """For what comes as words alone: an error's message, or a result of format version 1."""
    return Finding(re.sub(r"[\d.,]+", "", text)[:70], level, text)


def most_pressing_first(findings: Iterable[Finding]) -> list[Finding]:
    """Each once. Warnings lead, and the rest keep their order."""
    once = {finding.text: finding for finding in findings}
    return sorted(once.values(), key=lambda finding: finding.level != "warning")


def by_effect(findings: Iterable[Finding]) -> list[Finding]:
    """Each text once, and first the one that could move an answer most. Notes come last."""
    once: dict[str, Finding] = {}
    for finding in sorted(findings, key=_rank, reverse=True):
        once.setdefault(finding.text, finding)
    return list(once.values())


def _rank(finding: Finding) -> tuple[float, float]:
    """An effect counts up to the whole answer, and a warning's counts twice."""
    size = _USUAL_EFFECT[finding.level] if finding.effect is None else abs(finding.effect)
    weight = _WEIGHT[finding.level]
    return weight * min(size, WHOLE), weight


def effect(
    size: float | Callable[..., float],
) -> Callable[[Callable[P, Finding]], Callable[P, Finding]]:
    """Gives a kind of finding its effect: a rough size, or a function of the figures it names."""

    def declare(state: Callable[P, Finding]) -> Callable[P, Finding]:
        signature = inspect.signature(state)
        names = list(inspect.signature(size).parameters) if callable(size) else []

        @functools.wraps(state)
        def state_with_effect(*args: P.args, **kwargs: P.kwargs) -> Finding:
            figures = signature.bind(*args, **kwargs).arguments
            share = size(*(figures[name] for name in names)) if callable(size) else size
            return state(*args, **kwargs).with_effect(share)

        return state_with_effect

    return declare


def note(words: Callable[P, str]) -> Callable[P, Finding]:
    return _kind_of_finding(words, "note")


def caveat(words: Callable[P, str]) -> Callable[P, Finding]:
    return _kind_of_finding(words, "caveat")


def warning(words: Callable[P, str]) -> Callable[P, Finding]:
    return _kind_of_finding(words, "warning")


def _kind_of_finding(words: Callable[P, str], level: Level) -> Callable[P, Finding]:
    signature = inspect.signature(words)

    @functools.wraps(words)
    def state(*args: P.args, **kwargs: P.kwargs) -> Finding:
        arguments = signature.bind(*args, **kwargs).arguments
        figures = json.loads(json.dumps(arguments, default=_plain))
        return Finding(words.__name__, level, words(*args, **kwargs), figures)

    return state


def _plain(figure: Any) -> Any:
    if is_dataclass(figure) and not isinstance(figure, type):
        return asdict(figure)
    return figure.tolist()  # NumPy's scalars and arrays
