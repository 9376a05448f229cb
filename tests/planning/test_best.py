"""The recommended plan, its evidence, and the hours and days that the app plans for."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

from core.analysis.evidence.backtest import backtest_of_plan
from core.analysis.evidence.capacity import fleet_for_riders
from core.analysis.evidence.service import evidence
from core.analysis.evidence.wording import fleet_warning, served
from core.analysis.explanation.allocation import depot_note
from core.analysis.explanation.wording import why_picked
from core.planning import in_use
from core.planning.kinds.best import pick
from core.planning.split import default_test_from, split
from core.settings import Settings
from core.system.holiday_places import countries, regions
from tests.city import city, random_city

FOUR_LEAVE_A = [f"A 07:0{n} ? 08:00" for n in range(4)]
FOUR_LEAVE_B = [row.replace("A", "B") for row in FOUR_LEAVE_A]
# One bike serves all these riders, though random ones at that rate would need many.
SHUTTLE_AT_B = [f"B 07:{n:02d} B 07:{n + 1:02d}" for n in range(0, 58, 2)]


def on(days, rows):
    parts = [row.split() for row in rows]
    return [f"{a} 2025-06-{day:02d}T{x} {b} 2025-06-{day:02d}T{y}" for day in days for a, x, b, y in parts]


def best(*rows, **settings):
    return city([10, 10], *rows, model="best", **settings)


def test_a_clear_winner_is_picked_and_remade():
    case = best(*on(range(1, 13), FOUR_LEAVE_A + SHUTTLE_AT_B), fleet=5, smoothing=False)
    assert case.plan().bikes.tolist() == [4, 1] != case.plan("poisson").bikes.tolist()
    assert pick(case).lost["trip-order"] == 0
    assert why_picked(case).startswith("It is the trip-order plan: in a trial on the latest 4 days")
    assert backtest_of_plan(case, default_test_from(case)).recommended == "trip-order"


def test_too_few_days_take_the_default_even_where_it_loses():
    case = best(*on(range(1, 8), FOUR_LEAVE_A + SHUTTLE_AT_B), fleet=5, smoothing=False)
    assert case.plan().bikes.tolist() == case.plan("poisson").bikes.tolist() != [4, 1]
    assert "the Poisson plan, the default: 7 days of trips is too little" in why_picked(case)


def test_a_tie_takes_the_default():
    case = best(*on(range(1, 13), [*FOUR_LEAVE_A, "B 20:00 ? 21:00"]), fleet=4)
    assert "the default" in why_picked(case) and "no clear winner, as the trip-order" in why_picked(case)


def test_the_share_served_comes_from_days_that_the_plan_never_saw():
    """Riders move from A to B for the last four days. The plan learns that, and its test must not have."""
    case = best(
        *on(range(1, 9), [*FOUR_LEAVE_A, "B 20:00 ? 21:00"]), *on(range(9, 13), FOUR_LEAVE_B), fleet=4
    )
    found = evidence(case)
    assert case.plan().bikes[1] > 0
    assert (found.plan.lost, found.plan.served_percent, found.by_dock_count.served_percent) == (4, 0, 50)
    assert "2.0 fewer a day than sharing by dock count (50.0%)" in served(case, found)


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
    ("now", "holidays", "days"),
    [
        ("2025-06-05 23:00", None, "weekdays"),
        ("2025-06-06 09:00", None, "weekends"),  # a Friday
        ("2025-06-09 02:00", None, "weekdays"),  # Sunday's night shift
        ("2025-06-08 02:00", None, "weekends"),
        ("2025-08-24 12:00", "GB-ENG", "weekends"),  # the next day is a holiday in England alone
        ("2025-08-24 12:00", "GB-SCT", "weekdays"),
    ],
)
def test_the_app_plans_tomorrows_riding_hours(monkeypatch, now, holidays, days):
    monkeypatch.setattr(
        in_use, "datetime", type("Clock", (), {"now": lambda zone: datetime.fromisoformat(now)})
    )
    case = best(*on(range(1, 8), FOUR_LEAVE_A), holidays=holidays)
    assert in_use.in_use(case).settings == replace(case.settings, days=days, window=(360, 1320))
    assert in_use.in_use(case.with_settings(model="sp")).settings == Settings(holidays=holidays)


def test_trips_with_no_day_like_tomorrow_are_all_used(monkeypatch):
    monkeypatch.setattr(in_use, "tomorrow", lambda case: date(2025, 6, 7))
    assert in_use.whole_day(best(*FOUR_LEAVE_A)).settings.days == "all"


def test_holidays_are_offered_by_name():
    assert countries()["GB"] == "United Kingdom"
    assert (regions("GB")["ENG"], regions("CA")["ON"], regions("??")) == ("England", "Ontario", {})
