from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.linalg import expm

from core.demand.forecast import Forecaster
from core.dispatch.live import StockRead, TruckNow, next_stops
from core.dispatch.policies.chains import Visits, expected_course, riders_to_lose
from core.errors import InputError
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from tests.city import city

# Each weekday morning, twelve riders leave A for somewhere else. B and C are hardly used.
RUSH = [
    f"{origin} 2025-06-0{day}T08:{minute:02d} ? 2025-06-0{day}T09:10"
    for day in range(2, 6)
    for origin, minute in [("B", 1), ("C", 2), *(("A", minute) for minute in range(0, 60, 5))]
]
AT_DEPOT = TruckNow("1")


def visits(slots, chance=0.0):
    return Visits(
        np.array([0]),
        np.full(slots, chance),
        np.full(slots, 0.1),
        np.zeros(slots),
        np.array([4.0]),
        0.5,
        0.02,
        0.0,
        2,
    )


def test_a_station_left_alone_loses_what_its_markov_chain_does():
    out, back, docks, slots = 0.03, 0.02, 4, 200
    generator = np.zeros((docks + 2, docks + 2))  # the last state counts the lost riders
    generator[:-1, :-1] = np.diag(np.full(docks, out), -1) + np.diag(np.full(docks, back), 1)
    generator -= np.diag(generator.sum(axis=1))
    generator[0, -1], generator[docks, -1] = out, back
    rates, first = np.array([[[out] * slots], [[back] * slots]]), np.array([0, docks + 1])
    found = riders_to_lose(rates, first, visits(slots), 1.0)
    assert found[0] == pytest.approx(expm(generator * slots)[:-1, -1], rel=0.003)


def test_a_visit_is_bought_when_it_pays():
    """Three riders come in the second slot. Two bikes save nearly two, for 5 minutes at 0.1 and 2 × 0.02."""
    rates, first, offer = np.array([[[0, 3.0]], [[0, 0.0]]]), np.array([0, 6]), visits(2, chance=1.0)
    offer.chance[0] = 0
    alone, helped = (riders_to_lose(rates, first, each, 1.0) for each in (visits(2), offer))
    assert alone[0, 0] == pytest.approx(3) and helped[0, 0] == pytest.approx(alone[0, 2] + 0.54)
    assert helped[0, 5] == pytest.approx(alone[0, 5])
    work = expected_course(rates, helped, first, offer, np.array([0]))
    assert work == pytest.approx(np.array([[0, 5], [0, 2], [0, 2]]))


def test_recent_days_count_more_and_weekends_apart():
    days = {"02": 40, "09": 80, "14": 10}  # two Mondays and a Saturday
    rows = [
        f"A 2025-06-{day}T08:00 ? 2025-06-{day}T08:10" for day, riders in days.items() for _ in range(riders)
    ]
    case = city([10, 10], *rows)
    forecaster = Forecaster(case.history, np.ones((3, 2), bool), half_life=7)
    weekday, weekend = (
        forecaster.rates(np.datetime64(f"2025-06-{day}")).sum(axis=(0, 2)) for day in (16, 15)
    )
    borrowed = 2 / 1.8  # a rental and a return, over two days that weigh as much as 1.8 equal ones
    assert weekday == pytest.approx([(40 / 2 + 80) / 1.5 + borrowed, borrowed])
    assert weekend == pytest.approx([10 + 2, 2])


def live(
    at="2025-06-06T07:30", bikes=(0, 10, 10), is_open=(True, True, True), trucks=(AT_DEPOT,), **settings
):
    case, bikes = city([15, 15, 15], *RUSH, window=(360, 1320), **settings), np.array(bikes)
    return next_stops(case, StockRead(np.datetime64(at), bikes, 15 - bikes, np.array(is_open)), trucks)[0]


def test_live_stops_fetch_bikes_for_the_rush():
    """The depot is at B, and A is five minutes from there."""
    fetch, leave = live()[:2]
    assert (fetch.place, leave.place) == (1, 0) and fetch.bikes == -leave.bikes > 5
    assert leave.arrival == np.datetime64("2025-06-06T07:37") + np.timedelta64(30 * fetch.bikes, "s")
    assert 0.8 * fetch.bikes < leave.riders_saved <= fetch.bikes


def test_live_stops_start_where_the_truck_is_and_avoid_closed_stations():
    loaded = TruckNow("1", 9, (0.0, -2 / 111.195))  # 2 km before A
    stops = live(trucks=[loaded], is_open=(True, False, False))
    assert [(stop.place, stop.bikes, str(stop.arrival)[11:16]) for stop in stops] == [(0, -9, "07:40")]


@pytest.mark.parametrize("at", ["2025-06-06T05:50", "2025-06-06T07:30", "2025-06-06T08:20"])
def test_live_stops_need_no_more_than_the_reading_shows(at):
    stock = [0, 4, 3]
    stops = live(at, stock, trucks=[AT_DEPOT, TruckNow("2")])
    for stop in stops:
        stock[stop.place] -= stop.bikes
        assert 0 <= stock[stop.place] <= 15 and stop.arrival >= np.datetime64(at)
    assert stops


def test_live_stops_begin_as_the_simulated_day_does():
    case = city([15, 15, 15], *RUSH, window=(420, 1320))
    simulated = run(Trial(case, date(2025, 6, 5), np.array([0, 10, 10])), "look-ahead").stops
    stock = np.array([0, 10, 10])
    first = next_stops(
        case, StockRead(np.datetime64("2025-06-05T07:00"), stock, 15 - stock, stock >= 0), [AT_DEPOT]
    )[0][0]
    assert (first.place, first.bikes) == (simulated.place[0], simulated.bikes[0])


@pytest.mark.parametrize(
    ("how", "cause"),
    [({"at": "2025-06-02T07:00"}, "have none"), ({"shift": (300, 420)}, "is over for the day")],
)
def test_live_stops_say_what_is_missing(how, cause):
    with pytest.raises(InputError, match=cause):
        live(**how)


def test_every_plan_takes_a_window_across_midnight():
    rows = [
        "A 23:00 ? 23:10",
        "A 2025-06-03T01:00 ? 2025-06-03T01:10",
        "A 2025-06-03T05:00 ? 2025-06-03T05:10",
    ]
    case = city([10], *rows, window=(22 * 60, 4 * 60), min_bikes="none", smoothing=False)
    assert case.history.days.astype(str).tolist() == [
        "2025-06-02"
    ] and case.history.events.minute.tolist() == [60, 180]
    assert [case.plan(model).total for model in ("sp", "ev", "trip-order")] == [2, 2, 2]
    assert replace(case).plan("poisson").total >= 2


def test_next_stops_take_a_public_holiday_for_a_weekend_day():
    """Riders rush at A on weekdays only. Thursday 19 June 2025 is Juneteenth."""
    saturday = [f"{origin} 2025-06-07T15:00 ? 2025-06-07T15:10" for origin in "BC"]
    bikes = np.array([0, 10, 10])
    stock = StockRead(np.datetime64("2025-06-19T07:30"), bikes, 15 - bikes, bikes >= 0)

    def left_at_a(holidays):
        case = city([15, 15, 15], *RUSH, *saturday, window=(360, 1320), holidays=holidays)
        return -sum(stop.bikes for stop in next_stops(case, stock, [AT_DEPOT])[0] if stop.place == 0)

    assert left_at_a("US") <= 3 and left_at_a(None) >= 10


def test_next_stops_follow_the_policy():
    """The rule brings B, the first station that is nearly full, down to half its 15 docks."""
    assert live(policy="none") == []
    assert live(bikes=(0, 15, 10), policy="threshold")[0].bikes == 8
