"""The problem with one known morning. It is a network flow, so a vertex of its LP is a whole plan."""

import numpy as np

from core.arrays import Ints
from core.optimize.highs import INFINITY, add_columns, add_rows, new_highs, run_to_optimum
from core.optimize.problem import Problem


class KnownMorning:
    """Built once; each further morning restarts from the last one's basis."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._highs = highs = new_highs()
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
        ones, extra_penalty = np.ones(problem.size), problem.penalty / problem.docks
        bikes = add_columns(highs, problem.delivery_cost * ones, problem.lower, problem.upper)
        load = add_columns(highs, problem.rebalancing_cost * ones, 0, problem.truck_capacity)
        short, extra, over = (
            add_columns(highs, cost, 0, INFINITY)
            for cost in (problem.penalty, extra_penalty, problem.penalty - extra_penalty)
        )
        rows = np.arange(problem.size)
        later = np.concatenate([route[1:] for route in problem.routes])
        earlier = np.concatenate([route[:-1] for route in problem.routes])
        dropped = (later, load[earlier], 1), (rows, load, -1)
        taken = (later, load[earlier], -1), (rows, load, 1)
        below_zero = add_rows(highs, ones, INFINITY, (rows, short, 1), (rows, bikes, 1), *dropped)  # ≥ −I
        above_opening = add_rows(highs, ones, INFINITY, (rows, extra, 1), *taken)  # ≥ I − T
        above_docks = add_rows(highs, ones, INFINITY, (rows, over, 1), (rows, bikes, -1), *taken)  # ≥ I − Q
        self._hinges = np.concatenate([below_zero, above_opening, above_docks])
        last = np.array([route[-1] for route in problem.routes])
        brought_back = (np.arange(len(last)), load[last], -1)
        add_rows(highs, 0 * last, INFINITY, (problem.truck_and_stop[0] - 1, bikes, 1), brought_back)
        least, most = problem.fleet_range
        add_rows(highs, np.array([least]), most, (0 * rows, bikes, 1))

    def cost(self, demand: Ints) -> float:
        """The least cost of a morning with this net demand."""
        initial, docks = self._problem.initial, self._problem.docks
        lower = np.concatenate([demand - initial, -demand, initial - demand - docks]).astype(np.float64)
        self._highs.changeRowsBounds(len(lower), self._hinges, lower, np.full(len(lower), INFINITY))
        run_to_optimum(self._highs)
        return float(self._highs.getObjectiveValue())

    @property
    def bikes(self) -> Ints:
        """The plan behind the last `cost`."""
        return np.asarray(np.round(self._highs.getSolution().col_value[: self._problem.size]), np.int64)
