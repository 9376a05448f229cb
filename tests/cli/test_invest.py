"""`dockplan invest`, against `dockplan day` on files that were changed by hand."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from cli.main import main
from tests.simulate.plain import DOCKS, TEST_FROM, commuter_trips, rows_in, write_city

pytestmark = pytest.mark.slow


@pytest.fixture
def dockplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    city = write_city(tmp_path, commuter_trips())

    def dockplan(command, options="", out="out"):
        days = [] if command == "plan" else ["--test-from", TEST_FROM]
        return main([command, *city, *days, "--fleet", "18", "--out", out, *options.split()])

    return dockplan


def lost(dockplan, options):
    assert dockplan("day", options, "day") == 0
    return np.array([int(row["lost"]) for row in rows_in(Path("day/days.csv"))])


@pytest.mark.parametrize(
    ("usual", "trucks", "more_trucks"),
    [
        ("--vehicle-capacity 3", "", "--trucks 2"),
        ("--model best --overnight carry", "--crew one.csv", "--crew two.csv"),
    ],
)
def test_each_row_is_what_day_gives_for_that_purchase(dockplan, usual, trucks, more_trucks):
    Path("one.csv").write_text("truck,capacity,shift\nAnn,3,07:00-15:00\n")
    Path("two.csv").write_text("truck,capacity,shift\nAnn,3,07:00-15:00\nBo,3,07:00-15:00\n")
    assert dockplan("invest", f"{usual} {trucks} --add-docks 8") == 0
    docks = rows_in(Path("out/docks.csv"))
    assert {row["station_id"]: int(row["docks_now"]) for row in docks} == DOCKS
    assert sum(int(row["docks"]) for row in docks) == sum(DOCKS.values()) + 8

    options = {"now": trucks, "truck": more_trucks, "bikes": f"{trucks} --fleet 20"}
    days = {option: lost(dockplan, f"{usual} {words}") for option, words in options.items()}
    as_what_if = lost(dockplan, f"{usual} {trucks} --dock-plan out/docks.csv")
    header, *lines = Path("stations.csv").read_text().splitlines()
    lines = [f"{line.rpartition(',')[0]},{row['docks']}" for line, row in zip(lines, docks, strict=True)]
    Path("stations.csv").write_text("\n".join([header, *lines]))
    days["docks"] = lost(dockplan, f"{usual} {trucks}")
    assert as_what_if.tolist() == days["docks"].tolist() != days["now"].tolist()

    rows = rows_in(Path("out/options.csv"))
    assert [(row["option"], row["change"]) for row in rows] == list(zip(days, "0128", strict=True))
    for row in rows:
        saved = days["now"] - days[row["option"]]
        half = stats.t.ppf(0.975, len(saved) - 1) * stats.sem(saved)
        assert [
            float(row[name]) for name in ("lost_per_day", "saved", "saved_low", "saved_high")
        ] == pytest.approx(
            [days[row["option"]].mean(), saved.mean(), saved.mean() - half, saved.mean() + half], abs=1e-3
        )


def test_locks_and_prices(dockplan):
    assert dockplan("invest", "--add-docks 4 --lock a --lock c --new-dock-price 25") == 0
    change = {row["station_id"]: int(row["change"]) for row in rows_in(Path("out/docks.csv"))}
    assert (change["a"], change["c"], sum(change.values())) == (0, 0, 4)
    assert [
        row["cost_per_year"] and float(row["cost_per_year"]) for row in rows_in(Path("out/options.csv"))
    ] == ["", "", "", 100]
    assert json.loads(Path("out/invest.json").read_text())["settings"]["locked"] == ["a", "c"]


def test_a_saved_study_keeps_the_dock_plan_apart_from_the_real_docks(dockplan):
    Path("docks.csv").write_text("station_id,docks\na,16\n")
    assert dockplan("plan", "--model best --dock-plan docks.csv --save --report") == 0
    assert "Docks changed: a (+8)." in Path("out/report.html").read_text("utf-8")
    assert main(["plan", "out/study.dockplan", "--out", "again"]) == 0
    assert Path("again/allocation.csv").read_bytes() == Path("out/allocation.csv").read_bytes()
    assert [row["capacity"] for row in rows_in(Path("again/allocation.csv"))] == ["16", "6", "10", "5", "7"]


@pytest.mark.parametrize(
    ("options", "table", "message"),
    [
        ("--move-docks -4", "", "Docks to move must be a whole number from 0"),
        ("--truck-price 0", "", "A truck, per year must be a number from 0.01"),
        ("--lock z", "", "No station has the id z"),
        ("--dock-plan docks.csv", "station_id,docks\nz,9", "No station has the id z"),
        ("--dock-plan docks.csv", "station_id,name\na,Mill", "gives no station any docks"),
    ],
)
def test_bad_input_is_named(dockplan, capsys, options, table, message):
    Path("docks.csv").write_text(table)
    assert dockplan("invest", options) == 2
    assert message in capsys.readouterr().err and not Path("out").exists()
