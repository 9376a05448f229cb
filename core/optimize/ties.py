"""Among equally cheap plans, prefer the one with most room on both sides.

That is the least Σ (T − Q/2)²/Q, then the least Σ stop·x. One bike at a time is added, removed or moved
while that costs nothing. With one scenario the cost is M♮-convex, so the end point is the exact optimum.
Cuts rule out nearly all moves without an evaluation, and a move that fails leaves a cut that rules it out.
"""

import time
from collections.abc import Sequence

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.compiled import kernel
from dockplan.core.optimize.recourse import Cut, Recourse
from dockplan.core.progress import Progress

_CUTS_KEPT = 64


def roomiest(
    recourse: Recourse, bikes: Ints, cuts: Sequence[Cut], deadline: float, progress: Progress
) -> Ints:
    """Improve `bikes` until no free change of one bike gives more room, or the deadline passes."""
    walk = _Walk(recourse, bikes, cuts[-_CUTS_KEPT:])
    donor = 0
    while time.perf_counter() < deadline:
        donor, receiver = walk.next_move(donor)
        if donor < 0:
            break
        progress(1.0, "Choosing among equally good plans")
        donor += walk.attempt(donor, receiver)
    return walk.plan()


class _Walk:
    """Stations are numbered in driving order, route after route; the last number stands for the depot."""

    def __init__(self, recourse: Recourse, bikes: Ints, cuts: Sequence[Cut]) -> None:
        problem = recourse.problem
        self._routes, self._fleet = recourse.routes, problem.fleet_range
        self._order = order = np.concatenate(problem.routes)
        self._bikes, self._curves = bikes[order].astype(np.int64), recourse.curves[order]
        limits = np.array([problem.lower, problem.upper, problem.initial, problem.docks], np.int64)
        self._limits = limits.take(order, axis=1)
        self._ends = np.cumsum([0] + [len(route) for route in problem.routes])
        self._route_of = np.append(recourse.route_of[order], -1)
        truck, stop = problem.truck_and_stop
        self._rank = np.append((stop * len(self._routes) + truck)[order], 0)
        # Rows are for adding a bike and for taking one away; the depot's column stays 0.
        self._own, self._least, self._room = np.zeros((3, 2, problem.size + 1))
        self._slope = np.zeros((2 * _CUTS_KEPT, problem.size))
        self._offset, self._slack = np.zeros((2, 2 * _CUTS_KEPT, len(self._routes)))
        self._count = np.full(len(self._routes), len(cuts))
        for row, cut in enumerate(cuts):
            self._slope[row], self._offset[row] = cut.slope[order], cut.offset
        self._cost = np.array([self._evaluate(route) for route in range(len(self._routes))])
        self._refused: set[tuple[int, int]] = set()  # since the last move
        self._free = 1e-9 + 1e-12 * float(self._cost.sum())
        for route in range(len(self._routes)):
            self._refresh(route)

    def plan(self) -> Ints:
        return np.asarray(self._bikes[np.argsort(self._order)])

    def next_move(self, first: int) -> tuple[int, int]:
        total = self._bikes.sum()
        self._least[:, -1] = [
            0 if total > self._fleet[0] else np.inf,
            0 if total < self._fleet[1] else np.inf,
        ]
        return _next_move(
            first, self._own, self._least, self._room, self._rank, self._route_of,
            self._slope, self._slack, self._count, self._free / 2,
        )  # fmt: skip

    def attempt(self, donor: int, receiver: int) -> bool:
        """Make the move if it is free."""
        before, depot = self._bikes.copy(), len(self._bikes)
        for station, change in ((donor, -1), (receiver, 1)):
            if station != depot:
                self._bikes[station] += change
        routes = sorted({int(self._route_of[donor]), int(self._route_of[receiver])} - {-1})
        costs = [self._evaluate(route) for route in routes]
        rise = sum(costs) - self._cost[routes].sum() + self._own[0, receiver] + self._own[1, donor]
        # A refused move leaves a cut that rules it out. If it comes up again, its rise is rounding error.
        if free := bool(rise <= self._free) or (donor, receiver) in self._refused:
            self._cost[routes], self._refused = costs, set()
        else:
            self._bikes = before
            self._refused.add((donor, receiver))
        for route in routes:
            self._refresh(route)
            if free and self._count[route] > _CUTS_KEPT:
                self._forget(route)
        return free

    def _evaluate(self, route: int) -> float:
        stops, row = slice(*self._ends[route : route + 2]), self._count[route]
        if row == len(self._slope):
            self._slope, self._offset, self._slack = (
                np.concatenate([table, table]) for table in (self._slope, self._offset, self._slack)
            )
        cost, slope = self._routes[route].cut(self._bikes[stops])
        self._slope[row, stops], self._offset[row, route] = slope, cost - slope @ self._bikes[stops]
        self._count[route] += 1
        return cost

    def _forget(self, route: int) -> None:
        """Keep the half of the cuts that lie closest under the plan."""
        stops, kept = slice(*self._ends[route : route + 2]), _CUTS_KEPT // 2
        rows = np.argsort(self._slack[: self._count[route], route], kind="stable")[:kept]
        self._slope[:kept, stops], self._offset[:kept, route] = (
            self._slope[rows, stops],
            self._offset[rows, route],
        )
        self._count[route] = kept
        self._refresh(route)

    def _refresh(self, route: int) -> None:
        _refresh(
            route, self._ends, self._bikes, self._limits, self._curves, self._cost[route], self._count[route],
            self._slope, self._offset, self._slack, self._own, self._least, self._room,
        )  # fmt: skip


@kernel
def _refresh(
    route: int, ends: Ints, bikes: Ints, limits: Ints, curves: Floats, cost: float, count: int,
    slope: Floats, offset: Floats, slack: Floats, own: Floats, least: Floats, room: Floats,
) -> None:  # fmt: skip
    """For one route: each cut's slack, and what one bike more or less at each stop costs at the least."""
    for row in range(count):
        slack[row, route] = cost - offset[row, route]
        for i in range(ends[route], ends[route + 1]):
            slack[row, route] -= slope[row, i] * bikes[i]
    for i in range(ends[route], ends[route + 1]):
        stock, docks = limits[2, i] + bikes[i], limits[3, i]
        for side, change in enumerate((1, -1)):
            allowed = limits[0, i] <= bikes[i] + change <= limits[1, i]
            own[side, i] = curves[i, stock + change] - curves[i, stock] if allowed else np.inf
            room[side, i] = (2 * stock + change - docks) / docks
            rise = -np.inf
            for row in range(count):
                rise = max(rise, change * slope[row, i] - slack[row, route])
            least[side, i] = own[side, i] + rise


@kernel
def _next_move(
    first: int, own: Floats, least: Floats, room: Floats, rank: Ints, route_of: Ints,
    slope: Floats, slack: Floats, count: Ints, free: float,
) -> tuple[int, int]:  # fmt: skip
    """From `first` on, the next donor with a move that gains room and no cut rules out; else (−1, −1)."""
    size = len(rank)
    for step in range(size):
        donor = (first + step) % size
        if least[1, donor] == np.inf:
            continue
        best, best_room, best_rank, route = -1, room[1, donor], rank[donor], route_of[donor]
        for j in range(size):
            if room[0, j] > best_room or (room[0, j] == best_room and rank[j] >= best_rank):
                continue
            possible = least[0, j] + least[1, donor] <= free
            if route_of[j] == route and least[0, j] < np.inf:
                possible, allowance = True, free - own[0, j] - own[1, donor]
                for row in range(count[route]):
                    if slope[row, j] - slope[row, donor] - slack[row, route] > allowance:
                        possible = False
                        break
            if possible:
                best, best_room, best_rank = j, room[0, j], rank[j]
        if best >= 0:
            return donor, best
    return -1, -1
