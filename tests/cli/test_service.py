"""`dockplan service`."""

import json

import pandas as pd
import pytest

from cli.main import main
from tests.files import write_city

KEYS = ["no_bike_percent", "no_dock_percent", "no_ebike_percent", "disabled_percent"]
KEYS += ["outages_per_day", "operator_moved_per_day"]


def run(out, *words):
    assert main(["service", *map(str, words), "--out", str(out)]) == 0
    return json.loads((out / "service.json").read_text())


def jersey_city(shared):
    folder = shared / "systems/jersey_city_2024"
    files = [
        "--stations",
        folder / "station_information.json",
        "--status",
        folder / "status_history_derived.csv.gz",
    ]
    return [*sorted(folder.glob("JC-20240[23]*")), *files, "--from", "2024-03-13", "--to", "2024-03-22"]


def test_jersey_city_gives_the_reference_figures(shared, tmp_path, capsys):
    summary = run(tmp_path, *jersey_city(shared), "--trucks", 1, "--no-hidden-demand")
    assert [round(summary[key], 1) for key in KEYS[:4]] == [8.6, 2.5, 37.7, 17.7]
    assert [round(summary[key]) for key in (*KEYS[4:], "operator_visits_per_day")] == [47, 55, 15]
    assert "flat batteries" in capsys.readouterr().out
    table = pd.read_csv(tmp_path / "comparison.csv", index_col="policy")
    # The reference replay loses 87 riders a day with no truck, and errs by 22 with the operator's moves.
    assert table.loc["none", "lost_per_day"] == pytest.approx(87, rel=0.1)
    assert table.loc["operator", "lost_per_day"] == table.loc["operator", "simulator_error_per_day"] <= 22
    assert table.loc["operator", KEYS[:2]].tolist() == pytest.approx([8.6, 2.5], abs=1)


def test_jersey_citys_batteries_ran_flat_between_thursday_and_sunday(shared, tmp_path):
    run(tmp_path, *jersey_city(shared), "--window", "00:00-24:00", "--no-comparison", "--no-hidden-demand")
    hours = pd.read_csv(tmp_path / "service_hours.csv", parse_dates=["time"], index_col="time")
    days = hours[["disabled_bikes", "usable_ebikes"]].resample("D").mean().loc[["2024-03-14", "2024-03-17"]]
    assert days.to_numpy().ravel() == pytest.approx([69, 278, 283, 59], abs=1.5)


@pytest.fixture
def town(tmp_path):
    """On two of its days, North is empty from 08:00 to 21:30. The status counts nothing but bikes."""
    trips, stations = write_city(tmp_path)
    times = pd.date_range("2025-06-16", "2025-06-18", freq="30min", inclusive="left")
    bikes = [0 if "08:00" <= f"{time:%H:%M}" < "21:30" else 4 for time in times]
    pd.DataFrame({"station_id": "n", "time": times, "bikes": bikes}).to_csv(
        tmp_path / "status.csv", index=False
    )
    return [trips, "--stations", stations, "--status", tmp_path / "status.csv"]


def test_figures_are_per_covered_day_and_null_where_the_status_cannot_tell(town, tmp_path, capsys):
    (tmp_path / "crew.csv").write_text("truck,shift\nVan,06:00-14:00\n")
    summary = run(
        tmp_path / "out", *town, "--crew", tmp_path / "crew.csv", "--stop-cost", 5, "--min-stop-bikes", 2
    )
    assert [summary[key] for key in KEYS[:5]] == [100 * 13.5 / 16, None, None, None, 1]
    assert "no counts of free docks" in capsys.readouterr().err
    outages = pd.read_csv(tmp_path / "out/outages.csv")
    assert outages[["start", "minutes"]].values.tolist() == [
        [f"2025-06-{day} 08:00:00", 810] for day in (16, 17)
    ]
    table = pd.read_csv(tmp_path / "out/comparison.csv")
    assert table["policy"].tolist() == ["none", "operator", "look-ahead"]
    assert list(table)[1:6] == ["lost_per_day", "bikes_moved_per_day", "stops_per_day", *KEYS[:2]]


def test_the_audit_stands_when_no_day_can_be_replayed(town, tmp_path, capsys):
    town[-1].write_text(town[-1].read_text().replace("2025-06", "2025-07"))
    summary = run(tmp_path / "out", *town)
    assert (summary["outages_per_day"], summary["operator_moved_per_day"], summary["comparison"]) == (
        1,
        None,
        None,
    )
    assert "There is no comparison" in capsys.readouterr().err


def test_without_a_history_it_says_how_to_record_one(town, tmp_path, capsys):
    assert main(["service", *map(str, town[:3]), "--out", str(tmp_path / "out")]) == 2
    assert "dockplan record" in capsys.readouterr().err


def test_serious_warnings_stand_beside_the_results(town, tmp_path, capsys):
    write_city(tmp_path, riders=20)
    town[2].write_text(town[2].read_text("utf-8").replace(",12,1", ",2,1"), "utf-8")
    assert "Too few docks" in run(tmp_path / "out", *town, "--no-comparison")["warnings"][0]
    assert "Too few docks" in capsys.readouterr().out


def test_demand_gives_the_covered_days_figure_first(town, tmp_path, capsys):
    assert main(["demand", *map(str, town), "--hidden-demand", "--out", str(tmp_path / "out")]) == 0
    assert "over the 2 days that the status covers" in capsys.readouterr().out.splitlines()[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--test-from 2025-06-18", "covers none of those days"),
        ("--test-from 2025-06-17 --to 2025-06-19", "estimated on only 1 of those days"),
        ("--test-from 2025-06-16 --to 2025-06-17", "Those days include the riders turned away"),
        ("--test-from 2025-06-16 --no-hidden-demand", "Those days hold only the riders who were served"),
    ],
)
def test_invest_says_whether_its_test_days_hold_the_riders_turned_away(
    town, tmp_path, capsys, options, words
):
    assert main(["invest", *map(str, town), *options.split(), "--out", str(tmp_path / "out")]) == 0
    assert words in capsys.readouterr().out
