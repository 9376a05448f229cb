"""The order in which one truck visits its stations."""

import math
import time
from itertools import count
from typing import Any

import numpy as np
import pyvrp

from core.arrays import Floats, Ints
from core.network.distances import km_between
from core.progress import Progress, silent

_ITERATIONS = 80  # a count and not a time, so that every run gives the same tour
LONG = 200  # stops; only longer tours take long enough to be cut short by a time limit
_RANDOM_START = 1000  # stops; beyond them PyVRP takes many seconds over its own start, and cannot be stopped
_LABEL = "Laying out the trucks' routes"


def short_tour(
    points: Floats, depot: Floats, deadline: float = math.inf, progress: Progress = silent
) -> Ints:
    """Rows of `points` along a short round trip from the depot, ending at the nearer of its two ends."""
    if len(points) < 3:
        return np.argsort(-km_between(points, depot), kind="stable")
    progress(0.0, _LABEL)
    places = np.vstack([depot, points])
    metres = np.array([np.round(1000 * km_between(places, place)) for place in places], np.int64)
    tour = _improved(metres, deadline if len(points) > LONG else math.inf, progress)
    return tour if metres[0, tour[0] + 1] >= metres[0, tour[-1] + 1] else tour[::-1].copy()


def _nearest_neighbour_tour(metres: Ints) -> Ints:
    tour, taken = [0], np.zeros(len(metres))
    for _ in metres[1:]:
        taken[tour[-1]] = np.inf
        tour.append(int(np.argmin(metres[tour[-1]] + taken)))
    return np.array([place - 1 for place in tour[1:]])


def _improved(metres: Any, deadline: float, progress: Progress) -> Ints:
    if time.perf_counter() > deadline:
        return _nearest_neighbour_tour(metres)
    places, rounds = range(len(metres)), count()

    def done(best_cost: int) -> bool:
        progress((rounds_done := next(rounds)) / _ITERATIONS, _LABEL)
        return rounds_done == _ITERATIONS or time.perf_counter() > deadline

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[pyvrp.Client(location=place) for place in places[1:]],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType(1)],
        distance_matrices=[metres],
        duration_matrices=[np.zeros_like(metres)],
    )
    start = None
    if len(places) > _RANDOM_START:
        start = pyvrp.Solution(data, [_nearest_neighbour_tour(metres).tolist()])
    best = pyvrp.solve(data, done, seed=0, collect_stats=False, initial_solution=start).best
    return np.array([stop.idx for stop in best.routes()[0] if stop.is_client()])


def with_extra_stops(route: Ints, extra: Ints, points: Floats, depot: Floats) -> Ints:
    """Put each extra stop where it lengthens the route least."""
    for stop in extra:
        path = np.vstack([depot, points[route], depot])
        reach = km_between(path, points[stop])
        route = np.insert(route, np.argmin(reach[:-1] + reach[1:] - km_between(path[:-1], path[1:])), stop)
    return route
