"""The one way Dockplan compiles a function, says that it is doing so, and keeps that time off the clock.

Mark a function that Python calls with `kernel`, and one that only kernels call with `inner`. Let the caller make
the arrays: each NumPy function in a kernel adds 0.1 to 0.5 s of compiling. A file of new kernels needs an entry
in `WARM_UPS` (ui/warm_up.py), and a test checks that.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from core.arrays import digest
from core.progress import Progress, silent

COMPILING = "Compiling, which takes some seconds on first use"

Function = TypeVar("Function", bound=Callable[..., Any])

# No `parallel=True`: it can abort the process when two threads call it. Kernels release the GIL instead.
# Reassociation lets sums run in SIMD lanes.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}
_OPTIONS |= {"no_cfunc_wrapper": True}  # which no kernel needs
_WITH_COMPILED_CODE: set[str] = set()  # modules


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the code beside the source or else in the user's cache folder.

    numba notices changes to the kernel's own file alone, though it compiles in functions and constants from
    others. So the cached files are named by a fingerprint of all those, and older ones are removed.
    """
    _WITH_COMPILED_CODE.add(function.__module__)
    name = function.__qualname__
    function.__qualname__ = f"{name}.{_fingerprint(function.__globals__, set())[:12]}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither folder is writable, so every process compiles for itself
        return cast(Function, numba.njit(**_OPTIONS)(function))
    stem = Path(function.__code__.co_filename).stem
    with suppress(OSError):
        for file in Path(compiled.stats.cache_path).glob(f"{stem}.{name}[.-]*.nb[ic]"):
            if not file.name.startswith(f"{stem}.{function.__qualname__}-"):
                file.unlink()
    return cast(Function, compiled)


def _fingerprint(module: Mapping[str, Any], seen: set[str]) -> str:
    """Of a module's source, and of the constants, named tuples and compiled code that it has imported."""
    seen.add(module["__name__"])
    parts: list[object] = [module["__name__"], _source(module.get("__file__")), _source(__file__)]
    for name, value in module.items():
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        if isinstance(value, int | float | np.generic | np.ndarray | tuple) and not name.startswith("__"):
            parts += [name, value]
        elif home in _WITH_COMPILED_CODE and home not in seen:
            parts.append(_fingerprint(vars(sys.modules[home]), seen))
        elif isinstance(value, type) and issubclass(value, tuple):
            parts += [home, getattr(value, "_fields", ())]
    return digest(*parts)


@cache
def _source(path: str | None) -> bytes:
    return Path(path).read_bytes() if path else b""


@cache
def can_cache() -> bool:
    """Whether compiled code outlives the process."""
    return cast(Any, kernel(_probe)).stats.cache_path is not None


def _probe() -> None:
    """A kernel for `can_cache` to ask about."""


def inner(function: Function) -> Function:
    """For a function that only kernels call, and that makes no array. It compiles and runs faster than a kernel."""
    _WITH_COMPILED_CODE.add(function.__module__)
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
