"""The main job and its evidence, as a planner does them."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import (
    PAGES,
    choose,
    download,
    figure,
    move_slider,
    new_page,
    open_fold,
    press,
    serving,
    settle,
    shows,
    upload_city,
    visit,
    without_maps,
)
from benchmarks.systems import paths
from tests.city import rows_of
from tests.files import NORTH, SOUTH, write_city
from ui.widgets.labels import COLUMNS

TROUBLE = "[data-testid=stException], .dp-error"


def set_fleet(page, bikes):
    page.get_by_role("textbox", name="Fleet (bikes)").fill(str(bikes))
    page.keyboard.press("Enter")
    settle(page)


def test_a_cold_link_to_an_earlier_address_on_a_phone(browser, tmp_path):
    with serving(tmp_path / "log.txt") as server, new_page(browser) as page:
        without_maps(page)
        page.set_viewport_size({"width": 390, "height": 800})
        page.goto(f"{server.url}/Study?kappa=30")
        expect(page).to_have_url(f"{server.url}/SP_against_EV?kappa=30")
        expect(page.get_by_text("Each station's mean")).to_be_in_viewport()
        expect(page).to_have_title("SP against EV · Dockplan")
        expect(page.get_by_text("Fleet (bikes)")).not_to_be_in_viewport()
        assert page.locator("link[rel*=icon]").get_attribute("href").startswith("data:image/svg")
        page.get_by_test_id("stExpandSidebarButton").click()
        expect(page.get_by_role("slider", name="Cost of a lost rider")).to_have_value("30")
    assert "Traceback" not in (tmp_path / "log.txt").read_text()


def test_the_first_screen_needs_no_scrolling(open_page):
    page = open_page()
    page.set_viewport_size({"width": 1440, "height": 900})
    for part in (".dp-brand", ".dp-answer", "[data-testid=stDeckGlJsonChart]", ".dp-scorecard"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("button", name="Download the plan")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("The three sliders move")).to_be_in_viewport(ratio=1)
    saving = page.locator(".dp-total td")
    for label in ("Cost of a lost rider", "Vehicle capacity", "Scenario count"):
        expect(page.get_by_text(label)).to_be_in_viewport()
        before = saving.inner_text()
        move_slider(page, label, 1)
        expect(saving).not_to_have_text(before)


def test_every_page_works_on_the_planners_own_files(uploaded):
    page = uploaded
    for name in PAGES:
        visit(page, name)
        expect(page.locator(TROUBLE)).to_have_count(0)
        expect(page.locator(".dp-answer")).to_have_count(1)
        raw_names = set(re.findall(r"\w+_\w+", page.get_by_test_id("stMain").inner_text())) & set(COLUMNS)
        assert not raw_names


def test_upload_move_a_slider_and_download(uploaded):
    page = uploaded
    page.get_by_role("textbox", name="How many bikes can you put out?").fill("4")
    press(page, "Plan with these bikes")
    shows(page, re.compile("Put 4 bikes at 1 station before 06:00 on a week"))
    expect(figure(page, "Riders served")).to_have_text("100%")
    expect(page.get_by_text("simulated")).to_have_count(0)
    rows = rows_of(download(page, "Download the plan"))
    assert [(row["name"], row["bikes"]) for row in rows] == [(NORTH, "4"), (f"'{SOUTH}", "0")]
    visit(page, "SP against EV")
    expect(figure(page, "(RP)")).to_have_text("12.0")
    expect(page.locator(".xtick text", has_text=NORTH).first).to_be_attached()
    move_slider(page, "Cost of a lost rider", -46)  # riders now cost nothing
    expect(figure(page, "(RP)")).to_have_text("0.0")
    settle(page)
    assert [row["bikes"] for row in rows_of(download(page, "Download the stochastic plan"))] == ["0", "0"]


def test_names_stay_text_in_tooltips_and_details(open_page, tmp_path):
    page = open_page("/Data?model=sp", maps=True)
    upload_city(page, *write_city(tmp_path))
    visit(page, "Plan")
    canvas = page.get_by_test_id("stDeckGlJsonChart").locator("canvas").first
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    x, top, bottom = box["x"] + box["width"] / 2, box["y"] + 25, box["y"] + box["height"] - 25
    page.mouse.move(x, top, steps=3)
    expect(page.locator(".deck-tooltip")).to_contain_text(NORTH)
    page.mouse.click(x, bottom, delay=100)
    expect(page.locator(".dp-heading", has_text=SOUTH)).to_be_visible()
    shows(page, "Open with 0 bikes in its 30 docks")
    expect(page.locator("a", has_text=re.compile("^a$"))).to_have_count(0)


def test_settings_survive_pages_a_refresh_and_a_shared_link(open_page):
    page = open_page()
    move_slider(page, "Vehicle capacity", -20)
    expect(page).to_have_url(re.compile("vehicle_capacity=5"))
    set_fleet(page, 120)
    visit(page, "SP against EV")
    cost = figure(page, "(RP)").inner_text()
    page.reload()
    for view in (page, open_page("/Value?" + page.url.partition("?")[2])):
        expect(figure(view, "(RP)")).to_have_text(cost)
        expect(view.get_by_role("slider", name="Vehicle capacity")).to_have_value("5")
        expect(view.get_by_role("textbox", name="Fleet (bikes)")).to_have_value("120")


def test_leaving_a_page_before_it_has_loaded_changes_no_setting(browser, tmp_path):
    with serving(tmp_path / "log.txt") as server:  # a cold server's first run is slow enough to interrupt
        page = new_page(browser)
        page.goto(f"{server.url}/Data?kappa=30")
        for name in ("Service", "What if", "SP against EV"):
            page.locator(".st-key-pages").get_by_role("link", name=name).click()
        settle(page)
        move_slider(page, "Vehicle capacity", 1)
        expect(page).to_have_url(f"{server.url}/SP_against_EV?kappa=30&vehicle_capacity=26")
        page.close()


def test_the_folded_settings(open_page):
    page = open_page("/?exact_fleet=true")
    set_fleet(page, "")
    page.get_by_text("Days and hours").click()
    choose(page, "Leave out public holidays", "United Kingdom")
    choose(page, "Region", "England")
    choose(page, "Kind of day", "Weekends")
    page.get_by_role("textbox", name="Trucks").fill("many")
    page.keyboard.press("Enter")
    shows(page, "“many” cannot be read as the setting Trucks")
    settle(page)
    page.get_by_role("textbox", name="Trucks").fill("2")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile(r"\?days=weekends&holidays=GB-ENG&trucks=2&fleet=$"))
    press(page, "Reset settings")
    expect(page.get_by_role("textbox", name="Fleet (bikes)")).to_have_value("350")


def test_the_backtest_with_ones_own_allocation(uploaded):
    page = uploaded
    visit(page, "Plan")
    open_fold(page, "Test it against")
    page.locator("input[type=file]").set_input_files(
        {"name": "own.csv", "mimeType": "text/csv", "buffer": b"station_id,bikes\ns,4\n"}
    )
    shows(page, "4.0 fewer than your allocation")
    visit(page, "What if")
    open_fold(page, "How many bikes would do")
    shows(page, "With 4 bikes, 95% of riders are served")
    visit(page, "Plan")
    open_fold(page, "Test it against")
    shows(page, "4.0 fewer than your allocation")


def test_a_check_can_be_stopped_is_kept_and_applies_its_advice(open_page):
    page = open_page("/SP_against_EV?solver=pyomo&scenarios=50")
    page.get_by_text("How many scenarios are enough").click()
    page.get_by_role("button", name="Stop", exact=True).last.click()
    shows(page, "Stopped.")
    page.get_by_role("button", name="Reset settings").click()  # back to the fast solver
    advice = page.get_by_role("button", name=re.compile(r"Use [\d,]+ scenarios"))
    count = re.sub(r"\D", "", advice.inner_text())
    advice.click()
    expect(page.get_by_role("slider", name="Scenario count")).to_have_value(count)
    visit(page, "Data")
    visit(page, "SP against EV")
    page.get_by_text("How many scenarios are enough").click()
    shows(page, f"Using {int(count):,} scenarios")


def test_san_franciscos_real_files_through_the_upload_page(open_page, shared):
    page = open_page("/Data?days=all&months=5-8&date_from=2014-05-01")
    upload_city(page, *paths("San Francisco"))
    visit(page, "SP against EV")
    shows(page, "33 stations, 06:00–12:00 on 246 days from 2014-05-01 to 2015-08-31")
    assert sum(
        int(row["bikes"]) for row in rows_of(download(page, "Download the stochastic plan"))
    ) == pytest.approx(171, abs=6)


def test_washington_stays_readable(open_page, shared):
    page = open_page("/Data")
    upload_city(page, *paths("Washington"))
    set_fleet(page, "3,000")
    visit(page, "Plan")
    shows(page, "Put 3,000 bikes")
    expect(page.get_by_text("Whole system")).to_be_visible()
    shows(page, "SP saves over EV")
    visit(page, "SP against EV")
    shows(page, re.compile(r"leaves 2,\d+ of your 3,000 bikes in the depot"))
    bars = page.locator(".st-key-chart-allocation .barlayer .trace").first.locator(".point")
    expect(bars).to_have_count(40)
    page.get_by_role("textbox", name="Search stations").fill("lincoln memorial")
    page.keyboard.press("Enter")
    expect(bars).to_have_count(2)  # the memorial itself, and Lincoln Memorial Circle
