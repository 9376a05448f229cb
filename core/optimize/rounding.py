"""Rounding: from the relaxation's fractional points to integer plans."""

import numpy as np

from core.arrays import Floats, Ints
from core.optimize.problem import Problem


def round_plan(problem: Problem, point: Floats) -> Ints:
    """A plan near a point that lies within the bounds and the fleet.

    It rounds the running total along the routes, since neighbours on a route stand in for each other.
    """
    order = np.concatenate(problem.routes)
    bikes = np.empty(problem.size, np.int64)
    bikes[order] = round_running(np.clip(point, problem.lower, problem.upper)[order])
    return bikes


def round_running(values: Floats) -> Floats:
    """Round each value up or down, so that the running total is rounded to the nearest."""
    below = np.floor(values + 1e-9)
    running = np.floor(np.cumsum(np.maximum(values - below, 0)) + 0.5)
    running[1:] -= running[:-1].copy()
    return np.asarray(below + running)


class Pieces:
    """Routes share only the fleet, so pieces of different plans make a plan if their totals add up."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._best: list[dict[int, tuple[float, Ints]]] = [{} for _ in problem.routes]  # by the route's total

    def add(self, bikes: Ints, route_costs: Floats) -> bool:
        """Keep each route's piece that is the cheapest with its number of bikes; say if there was one."""
        kept = False
        for route, best, cost in zip(self._problem.routes, self._best, route_costs.tolist(), strict=True):
            total = int(bikes[route].sum())
            if total not in best or cost < best[total][0] * (1 - 1e-12):
                best[total], kept = (cost, bikes[route]), True
        return kept

    def cheapest(self) -> tuple[Ints, float]:
        """The best combination within the fleet, and its cost: a knapsack over the routes' totals."""
        costs, choices, fewest = np.zeros(1), [], 0
        for best in self._best:
            low = min(best)
            table = np.full((len(best), len(costs) + max(best) - low), np.inf)
            for row, (total, (cost, _)) in enumerate(best.items()):
                table[row, total - low : total - low + len(costs)] = costs + cost
            costs, fewest = table.min(axis=0), fewest + low
            choices.append(table.argmin(axis=0))
        least, most = self._problem.fleet_range
        first = max(least - fewest, 0)
        place = first + int(costs[first : most - fewest + 1].argmin())
        bikes, cost = np.zeros(self._problem.size, np.int64), float(costs[place])
        for route, best, choice in zip(
            self._problem.routes[::-1], self._best[::-1], choices[::-1], strict=True
        ):
            total = list(best)[choice[place]]
            bikes[route], place = best[total][1], place - (total - min(best))
        return bikes, cost
