"""The trip log, completed."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints
from core.demand.hidden.log import Log
from core.demand.hidden.rentals import hidden_trips
from core.demand.hidden.returns import diverted, neighbours
from core.system import Stations, Trips
from core.system.columns import joined

_USUAL_DOCKS = 20  # where the list gives no count


@dataclass(frozen=True, eq=False)
class Estimate:
    """One draw of the riders whom the trips do not show."""

    added: Trips  # of riders who found no bike
    diverted: Ints  # rows of the recorded trips whose riders found no dock
    meant_for: Ints  # where they wanted to go, as rows of the station list

    def completed(self, recorded: Trips) -> Trips:
        """The trips that riders wanted: the diverted ones put right, and the missing ones added."""
        return joined([_redirected(recorded, self.diverted, self.meant_for), self.added])


def estimate(log: Log, stations: Stations, points: Floats, trips: Trips, seed: int) -> Estimate:
    """`points` are the listed stations' positions in space."""
    random, rows = np.random.default_rng(seed), log.axis.rows
    visited = np.bincount(trips.destination + 1, minlength=len(stations) + 1)[1:] > 0
    visited[rows] = True
    hosts = np.flatnonzero(visited & stations.active & (stations.docks != 0) & ~np.isnan(points[:, 0]))
    moved, meant_for = diverted(log.returns, neighbours(points, hosts, rows), random)
    docks = np.where(stations.docks > 0, stations.docks, _USUAL_DOCKS)[rows]
    return Estimate(hidden_trips(log, _redirected(trips, moved, meant_for), docks, random), moved, meant_for)


def _redirected(trips: Trips, rows: Ints, to: Ints) -> Trips:
    destination = trips.destination.copy()
    destination[rows] = to
    return replace(trips, destination=destination)
