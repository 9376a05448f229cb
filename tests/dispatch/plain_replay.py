"""Drives the rows of a stops.csv, using none of Dockplan's code."""

import math
from datetime import datetime


def km(one, other):
    (a, b), (c, d) = (map(math.radians, place) for place in (one, other))
    half = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def replayed(rows, bikes, free, depot, start, minutes, capacity, spare=0):
    """Fails if a stop is impossible. Returns each station's bikes afterwards, and each truck's minutes."""
    bikes, free, trucks = {**bikes, "depot": spare}, {**free, "depot": math.inf}, {}
    for row in sorted(rows, key=lambda row: row["arrival"]):
        here, ready, load, stop = trucks.get(row["truck"], (depot, 0, 0, 0))
        station, place = row["station_id"], (float(row["lat"]), float(row["lon"]))
        arrival = (datetime.fromisoformat(row["arrival"]) - start).total_seconds() / 60
        taken = int(row["pick_up"]) - int(row["drop_off"])
        assert taken and int(row["stop"]) == stop + 1
        assert -1e-6 <= arrival - ready - 5 * km(here, place) <= 1.01 / 60
        bikes[station], free[station] = bikes[station] - taken, free[station] + taken
        assert bikes[station] >= 0 and free[station] >= 0
        assert 0 <= load + taken == int(row["load"]) <= capacity
        assert station == "depot" or int(row["bikes_after"]) == bikes[station]
        trucks[row["truck"]] = place, arrival + 2 + abs(taken) / 2, load + taken, stop + 1
    worked = {truck: ready + 5 * km(here, depot) for truck, (here, ready, _, _) in trucks.items()}
    assert all(load == 0 for _, _, load, _ in trucks.values())
    assert all(time <= minutes + 1e-6 for time in worked.values())
    return bikes, worked
