import json
from datetime import date
from pathlib import Path

import pytest

import dockplan
from benchmarks.systems import FILES, paths
from cli.main import main
from core.analysis.uncertainty.practice import practice
from core.ingest import Source, read_dataset
from core.planning import Case
from tests.city import rows_of
from tests.files import NORTH, SOUTH, write_city


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds trips.csv and stations.csv."""
    monkeypatch.chdir(tmp_path)
    write_city(tmp_path)

    def run(line, *more, status=0):
        code = main([*line.replace("CITY", "trips.csv --stations stations.csv").split(), *map(str, more)])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return run


def table(path):
    return rows_of(Path(path).read_bytes())


def figures(path):
    return json.loads(Path(path).read_text())


def bikes(path="out/allocation.csv"):
    return [int(row["bikes"]) for row in table(path)]


def test_plan_writes_the_allocation_and_its_cost(run):
    assert f"Put 4 bikes at 1 station before 06:00. {NORTH} gets the most" in run("plan CITY --out out").out
    north, south = table("out/allocation.csv")
    promised = {
        "station_id": "n",
        "name": NORTH,
        "capacity": "12",
        "bikes": "4",
        "start_stock": "4",
        "truck": "1",
        "stop": "1",
    }
    assert promised.items() <= north.items() and south["name"] == f"'{SOUTH}"
    # Four deliveries, and four bikes back to the depot.
    assert figures("out/summary.json")["objective"] == pytest.approx(4 + 4 * 2)
    assert bikes("out/ev_allocation.csv") == [4, 0]
    assert table("out/scenarios.csv") == [{"n": "4", "s": "-4"}] * 1200


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--fleet 3", [3, 0]),
        ("--exact-fleet 21", [6, 15]),  # spare bikes go where there is most room
        ("--model ev --solver pyomo", [4, 0]),
        ("--model trip-order --no-smoothing", [4, 0]),
        ("--kappa 0", [0, 0]),
        # Lets the truck bring 4 back.
        ("--fix n=1 --time-limit 5 --scenarios 9 --sampling days --seed 3", [1, 3]),
        ("--demand-scale 2 --days weekdays --months 6 --from 2025-06-16 --to 2025-06-18", [8, 0]),
        ("--window 20:00-24:00 --trucks 2 --vehicle-capacity 0", [0, 1]),
    ],
)
def test_options_reach_the_plan(run, options, expected):
    run(f"plan CITY --out out {options}")
    assert bikes() == expected


def test_the_example_is_labelled_and_its_exports_state_the_same_problem(run):
    assert "simulated" in run("plan --out out --trucks 2 --scenarios 200").err
    run("plan --stations out/planned_stations.csv --scenario-file out/scenarios.csv --fleet 350 --out again")
    first, second = figures("out/summary.json"), figures("again/summary.json")
    assert first["simulated"] and first["settings"]["fleet"] == 350
    assert (
        second["objective"] == pytest.approx(first["objective"]) and bikes("again/allocation.csv") == bikes()
    )


def test_a_saved_study_gives_the_same_plan_and_takes_options(run):
    run("plan CITY --fleet 3 --out out --save --report")
    run("plan out/study.dockplan --out again")
    assert Path("again/allocation.csv").read_bytes() == Path("out/allocation.csv").read_bytes()
    run("plan out/study.dockplan --fleet 2 --out again")
    assert bikes("again/allocation.csv") == [2, 0] and "Put 3 bikes" in Path("out/report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("mode", ["recorded", "linked"])
def test_replay(run, mode):
    Path("own.csv").write_text("station_id,bikes\nn,1\ns,28\n")
    days = json.loads(run(f"replay CITY --allocation own.csv --mode {mode} --json").out)["days"]
    congested = 2 if mode == "recorded" else 0  # linked: only one rider gets a bike to return
    expected = {"date": "2025-06-13", "rentals": 4, "returns": 4, "starved": 3, "congested": congested}
    assert (
        len(days) == 8 and (expected | {"extra_inventory": 0, "fill_rate": 1 / 2}).items() <= days[0].items()
    )
    # To the depot, half way.
    assert days[0]["bike_miles"] == pytest.approx((congested or 1) * 0.556 / 1.609, rel=1e-3)
    assert "riders lost a morning" in run("replay CITY --allocation own.csv").out


def test_an_edited_plan_is_replayed_as_edited(run):
    Path("own.csv").write_text("station_id,bikes,start_stock\nn,1,4\n")
    printed = run("replay CITY --allocation own.csv --json")
    assert json.loads(printed.out)["days"][0]["starved"] == 3
    assert "goes by bikes" in printed.err and "does not mention 1 station" in printed.err


def test_study_on_the_example_and_on_a_scenario_file(run):
    run("study --out out")
    assert len(table("out/practice.csv")) == 3 and len(table("out/minimum_rules.csv")) == 6
    Path("s.csv").write_text("n,s\n0,0\n4,0\n")
    assert "need trip files" in run("study --stations stations.csv --scenario-file s.csv --out given").err
    assert (figures("given/study.json")["rp"], figures("given/study.json")["ws"]) == pytest.approx((4, 2))


def test_backtest(run):
    Path("own.csv").write_text("station_id,bikes\ns,4\n")
    assert (
        "4.0 fewer than your allocation"
        in run("backtest CITY --test-from 2025-06-18 --allocation own.csv --out out").out
    )
    lost = {row["plan"]: float(row["lost"]) for row in table("out/backtest.csv") if row["mode"] == "recorded"}
    assert lost == {"sp": 0, "ev": 0, "trip-order": 0, "poisson": 0, "docks": 3, "own": 4, "hindsight": 0}


def test_dispatch_leaves_disabled_bikes_and_docks_alone(run):
    Path("own.csv").write_text("station_id,bikes\nn,1\ns,9\n")
    feed = [
        {"station_id": "n", "num_bikes_available": 5, "num_bikes_disabled": 4, "num_docks_available": 3},
        {"station_id": "s", "num_bikes_available": 0, "num_docks_available": 6, "num_docks_disabled": 24},
    ]
    Path("now.json").write_text(json.dumps({"last_updated": 1750000000, "data": {"stations": feed}}))
    run("dispatch --stations stations.csv --allocation own.csv --status now.json --depot-bikes 9 --out out")
    stops = [list(row.values())[:7] for row in table("out/stops.csv")]
    assert [row[2:3] + row[4:] for row in stops] == [
        ["depot", "2", "0", "2"],
        ["n", "4", "0", "6"],
        ["s", "0", "6", "0"],
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("plan empty.csv --stations stations.csv", "empty.csv"),
        ("plan missing.csv --stations stations.csv", "missing.csv"),
        ("plan stations.csv --stations stations.csv", "stations.csv"),
        ("plan trips.csv --stations elsewhere.csv", "elsewhere.csv"),
        ("plan trips.csv", "dock count unknown"),
        ("plan --stations stations.csv", "Add trip files"),
        ("plan CITY --window 01:00-02:00", "between 01:00 and 02:00"),
        ("plan CITY --from 2030-01-01", "run from 2025-06-13"),
        ("plan CITY --kappa much", "“much”"),
        ("plan CITY --fleet 1 --exact-fleet 1", "contradict"),
        ("plan CITY --exact-fleet 50", "room for 42"),
        ("plan --fleet 50", "39 more than the fleet"),
        ("plan broken.dockplan", "broken.dockplan is damaged"),
        ("study CITY --replay-from soon", "“soon”"),
        ("backtest CITY --test-from 2025-01-01", "needs days before"),
        ("dispatch --stations stations.csv --allocation over.csv --status now.csv", "13 in 12"),
    ],
)
def test_bad_input_gives_one_message_and_leaves_earlier_output(run, line, cause):
    files = {
        "empty.csv": "",
        "broken.dockplan": "PK",
        "elsewhere.csv": "station_id,name,lat,lon,capacity\nx,X,1,1,5\n",
        "over.csv": "station_id,bikes\nn,13\n",
        "now.csv": "station_id,bikes_available,docks_available\nn,1,1\n",
        "out/allocation.csv": "earlier",
    }
    Path("out").mkdir()
    for name, content in files.items():
        Path(name).write_text(content)
    printed = run(f"{line} --out out", status=2)
    assert cause in printed.err.splitlines()[-1] and not printed.out
    assert [path.read_text() for path in Path("out").iterdir()] == ["earlier"]


@pytest.mark.parametrize("system", [name for name in FILES if name != "San Francisco"])
def test_every_real_system_plans_with_no_options(run, shared, system):
    trips, stations = paths(system)
    run("plan --out out", *trips, "--stations", stations)
    summary, rows = figures("out/summary.json"), table("out/allocation.csv")
    assert 0 < summary["objective"] * (1 - 1e-4) <= summary["lower_bound"] <= summary["objective"]
    assert sum(bikes()) == summary["bikes"] and all(
        int(row["start_stock"]) <= int(row["capacity"]) for row in rows
    )


def test_oslos_real_status(run, shared):
    trips, stations = paths("Oslo")
    history, snapshot = (
        stations.with_name("status_history_derived.csv.gz"),
        next(stations.parent.glob("station_status*")),
    )
    run("plan --out out --model trip-order", *trips, "--stations", stations)
    run("dispatch --allocation out/allocation.csv --out out --stations", stations, "--status", snapshot)
    feed = {str(one["station_id"]): one for one in json.loads(snapshot.read_bytes())["data"]["stations"]}
    stops = [row for row in table("out/stops.csv") if row["station_id"] != "depot"]
    assert len(stops) > 20
    for row in stops:
        assert (
            int(row["pick_up"]) <= feed[row["station_id"]]["num_bikes_available"]
            and 0 <= int(row["load"]) <= 25
        )
        assert int(row["drop_off"]) <= feed[row["station_id"]]["num_docks_available"]
    case = Case(
        read_dataset(
            [*map(Source.from_path, trips)], Source.from_path(stations), status=[Source.from_path(history)]
        )
    )
    days = practice(case, case.with_settings(date_to=date(2022, 12, 2)).history).table.query(
        "plan == 'actual'"
    )
    planned = sum(feed[station]["num_bikes_available"] for station in case.stations.ids if station in feed)
    # The snapshot is the history's last reading before 06:00. Station 567 left the feed the day before, with 5.
    assert (days["date"].iloc[0], days["bikes"].iloc[0]) == ("2022-12-01", planned + 5)


def test_a_program_gets_the_same_plan_and_only_the_promised_names(tmp_path):
    assert dockplan.__all__ == [
        "InputError",
        "Settings",
        "backtest",
        "estimate_demand",
        "plan",
        "simulate_days",
    ]
    result = dockplan.plan(*write_city(tmp_path), dockplan.Settings(fleet=3))
    assert result.allocation["bikes"].tolist() == [3, 0] and result.summary["bikes"] == 3
