"""Parts of a system between which no truck drives."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, KDTree

from core.arrays import Floats, Ints
from core.network.distances import mean_position, nearest, on_sphere
from core.network.driving import depot_position
from core.system import Stations
from core.system.trucks import DEPOT, DriveTimes

APART_KM = 5.0
FEWEST_STATIONS = 5
_MARGIN = 0.004  # degrees of latitude: about 450 m


@dataclass(frozen=True, eq=False)
class Zones:
    names: tuple[str, ...]  # the station list's; else 1, 2, … from the largest down
    of: Ints  # each station's zone
    centres: Ints  # for each zone, the station nearest to its mean position
    depots: tuple[tuple[float, float], ...]  # for each zone's trucks that have none of their own

    def __len__(self) -> int:
        return len(self.names)

    def label(self, zone: int, stations: Stations) -> str:
        """As a planner would recognise it."""
        name = self.names[zone]
        return f"zone {name} (around {stations.names[self.centres[zone]]})" if name.isdecimal() else name

    def outline(self, zone: int, stations: Stations) -> Floats:
        """A closed line round its stations, as rows of latitude and longitude."""
        own = np.column_stack([stations.lat, stations.lon])[self.of == zone]
        turn = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        ring = _MARGIN * np.column_stack([np.sin(turn), np.cos(turn) / np.cos(np.radians(own[0, 0]))])
        points = (own[:, None] + ring).reshape(-1, 2)
        corners = ConvexHull(points).vertices
        return np.asarray(points[np.append(corners, corners[0])])


def find_zones(
    stations: Stations, depot: tuple[float, float] | None, table: DriveTimes | None = None
) -> Zones:
    """By the list's `zone` column, or else the groups that lie far apart and that no driving time links."""
    by_id = np.argsort(stations.ids, kind="stable")  # so that nothing depends on the list's order
    ordered = stations.take(by_id)
    points = on_sphere(ordered.lat, ordered.lon)
    names, zone = _listed(ordered, points) if any(ordered.zone) else _found(ordered, points, table)
    members = [np.flatnonzero(zone == number) for number in range(len(names))]
    middles = [on_sphere(*mean_position(points[rows])) for rows in members]
    centres = by_id[
        [rows[nearest(middle, points[rows])] for rows, middle in zip(members, middles, strict=True)]
    ]
    depots = [depot or (float(stations.lat[row]), float(stations.lon[row])) for row in centres]
    if len(names) == 1:
        depots = [depot_position(stations, depot)]
    return Zones(names, zone[np.argsort(by_id)], centres, tuple(depots))


def _listed(stations: Stations, points: Floats) -> tuple[tuple[str, ...], Ints]:
    """A station with a blank cell goes with the nearest that has a zone."""
    named, cells = stations.zone != "", stations.zone.copy()
    cells[~named] = cells[named][nearest(points[~named], points[named])]
    names, zone = np.unique(cells, return_inverse=True)
    return tuple(names), zone


def _found(stations: Stations, points: Floats, table: DriveTimes | None) -> tuple[tuple[str, ...], Ints]:
    size, links = len(stations), KDTree(points).query_pairs(APART_KM, output_type="ndarray")
    if table is not None:
        place = stations.index() | {DEPOT: size}
        timed = [
            (place.get(a, -1), place.get(b, -1)) for a, b in zip(table.origin, table.destination, strict=True)
        ]
        links = np.vstack(
            [links, np.array([pair for pair in timed if min(pair) >= 0], np.int64).reshape(-1, 2)]
        )
    graph = coo_array((np.ones(len(links), bool), links.T), shape=(size + 1, size + 1))
    group = connected_components(graph, directed=False)[1][:size]
    while True:
        groups, sizes = np.unique(group, return_counts=True)
        if len(groups) == 1 or sizes.min() >= FEWEST_STATIONS:
            break
        small = group == groups[sizes.argmin()]
        km, neighbour = KDTree(points[~small]).query(points[small])
        group[small] = group[~small][neighbour[km.argmin()]]
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    return tuple(str(number + 1) for number in range(len(groups))), rank[np.searchsorted(groups, group)]
