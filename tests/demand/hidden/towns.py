"""Made-up towns whose true riders are known."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.thinning import Operator, thin
from core.planning import Case
from core.settings import Settings
from core.system import Dataset, Status, Trips
from tests.city import MONDAY, stations

DAYS = np.busday_offset(MONDAY, np.arange(24))
SIZE = 8


def at(day, minutes):
    return DAYS[day] + (np.asarray(minutes) * 60e6).astype("timedelta64[us]")


@cache
def town(kind="steady", docks=10):
    """Riders go east before 14:00 and west after it, on days that vary by a third."""
    random = np.random.default_rng(1)
    day = np.repeat(np.arange(len(DAYS)), random.poisson(200 * random.gamma(9, 1 / 9, len(DAYS))))
    minute = random.uniform(365, 1260, len(day))
    west, east = (random.binomial(SIZE - 1, share, len(day)) for share in (0.35, 0.65))
    origin, destination = np.where(minute < 840, [west, east], [east, west]).astype(np.int32)
    if kind == "trains":  # everyone comes within two minutes of the hourly train
        minute = minute // 60 * 60 + 7 * origin + random.uniform(0, 2, len(day))
    trips = Trips(at(day, minute), at(day, minute + random.uniform(5, 15, len(day))), origin, destination)
    if kind == "groups":
        trips = trips.take(
            np.repeat(np.arange(len(day)), random.choice([0, 1, 3], len(day), p=[0.4, 0.4, 0.2]))
        )
    return Dataset(stations([docks] * SIZE, np.arange(SIZE) ** 1.1), trips)


@cache
def thinned(kind="steady", **operator):
    return thin(town(kind), np.arange(SIZE), DAYS, 40, Operator(**operator))


def asking(dataset, **settings):
    return Case(dataset, Settings(**{"hidden_demand": True, "window": (360, 1320)} | settings))


def readings(bikes=5, is_open=True):
    """Of a town with 10 docks a station, every 10 minutes from 06:00. Both broadcast to stations × days × 97."""
    station, day, slot = np.indices((SIZE, len(DAYS), 97))
    bikes, is_open = (np.broadcast_to(values, station.shape).ravel() for values in (bikes, is_open))
    return Status(station.ravel(), at(day, 360 + 10 * slot).ravel(), bikes, 10 - bikes, is_open)


def with_status(dataset, **changes):
    return replace(dataset, status=replace(dataset.status, **changes))
