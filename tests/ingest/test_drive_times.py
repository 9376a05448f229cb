"""Driving times as routers and spreadsheets write them."""

import pytest

from core.errors import InputError
from core.ingest import read_stations
from core.ingest.plans.drive_times import read_drive_times
from tests.ingest.samples import STATIONS, lines, source

LISTED = read_stations(source(STATIONS))  # stations 1 and 2 are 850 m apart
TIMES = {("1", "2"): 4, ("2", "1"): 6.5, ("depot", "1"): 7}


def read(*rows):
    table = read_drive_times(source(lines(*rows)), LISTED)
    times = {
        (a, b): time
        for a, b, time in zip(table.origin, table.destination, table.minutes, strict=True)
        if a != b
    }
    return times, " ".join(table.notes)


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        (("from,to,minutes", "1,2,4", "2,1,6.5", "Depot,1,7"), ""),
        (("source,target,km,duration_s", "1,2,1,240", "2,1,1,390", "depot,1,2,420"), ""),
        (("Von;Nach;Fahrzeit", "1;2;0:04:00", "2;1;0:06:30", "depot;1;0:07:00"), ""),
        (
            ("from_name,from_id,from_lat,to_id,cost", "A,1,9,2,240", "B,2,9,1,390", "C,depot,9,1,420"),
            "seconds",
        ),
        (("origin,destination,travel time", "1,2,4", "2,1,6.5", "depot,1,7"), "minutes"),
        ((",depot,1,2", "depot,0,7,", "1,,0,4", "2,-,6.5,0"), "minutes"),
        (("seconds;2;Økern Café", "1;240;0", "2;0;390", "depot;;420"), ""),
        (("1,2,depot", "0,240,", "390,0,", "420,,0"), "seconds"),
    ],
)
def test_layouts(rows, unit):
    times, notes = read(*rows)
    assert times == TIMES and (notes.endswith(f"read as {unit}.") if unit else not notes)


def test_a_triangle_serves_both_ways():
    assert read("min,1,2", "1,0,4", "2,,0")[0] == {("1", "2"): 4, ("2", "1"): 4}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (("from,to,minutes", "1,2,0", "2,1,0", "1,1,0"), "all 2 driving times are 0"),
        (
            ("from,to,minutes", "1,2,4", "2,1,0"),
            "1 driving time of 0, or too short for the distance, as on line 3",
        ),
        (("from,to,minutes", "1,2,240"), "about 0.2 km/h"),
        (("from,to,seconds", "1,2,4"), "Check the unit"),
        (("from,to,period,minutes", "1,2,peak,8", "1,2,night,4"), "Not used: “period”"),
    ],
)
def test_times_that_cannot_be_true(rows, words):
    assert words in read(*rows)[1]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (("from,to,distance", "1,2,850"), "column called minutes"),
        ((",1,2,9", "1,0,4,5"), "“9” is not in the station list"),
        ((",1,2", "1,0,4", "2,soon,0"), "line 3 has no usable driving time"),
        (("1,2,3", "0,4,5"), "where each row starts"),
    ],
)
def test_refusals(rows, cause):
    with pytest.raises(InputError, match=cause):
        read(*rows)
