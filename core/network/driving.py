"""How long trucks take: from place to place, and at a stop."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.network.distances import km_between, mean_position, on_sphere
from core.settings import Settings
from core.system import Stations
from core.system.trucks import DEPOT, DriveTimes


@dataclass(frozen=True, eq=False)
class Driving:
    """Places are the stations in their order, and then the depots."""

    points: Floats  # from `on_sphere`
    minutes: Floats  # from × to
    depots: tuple[tuple[float, float], ...]  # latitude and longitude

    @property
    def depot_position(self) -> tuple[float, float]:
        """Of the first depot."""
        return self.depots[0]


def depot_position(stations: Stations, given: tuple[float, float] | None) -> tuple[float, float]:
    """Latitude and longitude: as `given`, or else the stations' mean."""
    by_id = np.argsort(stations.ids, kind="stable")  # so that it does not depend on the list's order
    return given or mean_position(on_sphere(stations.lat, stations.lon)[by_id])


def driving(
    stations: Stations,
    settings: Settings,
    table: DriveTimes | None = None,
    depots: Sequence[tuple[float, float]] = (),
) -> Driving:
    """By the table, whose `depot` is the first of the `depots`, or else by distance."""
    depots = depots or [depot_position(stations, settings.depot)]
    points = np.vstack([on_sphere(stations.lat, stations.lon), *(on_sphere(*depot) for depot in depots)])
    minutes = np.array([km_between(point, points) for point in points]) * (60 / settings.truck_speed)
    if table is not None:
        place = stations.index() | {DEPOT: len(stations)}
        for origin, destination, taken in zip(table.origin, table.destination, table.minutes, strict=True):
            if origin in place and destination in place and origin != destination:
                minutes[place[origin], place[destination]] = taken
    return Driving(points, minutes, tuple(depots))
