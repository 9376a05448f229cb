import random
from datetime import datetime, timedelta

import pytest

import dockplan
from cli.main import main
from tests.simulate.plain import DEPOT, TEST_FROM, check_files, commuter_trips, rows_in, write_city

TRIPS = commuter_trips()
DAY = (360, 1320)


def day(folder, *options, trips=TRIPS):
    city = write_city(folder, trips)
    return main(
        ["day", *city, "--test-from", TEST_FROM, "--fleet", "18", "--out", str(folder / "out"), *options]
    )


@pytest.mark.parametrize("policy", ["look-ahead", "threshold"])
@pytest.mark.parametrize(
    ("options", "rules"),
    [
        ("", {}),
        ("--trucks 3 --vehicle-capacity 4 --depot-bikes 6", {"capacity": 4, "spare": 6}),
        ("--shift 05:00-09:07", {"shift": (300, 547)}),
        ("--window 15:00-09:00", {"window": (900, 1980), "shift": (900, 1980)}),
        ("--window 15:00-09:00 --shift 06:00-09:00", {"window": (900, 1980), "shift": (1800, 1980)}),
        ("--overnight carry --trucks 2", {"carry": True, "window": (360, 1800)}),
        (
            "--overnight carry --shift 20:00-09:00",
            {"carry": True, "window": (540, 1980), "shift": (1200, 1980)},
        ),
    ],
)
@pytest.mark.slow
def test_the_moves_can_be_driven_and_lose_what_is_reported(tmp_path, policy, options, rules):
    assert day(tmp_path, "--policy", policy, *options.split()) == 0
    summary = check_files(tmp_path / "out", TRIPS, **{"window": DAY, "shift": DAY} | rules)
    assert summary["policy"] == policy and summary["bikes"] == 18 and summary["bikes_moved_per_day"] > 0
    assert policy == "threshold" or summary["lost_per_day"] < summary["policies"][0]["lost"]


def test_a_given_stock_and_driving_times_are_used(tmp_path):
    (tmp_path / "plan.csv").write_text("station_id,bikes\na,8\nb,1\nc,2\nd,3\ne,4\n")
    (tmp_path / "times.csv").write_text("From;To;Minutes\ndepot;a;30\nb;a;25,5\nc;a;20\n")
    assert (
        day(
            tmp_path, "--allocation", str(tmp_path / "plan.csv"), "--drive-times", str(tmp_path / "times.csv")
        )
        == 0
    )
    check_files(
        tmp_path / "out", TRIPS, DAY, DAY, table={("depot", "a"): 30, ("b", "a"): 25.5, ("c", "a"): 20}
    )
    assert [row["bikes"] for row in rows_in(tmp_path / "out" / "start_stock.csv")] == list("81234") * 4


@pytest.mark.parametrize("options", ["--policy none", "--kappa 0", "--vehicle-capacity 0"])
def test_no_bike_moves_without_a_truck_or_a_reason(tmp_path, options):
    assert day(tmp_path, *options.split()) == 0
    assert check_files(tmp_path / "out", TRIPS, DAY, DAY)["bikes_moved_per_day"] == 0


def test_a_cheaper_lost_rider_moves_fewer_bikes(tmp_path):
    moved = []
    for kappa in ("3", "46"):
        day(tmp_path / kappa, "--kappa", kappa)
        moved.append(check_files(tmp_path / kappa / "out", TRIPS, DAY, DAY)["bikes_moved_per_day"])
    assert 0 < moved[0] < moved[1]


@pytest.mark.parametrize("options", ["--trucks 2", "--overnight carry", "--policy threshold", "--model best"])
def test_later_trips_change_no_earlier_move(tmp_path, options):
    """After the cut, rides under way end elsewhere and later, and the other trips are new."""
    cut, draw = datetime(2025, 6, 13, 8, 10), random.Random(1)
    changed = [
        (start, end, origin, to)
        if end <= cut or to == "x"
        else (start, end + timedelta(minutes=9), origin, draw.choice("de"))
        for start, end, origin, to in TRIPS
        if start <= cut
    ] + [trip for trip in commuter_trips(seed=7) if trip[0] > cut]
    found = []
    for name, trips in (("recorded", TRIPS), ("changed", changed)):
        assert day(tmp_path / name, *options.split(), trips=trips) == 0
        moves, stocks = (
            rows_in(tmp_path / name / "out" / f"{file}.csv") for file in ("moves", "start_stock")
        )
        earlier = [move for move in moves if move["arrival"] <= cut.isoformat()]
        found.append((earlier, [row for row in stocks if row["date"] <= "2025-06-13"], moves))
    assert found[0][:2] == found[1][:2] and found[0][2] != found[1][2]
    assert any(move["date"] == "2025-06-13" for move in found[0][0])


def test_the_best_shift_covers_the_only_rush(tmp_path):
    evenings = [trip for trip in TRIPS if trip[3] == "a" or trip[0].minute < 5]
    assert day(tmp_path, "--shift-hours", "4", trips=evenings) == 0
    curve = rows_in(tmp_path / "out" / "truck_hours.csv")
    assert [row["truck_hours"] for row in curve] == ["0", "4", "8", "12", "16", "32", "48"]
    start, end = curve[1]["shift"].split("–")
    assert start < "17:00" < end and float(curve[1]["lost"]) < float(curve[0]["lost"])


@pytest.mark.parametrize(
    ("options", "table", "cause"),
    [
        ("--test-from 2025-07-01", "", "no test days"),
        ("--test-from 2025-06-02", "", "no days to learn from"),
        ("--shift 06:00-06:03", "", "too short to leave the depot"),
        ("--shift-hours 0", "", "from 1 to 24 hours"),
        ("--drive-times", "from,to,minutes\na,b,3\na,c,-1", "line 3 has a negative driving time"),
        ("--drive-times", "from,to,minutes\na,b,soon", "line 2 has no usable driving time"),
        ("--drive-times", "from,to,minutes\na,zz,3", "“zz” is not in the station list"),
        ("--drive-times", "from,to,km\na,b,3", "column called minutes"),
        ("--allocation", "station_id,bikes\na,3\nzz,3", "“zz” is not in the station list"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_earlier_output(tmp_path, capsys, options, table, cause):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "day.json").write_text("earlier")
    (tmp_path / "table.csv").write_text(table)
    assert day(tmp_path, *options.split(), *[str(tmp_path / "table.csv")] * bool(table)) == 2
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["earlier"]


def test_notebooks_get_what_the_commands_write(tmp_path):
    day(tmp_path)
    files = tmp_path / "trips.csv", tmp_path / "stations.csv", dockplan.Settings(fleet=18, depot=DEPOT)
    found = dockplan.simulate_days(*files, test_from=TEST_FROM)
    assert found.summary["lost_per_day"] == check_files(tmp_path / "out", TRIPS, DAY, DAY)["lost_per_day"]
    assert found.moves.astype(str).to_dict("records") == rows_in(tmp_path / "out" / "moves.csv")
    city = write_city(tmp_path, TRIPS)
    main(["backtest", *city, "--test-from", TEST_FROM, "--fleet", "18", "--out", str(tmp_path / "test")])
    written = [float(row["lost"]) for row in rows_in(tmp_path / "test" / "backtest.csv")]
    assert dockplan.backtest(*files, test_from=TEST_FROM).plans["lost"].tolist() == pytest.approx(written)
