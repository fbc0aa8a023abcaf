"""Numba kernels that are compiled once and cached, wherever the package is installed."""

import inspect
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import register_jitable

from cellspan.system import USER, is_private
from cellspan.units import Floats

F = TypeVar("F", bound=Callable[..., Any])


def kernel(*, reorder_sums: bool = False) -> Callable[[F], F]:
    """Compile a function. It may call only kernels of its own file, as Numba's cache sees no other.

    `reorder_sums` lets a plain total use vector instructions.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": reorder_sums and {"reassoc"}}

    def compile_cached(function: F) -> F:
        try:
            # Numba caches beside the source or, where that is read-only, in the user's cache.
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither can be written, as in many containers
            folder = Path(tempfile.gettempdir()) / f"cellspan-kernels-{USER}"
            folder.mkdir(mode=0o700, exist_ok=True)
            numba.config.CACHE_DIR = str(folder)
            is_ours = is_private(folder)  # a cache is code that we would run
            return numba.njit(cache=is_ours, **options)(function)

    return compile_cached


def inlined(function: F) -> F:
    """Mark a function that kernels take in whole. It too may call only those of its own file."""
    return register_jitable(inline="always", error_model="numpy")(function)


def kernel_around(function: F, part: Callable[..., Any]) -> F:
    """Compile a closure that calls `part`, which is `inlined` and may be of another file.

    Numba's cache goes by name and would not see that file change, so its checksum joins the name.
    """
    checksum = zlib.crc32(Path(inspect.getfile(part)).read_bytes())
    function.__qualname__ = f"{function.__name__}{part.__name__}_{checksum:08x}"
    return kernel()(function)


def read_only(values: Floats) -> Floats:
    """One compiled kernel then serves stored and computed series alike."""
    view = np.ascontiguousarray(values).view()
    view.flags.writeable = False
    return view
