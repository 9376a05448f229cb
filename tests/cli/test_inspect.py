"""`dockplan inspect`, and the options for reading that every command shares."""

import json

import pytest

from cli.main import main
from tests.ingest.samples import STATIONS, lines, plain


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(trips, *options, stations=STATIONS):
        (tmp_path / "trips.csv").write_text(trips, encoding="utf-8")
        words = ["inspect", str(tmp_path / "trips.csv"), *options]
        if stations:
            (tmp_path / "stations.csv").write_text(stations, encoding="utf-8")
            words += ["--stations", str(tmp_path / "stations.csv")]
        return main(words), *capsys.readouterr()

    return run


TRIPS = plain(
    "2024-05-13 07:45,2024-05-13 07:58,1,2",
    "2024-05-13 12:00,2024-05-13 11:00,2,9",
    "2024-05-15 06:00,2024-05-15 06:10,1,",
)


def test_json_goes_to_standard_output_and_warnings_to_standard_error(inspect):
    code, out, err = inspect(TRIPS, "--json")
    expected = {"rows": 3, "complete_trips": 2, "start_stations": 2, "window_starts": 2, "matched_share": 0.5}
    expected |= {"first_start": "2024-05-13T07:45:00", "last_start": "2024-05-15T06:00:00"}
    assert code == 0 and expected.items() <= json.loads(out).items()
    assert "Warning: No trip starts on 1 day (2024-05-14)" in err


def test_no_share_without_a_station_list(inspect):
    assert "matched_share" not in json.loads(inspect(TRIPS, "--json", stations=None)[1])


def test_report_in_words(inspect):
    out = inspect(TRIPS)[1]
    assert out.startswith("Read 3 rows in 1 file, from 2024-05-13 to 2024-05-15: 2 used, 1 set aside.")
    assert "Ends before it starts (trips.csv, line 3)" in out and "2024-05-14" in out


@pytest.mark.parametrize(
    ("trips", "options", "first_start"),
    [
        (plain("03/04/2024 07:10,03/04/2024 07:20,1,2"), ["--day-first"], "2024-04-03T07:10:00"),
        (plain("03/04/2024 07:10,03/04/2024 07:20,1,2"), ["--month-first"], "2024-03-04T07:10:00"),
        (plain("1715572800,1715573400,1,2"), ["--timezone", "Europe/Oslo"], "2024-05-13T06:00:00"),
        (
            lines("start,from,to,duration", "2024-05-13 07:10,1,2,90"),
            ["--duration-unit", "seconds"],
            "2024-05-13T07:10:00",
        ),
        (
            lines("start,end,from,q", "2024-05-13 07:10,2024-05-13 07:20,1,2"),
            ["--column", "end_station=q"],
            "2024-05-13T07:10:00",
        ),
    ],
)
def test_each_question_names_the_option_that_answers_it(inspect, trips, options, first_start):
    code, out, err = inspect(trips, stations=None)
    assert (code, out) == (2, "") and "trips.csv" in err and options[0] in err
    assert json.loads(inspect(trips, "--json", *options, stations=None)[1])["first_start"] == first_start


@pytest.mark.parametrize(
    "options", [["--column", "start_time"], ["--column", "colour=x"], ["--timezone", "Mars"]]
)
def test_bad_option(inspect, options):
    code, out, err = inspect(TRIPS, *options)
    assert (code, out, err.count("\n")) == (2, "", 1)
