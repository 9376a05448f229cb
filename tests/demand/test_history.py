from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from core.errors import InputError
from tests.city import city, random_city, stations


def days_of(case):
    return [str(day)[5:] for day in case.history.days]


def test_each_end_of_a_trip_counts_on_its_own():
    case = city(
        [5, 5], "A 05:59 B 06:00", "A 11:59 B 12:00", "A 07:00 ? 07:10", "? 07:00 A 07:10", "B 08:00 B 09:00"
    )
    assert case.history.rentals.tolist() == [[2, 1]]
    assert case.history.returns.tolist() == [[1, 2]]
    assert case.history.net_demand.tolist() == [[1, -1]]


def test_returns_come_first_at_equal_times():
    assert city([5], "A 07:00 ? 07:30", "? 06:30 A 07:00").history.events.is_rental.tolist() == [False, True]


def test_a_day_counts_only_if_some_trip_starts_after_the_window_opens():
    # 3 June is missing, 4 June has only a trip at night, and 5 June's trip is elsewhere and late.
    rows = (
        "A 07:00 A 08:00",
        "A 2025-06-04T01:00 A 2025-06-04T07:00",
        "? 2025-06-05T20:00 ? 2025-06-05T21:00",
    )
    case = city([5], *rows)
    assert days_of(case) == ["06-02", "06-05"]
    assert case.history.returns.tolist() == [[1], [0]]


@pytest.mark.parametrize(
    ("settings", "kept"),
    [
        ({"days": "weekends"}, ["07-05"]),
        ({"days": "weekdays"}, ["06-30", "07-04", "07-07"]),
        ({"days": "weekdays", "holidays": "US"}, ["06-30", "07-07"]),
        ({"days": "weekdays", "holidays": "NO"}, ["06-30", "07-04", "07-07"]),
        ({"months": (6,)}, ["06-30"]),
        ({"date_from": date(2025, 7, 4), "date_to": date(2025, 7, 5)}, ["07-04", "07-05"]),
    ],
)
def test_filters(settings, kept):
    rows = [f"A 2025-{day}T07:00 A 2025-{day}T08:00" for day in ("06-30", "07-04", "07-05", "07-07")]
    assert days_of(city([5], *rows, **settings)) == kept


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"window": (60, 120)}, "between 01:00 and 02:00"),
        ({"months": (1,)}, "run from 2025-06-02"),
        ({"holidays": "XX"}, "XX"),
    ],
)
def test_no_trips_left(settings, cause):
    with pytest.raises(InputError, match=cause):
        city([5], "A 07:00 A 08:00", **settings).plan()


@pytest.mark.parametrize(("method", "need"), [("1", 3), ("2", 2), ("3", 1), ("4", 1), ("5", 4)])
def test_minimums_by_hand(method, need):
    # Returns at minutes 40 and 70 after rides of 10 and 20: gap 30, ride 15, first return 40.
    rentals = [f"A {time} ? 13:00" for time in ("06:05", "06:15", "06:30", "06:40", "09:00")]
    case = city([9, 9], "? 06:30 A 06:40", "? 06:50 A 07:10", *rentals, "B 07:00 ? 08:00", min_bikes=method)
    assert case.minimums("sp").tolist() == [need, 0]  # B has no return, so no statistic


def test_minimums_are_capped_and_count_bikes_already_there():
    rows = [f"{station} 06:0{minute} ? 13:00" for minute in range(5) for station in "AB"]
    listed = stations([3, 9], initial_bikes=[0, 2])
    assert city(listed, *rows, "? 08:00 A 09:00", "? 08:00 B 09:00").minimums("sp").tolist() == [3, 3]


def test_whole_days_stay_together_and_stations_do_not():
    case = random_city(1, scenarios=200)
    recorded = set(map(tuple, case.history.net_demand))
    assert set(map(tuple, case.with_settings(sampling="days").scenarios)) == recorded
    assert set(map(tuple, case.scenarios)) - recorded
    for drawn, own in zip(case.scenarios.T, case.history.net_demand.T, strict=True):
        assert set(drawn) == set(own)


def test_the_seed_alone_decides_the_scenarios():
    case = random_city(2)
    trips = case.dataset.trips
    shuffled = replace(case.dataset, trips=trips.take(np.random.default_rng(0).permutation(len(trips))))
    assert (replace(case, dataset=shuffled).scenarios == case.scenarios).all()
    assert (case.with_settings(scenarios=60).scenarios[:30] == case.scenarios).all()
    assert (case.with_settings(seed=2).scenarios != case.scenarios).any()


def test_scaling_demand():
    case = random_city(3, per_day=400)
    assert (case.with_settings(demand_scale=2).history.rentals == 2 * case.history.rentals).all()
    share = case.with_settings(demand_scale=0.7).history.rentals.sum() / case.history.rentals.sum()
    assert share == pytest.approx(0.7, abs=0.04)
