"""Drives the rows of a stops.csv, using none of Dockplan's code."""

import math
from datetime import datetime
from typing import NamedTuple

SLACK = 1e-6


def km(one, other):
    (a, b), (c, d) = (map(math.radians, place) for place in (one, other))
    half = math.sin((c - a) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((d - b) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


class Terms(NamedTuple):
    """One truck's. Times are minutes after the replay's `start`."""

    capacity: int
    shift: tuple
    breaks: tuple = ()
    depot: tuple = (0, 0)
    stations: set | None = None  # at which it may call, if not all

    def working(self, since, until):
        return until - since - sum(max(0, min(until, end) - max(since, start)) for start, end in self.breaks)


def replayed(rows, bikes, free, start, terms, spare=0, fewest=1):
    """Fails if a stop is impossible. Returns each station's bikes afterwards, and each truck's working minutes.

    `terms` go by truck. The depots lend `spare` bikes in all, and none lends more than an even share.
    """
    depots, trucks, bikes, free = {own.depot for own in terms.values()}, {}, dict(bikes), dict(free)
    lent = dict.fromkeys(depots, 0)
    for row in sorted(rows, key=lambda row: row["arrival"]):
        own = terms[row["truck"]]
        last, here, ready, load, stop = trucks.get(row["truck"], (None, own.depot, own.shift[0], 0, 0))
        station, place = row["station_id"], (float(row["lat"]), float(row["lon"]))
        arrival = (datetime.fromisoformat(row["arrival"]) - start).total_seconds() / 60
        taken = int(row["pick_up"]) - int(row["drop_off"])
        done = arrival + 2 + abs(taken) / 2
        assert taken and int(row["stop"]) == stop + 1 and station != last
        assert 0 <= load + taken == int(row["load"]) <= own.capacity
        assert own.working(arrival, done) > done - arrival - SLACK
        waited, after_a_break = (
            own.working(ready, arrival) - 5 * km(here, place),
            arrival in dict(own.breaks).values(),
        )
        assert -SLACK <= waited <= 1.01 / 60 + after_a_break * (done - arrival)
        if station == "depot":
            lent[own.depot] += taken
            assert km(place, own.depot) < 0.001
            assert lent[own.depot] <= math.ceil(spare / len(depots)) and sum(lent.values()) <= spare
        else:
            bikes[station], free[station] = bikes[station] - taken, free[station] + taken
            assert int(row["bikes_after"]) == bikes[station] >= 0 and free[station] >= 0
            assert abs(taken) >= min(fewest, own.capacity) and station in (own.stations or bikes)
        trucks[row["truck"]] = station, place, done, load + taken, stop + 1
    worked = {}
    for truck, (_, here, ready, load, _) in trucks.items():
        own = terms[truck]
        worked[truck] = own.working(own.shift[0], ready) + 5 * km(here, own.depot)
        assert load == 0 and worked[truck] <= own.working(*own.shift) + SLACK
    return bikes, worked
