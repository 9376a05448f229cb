import numpy as np
import pytest
from scipy.linalg import expm

from core.demand.poisson import poisson_curves
from core.demand.smoothing import day_weights
from core.planning.kinds.trip_order import lost_riders
from tests.city import MONDAY, city, random_city


@pytest.mark.parametrize("seed", range(10))
def test_two_replays_give_the_losses_for_every_stock(seed):
    case = random_city(seed)
    events, docks = case.history.events, case.stations.docks
    for opening in range(7):
        start = np.minimum(opening, docks)
        stock = np.tile(start, (len(case.history.days), 1))
        starved, congested = 0 * stock, 0 * stock
        for day, at, rents in zip(events.day, events.station, events.is_rental, strict=True):
            after = stock[day, at] + (-1 if rents else 1)
            starved[day, at] += after < 0
            congested[day, at] += after > docks[at]
            stock[day, at] = np.clip(after, 0, docks[at])
        assert (case.losses.starved(start) == starved).all()
        assert (case.losses.congested(start) == congested).all()
        assert case.losses.mean_curves()[range(4), start] == pytest.approx((starved + congested).mean(axis=0))


@pytest.mark.parametrize("scale", [0.01, 1, 80])
def test_poisson_curves_equal_the_matrix_exponential(scale):
    rentals, returns = scale * np.array([[2.0, 0, 0.5, 0]]), scale * np.array([[1.0, 3, 0, 0]])
    flow = np.eye(6)  # states 0 to 4, and a running count of lost riders
    for out, back in zip(rentals[0], returns[0], strict=True):
        rates = np.zeros((6, 6))
        rates[range(1, 5), range(4)], rates[range(4), range(1, 5)] = out, back
        rates -= np.diag(rates.sum(axis=1))
        rates[0, 5], rates[4, 5] = out, back
        flow = flow @ expm(rates)
    assert poisson_curves(rentals, returns, np.array([4]))[0] == pytest.approx(flow[:5, 5], abs=1e-9)


def test_recent_days_weigh_more_and_closed_days_nothing():
    running = np.array([[True, True], [True, True], [True, False]])
    assert day_weights(running, 1) == pytest.approx(np.array([[1 / 7, 1 / 3], [2 / 7, 2 / 3], [4 / 7, 0]]))


def daily(station, days, times=("07:00", "07:01", "07:02")):
    dates = [np.datetime64(MONDAY) + day for day in days]
    return [f"{station} {date}T{time} ? {date}T08:00" for date in dates for time in times]


def test_a_station_is_judged_on_the_days_it_ran():
    # B opens on day 30 and C closes after day 9. D is merely quiet.
    rows = [
        *daily("A", range(40)),
        *daily("B", range(30, 40)),
        *daily("C", range(10)),
        *daily("D", (15, 22), ["07:00"]),
    ]
    case = city([9] * 4, *rows, smoothing=False)
    assert case.running.sum(axis=0).tolist() == [40, 10, 10, 40]
    assert lost_riders(case)[:, 0] == pytest.approx([3, 3, 3, 2 / 40])
    everyday = case.with_settings(running_days=False)
    assert lost_riders(everyday)[:, 0] == pytest.approx([3, 0.75, 0.75, 2 / 40])


def test_smoothing_keeps_a_chance_of_unseen_mornings():
    case = city([9], *daily("A", range(10)))
    assert case.with_settings(smoothing=False).plan("trip-order").bikes.tolist() == [3]
    curve = lost_riders(case)[0]
    assert (np.diff(curve[:8]) < 0).all() and (np.diff(curve, 2) > -1e-12).all()
    assert case.plan("trip-order").bikes[0] > 3
