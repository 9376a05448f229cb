"""Many short cuts for a long route, in place of one that spans it.

One plane says little about hundreds of stops. But most legs do not tie their two ends together: near a given plan
the truck is sure to drive them empty, or full, or at one price. There the dual splits without loss, if both sides
are charged against a price between theirs, the toll:

    max(0, λ[i+1] − λ[i]) ≤ max(0, λ[i+1] − toll) + max(0, toll − λ[i])

So the route's cost is at least the sum of its stretches' costs, for every plan and whatever the tolls, and each
stretch can have cuts of its own. Every scenario splits at its own legs, the first that can be split from each
stretch's nominal start on. So neighbouring stretches' planes share some stops.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.optimize.chain import FULL, GRID, LANES, UNCHANGED, Blocks, Stops
from core.optimize.route import Route, RouteCut

_STOPS = 5  # per stretch
_BLOCKS = 4  # priced at a time, to save memory
_NEAR = 0.5  # bikes at every stop; the split loses nothing within this distance of its centre


class SplitRoute:
    """A route of the stochastic model, split so as to suit plans near `centre`."""

    def __init__(self, route: Route, centre: Floats) -> None:
        self._route, self.stations = route, route.stations
        stops = len(centre)
        self._unstocked = route.stops(np.zeros(stops))
        self._count = -(-stops // _STOPS)
        # Blocks × stops × lanes: each stop's stretch, and the toll on the leg that leads to it.
        self._stretch = np.zeros((route.blocks, stops, LANES), np.int32)
        self._toll = np.zeros(self._stretch.shape)
        due = (np.arange(1, stops, dtype=np.int32) * self._count // stops)[:, None]
        for first in range(0, route.blocks, _BLOCKS):
            blocks = slice(first, first + _BLOCKS)
            # Prices fall as bikes are added, so these two enclose those of every plan in between.
            low, high = route.prices(centre, _NEAR, blocks), route.prices(centre, -_NEAR, blocks)
            empty, full = low[:, :-1] >= high[:, 1:], low[:, 1:] >= high[:, :-1]
            # A stop stays in the stretch before it until a leg comes that splits.
            self._stretch[blocks, 1:] = np.maximum.accumulate((empty | full) * due, axis=1)
            self._toll[blocks, 1:] = np.where(empty, low[:, :-1] + high[:, 1:], low[:, 1:] + high[:, :-1]) / 2
        # The last stretch holds every scenario's last leg.
        self._stretch[self._stretch == self._stretch[:, -1:]] = self._count - 1

    def cut(self, bikes: Floats, blocks: slice = slice(None)) -> RouteCut:
        """`Route.cut`, with a plane for each stretch."""
        route, toll = self._route, self._toll[blocks]
        prices, planes = np.empty_like(toll), np.zeros((self._count, len(bikes) + 1))
        cost, slope, _ = route.cut(bikes, blocks, prices)
        work = np.empty((3, LANES))
        _add_planes(
            planes, prices, self._stretch[blocks], toll, route.scenarios(blocks), self._unstocked, work
        )
        if bikes.sum() * GRID < route.capacity:  # the last leg has less room, and `slope` holds its price
            last_leg = planes[:, 0].sum() - slope[0]
            planes[-1] += last_leg * np.append(np.full(len(bikes), -1), route.capacity / GRID)
        return RouteCut(cost, slope, planes)


@kernel
def _add_planes(
    planes: Floats, prices: Floats, stretch: Ints, toll: Floats, blocks: Blocks, route: Stops, work: Floats
) -> None:
    """The terms of `route_cut`, each added to its own stretch. The last leg is charged at full capacity."""
    demand, _, _, weight = blocks
    initial, docks, limit, breaks, levels, depot = route
    stops, capacity = len(docks), limit[0]
    ahead, slope, offset = work[0], work[1], work[2]
    for block in range(len(prices)):
        for s in range(LANES):
            ahead[s] = levels[depot]
        for i in range(stops - 1, -1, -1):
            zero, full = levels[breaks[i, UNCHANGED]], levels[breaks[i, FULL]]
            own, before = stretch[block, i], stretch[block, max(i - 1, 0)]
            opening, size = initial[i], docks[i]
            for s in range(LANES):
                here, charge, w = prices[block, i, s], toll[block, i, s], weight[block, s]
                behind = here if own[s] == before[s] else charge
                legs = max(ahead[s] - here, 0.0) + max(here - behind, 0.0)
                crowded = max(full - here, 0.0)
                rise = crowded - max(here - zero, 0.0)
                rest = (here - zero) * demand[block, i, s] + rise * opening - crowded * size - capacity * legs
                slope[s], offset[s], ahead[s] = w * rise, w * rest, behind
            first = last = own[0]
            for s in range(LANES):
                first, last = min(first, own[s]), max(last, own[s])
            for number in range(first, last + 1):
                rise = rest = 0.0
                for s in range(LANES):
                    inside = 1.0 if own[s] == number else 0.0
                    rise += inside * slope[s]
                    rest += inside * offset[s]
                planes[number, i] += rise
                planes[number, stops] += rest / GRID
