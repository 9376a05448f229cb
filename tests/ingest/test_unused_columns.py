"""Bikes, times and vehicles that a file spreads over several columns."""

from datetime import datetime

import pytest

from core.errors import InputError
from core.ingest import ReadOptions, read_allocation, read_stations
from core.ingest.status.readings import read_readings
from core.system.report import Serious
from tests.ingest.samples import STATIONS, ends_of, lines, read, set_aside, source, trips_of, warned

CHICAGO = STATIONS.replace("59.9", "41.8").replace("10.7", "-87.6")
NO_DOCKS = lines("station_id,name", "1,A", "2,B")
EVENING = datetime(2025, 6, 2, 21, 50)


def status(*rows, stations=STATIONS, **options):
    """Stations 1 and 2 have 12 and 20 docks."""
    found = read_readings([source(lines(*rows))], source(stations), ReadOptions(**options))
    return found.status.bikes.tolist(), found.status.time.tolist(), found.notes


@pytest.mark.parametrize(
    "rows",
    [
        ("id,bikes,e-bikes,free docks", "1,5,3,4", "2,7,2,11"),
        ("id,bikes,eBikes,free docks", "1,8,3,4", "2,9,2,11"),
        ("id,bikes,ebikes", "1,2,6", "2,9,"),
        ("id,bikes,mechanical,ebike", "1,8,5,3", "2,9,7,2"),
        ("id,bikes,electric,cargo,free docks", "1,5,2,1,4", "2,7,2,0,11"),
        ("id,bikes,ebikes,scooters,free docks,capacity", "1,2,6,1,4,13", "2,4,5,0,11,20"),
        ("id;Vélos mécaniques disponibles;Vélos électriques disponibles", "1;5;3", "2;7;2"),
        ("id,bikes,ebikes,bikes disabled,free docks", "1,5,3,1,3", "2,7,2,0,11"),
    ],
)
def test_every_kind_of_bike_counts_once(rows):
    bikes, _, notes = status(*rows)
    assert bikes == [8, 9] and all("added up" in note for note in notes)


def test_without_docks_a_steady_total_shows_that_kinds_are_apart():
    header = "id,time,bikes,ebikes,free docks"
    for bikes in (5, 4), (8, 5):
        rows = f"1,2025-06-02 21:00,{bikes[0]},3,4", f"1,2025-06-02 21:50,{bikes[1]},1,7"
        assert status(header, *rows, stations=NO_DOCKS)[0] == [8, 5]


@pytest.mark.parametrize(
    "rows",
    [
        ("id,bikes,ebikes", "1,5,3", "2,7,2"),
        ("id,bikes,ebikes,zappers,free docks", "1,5,0,3,4", "2,7,0,2,11"),
    ],
)
def test_a_column_that_may_hold_bikes_is_named_and_can_be_added(rows):
    name = "zappers" if "zappers" in rows[0] else "ebikes"
    bikes, _, (note,) = status(*rows)
    assert bikes == [5, 7] and f"“{name}”" in note
    assert status(*rows, columns={"more_bikes": name})[0] == [8, 9]
    assert status(*rows, columns={"more_bikes": ""})[::2] == ([5, 7], [])


def test_one_broken_dock_among_many_is_no_ebike():
    bikes, _, (note,) = status("id,bikes,ebikes,free docks", "1,5,1,6", "2,7,0,11", "3,4,0,10")
    assert bikes == [5, 7, 4] and "does not show whether" in note


def test_a_snapshot_given_as_an_allocation_counts_its_ebikes():
    snapshot = source(lines("id,bikes available,ebikes available,docks available", "1,5,3,4"))
    assert read_allocation(snapshot, read_stations(source(STATIONS)))[0] == 8


def test_a_status_with_names_and_docks_is_asked_for_its_bikes():
    with pytest.raises(InputError, match="recognisably the bikes available"):
        status("id,name,capacity,time,fietsen", "1,A,12,2025-06-02 21:50,5")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date,hour,minute", "2025-06-02,21,50"),
        ("date,hour,minute,pm", "25-06-02,9,50,1"),
        ("date,hour,min,is_am", "2025-06-02,9.0,50.0,false"),
        ("date,time,shift", "2025-06-02,21:50,AM"),
        ("date,hour,minute", "2025-06-02,2.1E+01,５０"),
        ("date,time,period", "2025-06-02,9:50,PM"),
        ("timestamp,am/pm", "2025-06-02 09:50,p.m."),
        ("year,month,day,day_of_week,hour,minute,second", "2025,6,2,1,21,50,0"),
        ("Jahr,Monat,Tag,Stunde,Minute", "25,6,2,21,50"),
        ("timestamp,hour,minute,year,month,day", "2025-06-02 21:50,21,50,2025,6,2"),
        ("last_reported,date,hour,minute", "2025-06-02 21:41,2025-06-02,21,50"),
        ("last_reported,grabbed", "2025-06-02 21:41,2025-06-02 21:50"),
        ("last_reported,installed_on,polled_at", "2025-06-02 21:41,2019-01-01 08:00,2025-06-02 19:50"),
        ("last_reported,installed_on", "2025-06-02 21:50,2019-01-01 08:00"),
        ("last_reported,polled_at", "1748893260,2025-06-02 21:50"),
        ("last_reported,polled_at", "1748893260,2025-06-02 19:50"),
    ],
)
def test_the_time_of_a_reading(header, cells):
    assert status(f"id,bikes,{header}", f"1,5,{cells}")[1] == [EVENING]


@pytest.mark.parametrize("polled", ["2025-06-03 02:50", "2025-06-02 21:50"])
def test_a_poll_west_of_greenwich(polled):
    assert status("id,bikes,last_reported,poll", f"1,5,2025-06-02 21:41,{polled}", stations=CHICAGO)[1] == [
        EVENING
    ]


def test_the_poll_beats_a_time_that_stands_still():
    rows = [f"1,5,2025-06-02 20:00,2025-06-02 21:{minute}" for minute in (40, 50)]
    assert status("id,bikes,last_update,run", *rows)[1] == [EVENING.replace(minute=40), EVENING]


def test_readings_that_share_a_time_name_the_column_that_tells_them_apart():
    rows = "1,5,2025-06-02,21,0,red", "1,7,2025-06-02,21,3,red"
    (note,) = status("id,bikes,date,hour,quarter,colour", *rows)[2]
    assert isinstance(note, Serious) and note.endswith("Not used: “quarter”.")


def test_a_time_that_cannot_be_read_is_named():
    assert status("id,bikes,date,time", "1,5,2025-06-02,2150")[2][0].endswith("Not used: “time”.")


def test_a_bad_cell_spoils_only_its_own_row():
    rows = [f"1,5,1,2025-06-02,21,{minute}" for minute in (50, 50, 50, "", "#REF!")]
    bikes, times, notes = status("id,classic,ebikes,date,hour,minute", *rows, "2,x,1,2025-06-02,21,50")
    assert (bikes, times) == ([6, 0], [EVENING] * 2)
    assert "1 row with no readable number" in notes[1] and "2 readings with no readable time" in notes[2]


def test_two_digit_years():
    def days(*dates, **options):
        return [
            f"{time:%Y-%m-%d}"
            for time in status("id,bikes,time", *(f"1,5,{d} 8:00" for d in dates), **options)[1]
        ]

    assert days("25-06-20", "25-06-21") == ["2025-06-20", "2025-06-21"]
    assert days("20-06-25", "21-06-25") == ["2025-06-20", "2025-06-21"]
    assert days("20-06-25", day_first=True) == days("20/06/25") == ["2025-06-20"]
    with pytest.raises(InputError, match="may start with the year"):
        days("25-06-20")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("start_date,start_hour,start_minute,minutes", "2025-06-02,21,50,12"),
        ("date,start_hour,start_min,end_hour,end_min", "2025-06-02,21,50,22,2"),
        ("start_date,start_hour,start_minute,pm,trip_minutes", "2025-06-02,9,50,1,12"),
        ("date,start_time,start_ampm,end_time,end_ampm", "2025-06-02,9:50,PM,10:02,PM"),
        ("start_year,start_month,start_day,start_hour,start_minute,duration_min", "2025,6,2,21,50,12"),
    ],
)
def test_the_times_of_a_trip(header, cells):
    assert trips_of(read(lines(f"from,to,{header}", f"1,2,{cells}"))) == [
        (EVENING, datetime(2025, 6, 2, 22, 2), "1", "2")
    ]


def test_whole_hours_name_a_column_that_may_hold_the_minutes():
    rows = (f"1,2,2025-06-02,7,{minute},9" for minute in (5, 20, 45))
    assert warned(read(lines("from,to,start_date,start_hour,mm,duration_min", *rows)), "“mm”")


@pytest.mark.parametrize(
    ("heading", "scooter"),
    [("rideable_type", "electric_scooter"), ("Fahrzeug", "E-Scooter"), ("Vehicle model", "Moped S1")],
)
def test_scooter_rides_are_set_aside(heading, scooter):
    times = "2025-06-02 07:00,2025-06-02 07:10"
    text = lines(
        f"start,end,from,to,{heading}", f"{times},1,2,classic", f"{times},2,3,{scooter}", f"{times},3,1,"
    )
    dataset = read(text)
    assert ends_of(dataset) == [("1", "2"), ("3", "1")]
    assert list(set_aside(dataset).values()) == [1] and warned(dataset, "scooter")
    assert len(read(text, columns={"vehicle_type": ""}).trips) == 3


@pytest.mark.parametrize(
    "times",
    [
        ("00:20Z", "00:50Z", "01:10Z"),
        ("02:20+02:00", "02:50+02:00", "02:10+01:00"),
        ("02:20", "02:50", "02:10"),
        ("02:10", "02:50", "02:10"),
    ],
)
def test_the_newest_reading_wins_when_the_clocks_go_back(times):
    rows = [f"1,{bikes},2025-10-26T{time}" for bikes, time in zip((9, 8, 3), times, strict=True)]
    rows = ["1,7,2025-10-26T01:00+02:00", *(rows if len(times[0]) == 5 else rows[::-1])]
    assert status("id,bikes,time", *rows) == (
        [7, 3],
        [datetime(2025, 10, 26, 1), datetime(2025, 10, 26, 2, 10)],
        [],
    )
