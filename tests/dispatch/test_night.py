from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np
import pytest

from core.dispatch.shifts import long_route_note, night_shifts, riding_note, shift_start
from core.errors import InputError, Stopped
from core.export.sheets import dispatch_files
from core.network.routes import build_network
from core.settings import Settings
from core.settings.roster import RosterRow
from core.system.trucks import DriveTimes
from tests.city import KM_IN_DEGREES, city, moment, rows_of, stations
from tests.dispatch.plain_replay import Terms, replayed
from tests.dispatch.rounds import round_for

START = datetime(2025, 6, 2, 5, 0)


def stops(found):
    return [(row.station_id, row.pick_up - row.drop_off) for row in found.stops.itertuples()]


def reasons(found):
    return dict(zip(found.off_target["station_id"], found.off_target["reason"], strict=True))


def driven(found, listed, bikes, minutes, capacity, spare=0):
    terms = dict.fromkeys(found.trucks["truck"], Terms(capacity, (0, minutes)))
    return driven_on(terms, found, listed, bikes, spare)


def driven_on(terms, found, listed, bikes, spare=0, fewest=1):
    rows = rows_of(dispatch_files(found)["stops.csv"])
    now, free = (dict(zip(listed.ids, counts, strict=True)) for counts in (bikes, listed.docks - bikes))
    after, worked = replayed(rows, now, free, START, terms, spare, fewest)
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


@pytest.mark.parametrize("seed", range(4))
def test_any_round_can_be_driven(seed):
    listed, target, bikes, random = scattered(seed, 14)
    trucks, capacity, spare, minutes = map(int, random.integers([1, 1, 0, 30], [5, 9, 12, 200]))
    found = round_for(
        listed, target, bikes, minutes, trucks=trucks, vehicle_capacity=capacity, depot_bikes=spare
    )
    after, _ = driven(found, listed, bikes, minutes, capacity, spare)
    assert (np.abs(after - target) + np.abs(after - bikes) == np.abs(bikes - target)).all()
    assert set(reasons(found)) == set(listed.ids[after != target]) and (after != bikes).any()


def random_truck(random, name, towns):
    """A row of the roster, and the same in the checker's terms. Its minutes start at 05:00."""
    start, (zone, ids) = int(random.integers(0, 60)), list(towns.items())[random.integers(3)]
    shift, capacity = (start, start + int(random.integers(120, 200))), int(random.integers(2, 10))
    marks = start + np.sort(random.choice(np.arange(0, 80, 5), 2 * random.integers(3), replace=False))
    breaks = tuple(map(tuple, marks.reshape(-1, 2).tolist()))
    north, east = random.uniform(-1, 1, 2).tolist()
    depot = north * KM_IN_DEGREES, (east + 9 * (zone == "2")) * KM_IN_DEGREES
    shift_at, *breaks_at = ((300 + first, 300 + last) for first, last in (shift, *breaks))
    said = zone if zone == "all" or random.random() < 0.5 else ""  # else its depot tells
    row = RosterRow(name, capacity, shift_at, tuple(breaks_at), depot, said)
    return row, Terms(capacity, shift, breaks, depot, ids)


@pytest.mark.parametrize("seed", range(20))
def test_any_round_keeps_to_its_roster(seed):
    listed, target, bikes, random = scattered(seed, 11)
    listed = replace(listed, lon=listed.lon * 0.7 + 9 * KM_IN_DEGREES * (np.arange(11) > 5))
    towns = {"1": set(listed.ids[:6]), "2": set(listed.ids[6:]), "all": None}
    crew, terms = zip(*(random_truck(random, name, towns) for name in "xyz"[: 1 + seed % 3]), strict=True)
    spare, fewest, cost = map(int, random.integers([0, 1, 0], [12, 4, 100]))
    rules = {"depot_bikes": spare, "min_stop_bikes": fewest, "stop_cost": cost * (seed % 2)}
    found = round_for(listed, target, bikes, crew=crew, depot=None, **rules)
    after, _ = driven_on(dict(zip("xyz", terms, strict=False)), found, listed, bikes, spare, fewest)
    assert (np.abs(after - target) + np.abs(after - bikes) == np.abs(bikes - target)).all()
    assert set(reasons(found)) == set(listed.ids[after != target]) and (after != bikes).any()
    served = set().union(*(own.stations or listed.ids for own in terms))
    unserved = {key for key, why in reasons(found).items() if why == "no truck in its zone"}
    assert unserved == set(listed.ids[bikes != target]) - served


@pytest.mark.parametrize(
    ("rest", "arrivals", "back"),
    [((302, 332), ["05:35", "05:49"], "06:08"), ((307, 337), ["05:37", "05:51"], "06:10")],
)
def test_a_drive_pauses_for_a_break_and_a_stop_waits_for_its_end(rest, arrivals, back):
    """With no break it would stop from 05:05 to 05:09, and be back at 05:38."""
    listed, end = stations([9, 9], km=[1, 3]), 60 * int(back[:2]) + int(back[3:])
    found = round_for(listed, [2, 4], [6, 0], crew=(RosterRow("x", shift=(300, end), breaks=(rest,)),))
    assert found.stops["arrival"].str[11:16].tolist() == arrivals and found.trucks["back"][0][11:16] == back
    late = round_for(listed, [2, 4], [6, 0], crew=(RosterRow("x", shift=(300, end - 1), breaks=(rest,)),))
    assert "no time in the shift" in reasons(late).values()


def test_no_stop_is_planned_for_too_few_bikes():
    found = round_for(
        stations([9] * 3, km=[1, 2, 3]), [0, 0, 9], [7, 2, 0], min_stop_bikes=3, vehicle_capacity=5
    )
    assert sorted(abs(bikes) for _, bikes in stops(found)) == [3, 3, 4, 4]
    assert reasons(found) == dict.fromkeys("BC", "too few bikes for a stop")


@pytest.mark.parametrize(("riders", "served"), [(0.9, "AB"), (1.1, "B"), (2.1, "")])
def test_a_stop_has_to_save_its_cost(riders, served):
    listed = stations([9, 9], km=[1, 2])
    case = city(listed, "A 07:00 ? 07:10", "B 07:00 ? 07:10", "B 08:00 ? 08:10")
    found = round_for(listed, [1, 2], [0, 0], case=case, depot_bikes=9, stop_cost=46 * riders)
    assert set(found.stops["station_id"]) - {"depot"} == set(served)
    assert reasons(found) == {key: "not worth a stop" for key in "AB" if key not in served}


TOWNS = stations([9] * 11, km=[0, 0.2, 0.4, 0.6, 0.8, 1, 20, 20.2, 20.4, 20.6, 20.8])


def test_a_free_truck_goes_to_the_zone_with_most_to_gain():
    found = round_for(TOWNS, [4] * 11, [5, 3, 4, 4, 4, 4, 9, 0, 4, 3, 4], depot=None)
    assert reasons(found) == dict.fromkeys("AB", "no truck in its zone")
    assert "No truck serves zone 1" in found.notes[0] and found.zones["A"] == "1" and found.zones["K"] == "2"
    assert found.duties["1"].depot == (0, TOWNS.lon[8])


def test_no_truck_is_sent_to_a_zone_out_of_reach():
    found = round_for(TOWNS, [4] * 11, [5, 3, 4, 4, 4, 4, 9, 0, 4, 3, 4], 120, trucks=2)
    assert stops(found) == [("A", 1), ("B", -1)]


def test_the_lists_truck_column_may_cross_zones():
    listed = replace(TOWNS, truck=np.array([*"xxxxxy", *"yyyyy"], object))
    found = round_for(listed, [4] * 11, [5, 3, 4, 4, 4, 6, 2, 4, 4, 4, 4])
    assert found.stops.groupby("truck")["station_id"].sum().to_dict() == {"x": "AB", "y": "FG"}


def test_the_speed_of_the_roads_does_not_change_the_round():
    listed, target, bikes, random = scattered(1, 12)
    ids, seconds = np.append(listed.ids, "depot"), random.integers(20, 200, 13 * 13)
    terms = {"stop_minutes": 0, "minutes_per_bike": 0, "vehicle_capacity": 6, "depot_bikes": 99}
    tables = {slow: DriveTimes(np.repeat(ids, 13), np.tile(ids, 13), slow * seconds / 60) for slow in (1, 16)}
    fast, slow = (
        round_for(listed, target, bikes, 70 * n, table=table, **terms) for n, table in tables.items()
    )
    assert stops(fast) == stops(slow) and fast.off_target.empty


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
    listed, target, _, random = scattered(0, 24)
    bikes = random.permutation(target)
    found = round_for(listed, target, bikes, trucks=3, vehicle_capacity=8)
    after, worked = driven(found, listed, bikes, 360, 8)
    assert (after == target).all() and len(worked) == 3 and max(worked.values()) < 1.25 * min(worked.values())
    turned = listed.take(np.arange(24)[::-1])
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


def test_a_rosters_shifts_fall_in_one_night():
    """At 23:30 the early truck has been on shift for too long to start on time."""
    rows = [
        RosterRow("early", shift=(22 * 60, 28 * 60)),
        RosterRow("late", shift=(60, 300)),
        RosterRow("usual"),
    ]
    placed = night_shifts(rows, Settings(shift=(0, 360)), moment("21:50"), moment("12:00"))
    assert placed == (np.datetime64("2025-06-02"), [(1320, 1680), (1500, 1740), (1440, 1800)])
    placed = night_shifts(rows, Settings(shift=(0, 360)), moment("23:30"), moment("12:00"))
    assert placed == (np.datetime64("2025-06-03"), [(0, 240), (60, 300), (0, 360)])


def test_a_fixed_route_longer_than_the_shift_is_named():
    """Out to km 40 and back takes 400 minutes, and ten stops 20 more."""
    listed, settings = stations([9] * 10, km=range(4, 44, 4)), Settings()
    network = build_network(listed, 1, (0.0, 0.0))
    assert "shift of 6 h: truck 1 needs 7.0 h for its 10 stops" in long_route_note(network, settings)
    assert not long_route_note(network, replace(settings, shift=(0, 421)))


@pytest.mark.parametrize(
    ("start", "warned"), [(5 * 60 + 45, True), (3 * 60 - 1, False), (19 * 60 - 1, True), (22 * 60, False)]
)
def test_a_round_that_is_mostly_by_day_says_so(start, warned):
    assert bool(riding_note([(start, start + 360)], Settings())) == warned
