"""Time limits, stopping, threads, read-only installations and impossible input."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import dockplan
from dockplan.core.errors import InputError, Stopped
from dockplan.core.optimize import cutting
from dockplan.core.optimize.reference import solve_reference
from dockplan.core.optimize.solve import Effort, solve
from tests.optimize import brute
from tests.optimize.instances import plain, town

FLEETS = [{}, {"fleet": 100}, {"fleet": 333, "exact_fleet": True}]


def assert_honest(problem, found, best):
    assert brute.is_feasible(problem, found.bikes)
    assert found.objective == pytest.approx(brute.plan_cost(problem, found.bikes))
    assert 0 <= found.lower_bound <= best + 1e-6 <= found.objective + 2e-6
    assert found.gap == pytest.approx(1 - found.lower_bound / found.objective, abs=1e-12)


@pytest.mark.parametrize("solver", ["fast", "pyomo"])
@pytest.mark.parametrize("fleet", FLEETS, ids=str)
def test_no_time_still_gives_a_plan_and_a_valid_gap(solver, fleet):
    problem = town(4, scenarios=20, **fleet)
    found = solve(problem, Effort(solver, seconds=0))
    assert_honest(problem, found, solve_reference(problem).objective)
    assert not found.proven


@pytest.mark.parametrize("fleet", FLEETS, ids=str)
def test_time_may_run_out_at_any_step(fleet, monkeypatch):
    """The search reads a clock that passes its deadline after a set number of readings."""
    problem = town(4, scenarios=20, **fleet)
    best, gaps = solve_reference(problem).objective, []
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


@pytest.mark.parametrize(("solver", "scenarios"), [("fast", 4000), ("pyomo", 10)])
def test_threads_solve_at_once_and_get_their_own_answers(solver, scenarios):
    problems = [town(seed, scenarios=scenarios) for seed in range(4)]
    pool = ThreadPoolExecutor(4)
    together = list(pool.map(lambda problem: solve(problem, Effort(solver)), problems, timeout=120))
    for problem, found in zip(problems, together, strict=True):
        assert found.objective == pytest.approx(solve(problem).objective)


def test_an_installation_with_nowhere_to_cache_still_solves(tmp_path):
    """Plain files stand where the cache folders would go, which stops even the root user."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(dockplan.core.__file__).parent, tmp_path / "core", ignore=ignore)
    shutil.copy(dockplan.__file__, tmp_path)
    for package in (tmp_path / "core").rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    script = """
import numpy as np
from dockplan.core.optimize.problem import Problem
from dockplan.core.optimize.solve import cost_of
docks, none = np.array([5]), np.array([0])
print(cost_of(Problem(docks, none, none, docks, docks * 2.0, (none,), np.array([[3]]), 25, 1, 2), none + 1))
"""
    names = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR")
    environment = os.environ | dict.fromkeys(names, str(tmp_path / "home" / "x")) | {"PYTHONPATH": ""}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert float(run.stdout) == pytest.approx(1 + 2 * 10)
    assert list(tmp_path.rglob("*.nbi")) == []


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
