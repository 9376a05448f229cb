"""The second stage's kernels, against enumeration."""

import numpy as np
import pytest

from core.optimize.recourse import Recourse
from tests.optimize import brute
from tests.optimize.instances import random_problem

pytestmark = [
    pytest.mark.parametrize("trip_order", [False, True]),
    pytest.mark.parametrize("seed", range(30)),
]


def some_plans(problem, count):
    room = problem.docks - problem.initial
    rng = np.random.default_rng(problem.size)
    return [0 * room, room, *(rng.integers(0, room + 1) for _ in range(count))]


def test_a_plan_costs_what_enumeration_says(seed, trip_order):
    problem = random_problem(seed, scenarios=12 if seed % 10 else 300, trip_order=trip_order)
    recourse = Recourse(problem)
    for bikes in some_plans(problem, 3):
        assert recourse.cut(bikes).cost == pytest.approx(brute.plan_cost(problem, bikes), abs=1e-7)


def test_a_cut_lies_under_every_plan(seed, trip_order):
    """Cuts taken between whole plans too: the lower bound rests on this."""
    problem = random_problem(seed, trip_order=trip_order)
    recourse, plans = Recourse(problem), some_plans(problem, 6)
    costs = [brute.plan_cost(problem, bikes) for bikes in plans]
    for point in [*plans, *(0.3 * one + 0.7 * plans[-1] for one in plans)]:
        cut = recourse.cut(point)
        for bikes, cost in zip(plans, costs, strict=True):
            assert recourse.station_costs(bikes).sum() + cut.offset.sum() + cut.slope @ bikes <= cost + 1e-7


def test_the_loads_can_be_driven_and_are_the_cheapest(seed, trip_order):
    problem = random_problem(seed, trip_order=trip_order)
    for bikes in some_plans(problem, 3):
        loads, stock = Recourse(problem).loads(bikes), problem.initial + bikes
        assert ((loads >= 0) & (loads <= problem.truck_capacity)).all()
        demand, cost = brute.served_demand(problem, bikes)
        cost += problem.delivery_cost * bikes.sum() + problem.rebalancing_cost * loads.sum(axis=1).mean()
        for route in problem.routes:
            assert (loads[:, route[-1]] <= bikes[route].sum()).all()
            arriving = 0
            for i in route:
                closing = stock[i] - demand[:, i] + arriving - loads[:, i]
                cost, arriving = cost + brute.station_cost(problem, i, stock[i], closing).mean(), loads[:, i]
        assert cost == pytest.approx(brute.plan_cost(problem, bikes), abs=1e-7)
