"""The one shape in which every stage answers."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["ok", "no answer", "failed"]


@dataclass
class Result:
    """What a stage found for one entry, at one point of its sweep."""

    summary: dict[str, Any] = field(default_factory=dict)
    """Numbers, flags and text: the entry's row in its table."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """The detail, by name. The first is the body of the stage's Parquet file."""

    caveats: list[str] = field(default_factory=list)
    """Sentences that weaken the figures. Whatever builds on this result inherits them."""

    notes: list[str] = field(default_factory=list)
    """Sentences that only inform: what was inferred or, with no answer, why there is none."""

    facts: dict[str, Any] = field(default_factory=dict)
    """What later stages need beyond the above, as plain JSON values."""

    status: Status = "ok"
