"""The estimate against riders who are known to have been turned away."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.thinning import Operator, thin
from core.analysis.demand.turned_away import demand_of
from core.planning.estimated import DISAGREEMENT
from core.system import UNKNOWN, Dataset, Status
from core.system.status import SILENT
from tests.city import random_city, stations, status, trips
from tests.demand.hidden.towns import DAYS, SIZE, asking, readings, thinned, town, with_status


def riders(dataset, **settings):
    return asking(dataset, **settings).hidden.riders


@pytest.mark.parametrize(
    ("kind", "operator"),
    [
        ("steady", {}),
        ("steady", {"every": 15, "lost": 0.05, "visits": 1}),
        ("trains", {}),
        ("groups", {}),
    ],
)
def test_the_riders_turned_away_are_found(kind, operator):
    played, true = thinned(kind, **operator), town(kind).trips
    found = riders(played.dataset)
    for estimated, really in (
        (found.added.origin, true.origin[played.starved]),
        (found.meant_for, true.destination[played.diverted]),
    ):
        assert len(really) > 200
        assert len(estimated) == pytest.approx(len(really), rel=0.25 if kind == "groups" else 0.15)
        by_station = np.bincount(estimated, minlength=SIZE) - np.bincount(really, minlength=SIZE)
        assert np.abs(by_station).sum() < 0.3 * len(really)


def test_added_riders_go_where_others_go_at_that_time():
    added = riders(thinned().dataset).added
    morning, minutes = (
        added.start - added.start_day < np.timedelta64(14, "h"),
        (added.end - added.start) / 60e6,
    )
    assert added.destination[morning].mean() == pytest.approx(0.65 * 7, abs=0.4)
    assert added.destination[~morning].mean() == pytest.approx(0.35 * 7, abs=0.4)
    assert minutes.astype(float).min() >= 4.99 and minutes.astype(float).max() <= 15


def test_only_recorded_returns_at_the_nearest_station_with_room_move():
    """A is full from 08:00 to 10:00, and B, the next one, for the second of those hours."""
    true, bikes = town().trips, np.full((SIZE, 1, 97), 5)
    bikes[4, :, 12:25] = bikes[3, :, 18:25] = 10
    hour = (true.end - true.start_day) / np.timedelta64(1, "h")
    destination = true.destination.copy()
    destination[(destination == 4) & (hour > 8) & (hour < 9)] = 3
    destination[(destination == 4) & (hour > 9) & (hour < 10)] = 5
    destination[(destination == 3) & (hour > 9) & (hour < 10)] = 2
    out_hour = (true.start - true.start_day) / np.timedelta64(1, "h")
    kept = ~(np.isin(true.origin, [3, 4]) & (out_hour > 7.8) & (out_hour < 10.2))
    log, hour = replace(true, destination=destination).take(kept), hour[kept]
    found = riders(Dataset(town().stations, log, readings(bikes)))
    rows = found.diverted[found.meant_for == 4]
    assert len(rows) == pytest.approx(((true.destination == 4) & (destination != 4))[kept].sum(), rel=0.25)
    assert set(log.destination[rows[hour[rows] < 8.8]]) == {3}
    assert set(log.destination[rows[(hour[rows] > 9) & (hour[rows] < 10)]]) == {5}
    assert len(set(found.diverted)) == len(found.diverted)


def test_where_nothing_was_hidden_nothing_is_added():
    true = town(docks=5000)
    played = thin(true, np.arange(SIZE), DAYS[:8], 20_000, Operator(every=15))
    assert not played.starved.any() and not played.diverted.any()
    case = asking(played.dataset)
    assert case.trips.digest == true.trips.digest
    assert not case.estimated
    assert case.estimate_note.startswith("No hidden demand was found")


def closed_on(days, which=(2,)):
    """The town with those stations closed on those days, and how many rentals that hid."""
    true, is_open = town().trips, np.ones((SIZE, len(DAYS), 1), bool)
    is_open[np.ix_(which, days)] = False
    hid = np.isin(true.origin, which) & np.isin(true.start_day, DAYS[list(days)])
    return Dataset(town().stations, true.take(~hid), readings(5, is_open)), hid.sum()


def test_a_closed_station_hides_its_usual_riders():
    dataset, hid = closed_on([3, 4, 10, 17, 23])
    added = riders(dataset).added
    assert set(added.origin) == {2}
    assert set(added.start_day) == set(DAYS[[3, 4, 10, 17, 23]])
    assert len(added) == pytest.approx(hid, abs=3 * hid**0.5)


def test_a_station_out_of_use_or_a_closed_system_hides_nobody():
    assert len(riders(closed_on(range(10, 24))[0]).added) == 0
    evenings = np.arange(97) < 60
    early = town().trips.take(town().trips.start - town().trips.start_day < np.timedelta64(955, "m"))
    assert len(riders(Dataset(town().stations, early, readings(5, evenings))).added) < 0.002 * len(early)


def test_riders_served_at_a_station_that_reads_empty_are_not_added_again():
    bikes = np.full((SIZE, len(DAYS), 1), 5)
    bikes[2, ::4] = 0
    true = town().trips
    log = true.take(true.destination != 2)
    served = ((log.origin == 2) & np.isin(log.start_day, DAYS[::4])).sum()
    assert len(riders(Dataset(town().stations, log, readings(bikes))).added) < 0.2 * served


def test_a_feed_that_trails_or_lists_only_changes_gives_the_same_answer():
    dataset = thinned().dataset
    read = dataset.status
    late = with_status(dataset, time=read.time + np.timedelta64(4, "m"))
    changes = replace(dataset, status=read.take(np.diff(read.bikes, prepend=-1) != 0))
    for other in (late, changes):
        assert len(riders(other).added) == pytest.approx(len(riders(dataset).added), rel=0.05)
        assert DISAGREEMENT not in asking(other).estimate_note


def test_a_status_in_another_time_zone_is_doubted():
    dataset = thinned().dataset
    assert (
        DISAGREEMENT
        in asking(with_status(dataset, time=dataset.status.time + np.timedelta64(2, "h"))).estimate_note
    )


def test_the_draw_depends_on_the_seed_but_not_on_the_order_of_rows():
    dataset, random = thinned("groups").dataset, np.random.default_rng(0)
    shuffled = replace(
        dataset,
        trips=dataset.trips.take(random.permutation(len(dataset.trips))),
        status=dataset.status.take(random.permutation(len(dataset.status))),
    )
    case = asking(dataset)
    assert riders(shuffled).added.digest == riders(dataset).added.digest
    assert (asking(shuffled).history.returns == case.history.returns).all()
    assert (case.with_settings(seed=2).history.rentals != case.history.rentals).any()


@pytest.mark.parametrize(
    "rows",
    [
        ["A 07:00 0 3", "A 07:30 0 3"],
        ["A 07:00 3 0", "A 07:30 3 0", "B 07:00 0 0 closed", "B 07:30 0 0 closed"],
        ["A 07:00 1 2", "A 12:00 1 2"],
        ["B 07:00 0 3", "B 07:30 0 3"],
    ],
)
def test_scraps_of_status_add_next_to_nobody(rows):
    case = asking(Dataset(stations([3, 3]), trips("A 07:10 B 07:20", "A 09:00 ? 09:10"), status(*rows)))
    assert 2 <= case.history.rentals.sum() <= 3


@pytest.mark.parametrize("seed", range(16))
def test_whatever_the_status_riders_are_added_only_where_no_bike_was(seed):
    random, data = np.random.default_rng(seed), random_city(seed, days=1 + seed % 6).dataset
    size, ends = random.choice([8, 60, 1500]), data.trips.end.copy()
    ends[::7] = np.datetime64("NaT")
    time = data.trips.start[random.integers(len(ends), size=size)] + random.integers(-9, 9, size).astype(
        "m8[m]"
    )
    counts = (random.integers(least, 3, size).astype(np.int16) for least in (0, UNKNOWN))
    flags = (SILENT * (random.random(size) < seed % 4 / 3)).astype(np.int8)
    read = Status(
        random.integers(4, size=size), time, *counts, (random.random(size) < 0.9) & (flags == 0), flags
    )
    listed = replace(data.stations, lat=np.array([0, 0, 0, np.nan]), docks=np.array([3, 2, UNKNOWN, 4]))
    case = asking(Dataset(listed, replace(data.trips, end=ends), read), window=(360, 1560))
    hidden, added = case.hidden, case.hidden.riders.added
    place = (
        hidden.axis.minutes(added.start)
        + np.searchsorted(hidden.axis.rows, added.origin) * hidden.axis.stride
    )
    assert hidden.no_bike.holds(place).all()
    assert (case.trips.start[: len(ends)] == data.trips.start).all()
    assert len(added) < 3 * len(ends)
    assert np.isfinite(demand_of(case).table["hidden_rentals"]).all() and demand_of(case).sentence
