"""A bounded store of results, keyed by full digests of their inputs, so it can be shared between planners."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

Value = TypeVar("Value")

_ENTRY_BYTES = 20_000  # charged for each entry's small objects, which bounds their number too


class Memo:
    """Forgets the least recently used results once it holds more than `budget` bytes."""

    MEGABYTES = 500

    def __init__(self, budget: int = MEGABYTES * 10**6) -> None:
        self._budget, self._used = budget, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """No lock is held while computing, so one planner's work never waits for another's."""
        with self._lock:
            entry = self._entries.get(key)
        value: Value = compute() if entry is None else entry[0]
        # Measured at every use, because a result grows as its cached properties are filled in.
        size = _ENTRY_BYTES + _array_bytes(value, set())
        with self._lock:
            self._used += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._used > self._budget and len(self._entries) > 1:
                self._used -= self._entries.popitem(last=False)[1][1]
        return value


def _array_bytes(value: object, seen: set[int]) -> int:
    """The arrays that `value` keeps alive. Entries that share an array are each charged for it."""
    if id(value) in seen or isinstance(value, str | int | float):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return value.nbytes
    if isinstance(value, pd.DataFrame):
        return 8 * value.size
    if isinstance(value, dict):
        value = list(value.values())
    elif hasattr(value, "__dataclass_fields__"):
        value = list(vars(value).values())
    return sum(_array_bytes(item, seen) for item in value) if isinstance(value, list | tuple) else 0
