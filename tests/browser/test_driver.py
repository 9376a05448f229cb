"""The driver's page, on a phone of 360 pixels."""

from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.browser import free_port, shows
from drivers.server import Door, DriverServer
from tests.shift.town import Town

FAULTS = Path(__file__).with_name("usable.js").read_text()
NAMES = ["Alder", "<img src=x onerror=alert(1)>Birch", "Cedar", "Dogwood"]


@pytest.fixture
def phone(browser, tmp_path):
    town, door = Town(tmp_path, names=NAMES), Door(port=free_port())
    town.server = DriverServer(town.shifts, door)
    with closing(browser.new_page()) as page:
        page.set_viewport_size({"width": 360, "height": 640})
        asked, errors = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{door.address}/drive/{town.state.trucks[0].token}")
        yield page, town
        browser.set_offline(False)
    town.server.close()
    assert not errors and all(url.startswith(door.address) for url in asked)


def tap(page, *labels):
    page.wait_for_timeout(750)  # the page ignores a double tap
    for label in labels:
        page.get_by_role("button", name=label, exact=label != "Done").click()


def ticks(town):
    return [(v.tick.is_done, v.tick.bikes, v.tick.broken, v.tick.reason) for v in town.state.visits]


def test_a_phone_goes_offline_ticks_reloads_and_comes_back(phone, browser):
    page, town = phone
    expect(page.locator("#name")).to_have_text(NAMES[1])
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    browser.set_offline(True)
    town.server.close()  # a worker's own requests would get through
    tap(page, "Other count", "7")
    expect(page.locator("#name")).to_have_text("Alder")
    tap(page, "Done")
    page.reload()
    shows(page, "No signal. 2 ticks are kept on this phone")
    shows(page, "Alder: left 7")
    assert ticks(town) == []

    town.server = DriverServer(town.store(), Door())
    browser.set_offline(False)
    expect(page.locator("#signal")).to_be_hidden()
    page.reload()
    shows(page, "0 on board")
    assert ticks(town) == [(True, 7, 0, ""), (True, -7, 0, "")]


def test_broken_bikes_a_lost_answer_an_undo_a_skip_and_the_end(phone):
    page, town = phone
    asked = town.next()[1]
    page.route("**/ticks", lambda route: (route.fetch(), route.abort()), times=1)
    tap(page, "Broken bikes", "2")
    page.reload()
    expect(page.locator("#done")).to_be_visible()
    expect(page.locator("#skip")).to_be_hidden()
    page.get_by_role("button", name=f"Done, took {asked}, collected 2 broken").dblclick()
    shows(page, "1 tick is kept on this phone")
    expect(page.locator("#signal")).to_be_hidden()
    assert ticks(town) == [(True, asked, 2, "")]
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        assert page.evaluate(FAULTS) == []

    with page.expect_response("**/undo"):
        tap(page, "Undo")
    tap(page, "Skip")
    page.get_by_role("textbox").fill("<b>market</b>")
    with page.expect_response("**/ticks"):
        tap(page, "Cannot park or get there")
    assert ticks(town) == [(False, 0, 0, "Cannot park or get there: <b>market</b>")]
    town.shift.end()
    shows(page, "This link does not work any more")
    expect(page.get_by_role("button")).to_have_count(0)
