"""Long routes are cut by stretches. The proof rests on their planes lying under the cost."""

from dataclasses import replace

import numpy as np
import pytest

from core.optimize import cutting
from core.optimize.recourse import Recourse
from core.optimize.reference import solve_reference
from core.optimize.solve import solve
from tests.optimize import brute
from tests.optimize.instances import random_problem, town


def one_route(seed):
    problem = random_problem(seed, stations=24, scenarios=6)
    return replace(problem, routes=(np.arange(problem.size),))


def height(planes, bikes):
    return planes @ np.append(bikes, 1)


@pytest.mark.parametrize("seed", range(40))
def test_the_highest_planes_of_all_stretches_together_lie_under_every_plan(seed):
    problem, rng = one_route(seed), np.random.default_rng(seed)
    room = problem.docks - problem.initial
    plans = [
        rng.integers(0, room + 1) * (rng.random(problem.size) < share) for share in (0, 0.1, 0.2, 1, 1, 1)
    ]
    between = [0.7 * plans[seed % 6] + 0.3 * plan for plan in plans]
    planes = np.array(Recourse(problem).split(0, between[-1], plans + between))
    for bikes in plans:
        trucks = brute.plan_cost(problem, bikes) - problem.delivery_cost * bikes.sum()
        assert height(planes, bikes).max(axis=0).sum() <= trucks + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_the_split_loses_nothing_at_its_centre(seed):
    problem, rng = one_route(seed), np.random.default_rng(seed)
    bikes = rng.integers(0, problem.docks - problem.initial + 1) * (rng.random(problem.size) < rng.random())
    (planes,) = Recourse(problem).split(0, bikes, [bikes])
    trucks = brute.plan_cost(problem, bikes) - problem.delivery_cost * bikes.sum()
    assert height(planes, bikes).sum() == pytest.approx(trucks, abs=1e-6)


@pytest.mark.parametrize(("trucks", "fleet"), [(1, 20), (1, 150), (1, 1000), (2, 60)])
def test_a_search_that_splits_ends_at_pyomos_optimum(trucks, fleet, monkeypatch):
    splits, split = [], Recourse.split
    monkeypatch.setattr(Recourse, "split", lambda *given: splits.append(1) or split(*given))
    monkeypatch.setattr(cutting, "_LONG_ROWS", 0)
    problem = town(7, stations=60, scenarios=15, trucks=trucks).with_exactly(fleet)
    found = solve(problem)
    assert splits and found.proven
    assert found.objective == pytest.approx(solve_reference(problem).objective, rel=1e-9)


def test_a_long_route_with_few_bikes_takes_few_rounds():
    """With one cut a round for the whole route, this takes 200."""
    problem, calls = town(8, stations=150, scenarios=200, trucks=1), []
    problem = replace(problem, demand=problem.demand // 4).with_exactly(120)
    assert solve(problem, progress=lambda *call: calls.append(call)).proven
    assert len(calls) - cutting.STEPS < 60
