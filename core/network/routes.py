"""The planned stations' geography: who drives where, and how far a disappointed rider walks."""

import math
import re
import time
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.arrays import Floats, Ints, Texts
from core.network.distances import km_between, km_to_neighbour, mean_position, nearest, on_sphere
from core.network.districts import districts
from core.network.tours import LONG, short_tour, with_extra_stops
from core.progress import Progress, part, silent
from core.system import Stations

STATIONS_PER_TRUCK = 60


@dataclass(frozen=True, eq=False)
class Network:
    """The stations' places, and the fixed routes that the trucks drive between them."""

    points: Floats  # from `on_sphere`
    depot: tuple[float, float]
    routes: tuple[Ints, ...]
    truck_names: tuple[str, ...]
    listed: Literal["nothing", "order", "split"]  # what the station list fixes
    walk_km: Floats  # to the nearest other station

    def penalty(self, kappa: float) -> Floats:
        """The cost of a lost rider at each station (the paper's p and c)."""
        return kappa * (1 + self.walk_km)

    @property
    def leg_km(self) -> Floats:
        """From each station to its truck's next stop, or to the depot."""
        legs = np.zeros(len(self.points))
        for route in self.routes:
            ahead = np.vstack([self.points[route[1:]], on_sphere(*self.depot)])
            legs[route] = km_between(self.points[route], ahead)
        return legs

    @property
    def truck_and_stop(self) -> tuple[Texts, Ints]:
        """Each station's truck by name, and its place on that route counted from 1."""
        truck, stop = np.empty(len(self.points), object), np.zeros(len(self.points), np.int64)
        for name, route in zip(self.truck_names, self.routes, strict=True):
            truck[route], stop[route] = name, np.arange(1, len(route) + 1)
        return truck, stop


def default_trucks(stations: int) -> int:
    return -(-stations // STATIONS_PER_TRUCK)


def may_be_hurried(stations: Stations, trucks: int | None) -> bool:
    """Whether a time limit can change the routes. It never changes the default ones."""
    return len(stations) > LONG and (trucks is not None or bool((stations.truck != "").any()))


def build_network(
    stations: Stations,
    trucks: int | None,
    depot: tuple[float, float] | None,
    seconds: float = math.inf,
    progress: Progress = silent,
) -> Network:
    """After `seconds`, long tours are taken as they stand. `progress` may raise to stop."""
    deadline, laid = time.perf_counter() + (seconds if may_be_hurried(stations, trucks) else math.inf), 0
    points = on_sphere(stations.lat, stations.lon)
    by_id = np.argsort(stations.ids, kind="stable")  # so that routes do not depend on the list's order
    depot = depot or mean_position(points[by_id])
    count, home = min(trucks or default_trucks(len(points)), len(points)), on_sphere(*depot)

    def in_order(rows: Ints) -> Ints:
        nonlocal laid
        given, laid = ~np.isnan(stations.route_order[rows]), laid + len(rows)
        if not given.any():
            own = part(progress, (laid - len(rows)) / len(points), laid / len(points))
            return np.asarray(rows[short_tour(points[rows], home, deadline, own)])
        route = rows[given][np.argsort(stations.route_order[rows[given]], kind="stable")]
        return with_extra_stops(route, rows[~given], points, home)

    names = [str(number) for number in range(1, count + 1)]
    listed: Literal["nothing", "order", "split"]
    if (stations.truck != "").any():
        truck = _with_blanks_filled(stations.truck, points)
        listed, names = "split", sorted(set(truck), key=_natural)
        routes = [in_order(by_id[truck[by_id] == name]) for name in names]
    elif not np.isnan(stations.route_order).all():
        listed, routes = "order", np.array_split(in_order(by_id), count)
    else:
        listed, routes = "nothing", [in_order(by_id[rows]) for rows in districts(points[by_id], count)]
    return Network(points, depot, tuple(routes), tuple(names), listed, km_to_neighbour(points))


def _with_blanks_filled(truck: Texts, points: Floats) -> Texts:
    """A station with no truck in the list goes with its nearest neighbour that has one."""
    given = truck != ""
    return np.asarray(np.where(given, truck, truck[given][nearest(points, points[given])]))


def _natural(name: str) -> list[str]:
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
