"""The mixed-integer programs of AUGMECON (Mavrotas, 2009), in Pyomo, solved by HiGHS.

A binary picks one triangle of the mesh, and weights on its corners pick a point in it. Each
function returns that point's figures, or None if there is no such point.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition

from cellspan.second_lives.mesh import FIRST, MARGINS, OBJECTIVES
from cellspan.solver import solve
from cellspan.units import Floats

SLACK_REWARD = 1e-4  # σ
TIE = 1e-7
MARGIN_SCALE = 1_000  # brings the margins' errors well above the solver's tolerance
# Eq. 9 is a length. It is bounded from below by its projections on these directions.
DIRECTIONS = np.linspace(0, np.pi / 2, 181)
_OPTIMAL = TerminationCondition.convergenceCriteriaSatisfied
_INFEASIBLE = TerminationCondition.provenInfeasible


class PayOff(NamedTuple):
    """Each objective's best value, and its range over the front."""

    best: Floats
    span: Floats

    def scale(self, objectives: Floats) -> Floats:
        return (objectives - self.best) / self.span


def lexicographic(triangles: Floats, margins: Floats, leading: int) -> Floats | None:
    """Minimise one objective, then the other without worsening the first."""
    objectives = triangles[..., OBJECTIVES]
    span = np.ptp(objectives, axis=(0, 1))
    scale = PayOff(objectives.min(axis=(0, 1)), np.where(span > 0, span, 1))
    first, second = (0, 1) if leading == FIRST else (1, 0)
    program = _Program(triangles, margins, scale, lambda scaled: scaled[..., first])
    model = program.model
    model.goal = pyo.Objective(expr=model.scaled[first])
    if (point := program.solve()) is None:
        return None
    model.held = pyo.Constraint(expr=model.scaled[first] <= pyo.value(model.goal) + TIE / 100)
    model.goal.expr = model.scaled[second]
    improved = program.solve()
    return point if improved is None else improved


def epsilon_point(
    triangles: Floats, margins: Floats, payoff: PayOff, share: float
) -> Floats | None:
    """Minimise first − σ·slack, with second + slack = ε. Eq. 8 has both signs reversed."""

    def score(scaled: Floats) -> Floats:
        augmented = scaled[..., 0] - SLACK_REWARD * (share - scaled[..., 1])
        return np.where(scaled[..., 1] <= share, augmented, np.inf)

    program = _Program(triangles, margins, payoff, score)
    model = program.model
    model.slack = pyo.Var(domain=pyo.NonNegativeReals)
    model.epsilon = pyo.Constraint(expr=model.scaled[1] + model.slack == share)
    model.goal = pyo.Objective(expr=model.scaled[0] - SLACK_REWARD * model.slack)
    return program.solve()


def trade_off(triangles: Floats, margins: Floats, payoff: PayOff, weight: float) -> Floats | None:
    """Minimise eq. 9 over the whole front."""
    program = _Program(triangles, margins, payoff, lambda scaled: distance(scaled, weight))
    model = program.model
    model.distance = pyo.Var()
    model.projections = pyo.ConstraintList()
    for angle in DIRECTIONS:
        along = np.sqrt([weight, 1 - weight]) * [np.cos(angle), np.sin(angle)]
        model.projections.add(model.distance >= _weighted(along, model.scaled.values()))
    model.goal = pyo.Objective(expr=model.distance)
    return program.solve()


def distance(scaled: Floats, weight: float) -> Floats:
    """Eq. 9: the weighted distance from the point at which both objectives are at their best."""
    return np.sqrt(scaled.clip(min=0) ** 2 @ [weight, 1 - weight])


class _Program:
    """The choice of a feasible point. `model.scaled` holds its objectives, for a goal to use.

    `score` is that goal as a rising function of both. Triangles that cannot beat the best known
    point are left out, which keeps the program small and its optimum the same.
    """

    def __init__(
        self, triangles: Floats, margins: Floats, scale: PayOff, score: Callable[[Floats], Floats]
    ) -> None:
        scaled, spare = scale.scale(triangles[..., OBJECTIVES]), triangles[..., MARGINS] - margins
        to_beat, least = np.inf, np.full((len(triangles), 2), -np.inf)
        for margin in range(2):
            cut_scaled, cut_spare = _cut_at(margin, scaled, spare)
            to_beat = score(cut_scaled[(cut_spare >= 0).all(axis=-1)]).min(initial=to_beat)
            within = cut_spare[..., margin, None] >= 0
            least = np.maximum(least, cut_scaled.min(axis=1, where=within, initial=np.inf))
        keep = np.isfinite(least).all(axis=1)
        at_best = score(least[keep])
        keep[keep] = np.isfinite(at_best) & (at_best <= to_beat + TIE)
        self._corners = triangles[keep]

        model = self.model = pyo.ConcreteModel()
        model.triangles = pyo.RangeSet(0, int(keep.sum()) - 1)
        model.chosen = pyo.Var(model.triangles, domain=pyo.Binary)
        model.weight = pyo.Var(model.triangles, range(3), bounds=(0, 1))
        model.scaled = pyo.Var(range(2))
        if not keep.any():
            return
        weights = list(model.weight.values())
        model.rows = pyo.ConstraintList()
        model.rows.add(pyo.quicksum(model.chosen.values()) == 1)
        for t in model.triangles:
            model.rows.add(pyo.quicksum(weights[3 * t : 3 * t + 3]) == model.chosen[t])
        for i in range(2):
            model.rows.add(model.scaled[i] == _weighted(scaled[keep, :, i], weights))
            model.rows.add(_weighted(MARGIN_SCALE * spare[keep, :, i], weights) >= 0)

    def solve(self) -> Floats | None:
        if not len(self._corners):
            return None
        results = solve(self.model, expected=(_OPTIMAL, _INFEASIBLE), rel_gap=0, abs_gap=TIE)
        if results.termination_condition == _INFEASIBLE:
            return None
        results.solution_loader.load_vars()
        weights = np.array([weight.value for weight in self.model.weight.values()]).reshape(-1, 3)
        chosen = weights.sum(axis=1).argmax()
        return np.average(self._corners[chosen], axis=0, weights=weights[chosen].clip(min=0))


def _cut_at(margin: int, scaled: Floats, spare: Floats) -> tuple[Floats, Floats]:
    """Each triangle's corners, and then the place on each edge where this margin runs out, if any.

    Over the part of a triangle that keeps the margin, an objective is least at one of them.
    """
    own, following = spare[..., margin], np.roll(spare[..., margin], -1, axis=1)
    crosses = (own < 0) != (following < 0)
    share = np.divide(own, own - following, out=np.zeros_like(own), where=crosses)[..., None]
    at_scaled, at_spare = (
        one + share * (np.roll(one, -1, axis=1) - one) for one in (scaled, spare)
    )
    at_spare[crosses, margin] = 0
    return np.hstack([scaled, at_scaled]), np.hstack([spare, at_spare])


def _weighted(coefficients: Floats, variables: Any) -> Any:
    terms = zip(coefficients.ravel().tolist(), variables, strict=True)
    return pyo.quicksum(coefficient * variable for coefficient, variable in terms)
