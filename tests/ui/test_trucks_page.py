"""The roster, the stops and the zones on the Trucks page."""

import json
from dataclasses import replace

import numpy as np
import pytest

from core.simulate.example import example
from core.words import truck_label
from tests.city import rows_of

ROSTER = '[{"truck": "Van 1", "capacity": 9, "shift": "07:00-10:00", "breaks": ["08:00-08:30"]}]'


@pytest.mark.parametrize(
    ("name", "label"), [(2, "Truck 2"), ("Van 1", "Van 1"), ("truck7", "truck7"), ("Vance", "Truck Vance")]
)
def test_a_truck_is_called_a_truck_once(name, label):
    assert truck_label(name) == label


def test_the_roster_rules_the_day_and_hides_the_settings_that_it_replaces(planner):
    user = planner(date_from="2025-08-18", crew=ROSTER).visit("Trucks")
    moves = rows_of(user.file("Every truck stop"))
    assert {move["truck"] for move in moves} == {"Van 1"}
    assert {move["arrival"][11:13] for move in moves} == {"07", "08", "09"}
    assert "On a hard day" in user.text
    assert [slider.label.split()[0] for slider in user.app.sidebar.slider] == ["Cost"]
    user.open("roster")
    assert rows_of(user.file("Download the roster"))[0]["breaks"] == "08:00-08:30"


def test_a_roster_that_cannot_be_used_can_be_cleared_on_the_same_page(planner):
    user = planner(date_from="2025-08-18", crew='[{"truck": "A", "zone": "Moon"}]').visit("Trucks")
    assert "which does not exist" in user.text
    user.open("roster").button("Clear the roster").click().run()
    assert "One truck cuts" in user.text


def test_choosing_a_number_of_stops_gives_that_many(planner):
    user = planner(date_from="2025-08-18").visit("Trucks").open("stops")
    fewest = [button for button in user.app.button if button.label.endswith(" stops")][-1]
    before = user.figures["Stops a day"]
    fewest.click().run()
    assert before != user.figures["Stops a day"] == fewest.label.split()[1]


def test_the_map_outlines_each_zone_and_names_its_depot(planner):
    city, user = example(), planner(date_from="2025-08-18", trucks="2")
    zone = np.where(city.stations.lat > np.median(city.stations.lat), "North", "South").astype(object)
    user.load(replace(city, stations=replace(city.stations, zone=zone)))
    user.change(trucks="2", date_from="2025-08-18")
    deck = json.loads(user.visit("Trucks").app.get("deck_gl_json_chart")[0].proto.json)
    layers = {layer["id"]: layer["data"] for layer in deck["layers"]}
    assert [mark["label"] for mark in layers["zone names"]] == ["Zone North", "Zone South"]
    north, south = (np.array(line["path"])[:, 1] for line in layers["zones"])
    assert north.max() > city.stations.lat.max() and south.min() < city.stations.lat.min()
    assert sum(mark["label"].startswith("Depot") for mark in layers["above"]) == 2
