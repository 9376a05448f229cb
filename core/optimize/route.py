"""One truck's part of a plan's cost: the tables that the kernels in chain.py read."""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.optimize import chain
from core.optimize.chain import GRID, LANES, Blocks, Stops
from core.optimize.problem import Problem

_NO_TABLE = np.zeros((0, 0, 0), np.int32)
_NO_PRICES = np.zeros((0, 0, 0))


class RouteCut(NamedTuple):
    """A route's cost and a subgradient. If it is split, also a plane per stretch: slopes, then an offset."""

    cost: float
    slope: Floats
    planes: Floats = np.zeros((0, 0))


class Route:
    """One truck's expected second-stage cost, as a convex function of the bikes at its stops."""

    def __init__(self, problem: Problem, stations: Ints, refusal_price: Floats | None) -> None:
        self.stations = stations
        self._initial = problem.initial[stations].astype(np.int32) * GRID
        self._docks = problem.docks[stations].astype(np.int32) * GRID
        self.capacity = problem.truck_capacity * GRID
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

    def scenarios(self, blocks: slice = slice(None)) -> Blocks:
        """Some blocks of the scenarios, as the kernels take them."""
        return Blocks(self._demand[blocks], self._needed[blocks], self._allowed[blocks], self._weight[blocks])

    def stops(self, bikes: Floats | Ints) -> Stops:
        """The route with `bikes` (multiples of 1/GRID) delivered to its stops, as the kernels take it."""
        delivered = (bikes * GRID).astype(np.int32)
        limit = np.full(len(delivered) + 1, self.capacity, np.int32)
        limit[-1] = min(self.capacity, int(delivered.sum(dtype=np.int64)))
        return Stops(self._initial + delivered, self._docks, limit, self._breaks, self._levels, self._depot)

    def cut(self, bikes: Floats | Ints, blocks: slice = slice(None), prices: Floats = _NO_PRICES) -> RouteCut:
        """At these stops' `bikes`, summed over `blocks`. Fills `prices`, if given."""
        return self._cut(self.stops(bikes), blocks, prices)

    def prices(self, bikes: Floats, shift: float, blocks: slice) -> Floats:
        """λ with `shift` more bikes at every stop, as far as they fit, but the last leg's limit as at `bikes`."""
        stops = self.stops(bikes)
        stock = np.clip(stops.stock + int(shift * GRID), self._initial, self._docks)
        prices = np.empty(self._demand[blocks].shape)
        self._cut(stops._replace(stock=stock), blocks, prices)
        return prices

    def loads(self, bikes: Ints) -> Ints:
        """The truck's load on leaving each stop (the paper's y), scenarios × stops."""
        stops = self.stops(bikes)
        loads = np.empty((self.blocks * LANES, len(bikes)), np.int32)
        least, most = np.zeros((2, len(stops.limit)), int)
        chain.route_loads(self.scenarios(), stops, chain.new_work(stops), least, most, loads)
        return loads[: self._scenarios]

    def _cut(self, stops: Stops, blocks: slice, prices: Floats) -> RouteCut:
        slope = np.zeros(len(stops.stock))
        price = np.empty((len(stops.limit), LANES))
        price[-1] = self._levels[self._depot]
        work = chain.new_work(stops)
        cost, last_leg = chain.route_cut(self.scenarios(blocks), stops, work, price, slope, prices)
        if stops.limit[-1] < self.capacity:  # one more bike delivered lets the truck bring one more back
            slope -= last_leg
        return RouteCut(cost, slope)


def _in_blocks(table: Ints | Floats) -> Ints:
    """Rearrange scenarios × stops as blocks × stops × lanes, in units of 1/GRID and padded with zeros."""
    scenarios, stops = table.shape
    blocks = -(-scenarios // LANES)
    padded = np.zeros((blocks * LANES, stops), np.int32)
    padded[:scenarios] = table
    padded *= GRID
    return np.ascontiguousarray(padded.reshape(blocks, LANES, stops).transpose(0, 2, 1))
