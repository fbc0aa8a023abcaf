"""The SOC window in which a cycle of some depth does least harm."""

from numbers import Real

import numpy as np

from cellspan.cells import installed
from cellspan.cells.models.muenzel import MuenzelParameters, QuadraticSurface
from cellspan.errors import InputError


def best_soc_window(depth: float) -> tuple[float, float]:
    """The lowest and highest SOC, by the surface of Muenzel et al. (eq. 13)."""
    if isinstance(depth, bool) or not isinstance(depth, Real) or not 0 < depth <= 1:
        raise InputError(f"depth is {depth!r}. Give a fraction above 0 and up to 1.")
    surface = installed.definition_of("muenzel").parameters(MuenzelParameters).surface()
    assert isinstance(surface, QuadraticSurface)
    mean_soc = float(surface.best_mean_soc(np.array(depth)))
    return mean_soc - depth / 2, mean_soc + depth / 2
