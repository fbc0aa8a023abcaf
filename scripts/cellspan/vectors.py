"""Comparisons of floats in vectors, for kernels. Left to itself, LLVM makes them one by one.

They are written in LLVM's own instructions, which it translates for any processor.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from cellspan.compiled import inlined
from cellspan.units import Floats

WORD = 64
"""So many comparisons make one integer."""
_LANES = 4


@inlined
def extremes_of(values: Floats) -> tuple[float, float]:
    """They mean nothing if any value is NaN."""
    low = high = values[0]
    for i in range(len(values)):
        low, high = least(low, values[i]), greatest(high, values[i])
    return low, high


@inlined
def rises_and_falls(values: Floats, first: int) -> tuple[np.uint64, np.uint64]:
    """A bit for each of the next WORD steps from `first`, the lowest for the earliest.

    A step to or from a NaN is both. One past the end is neither. The values must be contiguous.
    """
    rises = falls = np.uint64(0)
    if first + WORD < len(values):
        for step in range(0, WORD, _LANES):
            rises |= _not_at_most(values, first + step + 1, first + step) << np.uint64(step)
            falls |= _not_at_most(values, first + step, first + step + 1) << np.uint64(step)
        return rises, falls
    for point in range(len(values) - 1, first, -1):
        rises = rises + rises + np.uint64(not values[point] <= values[point - 1])
        falls = falls + falls + np.uint64(not values[point] >= values[point - 1])
    return rises, falls


def _comparing(_typing: Any, values: Any, _these: Any, _those: Any) -> Any:
    """A bit for each of _LANES pairs of values, which begin at these two positions."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, *positions = arguments
        data = context.make_array(values)(context, builder, array).data
        vector = ir.VectorType(ir.DoubleType(), _LANES).as_pointer()
        these, those = (
            builder.load(builder.bitcast(builder.gep(data, [at]), vector), align=1)
            for at in positions
        )
        bits = builder.bitcast(builder.fcmp_unordered(">", these, those), ir.IntType(_LANES))
        return builder.zext(bits, ir.IntType(WORD))

    assert values.dtype == types.float64
    assert values.is_c_contig
    return types.uint64(values, types.intp, types.intp), generate


def _picking(instruction: str) -> Any:
    """One of two floats. With NaN ruled out, a loop of these may take them in any order."""

    def generate(_context: Any, builder: Any, _signature: Any, pair: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double, double])
        function = builder.module.declare_intrinsic(instruction, [double], kind)
        return builder.call(function, pair, fastmath=("nnan", "nsz"))

    def pick(_typing: Any, _one: Any, _other: Any) -> Any:
        return types.float64(types.float64, types.float64), generate

    return pick


_not_at_most = intrinsic(_comparing)
least, greatest = intrinsic(_picking("llvm.minnum")), intrinsic(_picking("llvm.maxnum"))
