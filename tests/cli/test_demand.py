"""`dockplan demand`, and hidden demand in the other commands."""

import json

import numpy as np
import pandas as pd
import pytest

import dockplan
from cli.main import main
from tests.demand.hidden.towns import DAYS, thinned


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, data = tmp_path_factory.mktemp("town"), thinned().dataset
    ids, trips, status = data.stations.ids, data.trips, data.status
    tables = {
        "stations": {
            "station_id": ids,
            "lat": 40 + data.stations.lat,
            "lon": 9 + data.stations.lon,
            "capacity": 10,
        },
        "trips": {
            "started_at": trips.start,
            "ended_at": trips.end,
            "start_station_id": ids[trips.origin],
            "end_station_id": ids[trips.destination],
        },
        "status": {"station_id": ids[status.station], "time": status.time, "bikes_available": status.bikes},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    return [str(folder / f"{name}.csv") for name in ("trips", "stations", "status")]


def run(command, files, out, *options, hidden=True):
    more = ["--status", files[2], "--hidden-demand"] * hidden
    return main([command, files[0], "--stations", files[1], *more, *options, "--out", str(out)])


def test_without_a_status_the_table_is_as_recorded(files, tmp_path):
    assert run("demand", files, tmp_path, "--window", "08:00-09:00", hidden=False) == 0
    table, log = pd.read_csv(tmp_path / "demand.csv"), pd.read_csv(files[0], parse_dates=[0, 1])
    assert len(table) == 8 * 4 and not table["hidden_rentals"].any()
    row = table.set_index(["station_id", "slot_start"]).loc["D", "08:15"]
    for mean, time, station in (
        ("rentals", "started_at", "start_station_id"),
        ("returns", "ended_at", "end_station_id"),
    ):
        there = log[(log[station] == "D") & (log[time].dt.floor("15min").dt.strftime("%H:%M") == "08:15")]
        assert row[mean] == pytest.approx(len(there) / len(DAYS)) and len(there)


def test_with_a_status_it_adds_a_marked_estimate(files, tmp_path, capsys):
    assert run("demand", files, tmp_path) == 0
    table, played = pd.read_csv(tmp_path / "demand.csv"), thinned()
    assert table["rentals"].sum() * len(DAYS) == pytest.approx(len(played.dataset.trips))
    assert table["hidden_rentals"].sum() * len(DAYS) == pytest.approx(played.starved.sum(), rel=0.15)
    summary = json.loads((tmp_path / "demand.json").read_text())
    assert summary["includes_estimated_riders"] and summary["hidden_demand_coverage"]["days"] == 24
    assert "24 of 24 days (100%) and 8 of 8 stations" in capsys.readouterr().out
    result = dockplan.estimate_demand(files[0], files[1], status=files[2])
    assert np.allclose(result.demand["hidden_rentals"], table["hidden_rentals"])
    assert result.summary == summary | {"settings": result.summary["settings"]}


def test_days_without_status_do_not_pass_for_good_ones(files, tmp_path):
    status = pd.read_csv(files[2])
    status[(status["time"] >= str(DAYS[12])) & (status["station_id"] != "A")].to_csv(
        tmp_path / "half.csv", index=False
    )
    result = dockplan.estimate_demand(files[0], files[1], status=tmp_path / "half.csv")
    assert result.summary["no_bike_per_covered_day"] == pytest.approx(
        2 * result.summary["hidden_rentals_per_day"]
    )
    assert result.turned_away["estimated_turned_away"].isna().tolist() == [True] + [False] * 7


def test_hours_without_status_do_not_pass_for_good_ones(files, tmp_path):
    """On half the days the readings end at 07:00, so from 08:00 at the latest only half the riders are seen."""
    status = pd.read_csv(files[2], parse_dates=["time"])
    status[(status["time"] >= DAYS[12]) | (status["time"].dt.hour < 7)].to_csv(
        tmp_path / "dawn.csv", index=False
    )
    result = dockplan.estimate_demand(files[0], files[1], status=tmp_path / "dawn.csv")
    table = result.demand
    early, late = (
        table["hidden_rentals"][rows].sum()
        for rows in (table["slot_start"] < "08:00", table["slot_start"] >= "08:00")
    )
    assert late > 0 and (result.turned_away["days_covered"] == 24).all()
    assert 2 * late + early <= result.summary["no_bike_per_covered_day"] + 1e-9 <= 2 * (late + early) + 1e-6


@pytest.mark.parametrize(
    ("command", "options", "result"),
    [
        ("plan", ["--model", "poisson"], "summary.json"),
        ("backtest", ["--test-from", "2025-06-25", "--scenarios", "20"], "backtest.json"),
    ],
)
def test_other_commands_mark_their_results(files, tmp_path, capsys, command, options, result):
    assert run(command, files, tmp_path, *options) == 0
    assert json.loads((tmp_path / result).read_text())["includes_estimated_riders"]
    assert "include estimated riders" in capsys.readouterr().out
    headings = {file.name: file.read_text("utf-8-sig").splitlines()[0] for file in tmp_path.glob("*.csv")}
    unmarked = {name for name, line in headings.items() if not line.endswith(",includes_estimated_riders")}
    assert len(headings) > 2 and unmarked <= {"scenarios.csv", "planned_stations.csv"}


def test_asking_in_vain_is_an_error(files, tmp_path, capsys):
    assert run("demand", files, tmp_path, "--hidden-demand", hidden=False) == 2
    assert "Add --status" in capsys.readouterr().err
    (tmp_path / "old.csv").write_text(
        "station_id,time,bikes_available\nA,2020-01-01 07:00,0\nA,2020-01-01 07:05,0\n"
    )
    assert run("plan", [*files[:2], str(tmp_path / "old.csv")], tmp_path) == 2
    assert "No status history overlaps" in capsys.readouterr().err
