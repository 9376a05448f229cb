"""What the trucks do once the morning's demand is known."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Floats, Ints
from core.optimize.problem import Problem
from core.optimize.recourse import Recourse


@dataclass(frozen=True, eq=False)
class TruckWork:
    """Tables are mornings × stations."""

    stock: Ints  # when the window opened (T)
    before: Ints  # when the truck comes; outside 0..docks only in the net-demand model
    load: Ints  # on leaving (y)
    picked_up: Ints  # negative for a drop-off

    @property
    def after(self) -> Ints:
        """The paper's I."""
        return self.before - self.picked_up

    @property
    def not_there(self) -> Ints:
        """Pick-ups of bikes that the station does not hold, which the published model allows."""
        return np.maximum(0, self.picked_up - np.maximum(self.before, 0))


def truck_work(problem: Problem, bikes: Ints) -> TruckWork:
    """The second stage of `bikes` in each of the problem's scenarios."""
    stock, demand = problem.initial + bikes, problem.demand
    if problem.order is not None:
        demand = demand - problem.order.losses.starved(stock) + problem.order.losses.congested(stock)
    load = Recourse(replace(problem, demand=demand, order=None)).loads(bikes)
    picked_up = load.copy()
    for route in problem.routes:
        picked_up[:, route[1:]] -= load[:, route[:-1]]
    return TruckWork(np.broadcast_to(stock, load.shape), stock - demand, load, picked_up)


def rebalance(system: Problem, opening: Ints, closing: Ints) -> TruckWork:
    """The second stage from the stock that each replayed day really left."""
    same_every_day = (opening == opening[0]).all()
    parts = [slice(None)] if same_every_day else [slice(day, day + 1) for day in range(len(opening))]
    works = []
    for days in parts:
        stock = opening[days][0]
        initial = np.minimum(system.initial, stock)
        bikes = stock - initial
        problem = replace(system, initial=initial, lower=bikes, upper=bikes, demand=stock - closing[days])
        works.append(truck_work(problem, bikes))
    load, picked_up = np.vstack([w.load for w in works]), np.vstack([w.picked_up for w in works])
    return TruckWork(opening, closing, load, picked_up)


def fill_rate(stock: Ints, scenarios: Ints) -> Floats:
    """Equation (25) for each row of `stock`: the share of demand it covers, over stations and scenarios."""
    size, width = stock.shape[1], int(stock.max()) + 2
    cells = (np.clip(scenarios, 0, width - 1) + width * np.arange(size)).ravel()
    covered = np.bincount(cells, minlength=size * width).reshape(size, width).cumsum(axis=1)
    inverse = np.bincount(cells, 1 / np.maximum(scenarios, 1).ravel(), size * width).reshape(size, width)
    beyond = inverse.sum(axis=1, keepdims=True) - inverse.cumsum(axis=1)
    by_stock = (covered + np.arange(width) * beyond) / len(scenarios)
    return np.asarray(by_stock[np.arange(size), stock].mean(axis=1))
