from dataclasses import replace
from pathlib import Path

import pytest
import urllib3
from streamlit.testing.v1 import AppTest

from core.feeds.visitors import ALLOW_PRIVATE
from core.ingest import Source, read_dataset
from core.settings.roster import RosterRow
from core.shift import rehearsal
from core.shift.events import Loaded
from tests.city import rows_of
from tests.feed_server import operator
from tests.files import write_city
from ui.session import browsers
from ui.session.shifts import shifts

ROOT = Path(__file__).parents[2]


def settled(app):
    for job in ("night round", "next stops"):
        if (found := app.session_state["tab"].jobs.find(job)) and not found.ended.is_set():
            found.ended.wait(120)
    app.run()
    assert not app.exception
    return app


@pytest.mark.parametrize(
    ("time", "kind"), [("08:08", "Next stops"), ("22:00", "Night round"), ("03:00", "Night round")]
)
def test_the_hour_of_the_reading_says_what_opens(time, kind):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).run()
    stock = f"station_id,time,bikes_available,docks_available\n1,2025-09-01 {time},3,16\n"
    app.session_state["tab"].files["stock"] = Source("now.csv", stock.encode())
    settled(app.switch_page("pages/3_Shift.py").run())
    assert app.pills[0].value == kind
    assert ("Cost of a lost rider (κ)" in [slider.label for slider in app.slider]) == (kind == "Next stops")


def press(tab, label):
    tab.button(label).click().run()
    return tab.text


def enter(widgets, label, value):
    next(widget for widget in widgets if widget.label == label).set_value(value).run()


def links(tab):
    return [code.value for code in tab.app.code]


@pytest.fixture
def rehearsing(planner, monkeypatch):
    """Its clock all but stands still, so that no scripted driver ticks."""
    monkeypatch.setattr(rehearsal, "SPEED", 1e-3)

    def begin():
        tab = planner().visit("Shift")
        assert "Rehearsal at 07:30: 1 truck on the way" in press(tab, "Try a shift")
        return tab

    return begin


def test_a_planner_runs_a_shift_from_the_board(rehearsing, planner):
    tab = rehearsing()
    enter(tab.app.number_input, "Took", 2)
    assert "Truck 1: 2 on board" in press(tab, "Done")
    tab.view("Correct a load")
    enter(tab.app.number_input, "On board", 26)
    assert "holds from 0 to 25 bikes" in press(tab, "Correct the load")
    tab.view("Add a truck")
    assert "Truck 2: 0 on board" in press(tab, "Add the truck")
    tab.view("Truck out of service")
    assert "Out of service." in press(tab, "Take it out of service")

    first, _, _ = links(tab)
    assert "1 stop done so far" in planner().visit("Shift").text  # as after a refresh
    assert urllib3.request("GET", f"{first}/stops").json()["load"] == 2
    press(tab, "Replace the link")
    assert [urllib3.request("GET", link).status for link in (first, links(tab)[0])] == [404, 200]

    assert "The rehearsal ended" in press(tab, "End it now")
    assert [(row["pick_up"], row["ticked_by"]) for row in rows_of(tab.file("Stops done (CSV)"))] == [
        ("2", "planner")
    ]
    press(tab, "Plan the next shift")
    assert "1 stop done" in press(tab, "Ended ")


def test_a_count_follows_the_truck_until_the_planner_types_one(rehearsing):
    tab = rehearsing().view("Correct a load")
    shift = shifts().find(*shifts().open_ids())

    def shown_after(load):
        shift.record(lambda _, now: Loaded(now, 0, load, 0))
        return next(box.value for box in tab.app.run().number_input if box.label == "On board")

    assert shown_after(4) == 4
    enter(tab.app.number_input, "On board", 9)
    assert shown_after(5) == 9
    assert "Truck 1: 9 on board" in press(tab, "Correct the load")
    assert shown_after(6) == 6


def test_only_the_boards_link_shows_it_to_another_planner(rehearsing, planner, monkeypatch):
    first = rehearsing()
    token = links(first)[-1].partition("board=")[2]
    monkeypatch.setattr(browsers, "_cookie", lambda: "b" * 32)
    assert "Rehearsal at" not in planner().visit("Shift").text
    assert "does not work" in planner(board=token[:-1]).visit("Shift").text
    second = planner(board=token).visit("Shift")
    assert "Rehearsal at" in second.text
    press(first, "Replace the board's link")
    assert "does not work" in second.visit("Shift").text


@pytest.mark.parametrize("days", ["30", "0"], ids=["kept", "keep nothing"])
def test_delete_my_data_covers_shifts(rehearsing, data_folder, monkeypatch, days):
    monkeypatch.setenv("DOCKPLAN_KEEP_DAYS", days)
    tab = rehearsing()
    link = links(tab)[0]
    assert urllib3.request("GET", link).status == 200 and data_folder.exists() == (days == "30")
    press(tab.visit("Data"), "Delete everything")
    assert urllib3.request("GET", link).status == 404 and not list(data_folder.rglob("*.sqlite*"))
    assert tab.visit("Shift").button("Try a shift")


def test_a_night_round_starts_from_a_feed_and_a_stopped_feed_is_named_once(planner, tmp_path, monkeypatch):
    monkeypatch.setenv(ALLOW_PRIVATE, "1")
    trips, stations = map(Source.from_path, write_city(tmp_path))
    tab = planner()
    tab.load(read_dataset([trips], stations))
    tab.app.session_state["shift-kind"] = "Night round"
    with operator() as feed:
        enter(tab.visit("Shift").app.text_input, "The operator's GBFS address", feed.url)
        assert "seems to have stopped" in tab.text and " old." not in tab.text
        text = press(tab, "Start the shift")
        assert "Night round at" in text and "No news of the stations" in text
        shifts().find(*shifts().open_ids()).end()


def test_a_night_round_says_when_the_roster_has_day_hours(planner):
    tab = planner()
    tab.app.session_state["shift-kind"] = "Night round"
    state = tab.app.session_state["tab"]
    state.settings = replace(
        state.settings, crew=(RosterRow("Early", shift=(360, 420)), RosterRow("Owl", shift=(1380, 1440)))
    )
    assert "gives day hours to truck “Early”, and" in tab.visit("Shift").text
