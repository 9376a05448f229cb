"""What a planner waits for, beside another checkout: python -m benchmarks.waits [RELEASE_CHECKOUT] [--rounds N]

Each round starts each app afresh, lets one visitor warm it and leaves it idle for a while. Then a visitor whose
browser has nothing cached opens the example, moves κ, and goes to the trucks. The floor is a bare Streamlit page.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from benchmarks.browser import ROOT, chromium, move_slider, new_page, serving, settle
from benchmarks.timing import hardware, timed

Timings = Iterator[tuple[str, float]]

MOVES = 5
_PATIENCE = 600_000  # milliseconds

# A move's clock starts with the browser's message to the server, which leaves out the slider's own wait for a
# further key. `answered` is the frame that first shows the headline, or after a move, other words than before.
_CLOCK = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) { window.sent ||= performance.now(); send.call(this, message); };
window.words = () => [...document.querySelectorAll(".dp-text, .dp-scorecard")].map(one => one.textContent).join();
new MutationObserver(() => {
    window.changed = performance.now();
    if (!window.answered && document.querySelector(".dp-answer") && words() !== window.before)
        requestAnimationFrame(() => { window.answered ||= performance.now(); });
}).observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
"""
_BARE_PAGE = """
import pydeck as pdk
import streamlit as st

kappa = st.sidebar.slider("Cost of a lost rider", 0, 200, 46)
st.title("Floor")
st.html(f'<div class="dp-text dp-answer">{kappa}</div>')
marks = pdk.Layer("ScatterplotLayer", [{"at": [0, 0]}], get_position="at", radius_min_pixels=9)
st.pydeck_chart(pdk.Deck([marks], initial_view_state={"latitude": 0, "longitude": 0, "zoom": 9}, map_provider=None))
st.plotly_chart({"data": [{"type": "bar", "y": [1, 2, 3]}]})
"""
_BARE_SERVER = """
import sys
from streamlit.web.cli import main
main(["run", "bare.py", "--server.port", sys.argv[-1], "--server.address", "127.0.0.1", "--server.headless", "true",
      "--browser.gatherUsageStats", "false"])
"""


def since(page: Page, start: str) -> tuple[float, float]:
    """Seconds from `start` until the answer showed, and until the page's last change."""
    page.wait_for_function("window.answered")
    settle(page)
    page.wait_for_function("performance.now() - window.changed > 700")
    answered, changed = page.evaluate(f"[window.answered - {start}, window.changed - {start}]")
    return answered / 1000, max(answered, changed) / 1000


def first_page(page: Page, url: str) -> Timings:
    page.goto(url)
    yield from zip(("First answer", "First page, complete"), since(page, "0"), strict=True)
    for _ in range(MOVES):
        page.evaluate("window.sent = window.answered = 0; window.before = words()")
        move_slider(page, "Cost of a lost rider", 1)
        yield from zip(("Slider, new figure", "Slider, complete"), since(page, "window.sent"), strict=True)


def trucks(page: Page, url: str, which: str) -> Timings:
    """The release calls the page Day."""
    page.goto(url)
    settle(page)
    links = page.locator(".st-key-pages a")
    steps = {
        "Trucks page": (
            links.filter(has_text="Trucks").or_(links.filter(has_text="Day")),
            "lost riders from",
        ),
        "Its curve": (page.get_by_text("How many trucks, and which hours?"), "The best shift of"),
    }
    for label, (control, result) in steps.items():
        control.click()
        yield f"{label}, {which}", timed(page.get_by_text(result).wait_for)[1]
        settle(page)


def visits(url: str, idle: float, has_trucks: bool) -> Timings:
    with chromium() as browser:
        page = new_page(browser)
        page.goto(url)
        settle(page)
    time.sleep(idle)
    with chromium() as browser:
        page = new_page(browser)
        page.set_viewport_size({"width": 1440, "height": 900})
        page.set_default_timeout(_PATIENCE)
        page.add_init_script(_CLOCK)
        yield from first_page(page, url)
        if has_trucks:
            yield from trucks(page, f"{url}/?kappa=46", "as the example opens")
            yield from trucks(page, f"{url}/?kappa=60", "with a new κ")


def command_line(checkout: Path) -> Timings:
    """The first plan after installing, with no compiled code, and a later one."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "cli", "plan", "--out", f"{folder}/out"]
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        plan = partial(
            subprocess.run, command, cwd=checkout, env=environment, check=True, capture_output=True
        )
        for which in ("first", "later"):
            yield f"dockplan plan, {which}", timed(plan)[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--idle", type=float, default=40, help="seconds between the two visitors")
    parser.add_argument("--start-up", action="store_true", help="time the command line's first plan too")
    args = parser.parse_args()
    os.environ["DOCKPLAN_WARM_UP"] = "1"  # as a planner runs it
    checkouts = {"now": ROOT} | ({"release": args.release} if args.release else {})
    times: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def record(name: str, timings: Timings) -> None:
        for label, seconds in timings:
            times[label][name].append(seconds)
            print(f"{name}: {label}: {seconds:.2f} s", file=sys.stderr)

    for _ in range(args.rounds):  # they take turns, so that a busy spell slows all alike
        with TemporaryDirectory() as folder:
            for name, checkout in checkouts.items():
                with serving(Path(folder, name), folder=checkout) as server:
                    record(name, visits(server.url, args.idle, has_trucks=True))
                if args.start_up:
                    record(name, command_line(checkout))
            Path(folder, "bare.py").write_text(_BARE_PAGE)
            with serving(Path(folder, "log"), (sys.executable, "-c", _BARE_SERVER), Path(folder)) as server:
                record("floor", visits(server.url, 0, has_trucks=False))
    print(hardware())
    for label, taken in times.items():
        median = {name: statistics.median(seconds) for name, seconds in taken.items()}
        ratio = f"; {median['now'] / median['release']:.2f} of the release" if args.release else ""
        print(f"{label}: {', '.join(f'{name} {seconds:.2f} s' for name, seconds in median.items())}{ratio}")


if __name__ == "__main__":
    main()
