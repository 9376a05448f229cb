"""The reference model in Pyomo, solved by HiGHS. Numbers in brackets are the paper's equations.

The paper is Cavagnini, Maggioni, Bertazzi and Hewitt, "A two-stage stochastic optimization model for the
bike-sharing allocation and rebalancing problem". Its objective is convex, so each max(0, ·) needs only a
variable bounded from below, and for whole x the second stage is a network flow, so only x is integer.
"""

import math
import threading
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from core.errors import InputError
from core.optimize.problem import Problem, Solution, TripOrder

_LOCK = threading.Lock()  # two solves at once hang in Pyomo's capture of the solver's output

Model = Any  # Pyomo components are attached at run time


class OutOfTime(InputError):
    """HiGHS reached the time limit before it had any plan."""


def solve_reference(problem: Problem, gap: float = 0.0, seconds: float = math.inf) -> Solution:
    """The optimum, ties unsettled."""
    return solve_model(build_model(problem), gap, seconds)


def solve_model(model: Model, gap: float = 0.0, seconds: float = math.inf) -> Solution:
    """Solve any model with a plan `x`. The solution's `seconds` are HiGHS's own, without Pyomo's."""
    with _LOCK:
        result = Highs().solve(
            model,
            rel_gap=gap,
            abs_gap=0.0,
            time_limit=None if math.isinf(seconds) else seconds,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        if result.incumbent_objective is None:
            if result.termination_condition == TerminationCondition.maxTimeLimit:
                raise OutOfTime(f"The reference solver found no plan in {seconds:g} s. Allow more time.")
            raise RuntimeError(f"HiGHS ended with: {result.termination_condition.name}")
        values = result.solution_loader.get_vars(list(model.x.values()))
    bikes = np.array([round(values[x]) for x in model.x.values()], np.int64)
    bound = max(0.0, result.objective_bound or 0.0)
    return Solution(bikes, result.incumbent_objective, bound, result.timing_info.highs_time)


def build_model(problem: Problem) -> Model:
    model = first_stage(problem)
    add_trucks(model, problem)
    if problem.order is not None:
        _add_lost_riders(model, problem, problem.order)
    add_balance(model, problem)
    _add_penalised_quantities(model, problem)
    _add_objective(model, problem)
    return model


def first_stage(problem: Problem) -> Model:
    """Bikes per station x within their bounds (2, 3, 16) and the fleet (4); opening stock T = I0 + x."""
    model = pyo.ConcreteModel()
    model.stations = pyo.RangeSet(0, problem.size - 1)
    model.cells = pyo.RangeSet(0, len(problem.demand) - 1) * model.stations
    lower, upper, initial = problem.lower.tolist(), problem.upper.tolist(), problem.initial.tolist()
    model.x = pyo.Var(model.stations, domain=pyo.Integers, bounds=lambda _, i: (lower[i], upper[i]))
    model.T = pyo.Expression(model.stations, rule=lambda m, i: initial[i] + m.x[i])
    least, most = problem.fleet_range
    model.fleet = pyo.Constraint(expr=(least, pyo.quicksum(model.x.values()), most))
    return model


def add_trucks(model: Model, problem: Problem) -> None:
    """The load y on leaving each stop (5); a truck brings back at most what its route was given (6, 7)."""
    model.y = pyo.Var(model.cells, bounds=(0, problem.truck_capacity))
    model.depot = pyo.ConstraintList()
    for route in problem.routes:
        delivered = pyo.quicksum(model.x[i] for i in route.tolist())
        for s in range(len(problem.demand)):
            model.depot.add(model.y[s, int(route[-1])] <= delivered)


def add_balance(model: Model, problem: Problem) -> None:
    """Closing stock I (8, 9). In the trip-order model, riders turned away neither take nor leave a bike."""
    previous = {stop: before for route in problem.routes for before, stop in pairwise(route.tolist())}
    demand = problem.demand.tolist()

    def closing_stock(m: Model, s: int, i: int) -> Any:
        served = demand[s][i] - (m.starved[s, i] - m.congested[s, i] if problem.order else 0)
        return m.T[i] - served + (m.y[s, previous[i]] if i in previous else 0) - m.y[s, i]

    model.I = pyo.Expression(model.cells, rule=closing_stock)


def _add_penalised_quantities(model: Model, problem: Problem) -> None:
    """Stock-out −I⁻ (11), excess E⁺ (12, 13), and bikes above the opening stock, B⁺ + E⁺ (14, 15)."""
    docks = problem.docks.tolist()
    model.stock_out, model.excess, model.above = (pyo.Var(model.cells, bounds=(0, None)) for _ in range(3))
    model.is_stock_out = pyo.Constraint(model.cells, rule=lambda m, s, i: m.stock_out[s, i] >= -m.I[s, i])
    model.is_excess = pyo.Constraint(model.cells, rule=lambda m, s, i: m.excess[s, i] >= m.I[s, i] - docks[i])
    model.is_above = pyo.Constraint(model.cells, rule=lambda m, s, i: m.above[s, i] >= m.I[s, i] - m.T[i])


def _add_lost_riders(model: Model, problem: Problem, order: TripOrder) -> None:
    """Beyond the paper: each morning's starved and congested riders, and the smoothed curve's lines."""
    losses = order.losses
    starved, congested = losses.always_starved.tolist(), losses.always_congested.tolist()
    needed, allowed = losses.bikes_needed.tolist(), losses.bikes_allowed.tolist()
    model.starved = pyo.Var(model.cells, bounds=lambda _, s, i: (starved[s][i], None))
    model.congested = pyo.Var(model.cells, bounds=lambda _, s, i: (congested[s][i], None))
    model.is_starved = pyo.Constraint(
        model.cells, rule=lambda m, s, i: m.starved[s, i] >= starved[s][i] + needed[s][i] - m.T[i]
    )
    model.is_congested = pyo.Constraint(
        model.cells, rule=lambda m, s, i: m.congested[s, i] >= congested[s][i] + m.T[i] - allowed[s][i]
    )
    model.blended = pyo.Var(model.stations)
    model.is_blended = pyo.ConstraintList()
    for i, curve in enumerate(order.blended.tolist()):
        for stock, (here, then) in enumerate(pairwise(curve[: problem.docks[i] + 1])):
            model.is_blended.add(model.blended[i] >= here + (then - here) * (model.T[i] - stock))


def _add_objective(model: Model, problem: Problem) -> None:
    """Objective (1), with (c/Q)·B⁺ + c·E⁺ written as (c/Q)·(B⁺ + E⁺) + (c − c/Q)·E⁺."""
    penalty, extra = problem.penalty.tolist(), (problem.penalty / problem.docks).tolist()
    per_scenario = pyo.quicksum(
        problem.rebalancing_cost * model.y[s, i]
        + penalty[i] * model.stock_out[s, i]
        + extra[i] * model.above[s, i]
        + (penalty[i] - extra[i]) * model.excess[s, i]
        for s, i in model.cells
    )
    fixed = problem.delivery_cost * pyo.quicksum(model.x.values())
    if problem.order is not None:
        weight = (problem.penalty * problem.order.share).tolist()
        per_scenario += pyo.quicksum(
            weight[i] * (model.starved[s, i] + model.congested[s, i]) for s, i in model.cells
        )
        fixed += pyo.quicksum(penalty[i] * model.blended[i] for i in model.stations)
    model.cost = pyo.Objective(expr=fixed + per_scenario / len(problem.demand))
