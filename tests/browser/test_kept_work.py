"""What needs a real browser: its cookie, and the Read button during an upload."""

from playwright.sync_api import expect

from benchmarks.browser import new_page, press, serving, settle, shows, upload_city
from tests.files import write_city

READ = "Read 40 rows in 1 file"
HOLD_BACK = """const send = WebSocket.prototype.send, held = [];
if (!sessionStorage.released) WebSocket.prototype.send = function (message) {
    held.push(message);
    window.release = () => {
        sessionStorage.released = WebSocket.prototype.send = send;
        held.forEach((message) => this.send(message));
    };
};"""


def test_work_outlasts_a_refresh_and_a_restart_and_stays_with_its_browser(browser, tmp_path):
    trips, stations = write_city(tmp_path)
    page, held = new_page(browser), []
    with serving(tmp_path / "log.txt") as server:
        page.goto(f"{server.url}/Data?kappa=30")
        settle(page)
        with page.expect_response("**/upload_file/**"):
            page.locator(".st-key-data-trips-0 input").set_input_files(trips)
        page.route("**/upload_file/**", lambda route: held.append(route))
        with page.expect_request("**/upload_file/**"):
            page.locator(".st-key-data-stations-0 input").set_input_files(stations)
        expect(page.get_by_role("button", name="Read the files")).to_be_disabled()
        held[0].continue_()
        press(page, "Read the files")
        shows(page, "100% of the complete trips run between two listed stations")
        page.reload()
        shows(page, READ)
        link = page.url
    with serving(tmp_path / "log.txt", port=int(server.url.rpartition(":")[2])):
        page.goto(f"{server.url}/Data")
        shows(page, READ)
        assert page.url == link
        assert "kappa=30" in link
        page.close()
        stranger = new_page(browser)
        stranger.goto(link)
        shows(stranger, "A link carries settings, never data")
        expect(stranger.get_by_text(READ)).to_have_count(0)
        stranger.close()


def test_a_tab_that_opened_with_the_first_leaves_its_cookie_and_joins_it(
    browser, server, open_page, tmp_path
):
    """The second connects before there is a cookie, and asks for its page once the first has data."""
    second = new_page(browser)
    second.add_init_script(HOLD_BACK)
    second.goto(f"{server.url}/Data")
    second.wait_for_function("!!window.release")
    first = open_page("/Data")
    upload_city(first, *write_city(tmp_path))
    token = cookie(browser)
    second.evaluate("release()")
    shows(second, READ)
    assert cookie(browser) == token
    first.close()
    second.get_by_text("Keep my work").click()
    second.wait_for_function("document.cookie.includes('dockplan=keep-nothing')")
    second.close()


def cookie(browser):
    return next(found["value"] for found in browser.cookies() if found["name"] == "dockplan")
