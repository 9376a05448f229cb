"""The fewest and the most bikes that each station may be given."""

from collections.abc import Callable, Mapping

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.system import UNKNOWN, Stations
from core.words import listing


def minimums(stations: Stations, chosen: str | None, default: str, need: Callable[[str], Ints]) -> Ints:
    """The paper's xmin: by the `chosen` method, else from the station list, else by the `default` method."""
    listed = (stations.min_bikes != UNKNOWN) & (chosen is None)
    method = chosen or default
    stock = 0 if method == "none" or listed.all() else need(method)
    return np.where(listed, stations.min_bikes, np.maximum(0, stock - stations.initial_bikes))


def bounds(stations: Stations, least: Ints, fixed: Mapping[str, int]) -> tuple[Ints, Ints]:
    """A number of bikes that the planner `fixed` overrides the station's minimum."""
    room = (stations.docks - stations.initial_bikes).astype(np.int64)
    _refuse(stations, -room, "More bikes are already there than docks", "Lower initial_bikes")
    given = (
        np.array([fixed.get(station, UNKNOWN) for station in stations.ids]) if fixed else room * 0 + UNKNOWN
    )
    _refuse(stations, given - room, "The bikes set by hand exceed the free docks", "Set fewer")
    lower = np.where(given == UNKNOWN, least, given)
    _refuse(stations, lower - room, "The minimum exceeds the free docks", "Lower min_bikes or initial_bikes")
    return lower, np.where(given == UNKNOWN, room, given)


def _refuse(stations: Stations, excess: Ints, cause: str, remedy: str) -> None:
    if (excess > 0).any():
        places = listing(f"{stations.names[row]} (by {excess[row]})" for row in np.flatnonzero(excess > 0))
        raise InputError(f"{cause} at {places}. {remedy}, or correct the capacity in the station list.")
