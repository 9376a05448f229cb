"""The example in Chromium, beside another checkout: python -m benchmarks.slider [OLDER_CHECKOUT]

It times a move of κ until the page has its result, and a new session's first page on a warm server.
"""

import statistics
import sys
from collections import defaultdict
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import BrowserContext, Page

from benchmarks.browser import ROOT, chromium, move_slider, new_page, serving, settle
from benchmarks.timing import hardware

ROUNDS, MOVES = 3, 4
OPENING, FIRST, PAPER = "warm first page", "new κ, first page", "new κ, SP against EV"

# A move's clock runs from the browser's message to the server, which leaves out the slider's own wait for a
# further key, until the last change to the page.
_CLOCK = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) { window.sent ||= performance.now(); send.call(this, message); };
new MutationObserver(() => { window.changed = performance.now(); })
    .observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
"""


def last_change(page: Page) -> float:
    settle(page)
    page.wait_for_function("performance.now() - window.changed > 700")
    return float(page.evaluate("window.changed"))


def move(page: Page) -> float:
    page.evaluate("window.sent = 0")
    move_slider(page, "Cost of a lost rider", 1)
    page.wait_for_function("window.sent && window.changed > window.sent")
    return last_change(page) - float(page.evaluate("window.sent"))


def session(browser: BrowserContext, address: str, moves: int) -> tuple[float, list[float]]:
    """Milliseconds to open the page, and for each move."""
    with new_page(browser) as page:
        page.add_init_script(_CLOCK)
        page.goto(address)
        return last_change(page), [move(page) for _ in range(moves)]


def main() -> None:
    print(hardware())
    checkouts = dict(zip(("this", "older"), (ROOT, *map(Path, sys.argv[1:])), strict=False))
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    with TemporaryDirectory() as logs, ExitStack() as stack:
        urls = {
            name: stack.enter_context(serving(Path(logs, name), folder=folder)).url
            for name, folder in checkouts.items()
        }
        browser = stack.enter_context(chromium())
        for url in urls.values():
            session(browser, url, 0)
        kappas = {name: count(46, MOVES + 1) for name in urls}  # so that no move finds its result kept
        for _ in range(ROUNDS):  # the two take turns, so that a busy spell slows both
            for name, url in urls.items():
                opened, moves = session(browser, f"{url}/?kappa={next(kappas[name])}", MOVES)
                times[name, OPENING].append(opened)
                times[name, FIRST] += moves
            times["this", PAPER] += session(
                browser, f"{urls['this']}/Value?kappa={next(kappas['this'])}", MOVES
            )[1]
    medians = {key: statistics.median(taken) for key, taken in times.items()}
    for label, rival in ((FIRST, FIRST), (PAPER, FIRST), (OPENING, OPENING)):
        now, older = medians["this", label], medians.get(("older", rival))
        against = f", {now / older:.0%} of the older first page's {older:.0f} ms" if older else ""
        print(f"{label}: {now:.0f} ms{against}")


if __name__ == "__main__":
    main()
