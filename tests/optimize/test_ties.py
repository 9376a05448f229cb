"""Among equally cheap plans, the one with most room on both sides."""

import numpy as np
import pytest

from core.optimize.solve import Effort, solve
from tests.optimize import brute
from tests.optimize.instances import plain, random_problem

SOLVERS = (Effort("fast"), Effort("pyomo"))


@pytest.mark.parametrize("effort", SOLVERS)
@pytest.mark.parametrize("scenarios", [1, 2])
def test_spare_bikes_fill_stations_evenly_and_the_odd_one_goes_first(effort, scenarios):
    idle = plain([10, 20, 10], np.zeros((scenarios, 3), int), routes=(np.array([2, 1, 0]),))
    assert solve(idle.with_exactly(20), effort).bikes.tolist() == [5, 10, 5]
    assert solve(idle.with_exactly(22), effort).bikes.tolist() == [5, 11, 6]


@pytest.mark.parametrize("seed", range(60))
def test_the_ev_plan_is_the_roomiest_of_all_cheapest(seed):
    problem = random_problem(seed, stations=4, scenarios=3, docks=5).expected_value()
    plans = brute.all_plans(problem)
    costs = np.array([brute.plan_cost(problem, plan) for plan in plans])
    cheapest = [plan for plan, cost in zip(plans, costs, strict=True) if cost <= costs.min() + 1e-9]
    bikes = solve(problem).bikes
    assert brute.plan_cost(problem, bikes) == pytest.approx(costs.min(), abs=1e-9)
    assert brute.crowding(problem, bikes) == min(brute.crowding(problem, plan) for plan in cheapest)


@pytest.mark.parametrize("seed", range(40))
def test_both_solvers_give_the_same_ev_plan(seed):
    problem = random_problem(seed, stations=30, docks=20).expected_value()
    fast, reference = (solve(problem, effort).bikes.tolist() for effort in SOLVERS)
    assert fast == reference


@pytest.mark.parametrize("trip_order", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_no_free_change_of_one_bike_gives_more_room(seed, trip_order):
    problem = random_problem(seed, scenarios=5, trip_order=trip_order)
    found = solve(problem, SOLVERS[seed % 3 == 0])
    crowding = brute.crowding(problem, found.bikes)
    roomier = [x for x in brute.one_bike_away(problem, found.bikes) if brute.crowding(problem, x) < crowding]
    assert [x for x in roomier if brute.plan_cost(problem, x) <= found.objective + 1e-9] == []
