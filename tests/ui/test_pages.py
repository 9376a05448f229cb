"""The seven pages: their sliders, their sections and their earlier addresses."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest

from core.ingest import Source, read_dataset
from core.progress import silent
from core.simulate.day import engine
from core.simulate.example import example
from tests.city import rows_of
from tests.files import write_city
from ui import warm_up
from ui.session import state
from ui.session.defaults import app_defaults
from ui.shell.pages import PAGES


def has_error(user):
    return any("dp-text dp-error" in element.proto.body for element in user.app.get("html"))


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("Cost of a lost rider", (36.0, 45.0, 47.0, 56.0)),
        ("Vehicle capacity", (20, 24, 26, 30)),
        ("Scenario count", (800, 1175, 1225, 2000)),
    ],
)
def test_each_slider_moves_the_vss_on_the_first_page_either_way(planner, label, values):
    user = planner(scenarios="1200")
    assert [slider.label.split(" (")[0] for slider in user.app.sidebar.slider] == [
        "Cost of a lost rider",
        "Vehicle capacity",
        "Scenario count",
    ]
    before = user.scorecard
    for value in values:
        after = user.move(label, value).scorecard
        assert after["SP saves over EV (VSS)"] != before["SP saves over EV (VSS)"]
        assert after["Cost (points)"] != before["Cost (points)"]
        assert after["Riders lost a day"][0] == before["Riders lost a day"][0]


@pytest.mark.parametrize(
    ("page", "sliders"),
    [("Trucks", ["Cost", "Vehicle"]), ("Service", []), ("What if", ["Cost", "Vehicle"]), ("Data", [])],
)
def test_a_page_shows_one_headline_and_only_the_sliders_that_move_it(planner, page, sliders):
    user = planner(date_from="2025-08-18").visit(page)
    assert [slider.label.split()[0] for slider in user.app.sidebar.slider] == sliders
    assert (
        sum(
            "dp-answer" in element.proto.body
            for element in user.app.get("html")
            if "<style" not in element.proto.body
        )
        == 1
    )


def test_the_recommended_plan_stays_when_the_papers_plans_cannot_be_made(planner, tmp_path):
    trips, stations = write_city(tmp_path)
    user = planner()
    user.load(read_dataset([Source.from_path(trips)], Source.from_path(stations)))
    tab = user.app.session_state["tab"]
    tab.settings = replace(tab.settings, fleet=4, window=(23 * 60, 24 * 60))
    assert user.open().scorecard["Bikes put out"] == ["4"]
    assert "No trip starts at or after 23:00" in user.text


@pytest.mark.parametrize("page", ["Plan", "SP against EV", "Trucks"])
def test_every_fold_opens(planner, page):
    user = planner(date_from="2025-08-18", scenarios="25").visit(page)
    sections = re.findall(r'fold\(\s*"(\w+)"', (Path(__file__).parents[2] / PAGES[page]).read_text())
    assert len(sections) == len(user.app.main.expander)
    user.open(*set(sections) - {"enough", "staffing"})  # which have tests of their own
    assert sum(not fold.children for fold in user.app.main.expander) == (page != "Plan")
    assert not has_error(user) and user.text


def test_what_is_prepared_in_advance_is_what_a_new_visitor_asks_for(planner, monkeypatch):
    fewer_days = replace(app_defaults(example()), date_from=date(2025, 8, 20))
    monkeypatch.setattr(warm_up, "in_background", lambda: SimpleNamespace(poll=lambda: 0))
    warm_up.preparation(lambda: replace(state.example_case(), settings=fewer_days))(silent)
    monkeypatch.setattr(warm_up, "in_background", lambda: None)
    monkeypatch.setattr(engine, "simulate", lambda *_: 1 / 0)
    user = planner(date_from="2025-08-20", scenarios="1200").visit("Trucks").open("staffing", "policies")
    assert "The best shift of 8 hours" in user.text and not has_error(user)


@pytest.mark.parametrize("view", ["By time", "By station", "One morning"])
def test_every_view_of_the_replay(planner, view):
    user = planner().visit("SP against EV")
    user.app.session_state["view-replay"] = view
    fold = user.open("replay").app.main.expander[0]
    assert len(fold.get("plotly_chart") + fold.get("deck_gl_json_chart")) == (
        1 if view == "One morning" else 2
    )


@pytest.mark.parametrize(
    ("address", "question", "section"),
    [
        ("Value", "What is planning for uncertainty worth?", "Starvation and congestion"),
        ("Simulation", "What is planning for uncertainty worth?", "Riders lost on an average morning"),
        ("Study", "What is planning for uncertainty worth?", "Each station's mean"),
        ("Backtest", "Where should the bikes start?", "unseen days with 350 bikes"),
        ("Day", "What do trucks add, how many, and when?", "One truck cuts"),
        ("Dispatch", "Where do the trucks go now?", " 1 truck "),
        ("Demand", "How are we doing today?", "turned away"),
        ("Export", "What goes in, and what can I take away?", "These files hold"),
    ],
)
def test_an_earlier_address_opens_what_took_it_in(planner, address, question, section):
    user = planner(date_from="2025-08-18")
    del user.app.session_state["tab"]
    user.app.query_params["kappa"] = "30"
    user.app.switch_page(f"pages/{address}.py").run()
    assert user.app.title[0].value == question
    assert section in user.text
    assert user.app.session_state["tab"].settings.kappa == 30


def test_impossible_settings_and_bad_links_are_explained(planner):
    user = planner(kappa="<b>much</b>")
    assert "“<b>much</b>” cannot be read" in user.text
    user.app.sidebar.text_input[0].set_value("50").run()
    assert "add up to 89 bikes, 39 more than the fleet of 50" in user.text
    user.button("Reset the settings").click().run()
    assert not has_error(user)


def test_a_new_visitor_whose_plan_is_impossible_still_gets_the_settings(planner):
    user = planner(fleet="50")
    assert has_error(user) and user.app.sidebar.text_input[0].value == "50"


def test_a_time_limit_shows_the_gap(planner):
    user = planner(time_limit="0", scenarios="1200")
    assert " to " in user.scorecard["SP saves over EV (VSS)"][0]
    assert "the true RP lies between" in user.visit("SP against EV").open("methods").text
    assert re.search(r"can be more than [\d.]+% cheaper", user.text)


def test_what_if_on_a_city_small_enough_to_work_out_by_hand(planner, tmp_path):
    trips, stations = write_city(tmp_path)
    user = planner()
    user.load(read_dataset([Source.from_path(trips)], Source.from_path(stations)))
    tab = user.app.session_state["tab"]
    tab.settings = replace(tab.settings, model="sp")
    assert "There is nothing to buy" in user.visit("What if").text
    assert (
        "As fleet goes from 0 to 28, the stochastic plan goes from 0 to 4 bikes"
        in user.view("Sweep a setting").text
    )
    assert rows_of(user.file("Download as CSV"))[-1]["cost"] == "12"
