"""Bike ids, where trips have them."""

from core.ingest import limits
from tests.ingest.samples import HEADER, lines, plain, read


def trips(day, *bikes, heading="bike_id"):
    rows = (f"2024-05-{day} 07:1{n},2024-05-{day} 07:50,1,2,{day}{n},{bike}" for n, bike in enumerate(bikes))
    return lines(f"{HEADER},trip_id,{heading}", *rows)


def test_bikes_are_numbered_across_files_whatever_their_order():
    files = trips(13, "W2", "07", "", "NULL"), trips(14, "7.0", "w2", "W1")
    assert read(*files).trips.bike.tolist() == [2, 0, -1, -1, 0, 2, 1]
    assert read(*files[::-1]).trips.bike.tolist() == [0, 2, 1, 2, 0, -1, -1]


def test_a_file_without_bikes_beside_one_with():
    bike = read(plain("2024-05-12 07:45,2024-05-12 07:58,1,2"), trips(13, "5")).trips.bike
    assert (bike.tolist(), bike.dtype) == ([-1, 0], "int32")


def test_kinds_of_bike_are_no_ids():
    assert read(trips(13, "classic", "electric", heading="Bike")).trips.bike.tolist() == [-1, -1]


def test_too_many_ids_lose_the_bikes_and_not_the_trips(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BIKES", 2)
    assert read(trips(13, "1", "2", "3")).trips.bike.tolist() == [-1] * 3
