"""Rows that contradict themselves, and rows that only seem to."""

from datetime import timedelta

import pytest

from tests.ingest.samples import HEADER, STATIONS, lines, plain, read, set_aside, trips_of, warned

SOUND = ["2024-05-13 07:45,2024-05-13 07:58,1,2", "2024-05-13 08:05,2024-05-13 08:25,2,1"]
NEW_YORK = lines("id,lat,lon", "1,40.75,-73.99", "2,40.76,-73.98")
NOWHERE = lines("id,name", "1,A", "2,B")


def with_durations(row, durations=(780, 1200), **options):
    return read(lines(f"{HEADER},duration", *map("{},{}".format, SOUND, durations), row), **options)


@pytest.mark.parametrize("durations", [(13, 20, 10), (780, 1200, 600), ("13m", "0:20:00", "PT10M")])
@pytest.mark.parametrize("end", ["05-13 21:10", "05-14 09:10", "12-05 09:10"])
def test_an_end_on_the_wrong_date_is_set_aside(end, durations):
    (tally,) = with_durations(f"2024-05-13 09:00,2024-{end},1,2,{durations[2]}", durations).report.set_aside
    assert "contradict the duration" in tally.reason and tally.examples == ["trips1.csv, line 4"]


def test_a_bike_locked_hours_late_is_kept_and_mentioned():
    dataset = with_durations("2024-05-13 09:00,2024-05-13 12:10,1,2,600")
    assert len(dataset.trips) == 3 and warned(dataset, "1 row of trips1.csv, such as line 4")


@pytest.mark.parametrize(
    "row",
    [
        "2024-05-13 09:00,2024-05-16 09:10,1,2,86400",  # capped at a day
        "2024-05-13 09:00,2024-05-13 13:10,1,2,0",
        "2024-05-13 09:00,2024-05-13 13:10,1,2,",
        "2024-03-31 01:55,2024-03-31 03:10,1,2,900",  # Oslo's clocks went forward
        "2024-10-27 02:10,2024-10-27 02:20,1,2,4200",  # and back
    ],
)
def test_what_is_no_contradiction(row):
    dataset = with_durations(row)
    assert len(dataset.trips) == 3 and not warned(dataset, "duration")


def test_a_column_that_mostly_disagrees_is_not_believed():
    dataset = with_durations("2024-05-13 09:00,2024-05-13 09:10,1,2,600", ("9d", "7d"))
    assert len(dataset.trips) == 3 and warned(dataset, "Most durations")


@pytest.mark.parametrize(
    ("times", "stations", "minutes"),
    [
        ("2024-11-03 01:55,2024-11-03 01:10", NEW_YORK, 15),
        ("2024-11-03 01:55,2024-11-03 01:10", NOWHERE, 15),
        ("2024-10-27 02:55,2024-10-27 02:10", STATIONS, 15),
        ("2024-10-27 00:55Z,2024-10-27 01:10Z", STATIONS, 15),
        ("2024-11-03 01:55,2024-11-03 01:10", STATIONS, None),  # not Oslo's night
        ("2024-11-04 01:55,2024-11-04 01:10", NOWHERE, None),
        ("2024-11-03 01:55,2024-11-03 00:58", NEW_YORK, None),
    ],
)
def test_a_ride_while_the_clocks_go_back(times, stations, minutes):
    dataset = read(plain(*SOUND, f"{times},1,2"), stations=stations)
    assert (dataset.trips.end - dataset.trips.start)[2:].tolist() == (
        [timedelta(minutes=minutes)] if minutes else []
    )
    assert set_aside(dataset) == ({} if minutes else {"Ends before it starts": 1})


@pytest.mark.parametrize(
    ("header", "sound", "slipped"),
    [
        (  # the start's name is missing, so all after it moves left
            "started_at,ended_at,start_station_name,start_station_id,end_station_name,end_station_id,member",
            "{0},{1},Mill,A1,W 2 St,A2,yes",
            "{0},{1},A1,W 2 St,A2,yes",
        ),
        (  # a comma in a name moves all after it right, into a blank last cell
            "start_time,start_name,start_station_id,end_time,end_station_id,note",
            "{0},Mill,1,{1},2,",
            "{0},Mill, North,1,{1},2",
        ),
        ("bike,start_time,end_time,from_id,to_id", "7,{0},{1},1,2", "7,,{0},{1},1"),
    ],
)
def test_a_row_whose_cells_have_slipped_invents_nothing(header, sound, slipped):
    rows = [
        form.format(f"2024-05-13 07:1{n}", f"2024-05-13 07:3{n}")
        for n, form in enumerate([sound, slipped, sound])
    ]
    dataset = read(lines(header, *rows), stations=None)
    assert (len(dataset.stations), len(dataset.trips), dataset.report.complete_trips) == (2, 2, 2)
    assert dataset.report.set_aside[0].examples == ["trips1.csv, line 3"] and dataset.report.rows == 3


def test_one_bad_time_at_a_new_station_is_no_slip():
    dataset = read(plain(*SOUND, "2024-05-13 09:00,later,3,1"))
    assert (len(dataset.trips), set_aside(dataset)) == (3, {})


def test_a_pair_of_equal_headings_is_start_and_end():
    dataset = read(
        lines("Start time,Start station,Start time,Start station", "2024-05-13 07:45,1,2024-05-13 07:58,2")
    )
    assert trips_of(dataset) == trips_of(read(plain(SOUND[0]))) and warned(dataset, "two columns called")
