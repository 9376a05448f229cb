"""From what trips call a station to its row in the list, or to a list of their own."""

import json

import pytest

from core.errors import InputError
from tests.ingest.samples import HEADER, ends_of, lines, read, warned

WITH_NAMES = HEADER + ",start_station_name,end_station_name"


def trips(*ends, header=HEADER):
    return lines(
        header, *(f"2024-05-13 07:{n + 10},2024-05-13 08:05,{cells}" for n, cells in enumerate(ends))
    )


def listed(*ids):
    return lines("station_id,name", *(f"{station},Stop {'ABCD'[n]}" for n, station in enumerate(ids)))


@pytest.mark.parametrize(
    ("in_trips", "in_list"),
    [
        ("094", "94"),
        ("94", "094"),
        ("20252.0", "20252"),
        ("5379.1", "5379.10"),
        ("jc01", "JC01"),
        ("0", "000"),
    ],
)
def test_spellings_of_one_id(in_trips, in_list):
    assert ends_of(read(trips(f"{in_trips},X"), stations=listed(in_list, "X"))) == [(in_list, "X")]


def test_ids_that_only_look_alike_stay_apart():
    long = "1234567890123456789"
    dataset = read(
        trips("5379.1,5379.10", "5379.100,940", f"{long},{long[:-1]}8"),
        stations=listed("5379.1", "5379.10", "94", long),
    )
    assert ends_of(dataset) == [("5379.1", "5379.10"), (None, None), (long, None)]


def test_each_file_finds_its_own_key():
    feed = [
        {"station_id": "1", "short_name": "A7", "name": "Mill"},
        {"station_id": "2", "short_name": "B8", "name": "Quay"},
    ]
    files = [trips(ends).replace("-13", f"-1{n}") for n, ends in enumerate(["1,2", "A7,B8", "mill,QUAY"])]
    dataset = read(*files, stations=json.dumps({"ttl": 1, "data": {"stations": feed}}))
    assert ends_of(dataset) == [("1", "2")] * 3
    assert [file.matched_by for file in dataset.report.files] == ["station_id", "short_name", "name"]


def test_names_overrule_ids_that_match_by_chance():
    dataset = read(
        trips("1,2,Stop B,Stop C", "3,1,Stop A,Stop B", header=WITH_NAMES), stations=listed(1, 2, 3)
    )
    assert ends_of(dataset) == [("2", "3"), ("1", "2")]


def test_a_renumbered_station_is_found_by_name():
    dataset = read(trips("1,2,Stop A,Stop B", "1,77,Stop A,Stop B", header=WITH_NAMES), stations=listed(1, 2))
    assert ends_of(dataset) == [("1", "2")] * 2


def test_a_row_number_in_the_list_is_no_key():
    stations = lines("FID,ID,Name", "1,2,Mill", "2,9,Quay", "3,8,Park")
    assert ends_of(read(trips("1,2", "3,2"), stations=stations)) == [(None, "2")] * 2


def test_id_and_name_in_one_cell():
    text = trips("0001 Drake & Hornby,0002 8th & Ash")
    assert ends_of(read(text)) == [("1", "2")]
    assert read(text, stations=None).stations.names.tolist() == ["Drake & Hornby", "8th & Ash"]
    assert ends_of(read(trips("Mill St (3),1st Ave (2)"))) == [("3", "2")]


def test_a_street_number_is_no_id():
    text = trips(
        "1 Ave & E 16 St,2 Ave & E 31 St", "3 Ave & E 62 St,Stop A", header="start,end,from_name,to_name"
    )
    assert ends_of(read(text, stations=listed(9, 1, 2, 3))) == [(None, None), (None, "9")]
    with pytest.raises(InputError, match="matches a station"):
        read(trips("1 Ave & E 16 St,2 Ave & E 31 St", header="start,end,from_name,to_name"))


def test_no_match_names_both_files():
    with pytest.raises(InputError, match=r"trips1.csv matches a station in stations.csv.*“A1”"):
        read(trips("A1,B2"))


def test_another_citys_list_is_noticed():
    header = WITH_NAMES + ",start_lat,start_lng"
    dataset = read(trips("1,2,Clark,Lake,41.9,-87.6", "3,1,Wells,Clark,41.8,-87.6", header=header))
    assert warned(dataset, "under other names") and warned(dataset, "km from the stations")


def test_list_is_built_from_trips_without_inventing_stations():
    rows = [
        "094,10,Mill,Quay,59.91,10.75",
        "94,,Mill,BIKE 70740,59.93,10.77",
        "94.0,99,Old Mill,Base Warehouse,59.92,10.76",
        ",10,Main St (public rack),Quay,59.95,10.79",
        "10,7,Quay,Union Depot,,",
    ]
    dataset = read(trips(*rows, header=WITH_NAMES + ",start_lat,start_lng"), stations=None)
    stations = dataset.stations
    assert stations.names.tolist() == ["Union Depot", "Quay", "Mill"]
    assert stations.active.tolist() == [False, True, True]
    assert (stations.lat[2], stations.lon[2], set(stations.docks)) == (59.92, 10.76, {-1})
    assert warned(dataset, "docks is missing for 2 stations") and warned(dataset, "Base Warehouse")
    assert dataset.report.matched_share is None


def test_an_end_known_only_by_name_joins_the_station_with_that_name():
    header = "start,end,start_station_id,start_station_name,end_station_name"
    dataset = read(trips("5,Mill,Quay", "6,Quay,Park", header=header), stations=None)
    assert ends_of(dataset) == [("5", "6"), ("6", "Park")]


def test_missing_docks_are_counted_from_a_snapshot():
    counts = {
        "num_bikes_available": 3,
        "num_bikes_disabled": 1,
        "num_docks_available": 7,
        "num_docks_disabled": 2,
    }
    feed = json.dumps(
        {"last_updated": 1715572800, "data": {"stations": [{"station_id": n, **counts} for n in "12"]}}
    )
    dataset = read(trips("1,3"), stations=lines("station_id,capacity", "1,", "2,20", "3,"), status=[feed])
    assert dataset.stations.docks.tolist() == [13, 20, -1]
    assert warned(dataset, "docks of 1 station were counted")
