from datetime import date

import numpy as np
import pytest

from core.simulate.days import days_between, seen_sentence
from core.simulate.replay import replay
from core.simulate.trucks import fill_rate, truck_work
from core.system import UNKNOWN
from tests.city import city, random_city, stations


def outcome(case, stock, mode):
    riders = replay(case, np.array(stock), mode).riders
    return riders.starved[0].tolist(), riders.congested[0].tolist(), riders.closing[0].tolist()


def test_a_starved_riders_return_happens_only_as_recorded():
    case = city([2, 2], "A 07:00 B 07:10", "B 08:00 ? 08:10")
    assert outcome(case, [0, 0], "recorded") == ([1, 0], [0, 0], [0, 0])
    assert outcome(case, [0, 0], "linked") == ([1, 1], [0, 0], [0, 0])


def test_a_congested_rider_docks_at_the_nearest_station_with_room():
    case = city(stations([1, 1, 1, 1], km=[0, 1, 5, 3]), "? 07:00 A 07:10")
    assert outcome(case, [1, 1, 0, 0], "recorded") == ([0] * 4, [1, 0, 0, 0], [1, 1, 0, 0])
    assert outcome(case, [1, 1, 0, 0], "linked") == ([0] * 4, [1, 0, 0, 0], [1, 1, 0, 1])
    assert outcome(case, [1, 1, 1, 1], "linked") == ([0] * 4, [1, 0, 0, 0], [1, 1, 1, 1])


def test_a_trip_of_no_length_cannot_supply_its_own_bike():
    case = city([2], "A 07:00 A 07:00")
    assert outcome(case, [0], "recorded") == ([0], [0], [0])
    assert outcome(case, [0], "linked") == ([1], [0], [0])
    assert outcome(case, [2], "linked") == ([0], [0], [2])


def test_a_return_whose_rental_was_not_replayed_always_happens():
    assert outcome(city([2, 2], "A 05:50 B 06:10", "? 07:00 ? 07:10"), [0, 0], "linked")[2] == [0, 1]


@pytest.mark.parametrize("seed", range(20))
def test_linked_replays_conserve_bikes(seed):
    case = random_city(seed)
    docks, rides = case.stations.docks, case.history.rides
    riders = replay(case, np.random.default_rng(seed).integers(0, docks + 1), "linked").riders
    events = riders.events
    for day in range(len(case.history.days)):
        today = events.day == day
        served = events.ride[today & events.is_rental & ~riders.lost]
        inflow = ((rides.return_day == day) & (rides.rental_day != day)).sum()
        gone_or_riding = (rides.return_day[served] != day).sum()
        undocked = (today & ~events.is_rental & riders.lost & (riders.moved_at == UNKNOWN)).sum()
        assert riders.opening[day].sum() + inflow == riders.closing[day].sum() + gone_or_riding + undocked
    assert ((riders.closing >= 0) & (riders.closing <= docks)).all()


@pytest.mark.parametrize("seed", range(18))
def test_a_replays_truck_never_takes_a_bike_that_is_not_there(seed):
    case = random_city(seed, kappa=(0, 46, 3)[seed % 3], rebalancing_cost=2 * (seed % 2), vehicle_capacity=3)
    trucks = replay(case, np.random.default_rng(seed).integers(0, case.stations.docks + 1)).trucks
    assert (trucks.after >= 0).all() and ((trucks.load >= 0) & (trucks.load <= 3)).all()


def test_the_five_statistics_by_hand():
    # Two bikes end at A, which costs 92/4 each, so the truck carries them the 1 km back to B for 2 each.
    case = city([4, 4], "B 07:00 A 07:10", "B 07:01 A 07:11", "B 07:02 ? 07:12")
    run = replay(case, np.array([1, 2]), scenarios=np.array([[4, 1]]))
    day = run.days.iloc[0]
    assert (day["starvation_percent"], day["congestion_percent"]) == pytest.approx((100 / 3, 0))
    assert (day["bikes_moved"], day["bike_km"], day["bike_miles"]) == pytest.approx((2, 2, 2 / 1.609344))
    assert (day["extra_inventory"], day["fill_rate"]) == pytest.approx((0, (1 / 4 + 1) / 2))
    assert run.morning(0, 1)[["stock", "outcome"]].to_numpy().tolist() == [
        [2, ""],
        [1, ""],
        [0, ""],
        [0, "starved"],
        [0, ""],
    ]
    assert run.by_time().set_index("time")["starved"].to_dict()["07:00"] == 1
    assert run.by_station()["starved"].tolist() == [0, 1]


def test_rates_are_pooled_and_a_day_without_events_has_none():
    second = [f"A 2025-06-03T07:0{n} ? 2025-06-03T08:00" for n in range(3)]
    run = replay(
        city([4], "A 07:00 ? 08:00", *second, "A 2025-06-04T15:00 ? 2025-06-04T16:00"), np.array([1])
    )
    assert run.totals["starvation_percent"] == pytest.approx(50)
    assert run.totals["mean_daily_starvation_percent"] == pytest.approx(100 / 3)
    assert np.isnan(run.days["starvation_percent"][2])


def test_fill_rate_follows_equation_25():
    random = np.random.default_rng(0)
    stock, demand = random.integers(0, 6, (3, 4)), random.integers(-5, 30, (20, 4))
    by_hand = [
        np.mean([[1 if i >= d else i / d for i, d in zip(row, one, strict=True)] for one in demand])
        for row in stock
    ]
    assert fill_rate(stock, demand) == pytest.approx(by_hand)


def test_the_published_model_moves_bikes_that_are_not_there():
    # A shortage costs less at A, close to B, than at the remote C, so the truck takes two from empty A.
    case = city(stations([5, 5, 5], km=[0, 0.1, 9]), "C 07:00 ? 07:10", "C 07:01 ? 07:11")
    work = truck_work(case.problem("sp"), np.zeros(3, int))
    assert work.not_there[0].sum() == np.maximum(work.picked_up[0], 0).sum() == 2


def test_replays_say_whether_the_plan_saw_their_days():
    case = random_city(0, date_to=date(2025, 6, 4))
    assert "The 3 replayed days also" in seen_sentence(case, days_between(case, None, None))
    assert "1 of the 4 replayed days also" in seen_sentence(case, days_between(case, date(2025, 6, 4), None))
    assert "without the 3 replayed days" in seen_sentence(case, days_between(case, date(2025, 6, 5), None))
