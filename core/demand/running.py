"""When each station was running, for those that opened or closed within the history."""

import numpy as np

from core.arrays import Bools, Ints, Times
from core.system import Trips
from core.system.calendar import distinct_days

_LONGER_THAN_USUAL = 3  # a silence must be this many times the station's longest gap
_BY_CHANCE = 1e-4  # and less likely than this at a station that is merely quiet
_TRIPS_A_DAY = 3  # more on one day may be one group of riders, and count no further as evidence


def running_days(trips: Trips, station_of: Ints, days: Times) -> Bools:
    """Days × stations: False before a station's first trip and after its last, if that silence is telling."""
    size = int(station_of.max()) + 1
    calendar = distinct_days(trips.start_day)
    day, planned = (
        np.searchsorted(calendar, trips.start_day).astype(np.int32),
        np.append(station_of, -1).astype(np.int32),
    )
    ends = np.zeros(size * len(calendar), np.int64)
    for listed in (trips.origin, trips.destination):
        at = planned[listed]
        ends += np.bincount((at * len(calendar) + day)[at >= 0], minlength=len(ends))
    running = np.ones((len(days), size), bool)
    for station, counts in enumerate(ends.reshape(size, -1)):
        first, last = _span(counts)
        within = (days >= calendar[first]) & (days <= calendar[last])
        if within.any():
            running[:, station] = within
    return running


def _span(trip_ends: Ints) -> tuple[int, int]:
    """The first and the last day on which the station ran, from its trip ends on each day the system ran."""
    used, final = np.flatnonzero(trip_ends), len(trip_ends) - 1
    if len(used) < 2:
        return 0, final
    span, longest_gap = used[-1] - used[0] + 1, np.diff(used).max()
    evidence = min(trip_ends.sum() / 2, _TRIPS_A_DAY * len(used)) - 1

    def telling(silence: int) -> bool:
        by_chance = (span / (span + silence)) ** evidence
        return bool(silence > _LONGER_THAN_USUAL * longest_gap and by_chance < _BY_CHANCE)

    return int(used[0]) if telling(used[0]) else 0, int(used[-1]) if telling(final - used[-1]) else final
