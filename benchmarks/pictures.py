"""Retake the manual's pictures from the example: python -m benchmarks.pictures"""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import ROOT, chromium, new_page, serving, settle, visit

PICTURES = {  # page, height
    "plan": ("Plan", 980),
    "day": ("Day", 1400),
    "dispatch": ("Dispatch", 1000),
    "backtest": ("Backtest", 980),
    "paper": ("SP against EV", 1000),
}


def main() -> None:
    with TemporaryDirectory() as folder, serving(Path(folder, "log")) as server, chromium() as browser:
        page = new_page(browser)
        page.goto(f"{server.url}/Export")
        settle(page)
        for name, (title, height) in PICTURES.items():
            page.set_viewport_size({"width": 1280, "height": height})
            visit(page, title)
            page.mouse.move(0, 0)
            page.wait_for_timeout(3000)  # maps draw after the page has settled
            page.screenshot(path=ROOT / "docs" / "pictures" / f"{name}.png")


if __name__ == "__main__":
    main()
