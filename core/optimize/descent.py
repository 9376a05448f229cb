"""A cheap first-order search that brings the fast solver close to the optimum before any LP is solved."""

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.compiled import kernel
from dockplan.core.optimize.problem import Problem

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
        return _within_fleet(stock, slope, length, curves, self._limits, self._fleet[0], self._fleet[1])


@kernel
def _within_fleet(
    stock: Floats, slope: Floats, step: Floats, curve_slopes: Floats, limits: Ints, least: int, most: int
) -> tuple[Floats, float]:
    """The proximal point, and the price of a bike that brings its total from `least` to `most`."""
    point = _proximal(stock, slope, 0.0, step, curve_slopes, limits)
    if least <= point.sum() <= most:
        return point, 0.0
    target, sign = (most, 1.0) if point.sum() > most else (least, -1.0)
    short, near, far = point, 0.0, sign
    while True:
        past = _proximal(stock, slope, far, step, curve_slopes, limits)
        if sign * (past.sum() - target) <= 0:
            break
        short, near, far = past, far, 4 * far
    for _ in range(14):
        price = (near + far) / 2
        point = _proximal(stock, slope, price, step, curve_slopes, limits)
        if sign * (point.sum() - target) <= 0:
            past, far = point, price
        else:
            short, near = point, price
    back = float((target - past.sum()) / (short.sum() - past.sum()))
    return past + back * (short - past), far + back * (near - far)


@kernel
def _proximal(
    stock: Floats, slope: Floats, price: float, step: Floats, curve_slopes: Floats, limits: Ints
) -> Floats:
    """Minimise curve(T) + (slope + price)·T + (T − stock)² / (2·step) at each station."""
    point = np.empty(len(stock))
    for i in range(len(stock)):
        point[i] = limits[1, i]
        for level in range(limits[0, i], limits[1, i]):
            rest = stock[i] - step[i] * (slope[i] + price + curve_slopes[i, level])
            if rest < level + 1:
                point[i] = max(rest, level)
                break
    return point
