"""A trip uploaded twice counts once; two riders count twice."""

from datetime import timedelta

import pytest

from core.ingest.trips.accounts import REPEAT
from tests.ingest.samples import HEADER, random_trips, read, set_aside, trips_of, warned, written, zipped

_SINGLE = random_trips(80)
TRIPS = sorted(_SINGLE + _SINGLE[::8], key=str)  # every eighth ride is made by two riders together
NUMBERED = [(*trip, f"R{n}") for n, trip in enumerate(TRIPS)]


def with_ids(trips, heading="ride_id"):
    return written(trips, header=f"{HEADER},{heading}")


def test_same_file_twice():
    dataset = read(written(TRIPS), written(TRIPS))
    assert trips_of(dataset) == TRIPS
    assert (dataset.report.rows, set_aside(dataset)) == (180, {REPEAT: 90})


@pytest.mark.parametrize(
    "files",
    [
        [written(TRIPS)],
        [written(TRIPS[:60]), written(TRIPS[40:])],
        [written(TRIPS[20:50]), written(TRIPS), written(TRIPS[:35])],
        [written(TRIPS), zipped({"copy.csv": written(TRIPS[::-1], lambda time: f"{time:%d.%m.%Y %H:%M}")})],
        [with_ids(NUMBERED), written(TRIPS)],
        [with_ids(NUMBERED[:60]), with_ids(NUMBERED[40:])],
        [with_ids(NUMBERED + NUMBERED[:5])],
        [with_ids(NUMBERED), with_ids([(*trip, n) for n, trip in enumerate(TRIPS)])],
        [with_ids([(*trip, "NULL" if n < 40 else n) for n, trip in enumerate(TRIPS)])],
        [with_ids(NUMBERED[::2]), with_ids(NUMBERED[1::2])],
        [with_ids(NUMBERED[::2], "bike"), with_ids(NUMBERED[1::2], "bike")],
        [written(TRIPS[::2]), written(TRIPS[1::2])],
        [written(TRIPS[:10]), written(TRIPS[10:])],
    ],
    ids=[
        "one file",
        "periods that overlap",
        "parts and the whole",
        "a copy in another spelling",
        "a copy without ids",
        "overlap with ids",
        "repeated rows with ids",
        "ids renumbered",
        "ids missing",
        "companions in two files, with ids",
        "companions in two files, on two bikes",
        "companions in two files, with nothing to tell them apart",
        "a cut between two companions",
    ],
)
def test_each_trip_counts_once(files):
    assert trips_of(read(*files)) == TRIPS
    assert trips_of(read(*files[::-1])) == TRIPS


def test_a_copy_that_lost_its_seconds_gives_way_to_the_original():
    late = timedelta(seconds=17)
    exact = sorted(((start + late, end + late, a, b) for start, end, a, b in TRIPS), key=str)
    assert trips_of(read(written(TRIPS), written(exact))) == exact


def test_ids_that_start_again_in_each_file_are_no_repeats():
    files = [with_ids([(*trip, n) for n, trip in enumerate(part)], "id") for part in (TRIPS[:45], TRIPS[45:])]
    assert trips_of(read(*files)) == TRIPS


def test_a_file_joined_to_its_own_copy_is_warned_of():
    assert warned(read(written(TRIPS * 2)), "the same period twice")
    assert not warned(read(written(TRIPS)), "the same period twice")
