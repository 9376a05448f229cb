"""The date of a time alone, and the time of a status that gives none."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from cli.main import main
from core.dispatch.moment import dispatch_moment
from core.ingest.times import zones
from tests.city import city, moment, rows_of, status
from tests.ingest.samples import STATIONS

DATASET = city([9], "A 07:00 A 07:10").dataset


@pytest.mark.parametrize(
    ("read", "asked", "expected"),
    [
        (["23:30"], "00:05", "2025-06-03T00:05"),
        (["00:00", "23:30"], "00:05", "2025-06-03T00:05"),
        (["21:50"], "06:00", "2025-06-03T06:00"),
        (["05:00", "21:50"], "06:00", "06:00"),
        (["00:10"], "23:55", "2025-06-01T23:55"),
        (["08:00"], "06:00", "06:00"),
        (["06:00"], "19:00", "19:00"),
    ],
)
def test_a_time_alone(read, asked, expected):
    readings = status(*(f"A {time} 1 8" for time in read))
    assert dispatch_moment(DATASET, readings, asked).time == moment(expected)


@pytest.fixture
def late_in_greenwich(monkeypatch):
    class Stopped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2025, 6, 2, 22, 30, tzinfo=UTC).astimezone(tz)

    monkeypatch.setattr(zones, "datetime", Stopped)


def test_next_stops_from_a_status_with_no_time(late_in_greenwich):
    untimed = replace(status("A 07:00 1 8"), time=np.array(["NaT"], "datetime64[us]"))
    assert dispatch_moment(replace(DATASET, timezone="America/Chicago"), untimed).time == moment("17:30")


@pytest.mark.parametrize(
    ("options", "day"), [([], "2025-06-03"), (["--timezone=America/Chicago"], "2025-06-02")]
)
def test_a_night_round_from_a_status_with_no_time(late_in_greenwich, tmp_path, options, day):
    files = {"stations": STATIONS, "status": "id,bikes\n1,9\n2,1", "allocation": "id,bikes\n1,5\n2,5"}
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    given = [f"--{name}={tmp_path / name}" for name in files]
    assert main(["dispatch", *given, *options, "--shift=22:00-04:00", f"--out={tmp_path}"]) == 0
    assert rows_of((tmp_path / "stops.csv").read_bytes())[0]["arrival"].startswith(f"{day}T22:0")
