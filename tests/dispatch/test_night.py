from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np
import pytest

from core.dispatch.shifts import long_route_note, riding_note, shift_start
from core.errors import InputError, Stopped
from core.export.sheets import dispatch_files
from core.network.routes import build_network
from core.settings import Settings
from core.system.trucks import DriveTimes
from tests.city import KM_IN_DEGREES, city, moment, rows_of, stations
from tests.dispatch.plain_replay import replayed
from tests.dispatch.rounds import round_for

START = datetime(2025, 6, 2, 5, 0)


def stops(found):
    return [(row.station_id, row.pick_up - row.drop_off) for row in found.stops.itertuples()]


def reasons(found):
    return dict(zip(found.off_target["station_id"], found.off_target["reason"], strict=True))


def driven(found, listed, bikes, minutes, capacity, spare=0):
    rows = rows_of(dispatch_files(found)["stops.csv"])
    now, free = (dict(zip(listed.ids, counts, strict=True)) for counts in (bikes, listed.docks - bikes))
    after, worked = replayed(rows, now, free, (0, 0), START, minutes, capacity, spare)
    return np.array([after[key] for key in listed.ids]), worked


def test_a_round_by_hand():
    found = round_for(stations([9, 9], km=[1, 3]), [2, 4], [6, 0], depot_bikes=10)
    assert stops(found) == [("A", 4), ("B", -4)]  # the depot's bikes stay at home
    assert found.stops["arrival"].tolist() == ["2025-06-02T05:05:00", "2025-06-02T05:19:00"]
    assert found.trucks["back"].tolist() == ["2025-06-02T05:38:00"]
    assert "picking up 4 bikes and dropping 4" in found.sentence and found.off_target.empty


def test_second_loads_and_visits_to_the_depot():
    assert (
        stops(round_for(stations([9, 9], km=[1, 2]), [1, 8], [9, 0], vehicle_capacity=4))
        == [("A", 4), ("B", -4)] * 2
    )
    assert (
        stops(round_for(stations([9], km=[1]), [1], [9], vehicle_capacity=4)) == [("A", 4), ("depot", -4)] * 2
    )
    found = round_for(stations([9], km=[1]), [9], [0], vehicle_capacity=4, depot_bikes=8)
    assert stops(found) == [("depot", 4), ("A", -4)] * 2 and reasons(found) == {"A": "no bike to bring"}


def test_two_trucks_share_a_station_and_the_depots_stock():
    """A load takes 29 minutes, so each truck has time for one."""
    listed = stations([20, 9], km=[2, 1])
    found = round_for(listed, [12, 0], [0, 0], 30, trucks=2, vehicle_capacity=5, depot_bikes=8)
    after, worked = driven(found, listed, np.array([0, 0]), 30, 5, spare=8)
    assert after.tolist() == [8, 0] and len(worked) == 2


def test_every_station_left_out_has_its_true_reason():
    listed = stations([9] * 8, km=[1, 1, 1, 1, 20, 2.5, np.nan, 1], active=[1, 1, 1, 1, 1, 1, 1, 0])
    readings = "A 05:00 5 4", "B 05:00 0 2", "C 05:00 9 0 closed", "E 05:00 9 0", "F 05:00 9 0", "G 05:00 9 0"
    found = round_for(listed, [3, 5, 0, 1, 0, 8, 0, 1], readings, 32)
    assert stops(found) == [("A", 2), ("B", -2)]
    assert reasons(found) == {
        "B": "no free dock",
        "C": "closed",
        "D": "not in the status file",
        "E": "too far for the shift",
        "F": "no time in the shift",
        "G": "position unknown",
        "H": "closed",
    }


def test_nothing_to_do_and_nothing_to_do_it_with():
    assert round_for(stations([9]), [2], [2]).sentence.startswith("No truck needs to go out.")
    found = round_for(stations([9]), [2], [5], vehicle_capacity=0)
    assert found.sentence.startswith("No truck can help.") and reasons(found) == {"A": "no room on the truck"}


def test_a_scarce_bike_goes_to_the_remote_station():
    assert stops(round_for(stations([9] * 3, km=[0, 0.1, 5]), [0, 1, 1], [1, 0, 0])) == [("A", 1), ("C", -1)]


def test_short_of_time_it_serves_riders_if_it_knows_them_and_else_moves_bikes():
    listed = stations([9, 9], km=[-2, 2])
    case = city(listed, "B 07:00 ? 07:10", "B 08:00 ? 08:10")
    assert stops(round_for(listed, [5, 2], [0, 0], 30, depot_bikes=9))[-1] == ("A", -5)
    found = round_for(listed, [5, 2], [0, 0], 30, case, depot_bikes=9)
    assert stops(found)[-1] == ("B", -2) and "to save 2.0 riders" in found.sentence


def test_the_planners_driving_times_set_the_order():
    table = DriveTimes(np.array(["depot", "B"], object), np.array(["B", "A"], object), np.array([1.0, 1.0]))
    found = round_for(stations([9, 9], km=[1, 2]), [0, 0], [1, 1], table=table)
    assert stops(found) == [("B", 1), ("A", 1), ("depot", -2)] and found.stops["arrival"][1].endswith(
        "05:04:30"
    )


def test_a_trucks_own_stations_stay_its_own():
    found = round_for(stations([9] * 3, truck=["x", "y", "x"]), [0, 0, 0], [1, 1, 1])
    called_at = found.stops.groupby("truck")["station_id"].agg(set).to_dict()
    assert called_at == {"x": {"A", "C", "depot"}, "y": {"B", "depot"}}


def scattered(seed, size):
    random = np.random.default_rng(seed)
    listed = stations(
        [12] * size, random.uniform(-2, 2, size), lat=random.uniform(-2, 2, size) * KM_IN_DEGREES
    )
    return listed, random.integers(0, 13, size), random.integers(0, 13, size), random


@pytest.mark.parametrize("seed", range(10))
def test_any_round_can_be_driven(seed):
    listed, target, bikes, random = scattered(seed, 14)
    trucks, capacity, spare, minutes = map(int, random.integers([1, 1, 0, 30], [5, 9, 12, 200]))
    found = round_for(
        listed, target, bikes, minutes, trucks=trucks, vehicle_capacity=capacity, depot_bikes=spare
    )
    after, _ = driven(found, listed, bikes, minutes, capacity, spare)
    assert (np.abs(after - target) + np.abs(after - bikes) == np.abs(bikes - target)).all()
    assert set(reasons(found)) == set(listed.ids[after != target]) and (after != bikes).any()


@pytest.mark.parametrize("seed", range(6))
def test_one_truck_moves_as_many_bikes_as_exhaustive_search(seed):
    """Stations 1 km apart all weigh alike; and they are so large that a further bike counts hardly more."""
    random = np.random.default_rng(seed)
    km, surplus, minutes = [-1, 0, 1, 2], random.integers(-3, 4, 4), int(random.integers(25, 55))

    @cache
    def most(at, clock, load, left):
        if clock + 5 * abs(at) + (2 + load / 2 if load else 0) > minutes:
            return -99
        options = [most(0, clock + 5 * abs(at) + 2 + load / 2, 0, left) if load else 0]
        for n, bikes in enumerate(left):
            for moved in range(1, min(bikes, 3 - load) + 1) if bikes > 0 else range(max(bikes, -load), 0):
                rest, later = (*left[:n], bikes - moved, *left[n + 1 :]), clock + 5 * abs(km[n] - at) + 2
                options.append(abs(moved) + most(km[n], later + abs(moved) / 2, load + moved, rest))
        return max(options)

    listed = stations([900] * 4, km=km)
    found = round_for(listed, [5] * 4, 5 + surplus, minutes, vehicle_capacity=3)
    after, _ = driven(found, listed, 5 + surplus, minutes, 3)
    assert np.abs(after - 5 - surplus).sum() == most(0, 0, 0, tuple(surplus.tolist()))


def test_work_is_shared_by_time_whatever_the_lists_order():
    listed, target, _, random = scattered(0, 40)
    bikes = random.permutation(target)
    found = round_for(listed, target, bikes, trucks=3, vehicle_capacity=8)
    after, worked = driven(found, listed, bikes, 360, 8)
    assert (after == target).all() and len(worked) == 3 and max(worked.values()) < 1.25 * min(worked.values())
    turned = listed.take(np.arange(40)[::-1])
    assert round_for(turned, target[::-1], bikes[::-1], trucks=3, vehicle_capacity=8).stops.equals(
        found.stops
    )


def test_it_reports_progress_and_can_be_stopped():
    def stop_halfway(share, label):
        if share >= 0.5:
            raise Stopped

    with pytest.raises(Stopped):
        round_for(stations([9]), [0], [5], progress=stop_halfway)


def test_a_shift_too_short_to_leave_the_depot():
    with pytest.raises(InputError, match=r"11 minutes is too short to leave the depot.* take 12\."):
        round_for(stations([9], km=[0.99]), [0], [5], 11)
    assert reasons(round_for(stations([9], km=[50]), [0], [5], shift=None)) == {"A": "too far for the shift"}


@pytest.mark.parametrize(
    ("shift", "read", "start"),
    [
        (None, "21:50", "22:00"),
        (None, "23:59", "2025-06-03T00:00"),
        ((22 * 60, 28 * 60), "21:50", "22:00"),
        ((22 * 60, 28 * 60), "22:10", "22:00"),
        ((0, 6 * 60), "21:50", "2025-06-03T00:00"),
        ((23 * 60 + 30, 28 * 60), "00:10", "2025-06-01T23:30"),
    ],
)
def test_when_the_shift_starts(shift, read, start):
    assert shift_start(Settings(shift=shift), moment(read), moment("12:00")) == moment(start)


def test_a_fixed_route_longer_than_the_shift_is_named():
    """Out to km 40 and back takes 400 minutes, and ten stops 20 more."""
    listed, settings = stations([9] * 10, km=range(4, 44, 4)), Settings()
    network = build_network(listed, 1, (0.0, 0.0))
    assert "shift of 6 h: truck 1 needs 7.0 h for its 10 stops" in long_route_note(network, settings)
    assert not long_route_note(network, replace(settings, shift=(0, 421)))


@pytest.mark.parametrize(
    ("start", "warned"), [("05:45", True), ("02:59", False), ("18:59", True), ("22:00", False)]
)
def test_a_round_that_is_mostly_by_day_says_so(start, warned):
    assert bool(riding_note(np.datetime64(f"2025-06-02T{start}:00"), Settings())) == warned
