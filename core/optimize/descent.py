"""A cheap first-order search that brings the fast solver close to the optimum before any LP is solved."""

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import inner, kernel
from core.optimize.problem import Problem

STEPS = 60
_FIRST_STRIDE, _LAST_STRIDE = 1.0, 0.02  # bikes per step
_USUAL_DOCKS = 25  # larger stations start with a longer stride
_MOMENTUM = 0.85
_MEMORY = 0.5  # of a station's mean squared slope
_AVERAGING = 0.3


class Descent:
    """Proximal subgradient steps with Nesterov momentum, each station's scaled by its recent slopes.

    The scaling lets a quiet station, whose cost is nearly flat, move as fast as a busy one. The truck ties
    neighbours together, which leaves long narrow valleys; without momentum the search stalls in them.
    """

    def __init__(self, problem: Problem, curves: Floats) -> None:
        self._problem = problem
        self._slopes = np.diff(curves, axis=1)
        self._limits = np.array([problem.initial + problem.lower, problem.initial + problem.upper], np.int64)
        self._fleet = [bikes + int(problem.initial.sum()) for bikes in problem.fleet_range]
        self._flat = 2e-4 * (problem.penalty + problem.delivery_cost + problem.rebalancing_cost) + 1e-9
        self._stride = _FIRST_STRIDE * np.maximum(1, problem.docks / _USUAL_DOCKS)
        self._shrink = (_LAST_STRIDE / self._stride) ** (1 / (STEPS - 1))
        self._squared: Floats | None = None
        # Steps in proportion to the docks make the start the roomiest point, which is where ties end up.
        still = np.zeros(problem.size)
        self._stock, _ = self._step(problem.docks / 2, still, problem.docks / 2, 0 * self._slopes)
        self._ahead, self._mean, self._price = self._stock, self._stock, 0.0

    @property
    def probe(self) -> Floats:
        """Where the next subgradient is wanted."""
        return np.asarray(np.clip(self._ahead, *self._limits) - self._problem.initial)

    @property
    def point(self) -> Floats:
        """The best guess so far: an average of the last steps, within the bounds and the fleet."""
        return self._mean - self._problem.initial

    def advance(self, slope: Floats) -> None:
        """Take one of the STEPS, given the trucks' subgradient at `probe`."""
        level = np.clip(self._ahead, self._limits[0], self._problem.docks - 1).astype(np.int64)
        squared = np.square(slope + self._price + self._slopes[np.arange(len(level)), level])
        if self._squared is not None:
            squared += _MEMORY * (self._squared - squared)
        length = self._stride / (np.sqrt(squared) + self._flat)
        stock, self._price = self._step(self._ahead, slope, length, self._slopes)
        self._stock, self._ahead = stock, stock + _MOMENTUM * (stock - self._stock)
        self._mean = self._mean + _AVERAGING * (stock - self._mean)
        self._stride, self._squared = self._stride * self._shrink, squared

    def _step(self, stock: Floats, slope: Floats, length: Floats, curves: Floats) -> tuple[Floats, float]:
        """The proximal point, and the price of a bike that brings its total within the fleet."""
        terms, (short, past) = (stock, slope, length, curves, self._limits), np.empty((2, len(stock)))
        back, price = _bracket(terms, self._fleet[0], self._fleet[1], short, past)
        return past + back * (short - past), price


Terms = tuple[Floats, Floats, Floats, Floats, Ints]


@kernel
def _bracket(terms: Terms, least: int, most: int, short: Floats, past: Floats) -> tuple[float, float]:
    """Fill in the points just `short` of the fleet and just `past` it. Says where it lies between, and its price."""
    near, total = 0.0, _proximal(terms, 0.0, past)
    target, far = (most, 1.0) if total > most else (least, -1.0)
    if least <= total <= most:
        _proximal(terms, 0.0, short)
        return 0.0, 0.0
    while far * (_proximal(terms, far, past) - target) > 0:
        near, far = far, 4 * far
    for _ in range(14):
        price = (near + far) / 2
        near, far = (price, far) if far * (_proximal(terms, price, past) - target) > 0 else (near, price)
    before, after = _proximal(terms, near, short), _proximal(terms, far, past)
    back = (target - after) / (before - after)
    return back, far + back * (near - far)


@inner
def _proximal(terms: Terms, price: float, point: Floats) -> float:
    """Minimise curve(T) + (slope + price)·T + (T − stock)² / (2·step) at each station. Gives the total."""
    stock, slope, step, curve_slopes, limits = terms
    total = 0.0
    for i in range(len(stock)):
        point[i] = limits[1, i]
        for level in range(limits[0, i], limits[1, i]):
            rest = stock[i] - step[i] * (slope[i] + price + curve_slopes[i, level])
            if rest < level + 1:
                point[i] = rest if rest > level else level
                break
        total += point[i]
    return total
