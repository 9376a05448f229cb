"""The real app in a real Chromium, for browser tests and benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import BrowserContext, Locator, Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
PAGES = ("Plan", "SP against EV", "Trucks", "Shift", "Service", "What if", "Data")
PATIENCE = 60_000  # milliseconds

_SETTLED = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && document.querySelector('h1')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton], [data-testid=stProgress]')"""
_NO_WEBGL = """const context = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
    return kind.includes("webgl") ? null : context.call(this, kind, ...more);
};"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for_port(port: int, process: "subprocess.Popen[bytes]") -> None:
    """Until the process listens there or has ended, and for a minute at most."""
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                return
        time.sleep(0.1)


@contextmanager
def serving(
    log: Path, dockplan: Sequence[str] = (sys.executable, "-m", "cli"), folder: Path = ROOT, port: int = 0
) -> Iterator[Server]:
    """Work is kept beside the log, never in the user's data folder."""
    environment = (
        {"DOCKPLAN_WARM_UP": "0"}
        | os.environ
        | {"DOCKPLAN_DATA_DIR": str(log.absolute().with_name("dockplan-data"))}
    )
    port = port or free_port()
    command = [*dockplan, "app", "--no-browser", "--port", str(port)]
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output) as process,
    ):
        try:
            wait_for_port(port, process)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()


@contextmanager
def chromium(dark: bool = False, maps: bool = True) -> Iterator[BrowserContext]:
    """It resolves no host name, so the app is seen as it is offline, without the street map."""
    flags = ["--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    if not maps:  # without a graphics card, drawing them takes most of the processor
        flags += ["--disable-gpu", "--disable-3d-apis"]
    expect.set_options(timeout=PATIENCE / 2)
    with TemporaryDirectory() as profile, sync_playwright() as playwright:
        browser = playwright.chromium.launch_persistent_context(  # which keeps compiled scripts and shaders
            profile, executable_path=CHROMIUM, args=flags, color_scheme="dark" if dark else "light"
        )
        browser.set_default_timeout(PATIENCE)
        with browser:
            yield browser


def new_page(browser: BrowserContext, height: int = 900) -> Page:
    """A new planner, on a laptop's screen. `browser.new_page()` is another tab of the last one."""
    browser.clear_cookies()
    page = browser.new_page()
    page.set_viewport_size({"width": 1280, "height": height})
    return page


def without_maps(page: Page) -> None:
    """For one page, what `chromium(maps=False)` does for all."""
    page.add_init_script(_NO_WEBGL)


def settle(page: Page) -> None:
    """Wait until the page's script, and any analysis that it started, has ended."""
    for _ in range(2):
        page.wait_for_timeout(250)
        page.wait_for_function(_SETTLED)


def visit(page: Page, name: str) -> None:
    """Follow the link to another page, staying in the same session."""
    page.locator(".st-key-pages").get_by_role("link", name=name, exact=True).click()
    expect(page).to_have_title(re.compile(f"^{name} "))
    settle(page)


def open_view(page: Page, name: str) -> None:
    page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
    settle(page)


def open_fold(page: Page, name: str) -> None:
    page.locator("summary", has_text=name).click()
    settle(page)


def move_slider(page: Page, label: str, steps: int) -> None:
    slider = page.get_by_role("slider", name=label)
    slider.focus()
    for _ in range(abs(steps)):
        page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")


def download(page: Page, label: str, number: int = 0) -> bytes:
    with page.expect_download() as started:
        page.get_by_role("button", name=label).nth(number).click()
    return started.value.path().read_bytes()


def press(page: Page, label: str) -> None:
    page.get_by_role("button", name=label).click()
    settle(page)


def choose(page: Page, label: str, option: str) -> None:
    box = page.get_by_role("combobox", name=re.compile(f"{label}$"))
    box.scroll_into_view_if_needed()
    page.wait_for_timeout(400)  # a list closes if its box is still moving
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


def shows(page: Page, text: str | re.Pattern[str]) -> None:
    expect(page.get_by_text(text).first).to_be_visible()


def figure(page: Page, label: str) -> Locator:
    """A card's figure, or that of the plan in use in the Plan page's table."""
    card = page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")
    return card.or_(page.locator(".dp-scorecard tr", has_text=label).locator(".dp-in-use"))


def upload_city(page: Page, trips: Path | Sequence[Path], stations: Path) -> None:
    """On the Data page. The button waits for the uploads by itself."""
    for kind, files in (("trips", trips), ("stations", stations)):
        box = page.locator(f"[class*=st-key-data-{kind}-]")
        expect(box.get_by_role("button").first).to_be_enabled(timeout=PATIENCE)
        with page.expect_response(lambda response: "upload_file" in response.url):
            box.locator("input[type=file]").set_input_files(files)
    press(page, "Read the files")
    page.get_by_text("How many bikes can you put out?").wait_for()
    settle(page)
