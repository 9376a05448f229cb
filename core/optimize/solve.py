"""Solve a problem with either solver, and settle ties the same way for both."""

import math
from dataclasses import dataclass
from typing import Literal

from core.arrays import Ints
from core.compiled import clock
from core.optimize.cutting import Search
from core.optimize.problem import Problem, Solution
from core.optimize.recourse import Cut, Recourse
from core.optimize.single import KnownMorning
from core.optimize.ties import break_ties
from core.progress import Progress, silent


@dataclass(frozen=True)
class Effort:
    """Which solver to use, and when it may stop."""

    solver: Literal["fast", "pyomo"] = "fast"
    gap: float = 0.0  # relative
    seconds: float = math.inf


EXACT = Effort()


def solve(problem: Problem, effort: Effort = EXACT, progress: Progress = silent) -> Solution:
    """The best plan found within the effort, with a bound on all plans. `progress` may raise to stop."""
    started = clock()
    deadline = started + effort.seconds
    recourse, cuts = Recourse(problem), list[Cut]()
    one_morning = len(problem.demand) == 1 and problem.order is None
    if one_morning:
        deadline = math.inf  # quick, and the EV plan's ties must be exact for VSS to be well defined
    if effort.solver == "pyomo":
        progress(0.0, "Solving the reference model")
        found = _by_pyomo(problem, EXACT if one_morning else effort)
        deadline += clock() - started - found.seconds  # the limit is on HiGHS, not on Pyomo
        bikes, bound, started = found.bikes, found.lower_bound, clock() - found.seconds
    elif one_morning:
        morning = KnownMorning(problem)
        bound, bikes = morning.cost(problem.demand[0]), morning.bikes
    else:
        search = Search(recourse, effort.gap, deadline, progress)
        search.run()
        bikes, bound, cuts = search.bikes, search.bound, list(search.cuts)
    bikes = break_ties(recourse, bikes, cuts, deadline, progress)
    cost = max(0.0, recourse.cut(bikes).cost)
    tolerance = 1e-6 if effort.solver == "fast" else 1e-3  # HiGHS takes very small costs for zero
    if bound > cost + tolerance * max(cost, 1.0):
        raise RuntimeError(f"the lower bound {bound} lies above the plan's cost {cost}")
    return Solution(bikes, cost, min(bound, cost), clock() - started)


def _by_pyomo(problem: Problem, effort: Effort) -> Solution:
    from core.optimize.reference import OutOfTime, solve_reference  # Pyomo takes a second to import

    try:
        return solve_reference(problem, effort.gap, effort.seconds)
    except OutOfTime:  # HiGHS has no plan until its first LP is solved; the average morning's will do
        bikes = solve(problem.expected_value()).bikes
        return Solution(bikes, cost_of(problem, bikes), 0.0, effort.seconds)


def cost_of(problem: Problem, bikes: Ints) -> float:
    """The expected cost of any plan that fits the docks, whatever the minimums and the fleet."""
    return max(0.0, Recourse(problem).cut(bikes).cost)
