"""A replay of the written files that shares no code with the simulator, and a small commuter city to run it on."""

import csv
import json
import math
import random
from collections import Counter
from datetime import datetime, timedelta

TEST_FROM = "2025-06-12"  # a Thursday; the test days run over a weekend
DOCKS = {"a": 8, "b": 6, "c": 10, "d": 5, "e": 7}
PLACES = {
    "a": (50.0, 8.0),
    "b": (50.004, 8.011),
    "c": (50.013, 8.002),
    "d": (49.993, 8.006),
    "e": (50.007, 7.985),
}
DEPOT = (50.001, 8.001)


def commuter_trips(seed=0, days=14):
    """(start, end, origin, destination): out of a in the morning, back in the evening, and some at any hour."""
    draw, trips = random.Random(seed), []
    for day in range(days):
        for number in range(70):
            hour, ends = [(8, ("a", draw.choice("bcx"))), (17, (draw.choice("bce"), "a"))][number % 2]
            minute = draw.gauss(60 * hour, 50)
            if number % 3 == 0:
                minute, ends = draw.uniform(0, 1440), (draw.choice("abcdex"), draw.choice("abcde"))
            start = datetime(2025, 6, 2) + timedelta(day, 60 * int(minute))
            trips.append((start, start + timedelta(minutes=draw.randint(1, 40)), *ends))
    return sorted(set(trips))


def write_city(folder, trips):
    folder.mkdir(exist_ok=True)
    rows = [f"{key},{PLACES[key][0]},{PLACES[key][1]},{docks}" for key, docks in DOCKS.items()]
    (folder / "stations.csv").write_text("\n".join(["station_id,lat,lon,capacity", *rows]))
    rows = [",".join(map(str, trip)) for trip in trips]
    (folder / "trips.csv").write_text(
        "\n".join(["start_time,end_time,start_station_id,end_station_id", *rows])
    )
    return [str(folder / "trips.csv"), "--stations", str(folder / "stations.csv"), "--depot", "50.001,8.001"]


def rows_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def km(one, other):
    (lat, lon), (other_lat, other_lon) = (map(math.radians, PLACES.get(key, DEPOT)) for key in (one, other))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(math.sin((lat - other_lat) / 2) ** 2 + across))


def check_timetable(moves, day, shift, table):
    """Every truck can drive its stops, and is back in time. Returns the kilometres."""
    driven = 0
    for truck in {move["truck"] for move in moves}:
        place, free = "depot", day + timedelta(minutes=shift[0])
        for move in (move for move in moves if move["truck"] == truck):
            arrival, there = datetime.fromisoformat(move["arrival"]), move["station_id"]
            assert arrival >= free + timedelta(minutes=table.get((place, there), km(place, there) * 5))
            free = arrival + timedelta(minutes=2 + (int(move["pick_up"]) + int(move["drop_off"])) / 2)
            driven, place = driven + km(place, there), there
        assert place == "depot" and free <= day + timedelta(minutes=shift[1])
    return driven


def replay(trips, stock, moves, opens, closes, capacity, carry):
    """Changes `stock`. Returns the times of the lost riders, by kind."""
    events = [(datetime.fromisoformat(move["arrival"]), 2, number, move) for number, move in enumerate(moves)]
    for number, (start, end, origin, destination) in enumerate(trips):
        if carry and not (origin in DOCKS and destination in DOCKS and start >= opens):
            continue
        events += [(start, 1, number, origin)] * (origin in DOCKS and opens <= start < closes)
        events += [(end, 0, number, destination)] * (destination in DOCKS and opens <= end < closes)
    lost, never_left, loads = {"starved": [], "congested": []}, set(), Counter()
    for time, kind, number, what in sorted(events, key=lambda event: event[:3]):
        if kind == 2:
            taken, place = int(what["pick_up"]) - int(what["drop_off"]), what["station_id"]
            stock[place] -= taken
            loads[what["truck"]] += taken
            assert 0 <= stock[place] <= DOCKS.get(place, math.inf) and 0 <= loads[what["truck"]] <= capacity
        elif kind == 1 and stock[what] == 0:
            lost["starved"].append(time)
            never_left.add(number)
        elif kind == 1:
            stock[what] -= 1
        elif number not in never_left:
            free = [key for key in DOCKS if stock[key] < DOCKS[key]]
            lost["congested"] += [time] * (what not in free)
            if free:
                stock[min(free, key=lambda key: km(what, key))] += 1
    return lost


def check_files(folder, trips, window, shift, capacity=25, spare=0, carry=False, table=None):
    """Returns day.json, having checked it and days.csv against a replay of start_stock.csv and moves.csv."""
    days, moves, stocks = (rows_in(folder / f"{name}.csv") for name in ("days", "moves", "start_stock"))
    totals = Counter()

    def opening(row):
        return {one["station_id"]: int(one["bikes"]) for one in stocks if one["date"] == row["date"]} | {
            "depot": spare
        }

    def hours(row):
        return [datetime.fromisoformat(row["date"]) + timedelta(minutes=minute) for minute in window]

    if carry:
        lost = replay(trips, opening(days[0]), moves, hours(days[0])[0], hours(days[-1])[1], capacity, True)
    for row in days:
        own, (opens, closes) = [move for move in moves if move["date"] == row["date"]], hours(row)
        if not carry:
            closing = opening(row)
            lost = replay(trips, closing, own, opens, closes, capacity, False)
            totals["overnight_moves"] += sum(max(0, opening(row)[key] - closing[key]) for key in DOCKS)
        found = {kind: sum(opens <= time < closes for time in times) for kind, times in lost.items()}
        found["bikes_moved"] = sum(int(move["pick_up"]) for move in own)
        found["km"] = check_timetable(own, datetime.fromisoformat(row["date"]), shift, table or {})
        assert all(math.isclose(float(row[name]), figure, abs_tol=1e-6) for name, figure in found.items()), (
            row
        )
        totals.update(found | {"lost": found["starved"] + found["congested"]})
    summary = json.loads((folder / "day.json").read_text())
    for name in ("lost", "bikes_moved", "km", "overnight_moves"):
        assert math.isclose(summary[f"{name}_per_day"], totals[name] / len(days), abs_tol=1e-6), name
    return summary
