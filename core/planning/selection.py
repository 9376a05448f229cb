"""Which listed stations are planned, and why the others are not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Bools, Ints
from core.errors import InputError
from core.network.distances import nearest, on_sphere
from core.system import UNKNOWN, Stations, Trips
from core.words import count, listing


@dataclass(frozen=True, eq=False)
class Selection:
    stations: Stations  # the planned ones
    rows: Ints  # where they stand in the list
    station_of: Ints  # for each listed station, the planned one that gets its riders, or UNKNOWN
    left_out: dict[str, Ints]  # reason → rows of the list

    def notes(self, listed: Stations) -> list[str]:
        return [
            f"{count(len(rows), 'station')} not planned ({reason}): {listing(listed.names[rows], 3)}."
            for reason, rows in self.left_out.items()
        ]


def with_rentals(stations: Stations, trips: Trips) -> Bools:
    return np.bincount(trips.origin + 1, minlength=len(stations) + 1)[1:] > 0


def with_docks(stations: Stations, dock_plan: Sequence[tuple[str, int]]) -> Stations:
    """The list under a dock plan. A station that has no docks, or an unknown number, stays as it is."""
    if not dock_plan:
        return stations
    docks = stations.docks.copy()
    docks[rows_of(stations, [station for station, _ in dock_plan])] = [number for _, number in dock_plan]
    return replace(stations, docks=np.where(stations.docks > 0, docks, stations.docks))


def select(
    stations: Stations, used: Bools, closed: Sequence[str], unused: str = "no rental in the trip files"
) -> Selection:
    """Plan the `used` stations that can hold bikes. Riders of a `closed` one go to its nearest neighbour."""
    shut = np.zeros(len(stations), bool)
    shut[rows_of(stations, closed)] = True
    reasons = {
        "closed or left out in the station list": ~stations.active,
        unused: ~used,
        "no docks": stations.docks == 0,
        "dock count unknown": stations.docks == UNKNOWN,
        "position unknown": np.isnan(stations.lat + stations.lon),
        "closed in this what-if": shut,
    }
    reason = np.select(list(reasons.values()), range(len(reasons)), UNKNOWN)
    left_out = {text: np.flatnonzero(reason == n) for n, text in enumerate(reasons) if (reason == n).any()}
    rows = np.flatnonzero(reason == UNKNOWN)
    if not len(rows):
        causes = "; ".join(f"{text}: {len(rows):,}" for text, rows in left_out.items())
        raise InputError(
            f"No station can be planned ({causes}). A station needs a position, a dock count and at least "
            "one rental. Give a station list that has them, or fill them in on the Data page."
        )
    station_of = np.full(len(stations), UNKNOWN)
    station_of[rows] = np.arange(len(rows))
    moved = reason == len(reasons) - 1
    if moved.any():
        points = on_sphere(stations.lat, stations.lon)
        station_of[moved] = nearest(points[moved], points[rows])
    return Selection(stations.take(rows), rows, station_of, left_out)


def rows_of(stations: Stations, ids: Sequence[str]) -> list[int]:
    index = stations.index() if ids else {}
    if unknown := [station for station in ids if station not in index]:
        raise InputError(f"No station has the id {listing(unknown)}. Use ids from the station list.")
    return [index[station] for station in ids]
