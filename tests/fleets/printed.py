"""Liu et al.'s model as printed (eq. 8 to 20), with a valid order bound and each extension.

The letters are the paper's. Beyond them, t is a type and r the periods that a unit has rested.
"""

import math

import pyomo.environ as pyo
from pyomo.contrib.solver.solvers.highs import Highs

from fleets import terms
from fleets.terms import at


def solve_printed(fleet, order_bound=100):
    """The cost, None if no plan was found, and the bound."""
    return _solve(_printed_model(fleet, order_bound), fleet)


def solve_copies(fleets, weights, known_from, early=None):
    """The expected cost of a copy for each future. `early` fixes their shared purchases."""
    model = pyo.ConcreteModel()
    copies = [_printed_model(fleet, order_bound=100) for fleet in fleets]
    for number, copy in enumerate(copies):
        model.add_component(f"future{number}", copy)
        copy.cost.deactivate()
    model.shared = pyo.ConstraintList()
    for t, j in copies[0].B:
        if j < known_from:
            for copy in copies[0 if early else 1 :]:
                model.shared.add(copy.B[t, j] == (early[t, j] if early else copies[0].B[t, j]))
    costs = (weight * copy.cost.expr for weight, copy in zip(weights, copies, strict=True))
    model.cost = pyo.Objective(expr=sum(costs))
    return _solve(model, fleets[0])[0]


def _solve(model, fleet):
    results = Highs().solve(
        model,
        threads=1,
        rel_gap=fleet["gap"],
        time_limit=fleet.get("time_limit_s"),
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    return results.incumbent_objective, results.objective_bound


def _printed_model(fleet, order_bound):
    types, periods = fleet["batteries"], range(len(fleet["demand_kwh"]))
    n = {t: len(battery["capacity_by_age"]) for t, battery in types.items()}
    states = [
        (t, i, r)
        for t in types
        for i in range(n[t] + 1)
        for r in range(i * terms.rests(types[t]) + 1)
    ]
    kept = [(t, i, r) for t, i, r in states if i < n[t]]
    aged = [(t, i, r) for t, i, r in states if i > 0]

    model = pyo.ConcreteModel()
    model.B = pyo.Var(list(types), periods, domain=pyo.NonNegativeIntegers)
    model.Z = pyo.Var(periods, domain=pyo.Binary)
    model.X = pyo.Var(kept, periods, domain=pyo.NonNegativeIntegers)
    model.I = pyo.Var(kept, periods, domain=pyo.NonNegativeIntegers)
    model.S = pyo.Var(aged, range(1, len(periods) + 1), domain=pyo.NonNegativeIntegers)
    model.unmet = pyo.Var(periods, domain=pyo.NonNegativeReals)
    model.paid = pyo.Var(periods, domain=pyo.NonNegativeReals)
    model.rules = pyo.ConstraintList()

    _conserve_units(model, types, states, len(periods))
    costs = [_period_cost(model, fleet, kept, j, order_bound) for j in periods]
    income = [
        terms.worth(fleet, j, 1) * terms.salvage(types[t], j, i, r) * model.S[t, i, r, j + 1]
        for t, i, r in aged
        for j in periods
    ]
    model.cost = pyo.Objective(expr=sum(costs) - sum(income))  # (8)
    return model


def _conserve_units(model, types, states, m):
    """Eq. 10 to 15. A variable that the paper does not define counts as zero."""

    def get(variable, *index):
        return variable[index] if index in variable else 0  # noqa: SIM401 (Pyomo has no get)

    for t, i, r in states:
        initial = types[t].get("initial_units", [])
        for j in range(m + 1):
            leaving = sum(get(v, t, i, r, j) for v in (model.X, model.I, model.S))
            arriving = (
                get(model.X, t, i - 1, r, j - 1)
                + get(model.I, t, i - 1, r - terms.rests(types[t]), j - 1)
                + (get(model.B, t, j) if i == 0 else 0)
                + (initial[i] if j == r == 0 and i < len(initial) else 0)
            )
            if not isinstance(leaving, int):
                model.rules.add(leaving == arriving)


def _period_cost(model, fleet, kept, j, order_bound):
    types, demand, add = fleet["batteries"], fleet["demand_kwh"][j], model.rules.add
    capacity = sum(terms.capacity(fleet, types[t], i, r) * model.X[t, i, r, j] for t, i, r in kept)
    add(capacity + model.unmet[j] >= demand)  # (9)
    if "unmet_cost_per_kwh" not in fleet:
        model.unmet[j].fix(0)
    for t, battery in types.items():
        add(
            model.B[t, j] <= order_bound * (j >= battery.get("on_sale_from", 0)) * model.Z[j]
        )  # (16)

    spent = sum(at(types[t], "price", j) * model.B[t, j] for t in types)
    spent += at(fleet, "order_cost", j) * model.Z[j]
    limited = {
        "budget": spent * terms.growth(fleet, j),
        "max_purchase_units": sum(model.B[t, j] for t in types),
        "max_installed_kwh": sum(types[t]["energy_kwh"] * model.X[t, i, r, j] for t, i, r in kept),
    }
    for key, amount in limited.items():
        if terms.limit(fleet, key, j) < math.inf:
            add(amount <= terms.limit(fleet, key, j))
    if "revenue_per_kwh" in fleet:
        add(model.paid[j] <= capacity)
        to_limit = fleet.get("revenue_up_to") == "limit"
        add(model.paid[j] <= (terms.limit(fleet, "max_installed_kwh", j) if to_limit else demand))

    running = sum(
        at(types[t], "upkeep_cost", j) * model.X[t, i, r, j]
        + terms.storage_cost(types[t], j) * model.I[t, i, r, j]
        for t, i, r in kept
    )
    return terms.worth(fleet, j) * (
        spent
        + running
        + at(fleet, "unmet_cost_per_kwh", j) * model.unmet[j]
        - at(fleet, "revenue_per_kwh", j) * model.paid[j]
    )
