"""What is said of a search that was cut short."""

from dataclasses import replace

import pytest

from cellspan.fleets import optimise as stage
from cellspan.fleets.report import answer
from fleets.cases import plan, simple

COSTS_100 = simple([10])
EARNS_200 = simple([10], revenue_per_kwh=30)
BREAKS_EVEN = simple([10], revenue_per_kwh=10)


@pytest.mark.parametrize(
    ("fleet", "bound", "caveat", "sentence"),
    [
        (COSTS_100, 80, "at most 25 % more than the best", "No plan is more than 20 % cheaper"),
        (COSTS_100, 50, "at most 100 % more than the best", "No plan is more than 50 % cheaper"),
        (COSTS_100, 0.3, "no useful bound", "No useful bound"),
        (COSTS_100, -40, "no useful bound", "No useful bound"),
        (EARNS_200, -1500, "earns at most 1300 more", "No plan earns more than 1,500"),
        (BREAKS_EVEN, -30, "earns at most 30 more", "No plan earns more than 30"),
    ],
)
def test_the_words_claim_what_the_bound_proves(monkeypatch, fleet, bound, caveat, sentence):
    search = stage.search
    monkeypatch.setattr(stage, "search", lambda *given: replace(search(*given), bound=bound))
    result = plan(fleet)
    assert caveat in result.caveats[0]
    assert sentence in answer(result)
