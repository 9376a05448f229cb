import json

import pytest

import dockplan
from cli.main import build_parser, main
from cli.options import read_settings
from core.settings import Settings
from core.settings.roster import RosterRow
from tests.simulate.plain import TEST_FROM, commuter_trips, rows_in, write_city

ROSTER = "truck,capacity,shift,breaks,colour\nEarly,6,6-14,9:00-9:30,red\nLate,,14-22,,blue\n"
SAVED = Settings(crew=(RosterRow("Saved"),))


@pytest.fixture
def city(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "crew.csv").write_text(ROSTER)
    return write_city(tmp_path, commuter_trips())


def test_whole_days_follow_the_roster(city, tmp_path, capsys):
    options = ["--test-from", TEST_FROM, "--fleet", "18", "--vehicle-capacity", "9", "--out", "out"]
    assert main(["day", *city, "--crew", "cr*.csv", *options]) == 0
    assert "Not used in crew.csv: “colour”" in capsys.readouterr().err
    crew = json.loads((tmp_path / "out" / "day.json").read_text())["crew"]
    assert [(one["truck"], one["capacity"], one["shift"], one["breaks"]) for one in crew] == [
        ("Early", 6, "06:00-14:00", ["09:00-09:30"]),
        ("Late", 9, "14:00-22:00", []),
    ]
    assert {row["truck"] for row in rows_in(tmp_path / "out" / "moves.csv")} == {"Early", "Late"}
    settings = Settings(fleet=18, vehicle_capacity=9, depot=(50.001, 8.001))
    with pytest.warns(UserWarning, match="colour"):
        days = dockplan.simulate_days(city[0], city[2], settings, test_from=TEST_FROM, crew="cr*.csv")
    assert days.summary["crew"] == crew


def test_next_stops_name_the_rosters_trucks(city, tmp_path):
    (tmp_path / "now.csv").write_text("station_id,bikes\na,0\nb,4\nc,4\nd,4\ne,4\n")
    options = ["--status", "now.csv", "--at", "2025-06-16T07:00", "--crew", "crew.csv", "--out", "out"]
    assert main(["dispatch", *city, *options]) == 0
    assert rows_in(tmp_path / "out" / "stops.csv")[0]["truck"] == "Early"


def test_a_roster_and_a_number_of_trucks_contradict_each_other(city, capsys):
    assert main(["day", *city, "--crew", "crew.csv", "--trucks", "2", "--out", "out"]) == 2
    assert "--crew lists the trucks" in capsys.readouterr().err
    with pytest.raises(dockplan.InputError, match="lists the trucks"):
        dockplan.simulate_days(settings=Settings(trucks=2), crew="crew.csv")


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("day", ["Saved"]),
        ("day --crew crew.csv", ["Early", "Late"]),
        ("day --trucks 2", []),
        ("dispatch --status now.csv --trucks 2", []),
        ("plan --trucks 2", ["Saved"]),  # which --save must not lose
    ],
)
def test_what_becomes_of_a_saved_roster(city, words, names):
    args = build_parser().parse_args([*words.split(), "--out", "out"])
    assert [row.name for row in read_settings(args, SAVED).crew] == names
