"""A status history, station by station, cut down to the readings that can be set against the trips."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.arrays import Bools, Ints, Times
from core.system import UNKNOWN, Status
from core.system.status import NO_COUNT, NOT_RENTING, NOT_RETURNING, SILENT

_TELLING = 1000  # readings, before a lack of repeats means that repeats were left out
_REPEATS = 0.02  # even hourly snapshots of a busy system repeat far more often


def by_station(status: Status, rows: Ints, days: Times) -> Iterator[Status]:
    """The trusted readings on `days` of each of the listed `rows`, in time order."""
    in_order = bool((status.station[1:] >= status.station[:-1]).all())
    order = None if in_order else np.argsort(status.station, kind="stable")
    ranked = status.station if order is None else status.station[order]
    firsts, lasts = (np.searchsorted(ranked, rows.astype(ranked.dtype), side) for side in ("left", "right"))
    feed_times = _feed_times(status) if in_order and _changes_only(status) else None
    for first, last in zip(firsts, lasts, strict=True):
        own = status.take(np.arange(first, last) if order is None else order[first:last])
        own = own.take(np.argsort(own.time, kind="stable"))
        if feed_times is not None and len(own):
            own = _repeated(own, feed_times)
        on_days = np.isin(own.time.astype("datetime64[D]").view(np.int64), days.view(np.int64))
        yield own.take(on_days & (own.flags & (SILENT | NO_COUNT) == 0))


def bikes_and_renting(readings: Status) -> tuple[Ints, Bools]:
    """For each reading, its bikes and whether the station rents them out."""
    return readings.bikes.astype(np.int64), readings.open | (readings.flags == NOT_RETURNING)


def room_and_returning(readings: Status, docks: int) -> tuple[Ints, Bools]:
    """Where neither free docks nor docks are known, the station is taken to have room."""
    bikes, free = readings.bikes.astype(np.int64), readings.free_docks.astype(np.int64)
    unread = np.maximum(docks - bikes, 0) if docks > 0 else np.iinfo(np.int32).max - bikes
    return np.where(free == UNKNOWN, unread, free), readings.open | (readings.flags == NOT_RENTING)


def _changes_only(status: Status) -> bool:
    """Whether a station gets a row only when something changed, so that its silence means no change."""
    if len(status) < _TELLING:
        return False
    same = (status.bikes[1:] == status.bikes[:-1]) & (status.free_docks[1:] == status.free_docks[:-1])
    return bool(same.mean() < _REPEATS)


def _feed_times(status: Status) -> Times:
    """A moment in each quarter of an hour in which the feed was being read."""
    return np.unique(status.time.astype("datetime64[15m]")).astype(status.time.dtype)


def _repeated(own: Status, feed_times: Times) -> Status:
    times = np.union1d(own.time, feed_times[(feed_times > own.time[0]) & (feed_times < own.time[-1])])
    return replace(own.take(np.searchsorted(own.time, times, "right") - 1), time=times)
