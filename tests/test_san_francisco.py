"""From the real trips to the independently computed answers in the reference file."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from benchmarks.systems import SUMMERS, load
from core.analysis.uncertainty.value import cost_parts, value, worth
from core.ingest import Source, read_scenarios
from core.optimize.solve import Effort, solve
from core.planning import Case
from core.settings import Settings
from core.simulate.days import days_between
from core.simulate.example import SETTINGS, example
from core.simulate.replay import replay


@pytest.fixture(scope="module")
def expected(shared):
    return json.loads((shared / "reference" / "sf_expected.json").read_text())


@pytest.fixture(scope="module")
def summers(shared):
    return Case(load("San Francisco"), SUMMERS)


@pytest.fixture(scope="module")
def given(shared, summers):
    source = Source.from_path(shared / "reference" / "sf_scenarios.csv")
    return replace(summers, scenario_table=read_scenarios(source, summers.dataset.stations))


def test_history(summers, expected):
    right = expected["history_may_to_august_2014_and_2015"]
    assert len(summers.history.days) == right["days"]
    assert summers.history.net_demand.sum(axis=0).tolist() == right["net_demand_sum"]


@pytest.mark.parametrize("method", "12345")
def test_minimums(summers, expected, method):
    right = expected["history_may_to_august_2014_and_2015"][f"min_bikes_method_{method}"]
    assert summers.with_settings(min_bikes=method).minimums("sp").tolist() == right


def test_value_of_uncertainty(given, expected):
    right, found = expected["on_sf_scenarios_csv"], worth(given)
    for figure in ("rp", "ev", "eev", "essv", "eiv", "ws"):
        assert found.figures[figure] == pytest.approx(right[figure], abs=2e-6), figure
    assert found.value.sp.bikes.tolist() == right["sp_plan"] and not found.value.has_gap
    assert found.value.ev.bikes.tolist() == right["ev_plan"]
    for plan, cost in ((found.value.sp, "rp"), (found.value.ev, "eev")):
        assert sum(cost_parts(found.value.sp.problem, plan.bikes).values()) == pytest.approx(right[cost])


@pytest.mark.parametrize("number", range(5))
def test_changed_settings(given, expected, number):
    right = expected["on_sf_scenarios_csv"]["with_one_setting_changed"][number]
    change = right["change"]
    if "exact_fleet" in change:
        change = {"fleet": change["exact_fleet"], "exact_fleet": True}
    found = value(given.with_settings(**change))
    assert found.rp == pytest.approx(right["rp"], abs=2e-6) and not found.has_gap
    if "eev" in right:
        assert found.ev.bikes.tolist() == right["ev_plan"]
        assert solve(found.ev.problem, Effort("pyomo")).bikes.tolist() == right["ev_plan"]
        assert found.eev == pytest.approx(right["eev"], abs=2e-6)


@pytest.mark.parametrize("model", ["sp", "ev"])
def test_replay_week(given, expected, model):
    week = days_between(given, date(2015, 6, 22), date(2015, 6, 28))
    days = replay(given, given.plan(model).stock, history=week).days.to_dict("records")
    for day, right in zip(days, expected["recorded_replay_of_those_plans"][model], strict=True):
        for figure, number in right.items():
            tolerance = 5.1e-4 if figure == "bike_miles" else 5.1e-6  # the file rounds
            assert day[figure] == (number if figure == "date" else pytest.approx(number, abs=tolerance))


def test_trip_order_objective(summers, expected):
    raw = {"smoothing": False, "running_days": False}
    settings = Settings(date(2015, 3, 1), date(2015, 6, 21), days="weekdays", fleet=350, **raw)
    case = replace(summers, settings=settings)
    right = expected["trip_order_on_recorded_weekdays_2015_03_01_to_06_21"]
    assert len(case.history.days) == right["days"]
    assert case.plan("trip-order").solution.objective == pytest.approx(right["objective"], abs=2e-6)


@pytest.mark.parametrize("model", ["sp", "ev"])
def test_the_example_needs_about_as_many_bikes_as_the_real_city(expected, model):
    real = np.sum(expected["on_sf_scenarios_csv"][f"{model}_plan"])
    assert Case(example(), SETTINGS).plan(model).total == pytest.approx(real, rel=0.15)
