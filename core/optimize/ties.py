"""Among equally cheap plans, prefer the one with most room on both sides.

That is the least Σ (T − Q/2)²/Q, then the least Σ stop·x. One bike at a time is added, removed or moved
while that costs nothing. With one scenario the cost is M♮-convex, so the end point is the exact optimum.
Cuts rule out nearly all moves without an evaluation. The rest are checked in growing batches. One that fails
leaves cuts that rule out its dear moves; if it comes up again all the same, the next is half as long.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import clock, kernel
from core.optimize.chain import GRID
from core.optimize.recourse import Cut, Recourse
from core.progress import Progress

CUTS_KEPT = 64
_ADD, _TAKE = 0, 1


class _Stations(NamedTuple):
    """In driving order, route after route."""

    bikes: Ints  # the plan, with the moves guessed
    bounds: Ints  # lower and upper; both at `bikes` where a guessed move has been made
    initial: Ints
    docks: Ints
    curves: Floats
    ends: Ints  # where each route starts, and the last one ends


class _Cuts(NamedTuple):
    """Each route's known cuts, in its first `known` rows."""

    slope: Floats  # rows × stations
    offset: Floats  # rows × routes
    slack: Floats  # rows × routes: how far the cut lies below the highest, at `bikes`
    known: Ints


class _Steps(NamedTuple):
    """What a bike more (row _ADD) or less (row _TAKE) does at each station, and then at the depot."""

    own: Floats  # the cost on the station's own curve; endless if a bound forbids it
    least: Floats  # that, plus the least that the cuts allow for the truck
    room: Floats  # how much Σ (T − Q/2)²/Q rises with a bike more, or falls with a bike less
    rank: Ints  # per station: the lower gets the bike where room is equal
    route_of: Ints  # per station; −1 at the depot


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
        cut = recourse.cut(bikes)
        self.plan, self._costs = bikes.astype(np.int64), cut.costs
        self._free = 1e-9 + 1e-12 * cut.cost  # a smaller rise is rounding error
        self._bikes = self.plan[order]
        self._bounds = np.array([problem.lower, problem.upper], np.int64).take(order, axis=1)
        initial, docks = np.array([problem.initial, problem.docks], np.int64).take(order, axis=1)
        ends = np.cumsum([0] + [len(route) for route in problem.routes])
        self._stations = _Stations(
            self._bikes, self._bounds.copy(), initial, docks, recourse.curves[order], ends
        )
        truck, stop = problem.truck_and_stop
        rank = np.append((stop * trucks + truck)[order], 0)
        own, least, room, self._feared = np.zeros((4, 2, problem.size + 1))
        self._steps = _Steps(own, least, room, rank, np.append(recourse.route_of[order], -1))
        self._feared[:, :-1] = -np.inf
        offset, slack = np.zeros((2, 2 * CUTS_KEPT, trucks))
        self._cuts = _Cuts(
            np.zeros((len(offset), problem.size)), offset, slack, np.full(trucks, len(cuts) + 1)
        )
        for row, known in enumerate((*cuts, cut)):
            self._cuts.slope[row], self._cuts.offset[row] = known.slope[order], known.offset
        self._refused: set[tuple[tuple[int, int], ...]] = set()  # since the last move
        self._donor = 0  # where the search for a move goes on
        for route in range(trucks):
            self._refresh(route)

    def guess(self, most: int, wary: bool) -> list[tuple[int, int]]:
        """Make up to `most` moves, each a donor and a receiver, that gain room and that no cut rules out.

        No station takes part twice, so that the cost is nearly linear between the plan and the guess. A `wary`
        guess also avoids what cuts ruled out before other stations moved, since that is most likely still dear.
        """
        np.maximum(self._feared[:, :-1], self._steps.least[:, :-1], out=self._feared[:, :-1])
        feared = self._feared if wary else np.full_like(self._feared, -np.inf)
        moves, total = list[tuple[int, int]](), int(self._bikes.sum())
        while len(moves) < most:
            for route in self._routes_of(moves[-1:]):
                self._refresh(route)
            self._steps.least[_ADD, -1] = 0 if total > self._fleet[0] else np.inf
            self._steps.least[_TAKE, -1] = 0 if total < self._fleet[1] else np.inf
            first = moves[-1][0] + 1 if moves else self._donor
            donor, receiver = _next_move(first, self._steps, feared, self._cuts, self._free / 2)
            if donor < 0:
                break
            for station, change in ((donor, -1), (receiver, 1)):
                if station != len(self._bikes):
                    self._bikes[station] += change
                    self._stations.bounds[:, station] = self._bikes[station]
                    total += change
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
            self.plan, self._costs = guess, costs
            self._refused.clear()
            self._donor = moves[-1][0] + 1
        else:
            self._refused.add(tuple(moves))
        if not free and len(moves) > 1:
            self._learn(self.plan + (guess - self.plan) / GRID, routes)  # this cut touches the plan itself
        self._bikes[:] = self.plan[self._order]
        self._stations.bounds[:] = self._bounds
        for route in routes:
            self._refresh(route)
            if free and self._cuts.known[route] > CUTS_KEPT:
                self._forget(route)

    def _routes_of(self, moves: list[tuple[int, int]]) -> list[int]:
        return sorted({int(self._steps.route_of[station]) for move in moves for station in move} - {-1})

    def _learn(self, point: Floats | Ints, routes: list[int]) -> Floats:
        """Every route's cost at `point`. Keeps the cuts of `routes`."""
        if self._cuts.known.max() == len(self._cuts.slope):
            slope, offset, slack = (np.concatenate([table, table]) for table in self._cuts[:3])
            self._cuts = _Cuts(slope, offset, slack, self._cuts.known)
        cut = self._recourse.cut(point)
        for route in routes:
            stops, row = slice(*self._stations.ends[route : route + 2]), self._cuts.known[route]
            self._cuts.slope[row, stops] = cut.slope[self._order[stops]]
            self._cuts.offset[row, route] = cut.offset[route]
            self._cuts.known[route] += 1
        return cut.costs

    def _forget(self, route: int) -> None:
        """Keep the half of the cuts that lie closest under the plan."""
        stops, kept = slice(*self._stations.ends[route : route + 2]), CUTS_KEPT // 2
        rows = np.argsort(self._cuts.slack[: self._cuts.known[route], route], kind="stable")[:kept]
        self._cuts.slope[:kept, stops] = self._cuts.slope[rows, stops]
        self._cuts.offset[:kept, route] = self._cuts.offset[rows, route]
        self._cuts.known[route] = kept
        self._refresh(route)

    def _refresh(self, route: int) -> None:
        _refresh(route, self._stations, self._cuts, self._steps)


@kernel
def _refresh(route: int, stations: _Stations, cuts: _Cuts, steps: _Steps) -> None:
    """For one route: each cut's slack below the highest, and the least cost of a bike more or less at each stop."""
    bikes, bounds, curves, ends = stations.bikes, stations.bounds, stations.curves, stations.ends
    slope, offset, slack, count = cuts.slope, cuts.offset, cuts.slack, cuts.known[route]
    own, least, room, _, _ = steps
    highest = -np.inf
    for row in range(count):
        height = offset[row, route]
        for i in range(ends[route], ends[route + 1]):
            height += slope[row, i] * bikes[i]
        slack[row, route], highest = -height, max(highest, height)
    for row in range(count):
        slack[row, route] += highest
    for i in range(ends[route], ends[route + 1]):
        stock, docks = stations.initial[i] + bikes[i], stations.docks[i]
        for side, change in enumerate((1, -1)):
            allowed = bounds[0, i] <= bikes[i] + change <= bounds[1, i]
            own[side, i] = curves[i, stock + change] - curves[i, stock] if allowed else np.inf
            room[side, i] = (2 * stock + change - docks) / docks
            rise = -np.inf
            for row in range(count):
                rise = max(rise, change * slope[row, i] - slack[row, route])
            least[side, i] = own[side, i] + rise


@kernel
def _next_move(first: int, steps: _Steps, feared: Floats, cuts: _Cuts, free: float) -> tuple[int, int]:
    """From `first` on, the next donor with a move that gains room and no cut rules out; else (−1, −1)."""
    own, least, room, rank, route_of = steps
    slope, _, slack, count = cuts
    size = len(rank)
    for step in range(size):
        donor = (first + step) % size
        if least[_TAKE, donor] == np.inf:
            continue
        best, best_room, best_rank, route = -1, room[_TAKE, donor], rank[donor], route_of[donor]
        for j in range(size):
            if room[_ADD, j] > best_room or (room[_ADD, j] == best_room and rank[j] >= best_rank):
                continue
            if feared[_ADD, j] + feared[_TAKE, donor] > free:
                continue
            possible = least[_ADD, j] + least[_TAKE, donor] <= free
            if route_of[j] == route and least[_ADD, j] < np.inf:
                possible, allowance = True, free - own[_ADD, j] - own[_TAKE, donor]
                for row in range(count[route]):
                    if slope[row, j] - slope[row, donor] - slack[row, route] > allowance:
                        possible = False
                        break
            if possible:
                best, best_room, best_rank = j, room[_ADD, j], rank[j]
        if best >= 0:
            return donor, best
    return -1, -1
