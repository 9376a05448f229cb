"""The order in which one truck visits its stations."""

from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxIterations

from dockplan.core.arrays import Floats, Ints
from dockplan.core.network.distances import km_between

_ITERATIONS = 80  # a count and not a time, so that every run gives the same tour


def short_tour(points: Floats, depot: Floats) -> Ints:
    """Rows of `points` along a short round trip from the depot, ending at the nearer of its two ends."""
    if len(points) < 3:
        return np.argsort(-km_between(points, depot), kind="stable")
    places = np.vstack([depot, points])
    metres: Any = np.array([np.round(1000 * km_between(places, place)) for place in places], np.int64)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[pyvrp.Client(location=place) for place in range(1, len(places))],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[metres],
        duration_matrices=[np.zeros_like(metres)],
    )
    best = pyvrp.solve(data, MaxIterations(_ITERATIONS), seed=0, collect_stats=False).best
    tour = np.array([stop.idx for stop in best.routes()[0] if stop.is_client()])
    return tour if metres[0, tour[0] + 1] >= metres[0, tour[-1] + 1] else tour[::-1].copy()


def with_extra_stops(route: Ints, extra: Ints, points: Floats, depot: Floats) -> Ints:
    """Put each extra stop where it lengthens the route least."""
    for stop in extra:
        path = np.vstack([depot, points[route], depot])
        reach = km_between(path, points[stop])
        route = np.insert(route, np.argmin(reach[:-1] + reach[1:] - km_between(path[:-1], path[1:])), stop)
    return route
