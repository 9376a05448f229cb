"""A badly stocked system, played with real trips: the log and the status that it would have left."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Bools, Ints, Times
from core.network.distances import on_sphere
from core.system import Dataset, Status

OPENS, CLOSES = 6 * 60, 22 * 60
_MINUTE = np.timedelta64(1, "m")
_RETURN, _RENTAL, _CREW, _SNAPSHOT = range(4)  # their order at equal times


@dataclass(frozen=True)
class Operator:
    every: int = 5  # minutes between snapshots
    lost: float = 0.0  # the share of snapshots that is missing, half singly and half in outages of two hours
    visits: float = 0.0  # per station and day, at which a crew brings it to half full


@dataclass(frozen=True)
class Thinned:
    dataset: Dataset
    starved: Bools  # per true trip
    diverted: Bools


def thin(true: Dataset, rows: Ints, days: Times, bikes: int, operator: Operator, seed: int = 0) -> Thinned:
    """Each of the `days` opens with `bikes` spread at random over the stations in `rows`.

    A rider who finds no bike is gone, and one who finds no dock takes the nearest free one.
    """
    random, trips, size = np.random.default_rng(seed), true.trips, len(true.stations)
    docks = np.zeros(size + 1, np.int64)  # the last entry stands for UNKNOWN
    docks[rows] = true.stations.docks[rows]
    points = on_sphere(true.stations.lat, true.stations.lon)
    starved, destination = np.zeros(len(trips), bool), trips.destination.copy()
    read_at, stocks = [], []
    for day in days:
        opens, closes = (day + minute * _MINUTE for minute in (OPENS, CLOSES))
        out = np.flatnonzero((trips.start >= opens) & (trips.start < closes) & (docks[trips.origin] > 0))
        back = np.flatnonzero((trips.end >= opens) & (trips.end < closes) & (docks[destination] > 0))
        visited = random.choice(rows, random.poisson(operator.visits * len(rows)))
        snapshots = opens + _snapshot_minutes(operator, random) * _MINUTE
        visits = opens + random.integers(CLOSES - OPENS, size=len(visited)) * _MINUTE
        time = np.concatenate([trips.end[back], trips.start[out], visits, snapshots])
        kind = np.repeat(range(4), [len(back), len(out), len(visited), len(snapshots)])
        item = np.concatenate([back, out, visited, np.arange(len(snapshots))])
        turn = kind.astype(np.float64)
        turn[: len(back)] += 1.5 * (trips.end[back] == trips.start[back])  # after its own rental
        order = np.lexsort((random.random(len(time)), turn, time))
        stock = _random_stock(docks, bikes, random)
        for what, which in zip(kind[order].tolist(), item[order].tolist(), strict=True):
            if what == _RENTAL:
                starved[which] = stock[trips.origin[which]] == 0
                stock[trips.origin[which]] -= not starved[which]
            elif what == _RETURN and not starved[which]:
                if stock[at := destination[which]] == docks[at]:
                    room = np.flatnonzero(stock < docks)
                    destination[which] = room[np.square(points[room] - points[at]).sum(axis=1).argmin()]
                stock[destination[which]] += 1
            elif what == _CREW:
                stock[which] = docks[which] // 2
            elif what == _SNAPSHOT:
                stocks.append(stock[rows])
        read_at.append(snapshots)
    held, station = np.array(stocks).T.ravel(), np.repeat(rows, len(stocks))
    times = np.tile(np.concatenate(read_at), len(rows)).astype("datetime64[us]")
    status = Status(station, times, held, docks[station] - held, np.ones(len(held), bool))
    log = replace(trips, destination=destination).take(~starved)
    return Thinned(
        replace(true, trips=log, status=status, report=None), starved, destination != trips.destination
    )


def _random_stock(docks: Ints, bikes: int, random: np.random.Generator) -> Ints:
    """Stations fill very unevenly: each dock's chance of a bike is its station's own random share."""
    station = np.repeat(np.arange(len(docks)), docks)
    chance = random.random(len(docks))[station]
    return np.bincount(
        random.choice(station, bikes, replace=False, p=chance / chance.sum()), minlength=len(docks)
    )


def _snapshot_minutes(operator: Operator, random: np.random.Generator) -> Ints:
    minutes = np.arange(0, CLOSES - OPENS + 1, operator.every)
    outage = random.random(minutes[-1] // 120 + 1) < operator.lost / 2
    return np.asarray(minutes[~outage[minutes // 120] & (random.random(len(minutes)) >= operator.lost / 2)])
