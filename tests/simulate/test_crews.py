"""Rosters, zones, stop rules and hard days. The checker of move logs shares no code with the dispatcher."""

import math
import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.day_rows import Row
from core.analysis.whole_day.comparison import compare, with_hard_day
from core.analysis.whole_day.stop_trade import stop_trade
from core.dispatch.live import StockRead, TruckNow, next_stops
from core.dispatch.pace import Pace
from core.dispatch.truck import Truck
from core.errors import InputError
from core.network.zones import find_zones
from core.planning import Case
from core.settings import Settings
from core.settings.roster import RosterRow
from core.simulate.day.conditions import HARD_DAY, Conditions
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from core.system import Dataset, Stations, Trips
from core.system.trucks import DriveTimes

# Two towns, 22 km apart, of six and five stations in a row. The first is twice as busy.
TOWN = {f"{town}{n}": town for town, size in (("1", 6), ("2", 5)) for n in range(size)}
PLACE = {key: (50 + 0.2 * (town == "2"), 8 + 0.006 * int(key[1]) ** 1.2) for key, town in TOWN.items()}
TEST_FROM = date(2025, 6, 5)


def stations(keys=tuple(TOWN), **columns):
    ids, none = np.array(keys, object), np.zeros(len(keys), int)
    lat, lon = np.array([PLACE[key] for key in keys]).T
    listed = Stations(ids, ids, lat, lon, none + 14, none - 1, none, none * np.nan, ids * 0, none == 0)
    return replace(listed, **{name: np.array(cells, object) for name, cells in columns.items()})


def commuters():
    """All day long, riders go from a town's first two stations to its others."""
    dice, rows = random.Random(0), []
    for day in range(5):
        for first, size in [(0, 6)] * 96 + [(6, 5)] * 48:
            start = datetime(2025, 6, 2) + timedelta(day, dice.randrange(6 * 3600, 21 * 3600))
            ends = [dice.randrange(2), dice.randrange(2, size)][:: 1 if dice.random() < 0.75 else -1]
            rows.append((start, start + timedelta(minutes=9), first + ends[0], first + ends[1]))
    start, end, origin, destination = zip(*rows, strict=True)
    times = (np.array(column, "datetime64[us]") for column in (start, end))
    return Dataset(stations(), Trips(*times, np.array(origin, np.int32), np.array(destination, np.int32)))


CASE = Case(commuters(), Settings(window=(360, 1320), fleet=70))


def trial(**settings):
    return Trial(CASE.with_settings(**settings), TEST_FROM)


def random_roster(dice):
    rows = []
    for name in dice.sample(["Ann", "=Bo", "7", "Ø"], dice.randint(1, 4)):
        start = dice.randrange(300, 800)
        end, town = start + dice.randrange(240, 600), dice.choice("12")
        marks = sorted(dice.sample(range(start, end + 1, 5), 2 * dice.randint(0, 3)))
        breaks = tuple((a, min(b, a + 45)) for a, b in zip(marks[::2], marks[1::2], strict=True))
        depot = (PLACE[f"{town}0"][0] + 0.004, 8 + dice.random() / 50)
        rows.append(
            RosterRow(name, dice.choice([2, 5, 12]), (start, end), breaks, depot, dice.choice([town, "all"]))
        )
    return tuple(rows)


def minutes_between(one, other):
    (lat, lon), (other_lat, other_lon) = map(math.radians, one), map(math.radians, other)
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    return 5 * 2 * 6371.0088 * math.asin(math.sqrt(math.sin((lat - other_lat) / 2) ** 2 + across))


def check_day(truck, moves, load=0):
    """`moves` are (minute, station or "depot", bikes taken). Returns the last load."""
    here, free = truck.depot, truck.shift[0]
    for minute, station, bikes in moves:
        there, done = PLACE.get(station, truck.depot), minute + 2 + abs(bikes) / 2
        rested = sum(max(0, min(minute, end) - max(free, start)) for start, end in truck.breaks)
        assert minute - free - rested >= minutes_between(here, there) - 1e-6
        assert all(done <= start or minute >= end for start, end in truck.breaks)
        assert station == "depot" or truck.zone in ("all", TOWN[station])
        here, free, load = there, done, load + bikes
        assert 0 <= load <= truck.capacity and done <= truck.shift[1]
    assert all(one[1] != other[1] for one, other in pairwise(moves))
    assert here == truck.depot
    return load


@pytest.mark.parametrize("seed", range(24))
def test_every_move_log_keeps_to_its_roster(seed):
    dice = random.Random(seed)
    crew, policy = random_roster(dice), ["look-ahead", "threshold"][seed % 3 == 2]
    rules = {
        "stop_cost": dice.choice([0, 10]),
        "min_stop_bikes": dice.choice([1, 3]),
        "depot_bikes": seed % 2 * 9,
    }
    log = run(trial(crew=crew, **rules), policy).moves
    assert len(log) and set(log["truck"]) <= {truck.name for truck in crew}
    for (day, name), rows in log.groupby(["date", "truck"]):
        minutes = [
            (datetime.fromisoformat(at) - datetime.fromisoformat(day)).seconds / 60 for at in rows["arrival"]
        ]
        moves = list(zip(minutes, rows["station_id"], rows["pick_up"] - rows["drop_off"], strict=True))
        check_day(next(truck for truck in crew if truck.name == name), moves)


def test_a_drive_pauses_for_a_break():
    truck = Truck("1", 9, (0, 60), ((10, 20), (50, 59)), 0, 0)
    assert truck.after_driving(8 * 60, 5 * 60) == 23 * 60
    assert truck.clear_of_breaks(9 * 60, 2 * 60) == 20 * 60
    assert truck.latest_start(30 * 60, 2 * 60) == 8 * 60  # parked from 48 to 50, after 2 + 28 minutes' drive


def test_a_station_is_not_left_to_a_truck_that_is_about_to_rest():
    """Station 10 is empty. Both trucks are loaded and beside it, and the first one rests from 08:02."""
    crew = (RosterRow("resting", breaks=((482, 540),), zone="1"), RosterRow("other", zone="1"))
    bikes = np.array([0, 14, *[7] * 9])
    stock = StockRead(np.datetime64("2025-06-06T08:00"), bikes, 14 - bikes, bikes >= 0)
    trucks = [TruckNow(row.name, 12, PLACE["11"], 1) for row in crew]
    first = next(
        stop for stop in next_stops(CASE.with_settings(crew=crew), stock, trucks)[0] if stop.place == 0
    )
    assert first.truck == "other" and first.arrival < np.datetime64("2025-06-06T08:10")


def test_far_apart_groups_are_zones_with_a_station_as_their_depot():
    zones = find_zones(stations(), None)
    assert [zones.names[zone] for zone in zones.of] == list(TOWN.values())
    assert zones.depots == (PLACE["13"], PLACE["22"])


def test_what_joins_or_names_zones():
    link = DriveTimes(np.array(["10"], object), np.array(["20"], object), np.array([40.0]))
    assert len(find_zones(stations(), None, link)) == len(find_zones(stations(tuple(TOWN)[:-1]), None)) == 1
    listed = find_zones(stations(zone=["West", *[""] * 4, "East", "Bay", *[""] * 4]), None)
    assert [listed.names[zone] for zone in listed.of] == ["West"] * 3 + ["East"] * 3 + ["Bay"] * 5


def test_trucks_go_where_they_save_most_and_a_zone_with_none_is_named():
    assert [truck.zone for truck in trial(trucks=2).crew.roster] == [0, 1]
    assert any("No truck serves zone 2 (around 22)." in note for note in trial(trucks=1).notes)


def test_a_second_truck_joins_the_first_in_san_francisco(shared):
    """There it saves 6 riders a day when simulated, and 1 in San Jose."""
    crew = Row("Bay Area", 506, 2, "2014-03-01 2014-06-01 2014-07-15").trial.crew
    assert [truck.zone for truck in crew.roster] == [0, 0]


@pytest.mark.parametrize("first_zone", ["", "1"])
def test_a_late_shift_follows_an_early_one_in_the_busier_town(first_zone):
    crew = RosterRow("Ann", shift=(360, 840), zone=first_zone), RosterRow("Bo", shift=(840, 1320))
    assert [truck.zone for truck in trial(crew=crew).crew.roster] == [0, 0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (RosterRow("Ann", zone="North"), "“Ann” in the zone “North”, which does not exist"),
        (RosterRow("Ann", depot=(8.0, 50.0)), "“Ann” lies 6,0"),
        (RosterRow("Ann", shift=(400, 401)), "too short for truck “Ann”"),
    ],
)
def test_a_roster_that_does_not_fit_the_city_is_refused(row, cause):
    with pytest.raises(InputError, match=cause):
        run(trial(crew=(row,)), "look-ahead")


def test_dearer_stops_are_fewer_and_none_is_planned_for_too_few_bikes():
    table = stop_trade(trial(trucks=1)).table.set_index("stop_cost")
    assert table["stops"][0] > table["stops"][10] > table["stops"][40] > 0
    usual = run(trial(trucks=1), "look-ahead").per_day
    assert usual["stops"] == table["stops"][10] and usual["small_stops"] <= usual["stops"] / 10


def test_the_pace_is_a_median_that_starts_at_one():
    pace = Pace()
    assert pace.after(10, 100) == 1  # too short to tell
    assert [pace.after(100, real) for real in (140, 140, 900)] == pytest.approx([1.1, 1.16, 1.2])


def test_slow_drives_take_longer_and_a_learnt_pace_gets_trucks_home():
    slow = replace(trial(trucks=1, shift=(420, 600), depot=(50.02, 8.0)), conditions=Conditions(slowdown=2))
    learnt, blind = (
        run(replace(slow, conditions=replace(slow.conditions, learns_pace=learns)), "threshold")
        for learns in (True, False)
    )
    first = learnt.stops.take(slice(1))
    planned = minutes_between((50.02, 8.0), PLACE[learnt.moves["station_id"][0]])
    assert (first.arrival - first.set_off) / 60 == pytest.approx([2 * planned], abs=0.05)
    assert learnt.per_day["late_minutes"] < blind.per_day["late_minutes"] / 2


def test_a_hard_day_has_a_break_in_every_five_hours_and_a_row_of_its_own():
    assert HARD_DAY.rested(Truck("1", 9, (360, 1320), (), 0, 0)).breaks == (
        (630, 660),
        (930, 960),
        (1230, 1260),
    )
    assert HARD_DAY.rested(Truck("1", 9, (360, 960), ((420, 450),), 0, 0)).breaks == ((420, 450), (720, 750))
    found = with_hard_day(compare(trial(trucks=1), policies=("none", "look-ahead")))
    assert found.table["policy"].tolist() == ["none", "look-ahead", "hard-day"]
    assert not found.runs["hard-day"].moves["arrival"].str[11:16].between("10:30", "10:59").any()


def test_a_stale_stock_is_that_of_the_last_reading():
    stock, seen = np.array([0]), type("Seen", (), {})()

    def a_bike_a_minute(second):
        stock[0] = second // 60

    Conditions(reading_minutes=5).street(stock, a_bike_a_minute, seen, [0]).ride_until(9 * 60)
    assert (stock[0], seen.stock[0]) == (9, 5)
