"""The next stops, from the command line and on the Dispatch page."""

from dataclasses import replace
from pathlib import Path

import pytest

from cli.main import main
from core.dispatch.moment import dispatch_moment
from core.errors import InputError
from tests.city import city, moment, rows_of, status

# On each of four days, six riders go from A to B between 09:00 and 09:25.
RIDES = [
    f"A 2025-06-0{day}T09:{minute:02} B 2025-06-0{day}T09:{minute + 9:02}"
    for day in range(2, 6)
    for minute in range(0, 30, 5)
]
FRIDAY = "2025-06-06T"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """A is 1.1 km west of B. At 08:00 on Friday, A is empty and B is full."""
    monkeypatch.chdir(tmp_path)
    rides = [*RIDES, "B 2025-06-02T18:00 A 2025-06-02T18:09"]
    Path("trips.csv").write_text(
        "start_station_id,started_at,end_station_id,ended_at\n" + "\n".join(rides).replace(" ", ",")
    )
    Path("stations.csv").write_text("station_id,name,lat,lon,capacity\nA,Alder,0,9,12\nB,Birch,0,9.01,12\n")
    Path("now.csv").write_text(f"station_id,time,bikes_available\nA,{FRIDAY}08:00,0\nB,{FRIDAY}08:00,12\n")
    Path("plan.csv").write_text("station_id,bikes\nA,6\nB,6\n")

    def run(options="", trucks="1,B,0"):
        Path("trucks.csv").write_text(f"truck,station_id,load\n{trucks}\n")
        line = f"dispatch trips.csv --stations stations.csv --status now.csv --out out {options}"
        return main(line.split()), capsys.readouterr()

    return run


def written():
    return rows_of(Path("out/stops.csv").read_bytes())


def test_a_truck_takes_bikes_to_where_the_riders_will_start(run):
    assert run("--trucks-now trucks.csv --at 08:10", "Red,B,0")[0] == 0
    take, leave = written()[:2]
    assert (take["truck"], take["station_id"], take["arrival"]) == ("Red", "B", f"{FRIDAY}08:10:00")
    assert leave["station_id"] == "A" and 5 <= int(leave["drop_off"]) <= int(take["pick_up"])
    assert 3 < float(leave["riders_saved"]) <= 6  # most of the six; the forecast allows for other days
    assert f"LEAVE {leave['drop_off']}" in Path("out/sheets.html").read_text()


def test_a_time_before_all_trips_is_planned_from_them_with_a_warning(run):
    code, said = run("--trucks-now trucks.csv --at 2025-05-30T08:10")
    assert code == 0 and "learnt from later days" in said.err
    assert [(row["station_id"], row["arrival"][:13]) for row in written()[:2]] == [
        ("B", "2025-05-30T08"),
        ("A", "2025-05-30T08"),
    ]


def test_with_trips_a_night_round_counts_riders(run):
    """Six riders a day find no bike at A, and six no dock at B."""
    assert "to save 12 riders a day" in run("--allocation plan.csv")[1].out


@pytest.mark.parametrize(
    ("options", "trucks", "cause"),
    [
        ("--trucks-now trucks.csv", "1,A,26", "carries 26 bikes, but the vehicle capacity is 25"),
        ("--trucks-now trucks.csv", "1,Z,0", "“Z”, which is not in the station list"),
        ("--shift 08:00-08:05", "", "too short to leave the depot"),
        ("--allocation plan.csv --shift 23:58-00:03", "", "too short to leave the depot"),
        ("--allocation plan.csv --at 08:00", "", "for the next stops"),
        ("--at 25:00", "", "“25:00” cannot be read"),
    ],
)
def test_bad_input_leaves_earlier_output_whole(run, options, trucks, cause):
    Path("out").mkdir()
    Path("out/stops.csv").write_text("earlier")
    code, said = run(options, trucks)
    assert code == 2 and cause in said.err.splitlines()[-1] and not said.out
    assert [(file.name, file.read_text()) for file in Path("out").iterdir()] == [("stops.csv", "earlier")]


def test_the_time_picks_a_historys_readings():
    history = status("A 07:00 1 8", "A 08:00 2 7", "A 09:00 3 6")
    dataset = replace(city([9], "A 07:00 A 07:10").dataset, timezone="Europe/Oslo")
    for asked, time, bikes in ("", "09:00", 3), ("8:20", "08:20", 2), ("2025-06-02T05:05Z", "07:05", 1):
        found = dispatch_moment(dataset, history, asked)
        assert (found.time, found.stock.bikes[0], found.stock.notes) == (moment(time), bikes, [])
    assert "read at 2025-06-02 09:00" in dispatch_moment(dataset, history, "11:00").stock.notes[0]
    with pytest.raises(InputError, match="begins at 2025-06-02 07:00"):
        dispatch_moment(dataset, history, "06:00")
