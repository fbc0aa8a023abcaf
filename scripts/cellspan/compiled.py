"""Numba kernels that are compiled once and cached, wherever the package is installed."""

import inspect
import tempfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import register_jitable

from cellspan.system import USER, is_private
from cellspan.units import Floats

F = TypeVar("F", bound=Callable[..., Any])


def kernel(
    *, reorder_sums: bool = False, allocates: bool = True, around: Sequence[Callable[..., Any]] = ()
) -> Callable[[F], F]:
    """Compile a function. It may call only kernels of its own file, as Numba's cache sees no other.

    `reorder_sums` lets a plain total use vector instructions. A kernel that makes no arrays says so
    with `allocates`, and then counts no references: it compiles sooner and runs faster.
    `around` has a function of each other file whose `inlined` functions, at any depth, or constants
    it uses. As the cache goes by name, those files' checksum joins the name.
    """
    options = {"nogil": True, "error_model": "numpy", "fastmath": reorder_sums and {"reassoc"}}
    options |= {"_nrt": allocates, "no_cfunc_wrapper": True}

    def compile_cached(function: F) -> F:
        if around:
            sources = b"".join(Path(inspect.getfile(one)).read_bytes() for one in around)
            function.__qualname__ = (
                f"{function.__name__}_{around[0].__name__}_{zlib.crc32(sources):08x}"
            )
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
    return register_jitable(forceinline=True, error_model="numpy", no_cfunc_wrapper=True)(function)


def read_only(values: Floats) -> Floats:
    """One compiled kernel then serves stored and computed series alike."""
    if values.flags.c_contiguous and not values.flags.writeable:
        return values
    view = np.ascontiguousarray(values).view()
    view.flags.writeable = False
    return view
