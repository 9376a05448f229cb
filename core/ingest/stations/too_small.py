"""Stations whose listed docks cannot have carried their trips."""

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints, Times
from core.system import UNKNOWN, Stations, Trips
from core.system.report import Serious
from core.words import count, listing, quoted

ABOUT_DOCKS = "Too few docks are listed for the trips"
"""Starts the warning."""

# How many times its docks a station's stock may swing. Trucks keep big ones going: San Francisco's Caltrain
# station reaches 5.7 on its worst day.
_SMALL_DOCKS, _IF_SMALL, _IF_BIG = 10, 3, 6
_FEWEST_BIKES = 10  # a smaller swing may be riders who leave a bike beside the docks
_MOST_DAYS = 45
_HOUR = 3600 * 10**6


def dock_notes(stations: Stations, trips: Trips) -> list[str]:
    """A serious warning if a station's stock usually swings by several times its docks in a day."""
    named = [
        f"{quoted(stations.names[row])} ({count(stations.docks[row], 'dock')}, swing {swing:,.0f})"
        for row, swing in too_small(stations, trips).items()
    ]
    text = (
        f"{ABOUT_DOCKS} at {count(len(named), 'station')}, where the bikes swing by far more on a usual day: "
        f"{listing(named, 10)}. Results for {'it' if len(named) == 1 else 'them'} cannot be trusted. "
        "Correct the docks, or use the station list of the same months."
    )
    return [Serious(text)] if named else []


def too_small(stations: Stations, trips: Trips) -> dict[int, float]:
    """Those stations' swings by row, the largest first."""
    checked = stations.active & (stations.docks != UNKNOWN)
    if not len(trips) or not checked.any():
        return {}
    swing = usual_swing(trips, len(stations))
    most = stations.docks * np.where(stations.docks <= _SMALL_DOCKS, _IF_SMALL, _IF_BIG)
    rows = np.flatnonzero(checked & (swing >= np.maximum(most, _FEWEST_BIKES)))
    return {int(row): float(swing[row]) for row in rows[np.argsort(-swing[rows], kind="stable")]}


def usual_swing(trips: Trips, size: int) -> Floats:
    """Bikes between each station's highest and lowest stock by the hour, on the median day that it was used."""
    first, last = (
        int(time.astype(np.int64)) // _HOUR // 24 for time in (trips.start.min(), trips.start.max())
    )
    days = np.flatnonzero(np.bincount(trips.start.view(np.int64) // (24 * _HOUR) - first))
    days = days[np.unique(np.linspace(0, len(days) - 1, _MOST_DAYS).astype(int))]
    place = np.full(last - first + 3, UNKNOWN)  # with a day before and after, for all other times
    place[days + 1] = np.arange(len(days))

    def hourly(times: Times, station: Ints) -> Ints:
        day, hour = np.divmod(times.view(np.int64) // _HOUR, 24)
        day = place[np.clip(day - first + 1, 0, len(place) - 1)]
        rows = np.flatnonzero((day != UNKNOWN) & (station != UNKNOWN))
        cells = (station[rows].astype(np.int64) * len(days) + day[rows]) * 24 + hour[rows]
        return np.bincount(cells, minlength=size * len(days) * 24).reshape(size, len(days), 24)

    returns, rentals = hourly(trips.end, trips.destination), hourly(trips.start, trips.origin)
    stock = np.cumsum(returns - rentals, axis=2)
    swing = stock.max(axis=2, initial=0) - stock.min(axis=2, initial=0)
    idle = (returns + rentals).sum(axis=2) == 0
    return pd.DataFrame(swing).mask(pd.DataFrame(idle)).median(axis=1).fillna(0).to_numpy(float)
