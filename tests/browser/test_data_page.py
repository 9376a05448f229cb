"""The Data page, as a planner uses it."""

import csv
import io

from playwright.sync_api import expect

from benchmarks.browser import choose, download, press, shows, visit
from core.simulate.example import SIMULATED
from tests.ingest.samples import HEADER, STATIONS, lines, plain, random_trips, written

TRIPS = random_trips(200)


def upload(page, kind, content, name=None):
    name = name or f"{kind}.csv"
    box = page.locator(f"[class*=st-key-data-{kind}-]")
    buffer = content.encode() if isinstance(content, str) else content
    with page.expect_response(lambda response: response.request.method == "PUT"):
        box.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": buffer}
        )


def load(page, **files):
    for kind, content in files.items():
        upload(page, kind, content)
    press(page, "Read the files")


def listed(page):
    text = download(page, "Download the station list").decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def edit(page, row, column, text):
    """The table is drawn on a canvas, so it is walked with the keys from a cell of its first row."""
    canvas = page.get_by_test_id("stForm").last.locator("canvas").first
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    page.mouse.click(box["x"] + 80, box["y"] + 50)
    for key in ["ArrowDown"] * row + ["ArrowRight"] * (column - 1) + ["Enter"]:
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    page.locator("#portal input").fill(text)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")
    page.wait_for_timeout(500)


def test_the_templates_load_and_the_example_comes_back(open_page):
    page = open_page("/Data")
    load(
        page,
        **{kind: download(page, "Template", n) for n, kind in enumerate(("trips", "stations", "status"))},
    )
    shows(page, "Read 5 rows in 1 file")
    shows(page, "The status holds 6 readings")
    expect(page.get_by_text(SIMULATED)).to_have_count(0)
    visit(page, "Plan")
    visit(page, "Data")
    assert [row["name"] for row in listed(page)] == ["Central Station", "City Hall", "University"]
    press(page, "Go back to the example")
    press(page, "Use the example")
    shows(page, SIMULATED)
    assert len(listed(page)) == 33


def test_bad_files_leave_the_data_in_use(open_page):
    page = open_page("/Data")
    load(page, trips=written(TRIPS), stations=STATIONS)
    load(page, stations=lines("station_id,name", "A,Elsewhere"))
    expect(page.get_by_role("alert").filter(has_text="matches a station in stations.csv")).to_be_visible()
    upload(page, "trips", " ", "blank.csv")
    press(page, "Read the files")
    expect(page.get_by_role("alert").filter(has_text="blank.csv is empty")).to_be_visible()
    shows(page, "Read 200 rows")
    assert [row["capacity"] for row in listed(page)] == ["12", "20", "15"]


def test_columns_are_mapped_with_a_preview_that_hides_the_others(open_page):
    page = open_page("/Data")
    trips = written([(*trip, "ada@example.org") for trip in TRIPS], header="start,end,skąd,dokąd,rider")
    load(page, trips=trips, stations=STATIONS)
    shows(page, "no column that is recognisably the start station")
    choose(page, "Start station", "skąd")
    choose(page, "End station", "dokąd")
    press(page, "Preview the columns")
    expect(page.locator("canvas th", has_text="End station")).to_be_attached()
    assert "ada@" not in page.content()
    press(page, "Read the files")
    shows(page, "200 used")


def test_questions_on_day_order_and_zone(open_page):
    page = open_page("/Data")
    load(page, trips=plain("03/04/2024 23:10 UTC,03/04/2024 23:20 UTC,1,2"))
    shows(page, "put the day or the month first")
    choose(page, "Day and month", "Day first")
    press(page, "Read the files")
    shows(page, "are in UTC")
    choose(page, "Time zone", "Asia/Tokyo")
    press(page, "Read the files")
    shows(page, "on 2024-04-04")


def test_docks_are_filled_in_by_hand_and_from_a_snapshot(open_page):
    page = open_page("/Data")
    placed = [(*trip, 59.9 + int(trip[2]) / 100, 10.75) for trip in TRIPS]
    load(page, trips=written(placed, header=f"{HEADER},start_lat,start_lon"))
    shows(page, "The number of docks is missing for 3 stations")
    edit(page, row=1, column=3, text="17")
    press(page, "Apply changes")
    shows(page, "The number of docks is missing for 2 stations")
    edit(page, row=1, column=4, text="18")
    press(page, "Apply changes")
    shows(page, "Nothing was changed")
    visit(page, "Plan")
    visit(page, "Data")
    load(page, status=lines("station_id,bikes_available,docks_available", "1,2,7", "2,1,1", "3,4,8"))
    assert [(row["capacity"], row["min_bikes"]) for row in listed(page)] == [
        ("9", ""),
        ("17", ""),
        ("12", ""),
    ]


def test_users_text_stays_text(open_page):
    page = open_page("/Data")
    names = ["=SUM(A1)", "<b>x</b>", "[a](b)"]
    upload(page, "trips", written(TRIPS) + "no time,,1,2\n", "**<i>trips**.csv")
    load(page, stations=lines("station_id,name", *(f"{n},{name}" for n, name in enumerate(names, 1))))
    shows(page, "“=SUM(A1)”, “<b>x</b>” and “[a](b)”")
    shows(page, "such as **<i>trips**.csv, line 202")
    assert [row["name"] for row in listed(page)] == ["'=SUM(A1)", *names[1:]]


def test_real_trips_become_a_plan(open_page, shared):
    page, folder = open_page("/Data"), shared / "systems/bay_area_2013_15"
    load(
        page,
        trips=(folder / "trips.csv.gz").read_bytes(),
        stations=(folder / "paper_stations.csv").read_bytes(),
    )
    shows(page, "Read 669,959 rows in 1 file, from 2013-08-29 to 2015-08-31")
    visit(page, "Plan")
    shows(page, "33 stations")
    expect(page.get_by_text(SIMULATED)).to_have_count(0)
