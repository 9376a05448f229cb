"""The real pages, the report and the downloads all give the same advice."""

import json
import re

import pytest

from core.ingest import Source, read_dataset
from core.settings.kinds import KINDS
from core.words import riders
from tests.city import rows_of
from tests.files import write_city
from tests.ui.planner import plain
from ui.shell.pages import PAGES


def test_the_first_answer_is_the_one_that_the_backtest_favours(planner):
    user = planner()
    assert "Put 350 bikes" in user.text and "06:00–22:00" in user.text and "Proven optimal" not in user.text
    recommended, sp, ev = map(float, user.scorecard["Riders lost a day"])
    assert recommended < sp < ev
    assert "Use the recommended plan." in user.open("backtest").text and not user.button("Use ")
    assert "Use the recommended plan." in plain(user.visit("Data").file("Download the report").decode())


@pytest.mark.parametrize("model", KINDS)
def test_pages_report_and_files_agree_whatever_the_plan(planner, model):
    user = planner(model=model).open("table")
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
    assert table["bikes"].tolist() == bikes and figures["Bikes put out"] == str(sum(bikes))

    scores = user.open("backtest").app.dataframe[-1].value.set_index("plan")
    assert set(scores["bikes"]) == {sum(bikes)}
    served, lost = scores.loc[KINDS[model].name, ["served_percent", "lost"]]
    assert (f"{served:.0f}%", riders(lost)) == (figures["Riders served"], figures["Riders lost a day"])
    assert user.visit("What if").view("Change and compare").app.dataframe[0].value["lost"][
        0
    ] == pytest.approx(lost)

    assert user.visit("Data").bikes("The plan (CSV)") == bikes
    assert [
        one["properties"]["bikes"] for one in json.loads(user.file("The plan (GeoJSON)"))["features"]
    ] == bikes
    report = user.file("Download the report").decode()
    assert list(map(int, re.findall(r"<td><b>(\d+)</b>", report))) == bikes
    assert f"{KINDS[model].name} {sum(bikes)} {served:.1f}% {lost:.1f}" in plain(report)
    before, explained = plain(report).split("How the plan was made and tested")
    assert not re.search("Expected cost|optimal", before) and explained.count("Proven optimal") == (
        not KINDS[model].whole_fleet
    )


def test_the_trucks_page_starts_from_the_first_pages_figure(planner):
    user = planner()
    served = user.figures["Riders served"]
    assert user.visit("Trucks").app.metric[1].proto.delta_description == f"{served} with no truck"


def test_the_trucks_page_agrees_with_its_files_its_map_and_its_curve(planner):
    user = planner(date_from="2025-08-18").visit("Trucks")
    lost = json.loads(user.file("Summary (JSON)"))["lost_per_day"]
    days, moves = rows_of(user.file("Each day's figures")), rows_of(user.file("Every truck stop"))
    assert lost == pytest.approx(sum(int(day["lost"]) for day in days) / len(days))
    assert f"moving {sum(int(move['pick_up']) for move in moves) / len(days):.0f} bikes" in user.text

    assert (
        user.figures["Stops a day"]
        == f"{sum(move['station_id'] != 'depot' for move in moves) / len(days):.0f}"
    )

    user.button("Play").click().run()
    assert user.app.main.select_slider[0].value == 8 * 60 + 45  # a quarter of an hour on
    user.button("Pause").click().run()
    user.app.main.select_slider[0].set_value(22 * 60).run()
    watched = next(box.value for box in user.app.selectbox if box.label == "Test day")
    assert f"Riders lost so far: {days[watched]['lost']} " in user.text

    user.open("staffing")
    curve = rows_of(user.file("Download as CSV"))
    assert [float(row["lost"]) for row in curve if row["truck_hours"] == "16" and row["trucks"] == "1"] == [
        pytest.approx(lost)
    ]
    best = re.search(r"The best shift of 8 hours is (\S+)\.", user.text)[1]
    user.button("Use the shift").click()
    user.open("staffing")
    assert user.app.session_state["tab"].settings.shift[0] == 60 * int(best[:2])


def test_bikes_left_in_the_depot_are_pointed_out(planner):
    user = planner(model="sp")
    assert f"leaves {350 - sum(user.bikes())} of your 350 bikes in the depot" in user.text
    fuller, now = re.search(r"would lose ([\d.]+) riders a day instead of ([\d.]+)\.", user.text).groups()
    assert float(fuller) < float(now) and riders(float(now)) == user.figures["Riders lost a day"]
    user.button("Use the recommended plan").click().run()
    assert sum(user.bikes()) == 350 and "of your 350" not in user.text


def test_the_backtests_button_gives_the_plan_that_it_tested(planner):
    user = planner(model="sp").open("backtest")
    bikes, lost = re.search(r"with (\d+) bikes, it lost ([\d.]+)", user.text).groups()
    user.button("Use the Poisson").click()
    assert not user.open("backtest").button("Use the Poisson")
    assert (user.figures["Riders lost a day"], sum(user.bikes())) == (riders(float(lost)), int(bikes))


def test_the_papers_results_are_the_same_on_both_pages(planner):
    user = planner(days="all", scenarios="1200")
    card = user.scorecard
    assert card["Bikes put out"] == ["350", "172", "117"]
    assert card["SP saves over EV (VSS)"] == ["383.3 points (61.5%)"]
    figures = user.visit("SP against EV").figures
    assert card["Cost (points)"][1:] == [figures["SP's cost (RP)"], figures["EV's cost (EEV)"]]
    assert [sum(user.bikes(f"Download the {plan} plan")) for plan in ("stochastic", "average-day")] == [
        172,
        117,
    ]
    assert {"Starvation", "Congestion"} < set(figures) and figures["VSS as a share"] == "61.5%"
    user.move("Cost of a lost rider", 0.0)
    assert sum(user.bikes("Download the stochastic plan")) == 89  # riders cost nothing: the listed minimums


def test_sp_beside_the_recommended_plan_is_tested_as_if_it_were_in_use(planner):
    beside = planner(window="06:00-22:00").scorecard
    in_use = planner(window="06:00-22:00", model="sp").scorecard
    assert all(beside[label][-2:] == in_use[label] for label in in_use)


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
    # 635 docks.
    assert "leaves 2,365 of your 3,000 bikes in the depot. The stations have no room" in user.text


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
