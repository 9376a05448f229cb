"""Columns that grow a batch at a time. Joining the batches at the end would take twice the memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.ingest.times.moments import NO_OFFSET, Moments


class ArrayBuffer:
    def __init__(self, start: NDArray[Any] | None = None) -> None:
        self._store = np.empty(0) if start is None else start
        self._size = len(self._store)

    @property
    def values(self) -> NDArray[Any]:
        return self._store[: self._size]

    def add(self, batch: NDArray[Any]) -> None:
        size = self._size + len(batch)
        if size > len(self._store) or not self._size:
            store = np.empty(3 * size if self._size else size, batch.dtype)  # spare room is never touched
            store[: self._size] = self.values if self._size else batch[:0]
            self._store = store
        self._store[self._size : size] = batch
        self._size = size


class MomentsBuffer:
    """Keeps the day-first reading and the offsets only from the first batch that has them."""

    def __init__(self) -> None:
        self._month_first = ArrayBuffer()
        self._day_first: ArrayBuffer | None = None
        self._offset: ArrayBuffer | None = None
        self._short_years = False

    @property
    def values(self) -> Moments:
        day_first, offset = (buffer.values if buffer else None for buffer in (self._day_first, self._offset))
        return Moments(self._month_first.values, day_first, offset, self._short_years)

    def add(self, batch: Moments) -> None:
        so_far = self._month_first.values
        if batch.day_first is not None and not self._day_first:
            self._day_first = ArrayBuffer(so_far.copy())
        if batch.offset is not None and not self._offset:
            self._offset = ArrayBuffer(np.full(len(so_far), NO_OFFSET))
        self._month_first.add(batch.month_first)
        if self._day_first:
            self._day_first.add(batch.written(True))
        if self._offset:
            self._offset.add(batch.offsets())
        self._short_years |= batch.short_years
