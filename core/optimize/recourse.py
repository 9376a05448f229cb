"""The cost of a plan, split the way the fast solver needs it: a curve per station plus a term per truck."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Floats, Ints
from core.demand.losses import hinge_curves
from core.errors import InputError
from core.optimize.chain import GRID, LANES
from core.optimize.problem import Problem
from core.optimize.rounding import round_running
from core.optimize.route import Route, RouteCut
from core.optimize.stretches import SplitRoute

_CELLS_PER_TASK = 80_000  # stops × scenarios
_SAMPLE_BLOCKS, _MOST_TURNS = 3, 12  # a sample holds at least 3 blocks, and a twelfth of them all
_MOST_DEMAND = 500_000  # times GRID, it stays well below the kernels' ENDLESS
_RECENT = 32  # evaluations remembered per route
_THREADS_FROM = 150_000  # stops × scenarios below which handing work to a thread costs more than it saves
_THREADS = min(8, os.cpu_count() or 1)
_POOL = ThreadPoolExecutor(_THREADS, thread_name_prefix="dockplan")


@dataclass(frozen=True, eq=False)
class Cut:
    """A plan's cost, and for every truck a plane `offset + Σ slope × bikes` that touches its cost there."""

    costs: Floats  # per route, its stations' curves included
    offset: Floats  # per route
    slope: Floats  # per station
    planes: list[Floats]  # per route; see `RouteCut`

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


class Recourse:
    """A problem's objective: `station_costs(bikes)` plus each of `routes`' costs."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        if (most := max(int(problem.demand.max()), -int(problem.demand.min()))) > _MOST_DEMAND:
            raise InputError(
                f"One station has a net demand of {most:,} bikes in one morning, and Dockplan plans for at "
                f"most {_MOST_DEMAND:,}. Check that the scenarios count bikes."
            )
        stocks = np.arange(problem.docks.max() + 1)
        self.curves: Floats = problem.delivery_cost * (stocks - problem.initial[:, None].astype(np.float64))
        """Stations × opening stock: the part of the cost that depends on one station alone."""
        price = refusal_price(problem)
        if problem.order is not None and price is not None:
            allowed = problem.order.losses.bikes_allowed
            refused = hinge_curves(allowed, np.full(allowed.shape, 1 / len(allowed)), len(stocks))
            self.curves += problem.penalty[:, None] * problem.order.lost_riders - price[:, None] * refused
        self.routes = [Route(problem, stations, price) for stations in problem.routes]
        self.route_of = problem.truck_and_stop[0] - 1
        self._rows = np.arange(problem.size)
        self._recent: list[dict[bytes, RouteCut]] = [{} for _ in self.routes]
        self._cutters: list[Route | SplitRoute] = list(self.routes)

    def split(self, number: int, centre: Floats, seeds: Sequence[Floats]) -> list[Floats]:
        """Cut this route by stretches too, which suit plans near `centre`. Gives their planes at `seeds`."""
        route = self.routes[number]
        self._cutters[number] = split = SplitRoute(route, _on_grid(centre)[route.stations])
        self._recent[number].clear()
        return [_evaluate([split], _on_grid(point), 0, route.blocks)[0].planes for point in seeds]

    def join(self) -> None:
        """Undo every split."""
        self._cutters = list(self.routes)

    def station_costs(self, bikes: Floats | Ints) -> Floats:
        """The curves, interpolated between whole bikes."""
        stock = self.problem.initial + bikes
        below = np.minimum(stock.astype(np.int64), self.curves.shape[1] - 2)
        low, high = self.curves[self._rows, below], self.curves[self._rows, below + 1]
        return np.asarray(low + (stock - below) * (high - low))

    def cut(self, point: Floats | Ints) -> Cut:
        """Evaluate at the grid point nearest to `point`. Routes that were there lately cost no time."""
        bikes = _on_grid(point)
        keys = [bikes[route.stations].tobytes() for route in self.routes]
        found = [recent.pop(key, None) for recent, key in zip(self._recent, keys, strict=True)]
        missing = [route for route, known in zip(self._cutters, found, strict=True) if known is None]
        fresh = iter(_evaluate(missing, bikes, 0, self.routes[0].blocks))
        cuts = [known or next(fresh) for known in found]
        costs, slope = np.array([cut.cost for cut in cuts]), np.zeros(self.problem.size)
        for route, recent, key, cut in zip(self.routes, self._recent, keys, cuts, strict=True):
            slope[route.stations], recent[key] = cut.slope, cut
            if len(recent) > _RECENT:
                del recent[next(iter(recent))]
        totals = costs + self.by_route(self.station_costs(bikes))
        return Cut(totals, costs - self.by_route(slope * bikes), slope, [cut.planes for cut in cuts])

    def sampled_slope(self, point: Floats, turn: int) -> Floats:
        """An estimate of `cut(point).slope` from some of the scenarios; each `turn` takes the next ones."""
        blocks = self.routes[0].blocks
        turns = min(max(blocks // _SAMPLE_BLOCKS, 1), _MOST_TURNS)
        first, last = (blocks * (turn % turns + step) // turns for step in (0, 1))
        share = min(last * LANES, len(self.problem.demand)) - first * LANES
        slope, results = np.zeros(self.problem.size), _evaluate(self.routes, _on_grid(point), first, last)
        for route, part in zip(self.routes, results, strict=True):
            slope[route.stations] = part.slope
        return slope * (len(self.problem.demand) / share)

    def by_route(self, values: Floats) -> Floats:
        """The sum of the stations' `values` along each route."""
        return np.bincount(self.route_of, values, len(self.routes)).astype(np.float64, copy=False)

    def loads(self, bikes: Ints) -> Ints:
        """The load with which its truck leaves each station, scenarios × stations."""
        loads = np.zeros(self.problem.demand.shape, np.int32)
        for route in self.routes:
            loads[:, route.stations] = route.loads(bikes[route.stations])
        return loads


def _on_grid(point: Floats | Ints) -> Floats:
    """The running total is rounded, so that the point still holds as many bikes."""
    return round_running(np.asarray(point, np.float64) * GRID) / GRID


def _evaluate(routes: Sequence[Route | SplitRoute], bikes: Floats, first: int, last: int) -> list[RouteCut]:
    """Each route's cut over a range of blocks. Tasks ignore the thread count, so it cannot change a sum."""
    tasks, ends = list[tuple[Route | SplitRoute, slice]](), [0]
    for route in routes:
        blocks = max(1, _CELLS_PER_TASK // (len(route.stations) * LANES))
        tasks += [(route, slice(low, min(low + blocks, last))) for low in range(first, last, blocks)]
        ends.append(len(tasks))

    def run(share: list[tuple[Route | SplitRoute, slice]]) -> list[RouteCut]:
        return [route.cut(bikes[route.stations], part) for route, part in share]

    cells = sum(len(route.stations) for route in routes) * (last - first) * LANES
    size = max(1, -(-len(tasks) // (_THREADS if cells >= _THREADS_FROM else 1)))
    others = [_POOL.submit(run, tasks[low : low + size]) for low in range(size, len(tasks), size)]
    results = run(tasks[:size]) + [result for other in others for result in other.result()]
    if len(tasks) == len(routes):
        return results
    by_route = (results[low:high] for low, high in pairwise(ends))
    return [RouteCut._make(map(sum, zip(*own, strict=True))) for own in by_route]


def refusal_price(problem: Problem) -> Floats | None:
    """Trip-order model: the part of a congested rider's penalty that stays with the truck's term.

    Turning a return away saves the truck at most the dearest extra bike (c/Q) on its route. That much
    of the penalty keeps the truck's term convex; the rest is a curve that the master sees exactly.
    """
    if problem.order is None:
        return None
    price = problem.penalty * problem.order.share
    for route in problem.routes:
        price[route] = np.minimum(price[route], (problem.penalty[route] / problem.docks[route]).max())
    return price
