"""The same data and settings give the same answer in the app, the report, on the command line and from Python."""

import json
import re

import pytest

import dockplan
from cli.main import main
from core.ingest import Source, read_dataset
from tests.city import rows_of
from tests.simulate.plain import commuter_trips, rows_in, write_city

pytestmark = pytest.mark.slow

ROSTER = '[{"truck": "Ann", "capacity": 6, "shift": "07:00-15:00", "breaks": ["10:00-10:30"]}]'
# As in a link, and the options that say the same to a script.
CHOICES = [
    ({}, ""),
    ({"days": "weekends", "day_window": "07:00-19:00"}, "--days weekends --window 07:00-19:00"),
    ({"model": "sp", "kappa": "20", "policy": "threshold"}, "--model sp --kappa 20 --policy threshold"),
    ({"model": "trip-order", "days": "all", "window": "07:00-10:00"}, None),
    ({"model": "poisson", "holidays": "DE", "half_life": "3"}, "--model poisson --holidays DE --half-life 3"),
    ({"model": "docks", "closed": '["d"]', "fixed": '[["a", 7]]'}, "--model docks --close d --fix a=7"),
    ({"dock_plan": '[["a", 16], ["c", 2]]'}, None),
    ({"morning_stock": "dispatcher", "overnight": "carry", "crew": ROSTER, "stop_cost": "2"}, None),
]
AS_THE_APP_OPENS = "--model best --whole-day --days weekdays --fleet 18 --scenarios 100"


@pytest.mark.parametrize(("link", "options"), CHOICES)
def test_the_plan_and_the_trucks_are_the_same_by_every_way_in(planner, tmp_path, link, options):
    trips, _, stations, *_ = write_city(tmp_path, commuter_trips())
    user = planner()
    user.load(read_dataset([Source.from_path(trips)], Source.from_path(stations)))
    user.change(fleet="18", scenarios="100", **link)
    bikes, moves = user.bikes(), rows_of(user.visit("Trucks").file("Every truck stop"))
    settings, study = user.app.session_state["tab"].settings, tmp_path / "saved.dockplan"
    study.write_bytes(user.visit("Data").file("Save this study"))
    assert sum(bikes) and moves

    report = user.file("Download the report").decode()
    assert list(map(int, re.findall(r"<td><b>(\d+)</b>", report))) == bikes

    scripts = [[str(study)]]
    if options is not None:
        scripts.append([trips, "--stations", stations, *f"{AS_THE_APP_OPENS} {options}".split()])
    for words in scripts:
        for_plan = [word for word in words if word not in ("--policy", "threshold")]
        assert main(["plan", *for_plan, "--out", str(tmp_path / "plan")]) == 0
        assert [int(row["bikes"]) for row in rows_in(tmp_path / "plan" / "allocation.csv")] == bikes
        assert main(["day", *words, "--out", str(tmp_path / "day")]) == 0
        assert rows_in(tmp_path / "day" / "moves.csv") == moves

    for given in ([study], [tmp_path / "tri*.csv", stations, settings]):
        assert dockplan.plan(*given).allocation["bikes"].tolist() == bikes
        days = dockplan.simulate_days(*given)
        assert days.moves.astype(str).to_dict("records") == moves
    assert (
        days.summary["lost_per_day"]
        == json.loads((tmp_path / "day" / "day.json").read_text())["lost_per_day"]
    )


def test_python_takes_reading_options(tmp_path):
    trips, _, stations, *_ = write_city(tmp_path, commuter_trips())
    expected = dockplan.plan(trips, stations).allocation
    file = tmp_path / "trips.csv"
    file.write_text(file.read_text().replace("start_station_id,end_station_id", "þar,hér"), "cp1252")
    found = dockplan.plan(
        trips, stations, columns={"start_station": "þar", "end_station": "hér"}, encoding="cp1252"
    )
    assert found.allocation.equals(expected)
