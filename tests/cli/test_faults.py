"""Made-up files with the troubles of real ones, through `inspect` and `plan`."""

import json

import pytest

from cli.main import main
from tests.city import rows_of
from tests.ingest.samples import FAULTS


def files(folder):
    (trips,) = folder.glob("trips.*")
    return [
        str(trips),
        *(word for path in folder.iterdir() if path != trips for word in ("--stations", str(path))),
    ]


@pytest.fixture
def inspect(capsys):
    def run(fault, *options):
        code = main(["inspect", *files(FAULTS / fault), "--json", *options])
        out, err = capsys.readouterr()
        return err if code else json.loads(out)

    return run


def planned(folder, out):
    assert main(["plan", *files(folder), "--out", str(out)]) == 0
    return (out / "allocation.csv").read_bytes()


@pytest.mark.parametrize(
    ("fault", "docks"),
    [("gbfs3-docks-by-vehicle-type", {"1": "20", "2": "20"}), ("youbike-list", {"1": "20"})],
)
def test_docks_and_closed_stations(fault, docks, tmp_path):
    assert {row["station_id"]: row["capacity"] for row in rows_of(planned(FAULTS / fault, tmp_path))} == docks


def test_a_plan_from_scenarios_takes_docks_from_the_status(tmp_path):
    folder, scenarios = FAULTS / "dispatch-docks-from-status", tmp_path / "scenarios.csv"
    scenarios.write_text("1,2\n3,-3\n")
    given = [
        "--stations",
        folder / "stations.json",
        "--status",
        folder / "status.json",
        "--scenario-file",
        scenarios,
    ]
    assert main(["plan", *map(str, given), "--out", str(tmp_path)]) == 0
    assert [row["capacity"] for row in rows_of((tmp_path / "allocation.csv").read_bytes())] == ["20", "20"]


def test_ids_with_a_point_give_the_same_plan(tmp_path):
    (plain := tmp_path / "plain").mkdir()
    for path in (FAULTS / "ids-with-point").iterdir():
        (plain / path.name).write_text(path.read_text().replace(".0,", ","))
    assert planned(FAULTS / "ids-with-point", tmp_path / "a") == planned(plain, tmp_path / "b")


@pytest.mark.parametrize(
    ("fault", "figures"),
    [
        ("second-name-dropped", {"matched_share": 1, "stations": 2}),
        ("seoul-shifted-row", {"rows": 3, "complete_trips": 2, "stations": 2, "start_stations": 2}),
        ("cdmx-repeated-heading", {"used": 2, "first_start": "2023-05-13T07:00:00"}),
    ],
)
def test_figures(inspect, fault, figures):
    assert figures.items() <= inspect(fault).items()


@pytest.mark.parametrize("name", ["Hora_Retiro (2)", "#7", "Hora_Retiro"])
def test_a_repeated_heading_can_be_named(inspect, name):
    report = inspect("cdmx-repeated-heading", "--column", f"end_clock={name}")
    assert (report["used"], report["files"][0]["columns"]["end_clock"]) == (2, "Hora_Retiro (2)")


def test_a_swapped_position_is_serious(inspect):
    (warning,) = inspect("one-station-swapped-position")["serious"]
    assert "Far from all the others" in warning and "“Cedar Park”" in warning


def test_a_trip_of_59_days_and_12_minutes_is_set_aside(inspect):
    assert [tally["examples"] for tally in inspect("start-end-dates-disagree")["set_aside"]] == [
        ["trips.csv, line 2"]
    ]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("discovery-file-as-list", ("discovery file", "station_information")),
        ("sparse-workbook", ("stray cells",)),
    ],
)
def test_refusals(inspect, fault, words):
    error = inspect(fault)
    assert all(word in error for word in words)
