"""What a status says about each station now, and why it may say nothing."""

import json

import numpy as np
import pytest

from core.ingest import Source
from core.ingest.reading import with_status
from core.ingest.status.readings import read_readings
from core.ingest.status.snapshot import status_rows
from core.system.stock import latest_stock
from tests.ingest.samples import STATIONS, lines, plain, read, source, zipped

SIX, HOUR = 1715572800, 3600  # in Oslo, on 13 May 2024
SILENT = "not heard from for over a day"


def feed(*changes, time=SIX):
    usual = {"num_bikes_available": 5, "num_docks_available": 6, "is_installed": 1, "is_renting": 1}
    usual |= {"is_returning": 1, "last_reported": time - 60}
    stations = [{"station_id": str(n), **usual, **change} for n, change in enumerate(changes, 1)]
    return json.dumps({"last_updated": time, "ttl": 0, "data": {"stations": stations}})


def stock(*files, stations=STATIONS, at=None):
    found = read_readings([source(content) for content in files], source(stations))
    now = latest_stock(found.stations, found.status, at)
    return now, " ".join(found.notes + now.notes)


@pytest.mark.parametrize(
    ("change", "bikes", "reason", "words"),
    [
        ({"last_reported": SIX - 20 * HOUR}, 5, "", ""),
        ({"last_reported": None}, 5, "", ""),
        ({"last_reported": SIX - 25 * HOUR}, -1, SILENT, "unknown"),
        ({"last_reported": "2024-01-05T07:00:00+01:00"}, -1, SILENT, "unknown"),
        ({"last_reported": 0}, -1, SILENT, "unknown"),
        ({"last_reported": 0, "is_installed": 0}, -1, "closed", "not installed"),
        ({"is_renting": 0}, 5, "closed", "not renting"),
        ({"is_returning": False}, 5, "closed", "not taking returns"),
        ({"status": "MAINTENANCE"}, 5, "closed", "out of service"),
        ({"num_bikes_available": -2}, 0, "", "read as 0"),
        ({"num_bikes_available": None}, -1, "no readable number of bikes", "has 1 row with no"),
        ({"num_bikes_available": 25}, 25, "", "more bikes than docks"),
    ],
)
def test_each_reason_is_the_true_one(change, bikes, reason, words):
    now, notes = stock(feed({}, change))
    assert (now.bikes.tolist(), now.reason.tolist()) == (
        [5, bikes, -1],
        ["", reason, "not in the status file"],
    )
    assert words in notes and bool(notes) == bool(words) and now.time == np.datetime64("2024-05-13T06:00")


def test_a_system_at_rest_can_be_stocked_but_for_its_closed_stations():
    now, notes = stock(feed({"is_renting": 0}, {"is_renting": 0, "is_returning": 0}, {"is_installed": 0}))
    assert now.open.tolist() == [True, False, False] and "at rest" in notes


def test_when_every_report_is_old_the_feed_is_doubted_and_not_each_station():
    now, notes = stock(feed(*[{"last_reported": SIX - 72 * HOUR}] * 3))
    assert now.open.all() and "for 3 days" in notes


def test_a_new_status_ends_the_warnings_about_the_old_one():
    stale = feed(*[{"last_reported": SIX - 72 * HOUR, "num_bikes_available": -1}] * 3)
    dataset = read(plain("2024-05-13 07:45,2024-05-13 07:58,1,2"), status=[stale])
    assert (len(dataset.report.warnings), len(dataset.report.serious)) == (2, 1)
    assert with_status(dataset, [source(feed({}, {}))]).report.warnings == []


def test_a_silent_spell_is_a_gap_in_a_history():
    days = [
        feed({}, {"last_reported": SIX} if day < 4 else {}, time=SIX + 24 * HOUR * day) for day in range(5)
    ]
    status = read_readings(list(map(source, days)), source(STATIONS)).status
    assert [time.day for time in status.time[status.station == 1].tolist()] == [13, 17]
    assert np.count_nonzero(status.station == 0) == 5


def test_a_station_whose_rows_stop_is_unknown_from_then_on():
    history = lines(
        "station_id,bikes,time", "1,4,2024-05-01 06:00", "2,7,2024-05-01 06:00", "1,9,2024-05-13 06:00"
    )
    assert stock(history)[0].reason[:2].tolist() == ["", SILENT]
    then = stock(history, at=np.datetime64("2024-05-01T07:00"))[0]
    assert (then.bikes.tolist(), then.free_docks.tolist()) == ([4, 7, -1], [8, 13, -1])


def test_one_file_as_list_and_status():
    text = lines(
        "sno,sna,act,capacity,available_rent_bikes,available_return_bikes", "1,A,1,20,5,14", "2,B,0,12,5,7"
    )
    now, _ = stock(text, stations=text)
    assert (now.bikes.tolist(), now.free_docks.tolist(), now.reason.tolist()) == (
        [5, 5],
        [14, 7],
        ["", "closed"],
    )


def test_docks_stated_in_a_status_fill_the_list():
    found = read_readings([source(lines("station_id,bikes,capacity", "1,3,14"))], source("id,name\n1,A\n"))
    assert found.stations.docks.tolist() == [14]


def test_scooters_are_not_counted_however_their_types_arrive():
    kinds = [
        {"vehicle_type_id": 1, "form_factor": "bicycle"},
        {"vehicle_type_id": 3, "form_factor": "scooter"},
    ]
    types = json.dumps({"ttl": 0, "data": {"vehicle_types": kinds}}).encode()
    counts = [{"vehicle_type_id": kind, "count": count} for kind, count in (("1", 2), ("e", 1), ("3", 2))]
    status = feed({"vehicle_types_available": counts}).encode()
    for sources, bikes in (
        ([Source("a", status)], 5),
        ([Source("a", status, vehicle_types=types)], 3),
        ([Source("a", status), Source("vehicle_types.json", types)], 3),
        ([Source("a", zipped({"station_status.json": status, "vehicle_types.json": types}))], 3),
    ):
        assert read_readings(sources, source(STATIONS)).status.bikes.tolist() == [bikes]
    assert status_rows(Source("a", status, vehicle_types=types))[0]["bikes"] == 3


def test_a_feeds_own_time_zone_beats_the_positions():
    found = read_readings([Source("a", feed({}).encode(), "Europe/London")], source(STATIONS))
    assert (found.timezone, found.status.time[0].item().hour) == ("Europe/London", 5)


def test_divvys_bikes_are_those_of_its_two_bike_types(shared):
    folder = shared / "gbfs/feeds/divvy_2025_v2.3"
    sources = [Source.from_path(folder / f"{name}.json") for name in ("station_status", "vehicle_types")]
    records = json.loads(sources[0].content.read_bytes())["data"]["stations"]
    counts = [kind for record in records for kind in record["vehicle_types_available"]]
    found = read_readings(sources, Source.from_path(folder / "station_information.json"))
    assert found.status.bikes.sum() == sum(kind["count"] for kind in counts if kind["vehicle_type_id"] != "3")
