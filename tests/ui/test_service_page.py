"""The Service page, and the offer of hidden demand."""

import pytest
from streamlit.testing.v1 import AppTest

from core.analysis.demand.turned_away import demand_of
from core.settings import Settings
from core.simulate.example import example
from tests.city import rows_of
from tests.demand.hidden.towns import asking, thinned, town


def opened(dataset):
    app = AppTest.from_file("../../app.py", default_timeout=60).switch_page("pages/4_Service.py").run()
    tab = app.session_state["tab"]
    if dataset is not tab.dataset:
        tab.browser.work.use(dataset, Settings(days="weekdays"), None)
        app.run()
    assert not app.exception
    return app


def text_of(app):
    return " ".join(element.proto.body for element in app.get("html"))


def unfold(app, *sections):
    for section in sections:
        app.session_state[f"section-{section}"] = True
    assert not app.run().exception
    return app


def offer(app):
    return [box for box in app.checkbox if box.label == "Add hidden demand"]


def test_with_a_status_history_the_estimate_is_shown_and_offered_to_the_plans():
    app = unfold(opened(thinned().dataset), "riders")
    assert "riders a day are turned away" in text_of(app)
    assert "These figures include estimated riders" not in text_of(app)
    offer(app)[0].check().run()
    assert app.session_state["tab"].settings.hidden_demand
    assert "These figures include estimated riders" in text_of(app)


def test_without_one_it_says_how_to_record_one_and_shows_the_recorded_rentals():
    app = opened(town())
    assert "dockplan record" in app.code[0].value and "rentals a day" in text_of(app)
    assert not offer(app)


def test_the_example_fills_every_section(planner):
    user = planner(date_from="2025-08-28").visit("Service")
    assert "the largest problem" in user.text and "history is simulated" in user.text
    assert list(user.figures) == [
        "No bike",
        "No dock",
        "No e-bike",
        "Broken bikes",
        "Outages a day",
        "Turned away",
    ]
    user.open("better", "outages", "broken", "visits", "riders")
    user.app.session_state["tab"].jobs.find("like for like").ended.wait(100)
    user.open("better", "outages", "broken", "visits", "riders")
    for words in ("Held to your own effort", "own error", "outages a day", "docked bikes", "visits a day"):
        assert words in user.text
    assert len(rows_of(user.file("Every outage (CSV)"))) == pytest.approx(
        2 * float(user.figures["Outages a day"]), abs=1
    )
    assert len(rows_of(user.file("The comparison (CSV)"))) == 4 and not offer(user.app)


def test_the_examples_estimate_has_a_known_truth():
    demand = demand_of(asking(example(), window=(0, 1440)))
    assert len(demand.case.dataset.trips) + len(demand.really_starved) == len(example().trips)
    assert 28 * demand.no_bike.sum() == pytest.approx(len(demand.really_starved), rel=0.1)
