"""The one way Dockplan compiles a function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel=True`: it can abort the process when two threads call it. Kernels release the GIL instead.
# Reassociation lets sums run in SIMD lanes.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the code beside the source or else in the user's cache folder."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither folder is writable, so every process compiles for itself
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inner(function: Function) -> Function:
    """For a function that only kernels call, and that makes no array. It compiles and runs faster than a kernel."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False)(function))
