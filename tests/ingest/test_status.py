"""Status histories and snapshots, allocations, and scenario files."""

import json
from datetime import datetime

import pytest

from core.errors import InputError
from core.ingest import (
    Source,
    limits,
    read_allocation,
    read_allocation_table,
    read_scenarios,
    read_stations,
    read_status,
)
from tests.ingest.samples import STATIONS, lines, source, zipped

LISTED = read_stations(source(STATIONS))
SIX = datetime(2024, 5, 13, 6)  # in Oslo
SIX_AS_EPOCH = 1715572800


def readings(*files, stations=LISTED):
    status = read_status([source(content) for content in files], stations)
    columns = (stations.ids[status.station], status.time, status.bikes, status.free_docks, status.open)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def feed(stamp=SIX_AS_EPOCH, bikes="num_bikes_available", **changes):
    record = {
        "station_id": "2",
        bikes: 4,
        "num_bikes_disabled": 3,
        "num_docks_available": 11,
        "num_docks_disabled": 2,
    }
    record |= {"is_installed": 1, "is_renting": True, "last_reported": 1700000000, **changes}
    return json.dumps(
        {"last_updated": stamp, "ttl": 10, "data": {"stations": [record, record | {"station_id": "77"}]}}
    )


@pytest.mark.parametrize(
    "content",
    [
        lines("station_id,bikes_available,docks_available,time", '"2","4","11","2024/05/13 06:00:00"'),
        lines(
            "snapshot_utc,station_id,num_bikes_available,num_docks_available",
            "2024-05-13T04:00:00+00:00,002,4,11",
        ),
        lines("last_reported;station_id;num_bikes_available;num_docks_available", f"{SIX_AS_EPOCH};2;4;11"),
        lines("Date,Time,Station,Bikes,Free docks", '13/05/2024,6:00,"Plaza, Niño",4,11'),
        feed(),
        feed("2024-05-13T06:00:00+02:00", "num_vehicles_available"),
    ],
)
def test_layouts(content):
    assert readings(content) == [("2", SIX, 4, 11, True)]


@pytest.mark.parametrize("change", [{"is_installed": 0}, {"is_renting": False}, {"is_returning": "false"}])
def test_a_station_out_of_service_is_not_open(change):
    assert readings(feed(**change)) == [("2", SIX, 4, 11, False)]


def test_snapshots_make_a_history_in_which_repeats_count_once():
    later = feed(SIX_AS_EPOCH + 3600, num_bikes_available=9)
    history = readings(later, zipped({"a.json": feed(), "b.json": later}))
    assert [(time.hour, bikes) for _, time, bikes, *_ in history] == [(6, 4), (7, 9)]


def test_a_history_may_begin_with_a_long_run_of_midnights():
    rows = ["1,5,2024-05-13 00:00:00"] * 1500 + ["1,7,2024-05-13 06:00:00"]
    assert [row[1:3] for row in readings(lines("station_id,bikes,time", *rows))] == [
        (SIX.replace(hour=0), 5),
        (SIX, 7),
    ]


def test_a_snapshot_needs_no_time():
    assert readings(lines("station_id,bikes", "3,5", "1,")) == [
        ("1", None, 0, -1, False),
        ("3", None, 5, -1, True),
    ]
    assert readings(feed(), stations=read_stations(source("station_id,name\n2,B\n"))) == [
        ("2", None, 4, 11, True)
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lines("station_id,bikes", "8,5"), "no reading of a station"),
        (lines("station_id,bikes", "1,5", "1,6"), "no times"),
        (lines("station_id,colour", "1,red"), "bikes available"),
        (STATIONS, "looks like a station list"),
        (lines("```json", feed(), "```"), "JSON with other text"),
    ],
)
def test_bad_status(content, cause):
    with pytest.raises(InputError, match=cause):
        readings(content)


def test_oslos_real_history(shared):
    folder = shared / "systems/oslo_2022_23"
    stations = read_stations(Source.from_path(folder / "station_information.json"))
    status = read_status([Source.from_path(folder / "status_history_derived.csv.gz")], stations)
    own = status.take(status.station == stations.index()["2351"])
    assert (own.time[0].item(), own.bikes[0], own.free_docks[0]) == (datetime(2022, 11, 3, 1, 13, 55), 6, 12)


def test_allocation_follows_the_list():
    assert read_allocation(source(lines("bikes;station_id", "5;3", "0;01")), LISTED).tolist() == [0, -1, 5]


def test_a_spreadsheets_total_is_no_station():
    assert read_allocation(source(lines("station_id,bikes", "1,5", "3,2", "Total,7")), LISTED).tolist() == [
        5,
        -1,
        2,
    ]


def test_exported_allocation():
    text = lines(
        "\ufeffstation_id,name,capacity,bikes,start_stock,truck,stop",
        "2,B,20,4,6,'=1,2",
        "3,C,15,1,1,North,1",
    )
    table = read_allocation_table(source(text), LISTED)
    assert [column.tolist() for column in (table.bikes, table.start_stock, table.truck, table.stop)] == [
        [-1, 4, 1],
        [-1, 6, 1],
        ["", "=1", "North"],
        [-1, 2, 1],
    ]
    assert not table.is_snapshot


def test_snapshot_as_allocation():
    table = read_allocation_table(source(feed()), LISTED)
    assert (table.bikes.tolist(), table.is_snapshot) == ([-1, 4, -1], True)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1,2", "9,3"], "line 3: station “9” is not in the station list"),
        (["9,3"], "No station in file.csv"),
        (["1,2", "1,3"], "appears again"),
        (["1,-2"], "“-2”"),
        (["1,2.5"], "“2.5”"),
        (["1,"], "no number of bikes"),
    ],
)
def test_bad_allocation(rows, cause):
    with pytest.raises(InputError, match=cause):
        read_allocation(source(lines("station_id,bikes", *rows)), LISTED)


def test_scenarios_come_in_the_order_of_the_list():
    text = lines("scenario;3;9;01;2", "1;-4;7;2,0;0", "2;5;7;'-1;100000")
    assert read_scenarios(source(text), LISTED).tolist() == [[2, 0, -4], [-1, 100_000, 5]]


def test_a_scenario_may_equal_the_header_or_be_all_zero():
    assert read_scenarios(source(lines("1,2,3", "1,2,3", "0,0,0")), LISTED).tolist() == [[1, 2, 3], [0, 0, 0]]


def test_scenarios_of_a_lone_station():
    assert read_scenarios(source(lines("1", "-3", "1")), LISTED.take([0])).tolist() == [[-3], [1]]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["1,2", "0,0"], "no column for station “3”"),
        (["1,2,3,3", "0,0,0,0"], "two columns for station “3”"),
        (["1,2,3"], "no scenarios"),
        (["1,2,3", "0,0,0", "0,x,0"], "line 3: station “2” has “x”"),
        (["1,2,3", "0,0.5,0"], "“0.5”"),
        (["1,2,3", "0,0"], "station “3” has “”"),
        (["1,2,3", "0,0,100001"], "between"),
        (["1,2,3,probability", "0,0,0,0.9", "1,1,1,0.1"], "equally likely"),
        (["1,2,3", *["0,0,0"] * 4], "more than 9 stations × scenarios"),
        ([""], "is empty"),
    ],
)
def test_bad_scenarios(rows, cause, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATION_SCENARIOS", 9)
    with pytest.raises(InputError, match=cause):
        read_scenarios(source(lines(*rows)), LISTED)
