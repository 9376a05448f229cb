"""Every spelling of a time gives the same wall clock, or a question."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from core.errors import InputError
from core.ingest.questions import DayOrderQuestion, DurationQuestion, ZoneQuestion
from tests.ingest.samples import lines, plain, random_trips, read, set_aside, trips_of, warned, written

TRIPS = random_trips()
UNPLACED = "station_id,name\n1,A\n2,B\n3,C\n"


def aware(time):
    return time.replace(tzinfo=ZoneInfo("Europe/Oslo"))


def serial(time):
    return (time - datetime(1899, 12, 30)) / timedelta(1)


FORMATS = [
    *("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M", "%Y/%m/%d %H:%M:%S.000", "%Y%m%d%H%M%S", "%Y%m%dT%H%M%S"),
    *("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M:%S", "%d.%m.%Y %H.%M", "%d-%m-%y %H:%M", "%m/%d/%y %I:%M %p"),
    *("%m/%d/%Y %I:%M:%S%p", "%a, %b %d, %Y, %I:%M %p", "%d %B %Y %H:%M", "%d-%b-%y %H:%M", "%d/%m/%Y %Hh%M"),
    *("%H:%M %d/%m/%Y", "%a %b %d %H:%M:%S %Y"),
]
SPELLINGS = {
    **{pattern: lambda time, pattern=pattern: time.strftime(pattern) for pattern in FORMATS},
    "Spanish": lambda t: (
        f"{t.day} de {('marzo', 'abril')[t.month - 3]} de {t:%Y %I:%M} {'ap'[t.hour > 11]}. m."
    ),
    "French": lambda t: f"mar. {t.day} {('mars', 'avr.')[t.month - 3]} {t:%Y %H:%M}",
    "German": lambda t: f"{t.day}. {('März', 'April')[t.month - 3]} {t:%Y, %H:%M} Uhr",
    "Excel": serial,
    "Excel, rounded, with a comma": lambda time: f"{serial(time):.6f}".replace(".", ","),
    "epoch seconds": lambda time: int(aware(time).timestamp()),
    "epoch seconds with a point": lambda time: aware(time).timestamp(),
    "epoch milliseconds": lambda time: int(aware(time).timestamp()) * 1000,
    "own offset": lambda time: aware(time).isoformat(),
    "Z": lambda time: f"{aware(time).astimezone(UTC):%Y-%m-%dT%H:%M:%S}Z",
    "UTC": lambda time: f"{aware(time).astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC",
    "another offset": lambda time: (
        f"{aware(time).astimezone(ZoneInfo('America/St_Johns')):%Y-%m-%d %H:%M:%S %z}"
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling(spelling):
    assert trips_of(read(written(TRIPS, SPELLINGS[spelling]))) == TRIPS


def test_a_heading_can_say_utc():
    text = written(
        TRIPS, lambda t: aware(t).astimezone(UTC).replace(tzinfo=None), "start_utc,end_utc,from,to"
    )
    assert trips_of(read(text)) == TRIPS


def test_noon_and_midnight_on_a_twelve_hour_clock():
    ((start, end, *_),) = trips_of(read(plain("5/13/2024 12:05 AM,5/13/2024 12:05 PM,1,2")))
    assert (start.hour, end.hour) == (0, 12)


def test_date_and_time_in_separate_columns():
    rows = [f"{s:%d/%m/%Y},{s:%H:%M},{e:%d/%m/%Y},{e:%H:%M:%S},{a},{b}" for s, e, a, b in TRIPS]
    assert trips_of(read(lines("Start date,Start time,End date,End time,From,To", *rows))) == TRIPS


def test_one_date_for_a_ride_across_midnight():
    text = lines("date,start_time,end_time,from,to", "2024-05-13,23:55,00:10,1,2")
    assert trips_of(read(text)) == [(datetime(2024, 5, 13, 23, 55), datetime(2024, 5, 14, 0, 10), "1", "2")]


@pytest.mark.parametrize(
    ("heading", "spell"),
    [
        ("duration", lambda length: length.seconds),
        ("duration", lambda length: length.seconds // 60),
        ("Duration (ms)", lambda length: length.seconds * 1000),
        ("Dauer in Minuten", lambda length: f"{length.seconds // 60},0"),
        ("tripduration", lambda length: f"{length.seconds:,}"),
        ("duration", str),
        ("Total duration", lambda length: f"{length.seconds // 60}m 0s"),
    ],
)
def test_duration_stands_in_for_the_end(heading, spell):
    rows = [f"{start};{a};{b};{spell(end - start)}" for start, end, a, b in TRIPS]
    assert trips_of(read(lines(f"start_time;from;to;{heading}", *rows))) == TRIPS


def test_duration_of_unclear_unit_is_asked_about():
    text = lines("start_time,from,to,duration", "2024-05-13 07:10,1,2,90")
    with pytest.raises(DurationQuestion, match="Name the unit"):
        read(text)
    assert trips_of(read(text, duration_unit="minutes"))[0][1] == datetime(2024, 5, 13, 8, 40)


UNCLEAR = plain("03/04/2024 07:10,03/04/2024 07:20,1,2")


def test_day_order_is_asked_when_nothing_shows_it():
    with pytest.raises(DayOrderQuestion, match=r"trips1.csv.*03/04/2024"):
        read(UNCLEAR)
    assert [read(UNCLEAR, day_first=first).report.first_start[:10] for first in (True, False)] == [
        "2024-04-03",
        "2024-03-04",
    ]


@pytest.mark.parametrize(
    ("other", "day"),
    [
        ("13/04/2024 07:10,13/04/2024 07:20,1,2", "2024-04-03"),
        ("04/13/2024 07:10,04/13/2024 07:20,1,2", "2024-03-04"),
        ("05/06/2024 23:50,06/06/2024 00:05,1,2", "2024-04-03"),  # one night, not a month
    ],
)
def test_another_file_settles_the_day_order(other, day):
    assert read(UNCLEAR, plain(other)).report.first_start[:10] == day


def test_the_last_row_of_a_long_file_settles_the_day_order():
    text = plain(*["03/04/2024 07:10,03/04/2024 07:20,1,2"] * 3000, "13/04/2024 07:10,13/04/2024 07:20,1,2")
    assert read(text).report.first_start == "2024-04-03T07:10:00"


def test_day_orders_that_contradict():
    day_first, month_first = "13/04/2024 07:10,13/04/2024 07:20,1,2", "04/14/2024 07:10,04/14/2024 07:20,1,2"
    assert read(plain(day_first), plain(month_first)).report.last_start == "2024-04-14T07:10:00"
    with pytest.raises(InputError, match="mixes dates"):
        read(plain(day_first, month_first))
    with pytest.raises(DayOrderQuestion, match="only make sense day first"):
        read(plain(day_first), day_first=False)


def test_utc_needs_a_zone_from_somewhere():
    text = plain("2024-07-01T05:10:00Z,2024-07-01T05:20:00Z,1,2")
    with pytest.raises(ZoneQuestion, match="time zone"):
        read(text, stations=UNPLACED)
    assert read(text).report.first_start == "2024-07-01T07:10:00"
    assert read(text, timezone="America/Chicago").report.first_start == "2024-07-01T00:10:00"


def test_a_ride_while_the_clocks_go_back_is_kept():
    dataset = read(plain("2024-10-27T00:55:00Z,2024-10-27T01:10:00Z,1,2"))
    ((start, end, *_),) = trips_of(dataset)
    assert start == datetime(2024, 10, 27, 2, 55) and end >= start and not set_aside(dataset)


def test_whole_hours_get_a_warning():
    assert warned(read(written(TRIPS, lambda time: time.replace(minute=0))), "whole hours")
    assert not warned(read(written(TRIPS)), "whole hours")


def test_swapped_time_columns_are_refused():
    with pytest.raises(InputError, match="end before they start"):
        read(written(TRIPS, header="end_time,start_time,from,to"))
