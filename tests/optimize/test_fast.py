"""The fast solver, against the Pyomo model."""

from dataclasses import replace

import numpy as np
import pytest

from core.optimize.reference import solve_reference
from core.optimize.single import KnownMorning
from core.optimize.solve import Effort, cost_of, solve
from tests.optimize import brute
from tests.optimize.instances import random_problem, town

SEEDS = range(160)


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-6)


def assert_optimal(problem):
    found, best = solve(problem), solve_reference(problem).objective
    assert brute.is_feasible(problem, found.bikes)
    assert brute.plan_cost(problem, found.bikes) == close(best)
    assert found.objective == close(best)
    assert found.proven


@pytest.mark.parametrize("seed", SEEDS)
def test_equals_pyomo(seed):
    assert_optimal(random_problem(seed))


@pytest.mark.parametrize("seed", range(80))
def test_equals_pyomo_by_trip_order(seed):
    assert_optimal(random_problem(seed, trip_order=True))


@pytest.mark.parametrize("trip_order", [False, True])
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_equals_pyomo_on_longer_routes(seed, trip_order):
    assert_optimal(random_problem(seed, stations=40, scenarios=40, docks=25, trip_order=trip_order))


@pytest.mark.parametrize("fleet", [{}, {"fleet": 150}, {"fleet": 600, "exact_fleet": True}], ids=str)
def test_equals_pyomo_with_many_trucks(fleet):
    assert_optimal(town(1, stations=72, scenarios=15, trucks=6, **fleet))


def test_the_random_problems_hold_the_degenerate_cases():
    cases = {
        "one station": lambda p: p.size == 1,
        "one scenario": lambda p: len(p.demand) == 1,
        "several trucks": lambda p: len(p.routes) > 1,
        "initial bikes": lambda p: p.initial.any(),
        "minimums": lambda p: p.lower.any(),
        "upper bounds": lambda p: (p.upper < p.docks - p.initial).any(),
        "exact fleet": lambda p: p.exact_fleet,
        "at-most fleet": lambda p: p.fleet is not None and not p.exact_fleet,
        "no truck capacity": lambda p: p.truck_capacity == 0,
        "no penalty": lambda p: not p.penalty.any(),
        "free delivery and rebalancing": lambda p: p.delivery_cost == p.rebalancing_cost == 0,
        "c/Q above t": lambda p: (p.penalty / p.docks > p.rebalancing_cost).all(),
        "c/Q below t": lambda p: (p.penalty / p.docks < p.rebalancing_cost).all(),
    }
    problems = [random_problem(seed) for seed in SEEDS]
    assert [name for name, holds in cases.items() if sum(map(holds, problems)) < 5] == []


def test_repeating_the_scenarios_changes_nothing():
    """6,000 scenarios take the paths that small problems miss: samples, many blocks and threads."""
    few = town(2, scenarios=30)
    many = replace(few, demand=np.repeat(few.demand, 200, axis=0))
    assert solve(many).objective == close(solve_reference(few).objective)


@pytest.mark.parametrize("fleet", [{}, {"fleet": 120}, {"fleet": 400, "exact_fleet": True}], ids=str)
def test_an_accepted_gap_is_kept_and_its_bound_is_valid(fleet):
    problem = town(3, scenarios=20, trucks=3, **fleet)
    best = solve_reference(problem).objective
    for gap in (1e-4, 1e-2, 0.5):
        found = solve(problem, Effort(gap=gap))
        assert found.lower_bound - 1e-6 <= best <= found.objective + 1e-6
        assert found.gap <= gap


@pytest.mark.parametrize("seed", range(15))
def test_known_mornings_equal_pyomo_one_after_another(seed):
    problem = random_problem(seed, scenarios=5)
    morning = KnownMorning(problem)
    for demand in problem.demand:
        alone = replace(problem, demand=demand[None])
        assert morning.cost(demand) == close(solve_reference(alone).objective)
        assert brute.is_feasible(problem, morning.bikes)
        assert brute.plan_cost(alone, morning.bikes) == close(morning.cost(demand))


@pytest.mark.parametrize("seed", range(15))
def test_knowledge_and_freedom_never_cost(seed):
    """WS ≤ RP ≤ EIV ≤ EEV."""
    problem = random_problem(seed)
    mean_plan, morning = solve(problem.expected_value()).bikes, KnownMorning(problem)
    upgraded = solve(problem.at_least(mean_plan))
    knowing = np.mean([morning.cost(demand) for demand in problem.demand])
    costs = [knowing, solve(problem).objective, upgraded.objective, cost_of(problem, mean_plan)]
    assert (np.diff(costs) >= -1e-6).all()
    assert (upgraded.bikes >= mean_plan).all()


@pytest.mark.parametrize("seed", range(15))
def test_costs_in_the_millions_only_scale_the_answer(seed):
    problem, factor = random_problem(seed, stations=25, docks=30), 1e5
    dear = replace(
        problem,
        penalty=factor * problem.penalty,
        delivery_cost=factor * problem.delivery_cost,
        rebalancing_cost=factor * problem.rebalancing_cost,
    )
    assert solve(dear).objective / factor == close(solve(problem).objective)
