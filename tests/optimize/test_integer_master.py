"""The last stage, which few problems reach because their relaxation is already whole."""

from dataclasses import replace

import numpy as np
import pytest
from pyomo.environ import Reals

from core.errors import Stopped
from core.optimize.cutting import Search
from core.optimize.master import Master
from core.optimize.reference import build_model, solve_model, solve_reference
from core.optimize.solve import solve
from tests.optimize.instances import plain, random_problem, town


@pytest.fixture
def alone(monkeypatch):
    """Start from the emptiest plan and skip the LP stage, so that the integer master does all the work."""

    def start(search):
        problem = search._problem
        spare = problem.fleet_range[0] - problem.lower.sum()
        room = problem.upper - problem.lower
        search._try_rounded(problem.lower + room * spare / max(room.sum(), 1))

    monkeypatch.setattr(Search, "_descend", start)
    monkeypatch.setattr(Search, "_close_relaxation", lambda search: None)


@pytest.mark.usefixtures("alone")
@pytest.mark.parametrize("trip_order", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_finds_and_proves_the_optimum_unaided(seed, trip_order):
    problem = random_problem(seed, stations=6, trip_order=trip_order)
    found = solve(problem)
    assert found.objective == pytest.approx(solve_reference(problem).objective, rel=1e-7, abs=1e-6)
    assert found.proven


def test_closes_a_gap_that_the_relaxation_leaves(monkeypatch):
    rng = np.random.default_rng(53)
    docks, demand, penalty = (
        rng.integers(1, 9, 24),
        rng.integers(-3, 2, (12, 24)),
        np.exp(rng.uniform(2, 4, 24)),
    )
    problem = plain(docks, demand, penalty=np.round(penalty), truck_capacity=3, rebalancing_cost=0.5)
    problem = problem.with_exactly(int(0.6 * docks.sum()))
    found = solve(problem)
    assert found.objective == pytest.approx(solve_reference(problem).objective, rel=1e-9)
    assert found.proven
    relaxed = build_model(problem)
    relaxed.x.domain = Reals
    assert solve_model(relaxed).objective < found.objective - 0.01
    monkeypatch.setattr(Master, "solve_integer", lambda *_: (None, 0.0))
    assert not solve(problem).proven


@pytest.mark.usefixtures("alone")
def test_can_be_stopped_from_inside_highs(monkeypatch):
    def stop():
        raise Stopped

    original = Master.solve_integer
    monkeypatch.setattr(Master, "solve_integer", lambda *given: original(*given[:-1], stop))
    with pytest.raises(Stopped):
        solve(replace(town(1, scenarios=12), fleet=200))
