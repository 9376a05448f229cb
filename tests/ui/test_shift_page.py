from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from core.ingest import Source

ROOT = Path(__file__).parents[2]


def settled(app):
    for job in ("night round", "next stops"):
        if (found := app.session_state["tab"].jobs.find(job)) and not found.ended.is_set():
            found.ended.wait(120)
    app.run()
    assert not app.exception
    return app


def stops(app):
    return next(table.value for table in app.dataframe if "arrival" in table.value)


def test_a_planner_ticks_off_a_stop_and_takes_it_back():
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).switch_page("pages/3_Shift.py")
    app.session_state["shift-kind"] = "Next stops"
    before = stops(settled(app.run()))
    after = stops(settled(next(button for button in app.button if button.label == "Done").click().run()))
    assert after["arrival"].iloc[0] > before["arrival"].iloc[0] >= "07:30"
    first = after.iloc[0]
    assert first["load"] == before["load"].iloc[0] + first["pick_up"] - first["drop_off"]
    assert stops(
        settled(next(button for button in app.button if button.label == "Undo").click().run())
    ).equals(before)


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
