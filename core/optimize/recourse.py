"""The cost of a plan, split the way the fast solver needs it: a curve per station plus a term per truck."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.demand.losses import hinge_curves
from dockplan.core.errors import InputError
from dockplan.core.optimize import chain
from dockplan.core.optimize.chain import GRID, LANES
from dockplan.core.optimize.problem import Problem

_BLOCKS_PER_TASK = 32
_SAMPLE_BLOCKS, _MOST_TURNS = 3, 12  # a sample holds at least 3 blocks, and a twelfth of them all
_MOST_DEMAND = 500_000  # times GRID, it stays well below the kernels' ENDLESS
_RECENT = 32  # evaluations remembered per route
_THREADS_FROM = 150_000  # stops × scenarios below which handing work to a thread costs more than it saves
_THREADS = min(8, os.cpu_count() or 1)
_POOL = ThreadPoolExecutor(_THREADS, thread_name_prefix="dockplan")
_NO_TABLE = np.zeros((0, 0, 0), np.int32)


@dataclass(frozen=True, eq=False)
class Cut:
    """A plan's cost, and for every truck a plane `offset + Σ slope × bikes` that touches its cost there."""

    costs: Floats  # per route, its stations' curves included
    offset: Floats  # per route
    slope: Floats  # per station

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


class Route:
    """One truck's expected second-stage cost, as a convex function of the bikes at its stops."""

    def __init__(self, problem: Problem, stations: Ints, refusal_price: Floats | None) -> None:
        self.stations = stations
        self._initial = problem.initial[stations].astype(np.int32) * GRID
        self._docks = problem.docks[stations].astype(np.int32) * GRID
        self._capacity = problem.truck_capacity * GRID
        self._scenarios = len(problem.demand)
        self._weight = _in_blocks(np.ones((self._scenarios, 1)))[:, 0] / (GRID * self._scenarios)
        self.blocks = len(self._weight)
        demand, self._needed, self._allowed = problem.demand[:, stations], _NO_TABLE, _NO_TABLE
        highest = problem.penalty[stations]
        lowest, extra = -highest, highest / problem.docks[stations]
        if problem.order is not None and refusal_price is not None:
            losses = problem.order.losses
            demand = demand - losses.always_starved[:, stations] + losses.always_congested[:, stations]
            self._needed = _in_blocks(losses.bikes_needed[:, stations])
            self._allowed = _in_blocks(losses.bikes_allowed[:, stations])
            lowest, highest = -refusal_price[stations], 0 * highest
        self._demand = _in_blocks(demand)
        prices = np.column_stack([lowest, np.maximum(-extra, lowest), 0 * highest, highest])
        driven = problem.rebalancing_cost * np.arange(len(stations) + 1)
        self._levels, ranks = np.unique(
            np.append(prices - driven[:-1, None], -driven[-1]), return_inverse=True
        )
        self._breaks, self._depot = ranks[:-1].reshape(-1, 4).astype(np.int32), int(ranks[-1])

    def cut(self, bikes: Floats | Ints, blocks: slice = slice(None)) -> tuple[float, Floats]:
        """The cost of these stops' `bikes` (multiples of 1/GRID) and a subgradient, summed over `blocks`."""
        stock, limit = self._stock_and_limits(bikes)
        slope = np.zeros(len(stock))
        cost, last_leg = chain.route_cut(
            self._demand[blocks], self._needed[blocks], self._allowed[blocks], self._weight[blocks],
            stock, self._docks, limit, self._breaks, self._depot, self._levels, slope,
        )  # fmt: skip
        if limit[-1] < self._capacity:  # one more bike delivered lets the truck bring one more back
            slope -= last_leg
        return cost, slope

    def loads(self, bikes: Ints) -> Ints:
        """The truck's load on leaving each stop (the paper's y), scenarios × stops."""
        stock, limit = self._stock_and_limits(bikes)
        return chain.route_loads(
            self._demand, self._needed, self._allowed,
            stock, self._docks, limit, self._breaks, self._depot, self._levels,
        )[: self._scenarios]  # fmt: skip

    def _stock_and_limits(self, bikes: Floats | Ints) -> tuple[Ints, Ints]:
        delivered = (bikes * GRID).astype(np.int32)
        limit = np.full(len(delivered) + 1, self._capacity, np.int32)
        limit[-1] = min(self._capacity, int(delivered.sum(dtype=np.int64)))
        return self._initial + delivered, limit


def _in_blocks(table: Ints | Floats) -> Ints:
    """Rearrange scenarios × stops as blocks × stops × lanes, in units of 1/GRID and padded with zeros."""
    scenarios, stops = table.shape
    blocks = -(-scenarios // LANES)
    padded = np.zeros((blocks * LANES, stops), np.int32)
    padded[:scenarios] = table
    padded *= GRID
    return np.ascontiguousarray(padded.reshape(blocks, LANES, stops).transpose(0, 2, 1))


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
        self._recent: list[dict[bytes, tuple[float, Floats]]] = [{} for _ in self.routes]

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
        missing = [route for route, known in zip(self.routes, found, strict=True) if known is None]
        fresh = iter(_evaluate(missing, bikes, 0, self.routes[0].blocks))
        costs, slope = np.zeros(len(self.routes)), np.zeros(self.problem.size)
        for number, (route, recent) in enumerate(zip(self.routes, self._recent, strict=True)):
            costs[number], slope[route.stations] = recent[keys[number]] = found[number] or next(fresh)
            if len(recent) > _RECENT:
                del recent[next(iter(recent))]
        totals = costs + self.by_route(self.station_costs(bikes))
        return Cut(totals, costs - self.by_route(slope * bikes), slope)

    def sampled_slope(self, point: Floats, turn: int) -> Floats:
        """An estimate of `cut(point).slope` from some of the scenarios; each `turn` takes the next ones."""
        blocks = self.routes[0].blocks
        turns = min(max(blocks // _SAMPLE_BLOCKS, 1), _MOST_TURNS)
        first, last = (blocks * (turn % turns + step) // turns for step in (0, 1))
        share = min(last * LANES, len(self.problem.demand)) - first * LANES
        slope, results = np.zeros(self.problem.size), _evaluate(self.routes, _on_grid(point), first, last)
        for route, (_, part) in zip(self.routes, results, strict=True):
            slope[route.stations] = part
        return slope * (len(self.problem.demand) / share)

    def by_route(self, values: Floats) -> Floats:
        return np.bincount(self.route_of, values, len(self.routes)).astype(np.float64, copy=False)

    def loads(self, bikes: Ints) -> Ints:
        """The load with which its truck leaves each station, scenarios × stations."""
        loads = np.zeros(self.problem.demand.shape, np.int32)
        for route in self.routes:
            loads[:, route.stations] = route.loads(bikes[route.stations])
        return loads


def _on_grid(point: Floats | Ints) -> Floats:
    return np.round(np.asarray(point, np.float64) * GRID) / GRID


def _evaluate(routes: list[Route], bikes: Floats, first: int, last: int) -> list[tuple[float, Floats]]:
    """Each route's cut over a range of blocks. Tasks ignore the thread count, so it cannot change a sum."""
    parts = [slice(low, min(low + _BLOCKS_PER_TASK, last)) for low in range(first, last, _BLOCKS_PER_TASK)]
    tasks = [(route, part) for route in routes for part in parts]

    def run(share: list[tuple[Route, slice]]) -> list[tuple[float, Floats]]:
        return [route.cut(bikes[route.stations], part) for route, part in share]

    cells = sum(len(route.stations) for route in routes) * (last - first) * LANES
    size = max(1, -(-len(tasks) // (_THREADS if cells >= _THREADS_FROM else 1)))
    others = [_POOL.submit(run, tasks[low : low + size]) for low in range(size, len(tasks), size)]
    results = run(tasks[:size]) + [result for other in others for result in other.result()]
    if len(parts) == 1:
        return results
    by_route = (results[low : low + len(parts)] for low in range(0, len(tasks), len(parts)))
    return [(sum(cost for cost, _ in own), np.sum([slope for _, slope in own], axis=0)) for own in by_route]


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
