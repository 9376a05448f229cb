"""The real pages, the report and the downloads all give the same advice."""

import html
import json
import re
from pathlib import Path

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from core.ingest import Source, read_dataset
from core.settings.kinds import KINDS
from tests.city import rows_of
from tests.files import write_city
from ui.session import browsers, waiting
from ui.shell.pages import PAGES


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", markup, flags=re.S)).split())


class Planner:
    def __init__(self, downloads, query):
        self.app, self.downloads = (
            AppTest.from_file(Path(__file__).parents[2] / "app.py", default_timeout=120),
            downloads,
        )
        self.app.query_params.update({"days": "weekdays", "scenarios": "100"} | query)
        self.app.run()

    def visit(self, page):
        self.app.switch_page(PAGES[page]).run()
        return self

    def load(self, dataset):
        self.app.session_state["tab"].browser.work.use(dataset)
        self.app.run()

    @property
    def text(self):
        assert not self.app.exception
        return plain(" ".join(element.proto.body for element in self.app.get("html")))

    @property
    def figures(self):
        return {metric.label: metric.value for metric in self.app.metric}

    def file(self, label):
        return self.downloads[label]()

    def bikes(self, label="Download the plan"):
        return [int(row["bikes"]) for row in rows_of(self.file(label))]

    def button(self, start):
        return next((button for button in self.app.button if button.label.startswith(start)), None)


@pytest.fixture
def planner(monkeypatch):
    downloads = {}
    monkeypatch.setattr(browsers, "_OPEN", {})
    monkeypatch.setattr(browsers, "_cookie", lambda: "a" * 32)
    monkeypatch.setattr(waiting, "QUICK", 120)  # so that a page waits for its analysis
    monkeypatch.setattr(
        st, "download_button", lambda label, content, *_, **__: downloads.update({label: content})
    )
    return lambda **query: Planner(downloads, query)


def test_the_first_answer_is_the_one_that_the_backtest_favours(planner):
    user = planner()
    assert "Put 350 bikes" in user.text and "06:00–22:00" in user.text and "Proven optimal" not in user.text
    assert float(user.figures["Riders lost a day"]) < float(user.figures["Lost by dock count"])
    picked = re.search("It is (the .+? plan)", user.text)[1]
    assert f"Use {picked}." in user.visit("Backtest").text and not user.button("Use ")
    user.visit("Export")
    report = plain(user.file("Download the report").decode())
    assert f"It is {picked}" in report and f"Use {picked}." in report


@pytest.mark.parametrize("model", KINDS)
def test_pages_report_and_files_agree_whatever_the_plan(planner, model):
    user = planner(model=model)
    figures, bikes, table = user.figures, user.bikes(), user.app.dataframe[0].value
    discs = next(
        one
        for one in json.loads(user.app.get("deck_gl_json_chart")[0].proto.json)["layers"]
        if one["id"] == "stations"
    )
    assert [
        int(re.search(r"\n(\d+) bike", mark["tip"])[1])
        for mark in sorted(discs["data"], key=lambda mark: mark["row"])
    ] == bikes
    assert table["bikes"].tolist() == bikes and figures["Bikes to deliver"] == str(sum(bikes))

    scores = user.visit("Backtest").app.dataframe[0].value.set_index("plan")
    assert set(scores["bikes"]) == {sum(bikes)}
    lost = {plan: f"{riders:.1f}" for plan, riders in scores["lost"].items()}
    assert (lost[KINDS[model].name], lost["By dock count"]) == (
        figures["Riders lost a day"],
        figures["Lost by dock count"],
    )
    assert f"{user.visit('What if').app.dataframe[0].value['lost'][0]:.1f}" == figures["Riders lost a day"]

    assert user.visit("Export").bikes("The plan (CSV)") == bikes
    assert [
        one["properties"]["bikes"] for one in json.loads(user.file("The plan (GeoJSON)"))["features"]
    ] == bikes
    report = user.file("Download the report").decode()
    assert list(map(int, re.findall(r"<td><b>(\d+)</b>", report))) == bikes
    assert (
        f"{KINDS[model].name} {sum(bikes)} {figures['Riders served']} {figures['Riders lost a day']}"
        in plain(report)
    )
    before, explained = plain(report).split("How the plan was made and tested")
    assert not re.search("cost|optimal", before) and explained.count("Proven optimal") == (
        not KINDS[model].whole_fleet
    )


def test_the_day_page_starts_from_the_first_pages_figure(planner):
    user = planner()
    served = user.figures["Riders served"]
    assert user.visit("Day").figures["Served with no truck"] == served


def test_the_day_page_agrees_with_its_files_its_map_and_its_curve(planner):
    user = planner(date_from="2025-08-18").visit("Day")
    lost = json.loads(user.file("Summary (JSON)"))["lost_per_day"]
    days, moves = rows_of(user.file("Each day's figures")), rows_of(user.file("Every truck stop"))
    assert lost == pytest.approx(sum(int(day["lost"]) for day in days) / len(days))
    assert (
        user.figures["Bikes moved a day"] == f"{sum(int(move['pick_up']) for move in moves) / len(days):.0f}"
    )

    user.button("Play").click().run()
    assert user.app.main.select_slider[0].value == 8 * 60 + 45  # a quarter of an hour on
    user.button("Pause").click().run()
    user.app.main.select_slider[0].set_value(22 * 60).run()
    watched = next(box.value for box in user.app.selectbox if box.label == "Test day")
    assert f"Riders lost so far: {days[watched]['lost']} " in user.text

    user.app.session_state["tabs-day"] = "How many trucks, and which hours?"
    user.app.run()
    curve = rows_of(user.file("Download as CSV"))
    assert [float(row["lost"]) for row in curve if row["truck_hours"] == "16" and row["trucks"] == "1"] == [
        pytest.approx(lost)
    ]
    best = re.search(r"The best shift of 8 hours is (\S+)\.", user.text)[1]
    user.app.session_state["tabs-day"] = "How many trucks, and which hours?"
    user.button("Use the shift").click().run()
    assert user.app.session_state["tab"].settings.shift[0] == 60 * int(best[:2])


def test_bikes_left_in_the_depot_are_pointed_out(planner):
    user = planner(model="sp")
    assert f"leaves {350 - sum(user.bikes())} of your 350 bikes in the depot" in user.text
    fuller, now = re.search(r"would lose ([\d.]+) riders a day instead of ([\d.]+)\.", user.text).groups()
    assert float(fuller) < float(now) and now == user.figures["Riders lost a day"]
    user.button("Use the recommended plan").click().run()
    assert sum(user.bikes()) == 350 and "depot" not in user.text


def test_the_backtests_button_gives_the_plan_that_it_tested(planner):
    user = planner(model="sp").visit("Backtest")
    lost, bikes = re.search(r"with (\d+) bikes, it lost ([\d.]+)", user.text).groups()[::-1]
    user.button("Use the ").click().run()
    assert not user.button("Use the ")
    assert (user.visit("Plan").figures["Riders lost a day"], sum(user.bikes())) == (lost, int(bikes))


def test_the_papers_results_are_one_click_away_and_follow_the_sliders(planner):
    user = planner(days="all", scenarios="1200")
    assert "61.5% on top" in user.text
    user.visit("SP against EV")
    assert [sum(user.bikes(f"Download the {plan} plan")) for plan in ("stochastic", "average-day")] == [
        172,
        117,
    ]
    assert {"Starvation", "Congestion"} < set(user.figures) and user.figures["VSS as a share"] == "61.5%"
    user.app.slider[0].set_value(0.0).run()
    assert sum(user.bikes("Download the stochastic plan")) == 89  # riders cost nothing: the listed minimums


@pytest.mark.parametrize("page", ["Plan", "SP against EV", "Backtest", "Export"])
def test_every_fold_opens(planner, page):
    user = planner().visit(page)
    closed = len(user.text)
    for fold in user.app.main.expander:
        user.app.session_state[f"fold-{fold.label}"] = True
    user.app.run()
    assert len(user.text) > closed
    assert not any("dp-text dp-error" in element.proto.body for element in user.app.get("html"))


@pytest.mark.parametrize(
    ("chosen", "style"),
    [
        ("", "https://tiles.openfreemap.org/styles/positron"),
        ("/own.json", "/own.json"),
        ("none", "__MAP_STYLE__"),
    ],
)
def test_the_servers_owner_chooses_the_street_map(planner, monkeypatch, chosen, style):
    """The last is pydeck's mark for no map. Without any style, Streamlit would draw CARTO's."""
    monkeypatch.setenv("DOCKPLAN_BASE_MAP", chosen)
    user = planner()
    assert json.loads(user.app.get("deck_gl_json_chart")[0].proto.json)["mapStyle"] == style
    assert ("OpenStreetMap" in user.text) == (not chosen)


def test_a_fleet_is_read_as_people_type_it(planner):
    user = planner()
    user.app.sidebar.text_input[0].set_value("3,000").run()
    assert (
        "leaves 2,365 of your 3,000 bikes in the depot. The stations have no room" in user.text
    )  # 635 docks


def test_another_citys_station_list_is_named_on_every_page_and_in_the_report(planner, tmp_path):
    trips, stations = write_city(tmp_path)
    trips.write_text(
        trips.read_text() + "".join(f"2025-06-16 08:00:00,2025-06-16 08:20:00,x{n},y\n" for n in range(99))
    )
    dataset = read_dataset([Source.from_path(trips)], Source.from_path(stations))
    (warning,) = dataset.report.serious
    user = planner()
    user.load(dataset)
    for page in PAGES:
        assert warning in user.visit(page).text and "--" not in user.text
    assert warning in plain(user.file("Download the report").decode())
