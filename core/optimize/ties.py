"""Among equally cheap plans, prefer the one with most room on both sides.

That is the least Σ (T − Q/2)²/Q, then the least Σ stop·x. One bike at a time is added, removed or moved
while that costs nothing. With one scenario the cost is M♮-convex, so the end point is the exact optimum.
Cuts rule out nearly all moves without an evaluation. The rest are checked in growing batches. One that fails
leaves cuts that rule out its dear moves; if it comes up again all the same, the next is half as long.
"""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import clock, kernel
from core.optimize.chain import GRID
from core.optimize.recourse import Cut, Recourse
from core.progress import Progress

CUTS_KEPT = 64


def break_ties(
    recourse: Recourse, bikes: Ints, cuts: Sequence[Cut], deadline: float, progress: Progress
) -> Ints:
    """Improve `bikes` until no free change of one bike gives more room, or the deadline passes."""
    walk, batch = _Walk(recourse, bikes, cuts), 1
    while clock() < deadline and (moves := walk.guess(batch, wary=True) or walk.guess(batch, wary=False)):
        progress(1.0, "Choosing among equally good plans")
        batch = len(moves) // 2 if len(moves) > 1 and walk.has_refused(moves) else min(2 * batch, len(bikes))
        walk.check(moves)
    return walk.plan


class _Walk:
    """Stations are numbered in driving order, route after route; the last number stands for the depot."""

    def __init__(self, recourse: Recourse, bikes: Ints, cuts: Sequence[Cut]) -> None:
        problem, trucks = recourse.problem, len(recourse.routes)
        self._recourse, self._fleet = recourse, problem.fleet_range
        self._order = order = np.concatenate(problem.routes)
        self.plan, self._costs = bikes.astype(np.int64), (cut := recourse.cut(bikes)).costs
        self._free = 1e-9 + 1e-12 * cut.cost
        self._bikes, self._curves = (
            self.plan[order],
            recourse.curves[order],
        )  # the plan, and the moves guessed
        self._bounds = np.array([problem.lower, problem.upper], np.int64).take(order, axis=1)
        self._limits = np.array(
            [problem.lower, problem.upper, problem.initial, problem.docks], np.int64
        ).take(order, axis=1)
        self._ends = np.cumsum([0] + [len(route) for route in problem.routes])
        self._route_of = np.append(recourse.route_of[order], -1)
        truck, stop = problem.truck_and_stop
        self._rank = np.append((stop * trucks + truck)[order], 0)
        # Rows are for adding a bike and for taking one away; the depot's column stays 0.
        self._own, self._least, self._room, self._feared = np.zeros((4, 2, problem.size + 1))
        self._feared[:, :-1] = -np.inf
        self._slope = np.zeros((2 * CUTS_KEPT, problem.size))
        self._offset, self._slack = np.zeros((2, 2 * CUTS_KEPT, trucks))
        self._count = np.full(trucks, len(cuts) + 1)
        for row, known in enumerate((*cuts, cut)):
            self._slope[row], self._offset[row] = known.slope[order], known.offset
        self._refused: set[tuple[tuple[int, int], ...]] = set()  # since the last move
        self._donor = 0  # where the search for a move goes on
        for route in range(trucks):
            self._refresh(route)

    def guess(self, most: int, wary: bool) -> list[tuple[int, int]]:
        """Make up to `most` moves, each a donor and a receiver, that gain room and that no cut rules out.

        No station takes part twice, so that the cost is nearly linear between the plan and the guess. A `wary`
        guess also avoids what cuts ruled out before other stations moved, since that is most likely still dear.
        """
        np.maximum(self._feared[:, :-1], self._least[:, :-1], out=self._feared[:, :-1])
        feared = self._feared if wary else np.full_like(self._feared, -np.inf)
        moves, total = list[tuple[int, int]](), int(self._bikes.sum())
        while len(moves) < most:
            for route in self._routes_of(moves[-1:]):
                self._refresh(route)
            self._least[0, -1] = 0 if total > self._fleet[0] else np.inf
            self._least[1, -1] = 0 if total < self._fleet[1] else np.inf
            first = moves[-1][0] + 1 if moves else self._donor
            donor, receiver = _next_move(
                first, self._own, self._least, feared, self._room, self._rank, self._route_of,
                self._slope, self._slack, self._count, self._free / 2,
            )  # fmt: skip
            if donor < 0:
                break
            for station, change in ((donor, -1), (receiver, 1)):
                if station != len(self._bikes):
                    self._bikes[station] += change
                    self._limits[:2, station], total = self._bikes[station], total + change
            moves.append((donor, receiver))
        return moves

    def has_refused(self, moves: list[tuple[int, int]]) -> bool:
        return tuple(moves) in self._refused

    def check(self, moves: list[tuple[int, int]]) -> None:
        """Keep the moves just guessed if together they are free, and else take them back."""
        routes, guess = self._routes_of(moves), np.empty_like(self.plan)
        guess[self._order] = self._bikes
        costs = self._learn(guess, routes)
        # A lone move that is refused leaves a cut that rules it out. If it comes again, its rise is rounding error.
        free = bool((costs - self._costs).sum() <= self._free) or (
            len(moves) == 1 and self.has_refused(moves)
        )
        if free:
            self._feared[:, np.flatnonzero(self._bikes != self.plan[self._order])] = -np.inf
            self.plan, self._costs, self._refused, self._donor = guess, costs, set(), moves[-1][0] + 1
        else:
            self._refused.add(tuple(moves))
        if not free and len(moves) > 1:
            self._learn(self.plan + (guess - self.plan) / GRID, routes)  # this cut touches the plan itself
        self._bikes, self._limits[:2] = self.plan[self._order], self._bounds
        for route in routes:
            self._refresh(route)
            if free and self._count[route] > CUTS_KEPT:
                self._forget(route)

    def _routes_of(self, moves: list[tuple[int, int]]) -> list[int]:
        return sorted({int(self._route_of[station]) for move in moves for station in move} - {-1})

    def _learn(self, point: Floats | Ints, routes: list[int]) -> Floats:
        """Every route's cost at `point`. Keeps the cuts of `routes`."""
        if self._count.max() == len(self._slope):
            self._slope, self._offset, self._slack = (
                np.concatenate([table, table]) for table in (self._slope, self._offset, self._slack)
            )
        cut = self._recourse.cut(point)
        for route in routes:
            stops, row = slice(*self._ends[route : route + 2]), self._count[route]
            self._slope[row, stops], self._offset[row, route] = (
                cut.slope[self._order[stops]],
                cut.offset[route],
            )
            self._count[route] += 1
        return cut.costs

    def _forget(self, route: int) -> None:
        """Keep the half of the cuts that lie closest under the plan."""
        stops, kept = slice(*self._ends[route : route + 2]), CUTS_KEPT // 2
        rows = np.argsort(self._slack[: self._count[route], route], kind="stable")[:kept]
        self._slope[:kept, stops], self._offset[:kept, route] = (
            self._slope[rows, stops],
            self._offset[rows, route],
        )
        self._count[route] = kept
        self._refresh(route)

    def _refresh(self, route: int) -> None:
        _refresh(
            route, self._ends, self._bikes, self._limits, self._curves, self._count[route],
            self._slope, self._offset, self._slack, self._own, self._least, self._room,
        )  # fmt: skip


@kernel
def _refresh(
    route: int, ends: Ints, bikes: Ints, limits: Ints, curves: Floats, count: int,
    slope: Floats, offset: Floats, slack: Floats, own: Floats, least: Floats, room: Floats,
) -> None:  # fmt: skip
    """For one route: each cut's slack below the highest, and the least cost of a bike more or less at each stop."""
    highest = -np.inf
    for row in range(count):
        height = offset[row, route]
        for i in range(ends[route], ends[route + 1]):
            height += slope[row, i] * bikes[i]
        slack[row, route], highest = -height, max(highest, height)
    for row in range(count):
        slack[row, route] += highest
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
    first: int, own: Floats, least: Floats, feared: Floats, room: Floats, rank: Ints, route_of: Ints,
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
            if feared[0, j] + feared[1, donor] > free:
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
