"""The Pyomo model, against hand calculations, enumeration and the paper's own form."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.paper_form import build_paper_form
from core.optimize.problem import TripOrder
from core.optimize.reference import solve_model, solve_reference
from core.optimize.solve import Effort, solve
from tests.optimize import brute
from tests.optimize.instances import mornings, plain, random_problem

both_solvers = pytest.mark.parametrize("effort", [Effort("fast"), Effort("pyomo")], ids=["fast", "pyomo"])


@both_solvers
def test_a_lone_station_is_a_newsvendor(effort):
    # The third bike saves 10 × 1/4 for a cost of 1; a fourth would save nothing.
    found = solve(plain([5], [[0], [1], [1], [3]]), effort)
    assert (found.bikes.tolist(), found.objective) == ([3], pytest.approx(3))


@both_solvers
def test_the_truck_carries_returns_down_the_route_but_not_up(effort):
    # Downhill: 3 bikes ride one leg at t = 2. Uphill: 3 stock-outs at 10, and 3 extra bikes at 10/5.
    assert solve(plain([5, 5], [[-3, 3]] * 2, fleet=0), effort).objective == pytest.approx(6)
    assert solve(plain([5, 5], [[3, -3]] * 2, fleet=0), effort).objective == pytest.approx(36)


@both_solvers
def test_a_truck_brings_back_at_most_what_its_own_route_was_given(effort):
    # Station 0 gains 4 and has 1 dock. It gets 1 bike, so 1 may go back at t = 2 and 3 are excess at 10.
    # The 4 bikes that station 1 must have raise that limit only if both lie on one route: 5 + 4 × 2.
    common = {"lower": np.array([1, 4]), "upper": np.array([1, 4])}
    apart = plain([1, 9], [[-4, 0]] * 2, routes=(np.array([0]), np.array([1])), **common)
    together = plain([1, 9], [[-4, 0]] * 2, routes=(np.array([1, 0]),), **common)
    assert solve(apart, effort).objective == pytest.approx(5 + 2 + 30)
    assert solve(together, effort).objective == pytest.approx(5 + 8)


@both_solvers
def test_trip_order_sees_rentals_that_net_demand_hides(effort):
    docks = np.array([8])
    demand, losses = mornings([[[-1] * 3 + [1] * 3]], docks)
    order = TripOrder(losses, np.ones(1), np.zeros((1, 9)))
    assert solve(plain(docks, demand), effort).bikes.tolist() == [0]
    found = solve(plain(docks, demand, order=order), effort)
    assert (found.bikes.tolist(), found.objective) == ([3], pytest.approx(3))


@pytest.mark.parametrize("trip_order", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_equals_brute_force(seed, trip_order):
    problem = random_problem(seed, stations=4, scenarios=4, docks=4, trip_order=trip_order)
    found = solve_reference(problem)
    assert brute.is_feasible(problem, found.bikes)
    assert found.objective == pytest.approx(brute.optimum(problem), abs=1e-6)
    assert found.objective == pytest.approx(brute.plan_cost(problem, found.bikes), abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_equals_the_papers_form_with_binaries(seed):
    problem = random_problem(seed, stations=4, scenarios=4, docks=8)
    with_binaries = solve_model(build_paper_form(problem)).objective
    assert with_binaries == pytest.approx(solve_reference(problem).objective, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_costs_a_given_plan(seed):
    problem = random_problem(seed)
    bikes = np.random.default_rng(seed).integers(0, problem.docks - problem.initial + 1)
    cost = solve_reference(replace(problem, lower=bikes, upper=bikes, fleet=None)).objective
    assert cost == pytest.approx(brute.plan_cost(problem, bikes), abs=1e-6)
