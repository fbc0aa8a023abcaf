"""Write the priors, the generic cells and the cells fitted to one laboratory's tests."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from ageing import pooling, sets
from cellspan.bundle import RESOURCES
from cellspan.cells.definition import CellDefinition, TestedRange
from cellspan.cells.joint import findings
from cellspan.cells.joint.corrections import Corrections
from cellspan.cells.joint.curve import Estimate
from cellspan.cells.joint.fit import fit_resistance
from cellspan.cells.joint.regression import regress_with_corrections
from cellspan.cells.joint.tested import stresses_not_shown, tested_range
from cellspan.cells.models.joint import UNITS, JointParameters

HEADER = "# Written by `make cells`. The equation is in cells/models/joint.py.\n"
LIMITS = {"log_time_power": (-1.6, 0.7), "log_throughput_power": (-1.6, 0.7)}
DIGITS = 5


def definitions() -> Iterator[tuple[Path, CellDefinition]]:
    pooled = [name for name, kind in sets.TYPES.items() if kind.is_pooled]
    laboratory = pd.concat(map(sets.of_type, pooled))
    credits = "; ".join(sets.TYPES[name].credit for name in pooled)
    homes = sets.home_batteries()
    for family in ("lfp", "nmc"):
        yield (
            RESOURCES / "priors" / f"{family}.yaml",
            _definition(
                pooling.prior(family),
                tested_range(laboratory),
                title=f"Any type of {family.upper()} cell",
                chemistry=family,
                source=f"Pooled from the tests of {credits}.",
            ),
        )
        yield (
            RESOURCES / "cells" / f"generic-{family}.yaml",
            _definition(
                pooling.generic(family, homes),
                tested_range(pd.concat([laboratory, homes[homes["family"] == family]])),
                title=f"An {family.upper()} battery for storage, of no known make",
                chemistry=family,
                source=f"Pooled from the home batteries of {sets.FIELD_CREDIT}, and the tests of "
                f"{credits}.",
            ),
        )
    for name in sets.SHIPPED:
        yield RESOURCES / "cells" / f"{name}.yaml", _fitted(name)


def _fitted(name: str) -> CellDefinition:
    kind, check_ups = sets.TYPES[name], sets.of_type(name)
    resistance_per_loss, caveats = fit_resistance(check_ups, [])
    if unseen := stresses_not_shown(check_ups):
        caveats.append(findings.stresses_not_shown(unseen, kind.chemistry))
    return _definition(
        regress_with_corrections(check_ups, pooling.prior(kind.family, without=name)),
        tested_range(check_ups),
        resistance_per_loss,
        title=kind.title,
        chemistry=kind.chemistry,
        source=f"cellspan's joint model, fitted to the tests of {kind.credit}.",
        caveats=[caveat.text for caveat in caveats],
    )


def _definition(
    estimate: Estimate,
    tested: TestedRange,
    resistance_per_loss: float | None = None,
    **keys: object,
) -> CellDefinition:
    symmetric = (estimate.covariance + estimate.covariance.T) / 2
    corrections = (replace(one, rows=one.rows.round(DIGITS)) for one in estimate.corrections)
    rounded = replace(
        estimate,
        covariance=symmetric.round(DIGITS + 2) + 0.0,
        corrections=Corrections(*corrections),
    )
    assert np.linalg.eigvalsh(rounded.covariance).min() > 0
    parameters = JointParameters.of(rounded, resistance_per_loss)
    return CellDefinition.holding(
        parameters, model="joint", units=UNITS, limits=LIMITS, tested=tested, **keys
    )


def as_yaml(definition: CellDefinition) -> str:
    keys = definition.model_dump(mode="json", exclude_defaults=True)
    coefficients, covariance = keys.pop("coefficients"), keys.pop("covariance")
    head = {key: keys.pop(key) for key in ("model", "title", "chemistry", "source", "units")}
    head["coefficients"] = {name: round(value, DIGITS) for name, value in coefficients.items()}
    keys["tested"]["years"] = round(keys["tested"]["years"], 2)
    return HEADER + _dump(head, False) + _dump(keys | {"covariance": covariance}, None)


def _dump(keys: dict[str, Any], flow_style: bool | None) -> str:
    return yaml.safe_dump(
        keys, sort_keys=False, allow_unicode=True, width=96, default_flow_style=flow_style
    )


if __name__ == "__main__":
    for path, definition in definitions():
        path.write_text(as_yaml(definition))
        print(f"Wrote {path.relative_to(RESOURCES.parent)}")
