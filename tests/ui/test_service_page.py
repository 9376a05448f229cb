"""The Service page, and the offer of hidden demand."""

import pytest
from streamlit.testing.v1 import AppTest

from core.analysis.demand.turned_away import demand_of
from core.settings import Settings
from core.simulate.example import example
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


def offer(app):
    return [box for box in app.checkbox if box.label == "Add hidden demand"]


def test_with_a_status_history_the_estimate_is_shown_and_offered_to_the_plans():
    app = opened(thinned().dataset)
    assert "riders a day are turned away" in text_of(app)
    assert "These figures include estimated riders" not in text_of(app)
    offer(app)[0].check().run()
    assert app.session_state["tab"].settings.hidden_demand
    assert "These figures include estimated riders" in text_of(app)


def test_without_one_it_shows_the_recorded_rentals():
    app = opened(town())
    assert "add a status history" in text_of(app)
    assert not offer(app)


def test_the_example_is_a_demonstration_with_a_known_truth():
    app = opened(example())
    assert "This is a demonstration" in text_of(app)
    assert "Stations stood empty" in text_of(app)
    assert not offer(app)
    assert len(app.dataframe[0].value) == 10
    demand = demand_of(asking(example(), window=(0, 1440)))
    assert len(demand.case.dataset.trips) + len(demand.really_starved) == len(example().trips)
    assert 28 * demand.no_bike.sum() == pytest.approx(len(demand.really_starved), rel=0.1)
