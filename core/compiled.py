"""The one way Dockplan compiles a function, says that it is doing so, and keeps that time off the clock."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from dockplan.core.progress import Progress, silent

COMPILING = "Compiling, which takes some seconds on first use"

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel=True`: it can abort the process when two threads call it. Kernels release the GIL instead.
# Reassociation lets sums run in SIMD lanes.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}
_OPTIONS |= {"no_cfunc_wrapper": True}  # which no kernel needs


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the code beside the source or else in the user's cache folder."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither folder is writable, so every process compiles for itself
        return cast(Function, numba.njit(**_OPTIONS)(function))


@cache
def can_cache() -> bool:
    """Whether compiled code outlives the process."""
    return cast(Any, kernel(clock)).stats.cache_path is not None


def inner(function: Function) -> Function:
    """For a function that only kernels call, and that makes no array. It compiles and runs faster than a kernel."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False)(function))


class _Thread(threading.local):
    progress: Progress = staticmethod(silent)
    depth, since, seconds = 0, 0.0, 0.0  # of this thread's stays at numba's compiler


_own = _Thread()


@contextmanager
def announced(progress: Progress) -> Iterator[None]:
    """Within this block, `progress` hears `COMPILING` before each kernel that the thread has to compile."""
    outer, _own.progress = _own.progress, progress
    try:
        yield
    finally:
        _own.progress = outer


def clock() -> float:
    """Seconds, which stand still while this thread compiles or loads a kernel. Time limits go by it."""
    return time.perf_counter() - _own.seconds


class _Stopwatch(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _own.depth += 1
        if _own.depth == 1:
            _own.since = time.perf_counter()

    def on_end(self, _: object) -> None:
        _own.depth -= 1
        if _own.depth == 0:
            _own.seconds += time.perf_counter() - _own.since


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        if _own.depth == 1:  # deeper, numba would take a request to stop for a typing error
            _own.progress(0.0, COMPILING)

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compiler_lock", _Stopwatch())
event.register("numba:compile", _Announcer())
