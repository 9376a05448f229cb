"""Tiny cities, built without the readers."""

import csv
import io
from dataclasses import replace

import numpy as np

from core.planning import Case
from core.settings import Settings
from core.system import UNKNOWN, Dataset, Stations, Status, Trips

MONDAY = "2025-06-02"
KM_IN_DEGREES = 180 / (np.pi * 6371.0088)


def stations(docks, km=None, **columns):
    """Stations A, B, C, … along the equator, by default 1 km apart and driven in that order."""
    size = len(docks)
    ids = np.array([chr(65 + number) for number in range(size)], object)
    east = np.array(range(size) if km is None else km) * KM_IN_DEGREES
    minimums, initial = np.full(size, UNKNOWN), np.zeros(size, int)
    order, truck, active = np.arange(size) + 1.0, np.full(size, "", object), np.ones(size, bool)
    made = Stations(ids, ids, np.zeros(size), east, np.array(docks), minimums, initial, order, truck, active)
    return replace(
        made, **{key: np.array(values, getattr(made, key).dtype) for key, values in columns.items()}
    )


def moment(text):
    return np.datetime64(text if "T" in text else f"{MONDAY}T{text}", "us")


def trips(*rows):
    """Each row reads "A 07:00 B 07:10". A ? is an unlisted station; a time may carry its date."""
    origin, start, destination, end = zip(*(row.split() for row in rows), strict=True)
    places = ([UNKNOWN if at == "?" else ord(at) - 65 for at in side] for side in (origin, destination))
    times = (np.array([moment(time) for time in side]) for side in (start, end))
    return Trips(*times, *(np.array(side, np.int32) for side in places))


def status(*rows):
    """Each row reads "A 05:00 bikes free_docks", with "closed" after it if so."""
    cells = [row.split() for row in rows]
    numbers = (np.array([int(row[column]) for row in cells]) for column in (2, 3))
    at, times = np.array([ord(row[0]) - 65 for row in cells]), np.array([moment(row[1]) for row in cells])
    return Status(at, times, *numbers, np.array([len(row) == 4 for row in cells]))


def city(listed, *rows, readings=None, **settings):
    """Every listed station is planned, with or without a rental."""
    listed = listed if isinstance(listed, Stations) else stations(listed)
    dataset = Dataset(listed, trips(*rows), readings)
    return Case(dataset, Settings(**settings), also=tuple(range(len(listed))))


def random_city(seed, size=4, days=6, per_day=25, **settings):
    """Crowded, with many equal times, trips of no length, unlisted ends and trips across the window's ends."""
    random = np.random.default_rng(seed)
    count = days * per_day
    day = np.datetime64(MONDAY) + np.arange(count) % days
    start = (day + (330 + 15 * random.integers(0, 28, count)).astype("timedelta64[m]")).astype(
        "datetime64[us]"
    )
    end = start + (15 * random.integers(0, 4, count)).astype("timedelta64[m]")
    ends = (
        random.choice(np.arange(-1, size), count, p=random.dirichlet(np.full(size + 1, 3.0))) for _ in "od"
    )
    listed = stations(random.integers(1, 7, size), random.uniform(0, 3, size))
    dataset = Dataset(listed, Trips(start, end, *(side.astype(np.int32) for side in ends)))
    return Case(dataset, Settings(**{"scenarios": 30} | settings), also=tuple(range(size)))


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))
