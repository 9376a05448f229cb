"""The reference values, which were computed independently with HiGHS on the full model."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.solver import san_francisco
from core.optimize.single import KnownMorning
from core.optimize.solve import Effort, cost_of, solve


@pytest.fixture(scope="module")
def problem(shared):
    return san_francisco(shared)


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "reference" / "sf_expected.json").read_text())["on_sf_scenarios_csv"]


def close(value):
    return pytest.approx(value, abs=1e-6)


def test_rp(problem, expected):
    found = solve(problem)
    assert (found.objective, found.lower_bound) == (close(expected["rp"]), close(expected["rp"]))
    assert found.bikes.tolist() == expected["sp_plan"]


@pytest.mark.parametrize("solver", ["fast", "pyomo"])
@pytest.mark.parametrize("exact_fleet", [False, True])
def test_ev_and_eev(problem, expected, solver, exact_fleet):
    if exact_fleet:
        expected = expected["with_one_setting_changed"][-1]
        problem = problem.with_exactly(expected["change"]["exact_fleet"])
    found = solve(problem.expected_value(), Effort(solver))
    assert found.bikes.tolist() == expected["ev_plan"]
    assert found.objective == close(expected["ev"])
    assert cost_of(problem, found.bikes) == close(expected["eev"])


@pytest.mark.parametrize("row", range(5))
def test_rp_with_one_setting_changed(problem, expected, row):
    case = expected["with_one_setting_changed"][row]
    ((setting, value),) = case["change"].items()
    changes = {
        "kappa": {"penalty": problem.penalty * value / 46},
        "vehicle_capacity": {"truck_capacity": value},
        "fleet": {"fleet": value},
        "exact_fleet": {"fleet": value, "exact_fleet": True},
    }
    found = solve(replace(problem, **changes[setting]))
    assert found.objective == close(case["rp"])
    assert found.proven


def test_essv(problem, expected):
    at_minimum = np.array(expected["ev_plan"]) == problem.lower
    skeleton = replace(problem, upper=np.where(at_minimum, problem.lower, problem.upper))
    assert solve(skeleton).objective == close(expected["essv"])


def test_eiv(problem, expected):
    assert solve(problem.at_least(np.array(expected["ev_plan"]))).objective == close(expected["eiv"])


def test_ws(problem, expected):
    morning = KnownMorning(problem)
    assert np.mean([morning.cost(demand) for demand in problem.demand]) == close(expected["ws"])
