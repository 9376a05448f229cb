"""What-ifs, sheets, saved studies and exports."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.browser import (
    download,
    figure,
    move_slider,
    open_fold,
    open_view,
    press,
    settle,
    shows,
    upload_city,
    visit,
)
from core.export.report import report_html
from tests.city import random_city, rows_of
from tests.files import NORTH, write_city


@pytest.fixture
def uploaded(open_page, tmp_path):
    """With the stochastic plan, whose figures for the small city can be worked out by hand."""
    page = open_page("/Data?model=sp&stop_cost=0&min_stop_bikes=1")
    upload_city(page, *write_city(tmp_path))
    return page


def give(page, box, name, content):
    page.locator(f".st-key-{box} input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def pin(page, name):
    visit(page, "What if")
    open_view(page, "Change and compare")
    page.get_by_role("textbox", name="Name for this run").fill(name)
    press(page, "Pin this run")


def test_pin_change_and_compare(uploaded):
    page = uploaded
    pin(page, "*usual*")
    move_slider(page, "Cost of a lost rider", -46)
    shows(page, "Against “*usual*”, the plan now puts out 4 fewer bikes and loses 4.0 more riders a day.")
    shows(page, "Bikes at the stations that change")
    press(page, "Go back to its settings")
    expect(page.get_by_role("slider", name="Cost of a lost rider")).to_have_value("46")
    press(page, "Unpin")
    expect(page.get_by_text("Against “")).to_have_count(0)


def test_change_the_city(uploaded):
    page = uploaded
    visit(page, "What if")
    open_view(page, "Change and compare")
    move_slider(page, "Demand", 20)
    shows(page, "4 more bikes and loses as many riders")
    press(page, "Undo all changes")
    press(page, "Set by hand")  # no bikes at North
    shows(page, "loses 4.0 more riders")
    press(page, "Undo all changes")
    page.get_by_role("combobox", name="Closed stations").click()
    page.get_by_role("option", name="North").click()
    shows(page, f"What-if in force. Closed: {NORTH}.")
    page.keyboard.press("Escape")
    visit(page, "Data")
    shows(page, "for 1 station,")


def test_drivers_sheets(uploaded):
    page = uploaded
    visit(page, "Shift")
    open_view(page, "Night round")
    shows(page, "Add the stock right now")
    give(page, "file-stock", "now.csv", b"station_id,bikes_available,docks_available\nn,1,11\ns,2,28\n")
    shows(page, "picking up 2 bikes and dropping 2")
    open_fold(page, "Trucks and depot")
    page.get_by_role("textbox", name="Spare bikes").fill("5")
    page.keyboard.press("Enter")
    shows(page, "Every station is then on target.")
    settle(page)
    rows = rows_of(download(page, "Stops (CSV)"))
    stops = sorted((row["station_id"], row["pick_up"], row["drop_off"]) for row in rows)
    assert stops == [("depot", "1", "0"), ("n", "0", "3"), ("s", "2", "0")]
    assert b"Truck 1" in download(page, "Printable sheets")


def test_a_saved_study_opens_in_another_session(uploaded, open_page):
    pin(uploaded, "kept")
    move_slider(uploaded, "Vehicle capacity", -25)
    shows(uploaded, "Settings that differ")
    visit(uploaded, "Data")
    saved = download(uploaded, "Save this study")
    page = open_page("/Data")
    give(page, "saved-study", "cut.dockplan", saved[:-40])
    shows(page, "cut.dockplan is damaged")
    give(page, "saved-study", "study.dockplan", saved)
    shows(page, "Opened study.dockplan.")
    expect(page.get_by_role("slider", name="Vehicle capacity")).to_have_value("0")
    assert download(page, "The plan (CSV)") == download(uploaded, "The plan (CSV)")
    visit(page, "What if")
    open_view(page, "Change and compare")
    shows(page, "Against “kept”")


def test_the_report_opens_offline_and_the_geojson_has_the_plan(uploaded, tmp_path):
    page = uploaded
    visit(page, "Data")
    features = json.loads(download(page, "GeoJSON"))["features"]
    assert [(one["geometry"]["coordinates"], one["properties"]["bikes"]) for one in features] == [
        ([10.75, 59.92], 4),
        ([10.75, 59.91], 0),
    ]
    (report := tmp_path / "report.html").write_bytes(download(page, "Download the report"))
    page.goto(report.as_uri())
    shows(page, f"{NORTH} gets the most, 4.")
    expect(page.locator("svg circle")).to_have_count(4)


def test_planners_see_only_their_own_data(uploaded, open_page, tmp_path):
    other = open_page("/Data?model=sp")
    upload_city(other, *write_city(tmp_path / "other", riders=7))  # files of the same names
    for page, bikes in ((uploaded, "4"), (other, "7")):
        visit(page, "Plan")
        expect(figure(page, "Bikes put out")).to_have_text(bikes)
    shows(open_page("/Data"), "trips are simulated")


@pytest.mark.parametrize("warnings", [0, 5, 10])
def test_the_reports_answers_fit_one_printed_page(browser, monkeypatch, warnings):
    """Within margins of 16 mm, US Letter is 935 pixels high, and A4 is 673 wide."""
    long = "Too few docks are listed for the trips at some stations, so their results cannot be trusted. " * 3
    monkeypatch.setattr("core.export.report.serious_warnings", lambda case: [long] * warnings)
    with browser.new_page() as page:
        page.set_viewport_size({"width": 673, "height": 935})
        page.emulate_media(media="print")
        page.set_content(report_html(random_city(1)).decode())
        assert page.locator(".details").bounding_box()["y"] <= 935
