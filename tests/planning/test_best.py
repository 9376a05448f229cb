"""The recommended plan, its evidence, and the hours and days that the app plans for."""

from dataclasses import replace

import numpy as np
import pytest

from core.analysis.evidence.backtest import backtest_of_plan
from core.analysis.evidence.capacity import fleet_for_riders
from core.analysis.evidence.service import evidence
from core.analysis.evidence.wording import fleet_warning, served
from core.analysis.explanation.allocation import depot_note, stock_range
from core.planning.period import in_use
from core.planning.split import default_test_from, split
from core.system.holiday_places import countries, regions
from tests.city import city, random_city

FOUR_LEAVE_A = [f"A 07:0{n} ? 08:00" for n in range(4)]
FOUR_LEAVE_B = [row.replace("A", "B") for row in FOUR_LEAVE_A]


def on(days, rows):
    parts = [row.split() for row in rows]
    return [f"{a} 2025-06-{day:02d}T{x} {b} 2025-06-{day:02d}T{y}" for day in days for a, x, b, y in parts]


def best(*rows, **settings):
    return city([10, 10], *rows, model="best", **settings)


def test_it_is_the_poisson_plan_with_every_bike():
    case = best(*on(range(1, 13), [*FOUR_LEAVE_A, "B 20:00 ? 21:00"]), fleet=18)
    assert case.plan("poisson").total < 18
    assert case.plan().bikes.tolist() == case.with_settings(exact_fleet=True).plan("poisson").bikes.tolist()


def test_it_and_its_evidence_lay_none_of_the_papers_routes(monkeypatch):
    monkeypatch.setattr("core.planning.case.build_network", None)
    assert evidence(best(*on(range(1, 7), FOUR_LEAVE_A), fleet=4)).plan.lost == 0


def test_a_stock_below_the_minimum_is_not_nearly_as_good():
    """B has one rental a day, so three bikes are two more than it needs."""
    case = best(*on(range(1, 7), [*FOUR_LEAVE_A, "B 08:00 ? 09:00"]), fleet=9)
    stations = replace(case.dataset.stations, min_bikes=np.array([0, 3]))
    case = replace(case, dataset=replace(case.dataset, stations=stations))
    assert stock_range(case, case.plan())[0][1] == 3


def test_the_share_served_comes_from_days_that_the_plan_never_saw():
    """Riders move from A to B for the last four days. The plan learns that, and its test must not have."""
    case = best(
        *on(range(1, 9), [*FOUR_LEAVE_A, "B 20:00 ? 21:00"]), *on(range(9, 13), FOUR_LEAVE_B), fleet=4
    )
    found = evidence(case)
    assert case.plan().bikes[1] > 0
    assert (found.plan.lost, found.plan.served_percent, found.by_dock_count.served_percent) == (4, 0, 50)
    assert "2.0 fewer a day than if every station started equally full" in served(case, found)


def test_one_day_is_no_test_and_says_so():
    case = best(*FOUR_LEAVE_A, fleet=4)
    assert "flatters" in served(case, evidence(case))


@pytest.mark.parametrize(("fleet", "bikes"), [(0, 0), (17, 17), (25, 20)])
def test_every_bike_that_fits_is_used(fleet, bikes):
    case = best(*on(range(1, 13), FOUR_LEAVE_A + FOUR_LEAVE_B), fleet=fleet)
    assert case.plan().total == bikes
    assert ("leaves 5 of your 25 bikes" in depot_note(case, case.plan())) == (fleet == 25)


@pytest.mark.parametrize("seed", range(3))
def test_the_papers_weights_do_not_move_it(seed):
    case = random_city(seed, days=12, model="best", fleet=6)
    other = case.with_settings(kappa=0, vehicle_capacity=1, scenarios=2, rebalancing_cost=90)
    assert np.array_equal(case.plan().bikes, other.plan().bikes)


def test_what_bikes_in_the_depot_cost():
    """Net demand sees nothing in four round trips, so the stochastic plan turns all four away."""
    rows = on(range(1, 7), [f"A 07:0{n} A 09:00" for n in range(4)])
    case = city([10], *rows, fleet=5, min_bikes="none")
    assert fleet_warning(case, case.plan(), evidence(case)) == (
        "This plan leaves 5 of your 5 bikes in the depot. "
        "Putting them out too would lose 0.0 riders a day instead of 4.0."
    )


def test_a_fleet_that_blocks_the_docks_is_pointed_out():
    rows = on(range(1, 7), [*(f"A 07:0{n} B 08:00" for n in range(4)), "B 20:00 ? 21:00"])
    case = best(*rows, fleet=20)
    assert "would lose 0.0 riders a day instead of 4.0" in fleet_warning(case, case.plan(), evidence(case))
    assert evidence(case.with_settings(fleet=12)).with_fewer is None


def test_a_plan_that_the_fleet_rules_out_is_left_out_of_the_backtest():
    case = best(*on(range(1, 7), [*FOUR_LEAVE_A, "? 09:00 A 09:30"]), fleet=2)  # Method 5 wants four
    test = backtest_of_plan(case, default_test_from(case))
    assert "sp" not in test.plans and "2 more than the fleet" in test.notes[0]


def test_the_smallest_fleet_is_found_between_those_tried():
    rows = on(range(1, 7), [f"A 07:{n:02d} ? 09:00" for n in range(50)])
    case = city([200], *rows, model="best", fleet=20)
    assert fleet_for_riders(case, split(case, default_test_from(case)), 86).needed == 43


@pytest.mark.parametrize(
    ("model", "whole_day", "window"),
    [("best", True, (360, 1320)), ("best", False, (360, 720)), ("sp", True, (360, 720))],
)
def test_the_hours_of_the_plan_in_use(model, whole_day, window):
    assert in_use(city([10], *FOUR_LEAVE_A, model=model, whole_day=whole_day)).settings.window == window


def test_holidays_are_offered_by_name():
    assert countries()["GB"] == "United Kingdom"
    assert (regions("GB")["ENG"], regions("CA")["ON"], regions("??")) == ("England", "Ontario", {})
