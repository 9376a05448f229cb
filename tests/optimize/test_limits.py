"""Time limits, stopping, threads, read-only installations and impossible input."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np
import pytest

from core.errors import InputError, Stopped
from core.optimize import cutting, master
from core.optimize.reference import solve_reference
from core.optimize.solve import Effort, solve
from tests.optimize import brute
from tests.optimize.instances import plain, town

FLEETS = [{}, {"fleet": 100}, {"fleet": 333, "exact_fleet": True}]


def assert_honest(problem, found, best):
    assert brute.is_feasible(problem, found.bikes)
    assert found.objective == pytest.approx(brute.plan_cost(problem, found.bikes))
    assert 0 <= found.lower_bound <= best + 1e-6 <= found.objective + 2e-6
    assert found.gap == pytest.approx(1 - found.lower_bound / found.objective, abs=1e-12)


@pytest.mark.parametrize("fleet", FLEETS, ids=str)
def test_time_may_run_out_at_any_step(fleet, monkeypatch):
    """First with no time at all. Then the clock passes the deadline after a set number of readings."""
    problem = town(4, scenarios=20, **fleet)
    best, gaps = solve_reference(problem).objective, []
    for solver in ("fast", "pyomo"):
        found = solve(problem, Effort(solver, seconds=0))
        assert_honest(problem, found, best)
        assert not found.proven
    for readings in (1, 10, 50, 60, 61, 63, 66, 70, 10_000):
        ticks = (0.0 if tick < readings else np.inf for tick in count())
        monkeypatch.setattr(cutting, "clock", ticks.__next__)
        found = solve(problem, Effort(seconds=1e6))
        assert_honest(problem, found, best)
        gaps.append(found.gap)
    assert gaps[0] > 1e-3 and gaps[-1] < 1e-7


def test_the_ev_plan_is_exact_whatever_the_time_limit():
    problem = town(5).expected_value().with_exactly(400)
    hurried = solve(problem, Effort(seconds=0))
    assert hurried.proven
    assert hurried.bikes.tolist() == solve(problem).bikes.tolist()


def stop_at(last, calls):
    def progress(share, label):
        calls.append((share, label))
        if len(calls) == last:
            raise Stopped

    return progress


def test_progress_rises_and_can_stop_a_solve_at_any_call():
    problem, calls = town(6, scenarios=20).with_exactly(400), []
    whole = solve(problem, progress=stop_at(0, calls))
    shares = [share for share, _ in calls]
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1
    for last in np.linspace(1, len(calls), 8, dtype=int):
        with pytest.raises(Stopped):
            solve(problem, progress=stop_at(last, made := []))
        assert len(made) == last
    assert solve(problem).bikes.tolist() == whole.bikes.tolist()


def test_an_overtaken_pyomo_solve_does_not_start():
    with pytest.raises(Stopped):
        solve(town(6), Effort("pyomo"), stop_at(1, []))


@pytest.mark.parametrize(("solver", "scenarios"), [("fast", 4000), ("pyomo", 5)])
def test_threads_solve_at_once_and_get_their_own_answers(solver, scenarios):
    problems = [town(seed, scenarios=scenarios) for seed in range(4)]
    pool = ThreadPoolExecutor(4)
    together = list(pool.map(lambda problem: solve(problem, Effort(solver)), problems, timeout=120))
    for problem, found in zip(problems, together, strict=True):
        assert found.objective == pytest.approx(solve(problem).objective)


def test_a_long_lp_can_be_stopped_and_is_resumed_exactly(monkeypatch):
    problem, calls, paused = town(6, scenarios=20).with_exactly(100), [], []
    best = solve(problem, progress=stop_at(0, calls)).objective
    monkeypatch.setattr(master, "_PIVOTS_PER_POLL", 5)
    assert solve(problem, progress=stop_at(0, paused)).objective == pytest.approx(best)
    assert len(paused) > len(calls) + 5
    monkeypatch.setattr(cutting, "clock", lambda: np.inf if len(calls) > cutting.STEPS else 0.0)
    calls.clear()
    hurried = solve(problem, Effort(seconds=1e6), stop_at(0, calls))
    assert_honest(problem, hurried, best)
    assert hurried.lower_bound == 0  # the first LP never ended


def test_minimums_above_the_fleet_say_by_how_much():
    with pytest.raises(InputError, match="7 bikes, 2 more than the fleet of 5"):
        plain([5, 5], [[0, 0]], lower=np.array([3, 4]), fleet=5)
    with pytest.raises(InputError, match="1 more than the fleet"):
        plain([5, 5], [[0, 0]], fleet=5).at_least(np.array([3, 3]))


def test_an_exact_fleet_above_the_docks_says_by_how_much():
    with pytest.raises(InputError, match="room for 10 bikes, 3 fewer"):
        plain([5, 5], [[0, 0]]).with_exactly(13)


def test_demand_beyond_the_kernels_range_is_refused():
    assert solve(plain([5], [[500_000], [-500_000]], fleet=0)).objective == pytest.approx(5_000_000 - 20)
    with pytest.raises(InputError, match="3,000,000"):
        solve(plain([5], [[0], [-3_000_000]]))
