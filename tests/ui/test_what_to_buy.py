"""The What if page's purchases, and a dock plan in force on the other pages."""

import json

import pytest

from core.ingest import Source, read_dataset
from core.storage.saved import load
from tests.city import rows_of
from tests.simulate.plain import DOCKS, commuter_trips, write_city

pytestmark = pytest.mark.slow


@pytest.fixture
def user(planner, tmp_path):
    trips, _, stations, *_ = write_city(tmp_path, commuter_trips())
    user = planner()
    user.load(read_dataset([Source.from_path(trips)], Source.from_path(stations)))
    user.change(add_docks="8", vehicle_capacity="3")
    return user.visit("What if")


def docks(user, label="The dock plan (CSV)", column="docks"):
    return {row["station_id"]: int(row[column]) for row in rows_of(user.file(label))}


@pytest.mark.parametrize("fleet", ["18", ""])
def test_an_applied_dock_plan_gives_the_promised_riders_everywhere(user, fleet):
    user.change(fleet=fleet)
    plan, (now, *_, promised) = docks(user), rows_of(user.file("The purchases (CSV)"))
    assert plan != DOCKS and promised["lost_per_day"] != now["lost_per_day"]
    user.button("Use these docks").click().run()
    assert rows_of(user.file("The purchases (CSV)"))[0]["lost_per_day"] == promised["lost_per_day"]
    assert "What-if in force. Docks changed: a (+" in user.visit("Trucks").text
    lost = json.loads(user.file("Summary (JSON)"))["lost_per_day"]
    assert lost == pytest.approx(float(promised["lost_per_day"]), abs=1e-3)
    assert docks(user.visit("Plan"), "Download the plan (CSV)", "capacity") == plan
    study = load("x", user.visit("Data").file("Save this study"))
    assert DOCKS | dict(study.settings.dock_plan) == plan
    assert study.dataset.stations.docks.tolist() == list(DOCKS.values())
    user.visit("What if").button("Go back to today's docks").click().run()
    assert "What-if in force" not in user.text and docks(user, column="docks_now") == DOCKS


def test_a_locked_station_keeps_its_docks(user):
    assert docks(user)["a"] > DOCKS["a"]
    next(box for box in user.app.multiselect if box.label == "Locked stations").set_value(["a"]).run()
    assert docks(user)["a"] == DOCKS["a"]
