"""The report accounts for every row."""

import json
from dataclasses import astuple

import pytest

from core.errors import InputError
from core.ingest.files.templates import TEMPLATES
from core.planning import Case
from core.system import Report
from tests.ingest.samples import HEADER, ends_of, lines, read, warned

MIXED = lines(
    "Trips of May",
    HEADER,
    "2024-05-13 07:45,2024-05-13 07:58,1,2",
    "",
    "2024-05-13 12:00,2024-05-13 11:58,1,2",
    ",2024-05-13 07:58,1,2",
    "soon,2024-05-13 07:58,1,2",
    "2024-05-13 07:45,2024-05-13 07:58,1,2,3",
    "2024-05-14 06:00,2024-05-14 06:10,,",
    "2024-05-14 05:59,2024-05-14 06:10,8,9",
    "2024-05-17 11:59,,2,",
    "2024-05-17 13:00,later,2,1",
    "2024-05-19 14:00,2024-05-19 14:10,3,9",
    "2024-05-19 15:00:30.5,2024-05-19 15:10,NULL,3",
)


def test_every_row_has_one_fate_with_its_line():
    report = read(MIXED).report
    assert [(t.reason, t.rows, t.examples) for t in report.set_aside] == [
        ("The cells do not fit the header", 1, ["trips1.csv, line 8"]),
        ("No start time", 1, ["trips1.csv, line 6"]),
        ("The start time cannot be read", 1, ["trips1.csv, line 7"]),
        ("Ends before it starts", 1, ["trips1.csv, line 5"]),
        ("No station at either end", 1, ["trips1.csv, line 9"]),
        ("Neither end is at a listed station", 1, ["trips1.csv, line 10"]),
    ]
    assert [t.examples[0][-2:] for t in report.partly_used] == ["11", "12", "13", "14"]
    assert (report.rows, report.used) == (11, 5)


def test_figures_are_counted_before_anything_is_set_aside():
    report = read(MIXED).report
    assert (report.complete_trips, report.matched_share) == (6, 4 / 6)
    assert (report.first_start, report.last_start) == ("2024-05-13T07:45:00", "2024-05-19T15:00:30")
    assert (report.start_stations, report.window_starts) == (4, 3)
    assert [astuple(item) for item in report.unmatched] == [("9", "", 2), ("8", "", 1)]
    assert report.missing_days == ["2024-05-15 to 2024-05-16", "2024-05-18"]


def test_trips_at_unlisted_stations_stay_and_faults_are_warned_of():
    dataset = read(MIXED)
    assert ends_of(dataset) == [
        ("1", "2"),
        (None, None),
        (None, None),
        ("2", None),
        ("2", "1"),
        ("3", None),
        (None, "3"),
    ]
    assert all(warned(dataset, words) for words in ("line 7", "line 8", "line 12", "3 days", "67%"))


def test_a_file_with_no_end_stations_is_warned_of():
    assert warned(read(lines(HEADER, "2024-05-13 07:45,2024-05-13 07:58,1,")), "has an end station")


def test_report_survives_json():
    report = read(MIXED).report
    assert Report.from_json(json.loads(json.dumps(report.to_json()))) == report


@pytest.mark.parametrize("change", [{"rows": "many"}, {"warnings": None}, {"files": [{"name": 3}]}])
def test_damaged_saved_report(change):
    with pytest.raises(InputError, match="damaged"):
        Report.from_json(read(MIXED).report.to_json() | change)


def test_the_templates_read_cleanly_and_can_be_planned():
    dataset = read(TEMPLATES["trips"], stations=TEMPLATES["stations"], status=[TEMPLATES["status"]])
    assert (dataset.report.warnings, dataset.report.used, len(dataset.status)) == ([], 5, 6)
    assert Case(dataset).plan().bikes.sum() > 0


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_empty_lines_count_in_line_numbers(ending):
    rows = [
        HEADER,
        "",
        "2024-05-13 07:45,2024-05-13 07:58,1,2",
        "",
        "",
        "2024-05-13 09:00,2024-05-13 08:00,1,2",
    ]
    assert read(ending.join(rows)).report.set_aside[0].examples == ["trips1.csv, line 6"]
