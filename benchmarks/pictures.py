"""Retake the manual's pictures from the example: python -m benchmarks.pictures"""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import ROOT, chromium, new_page, press, serving, settle, visit

PICTURES = {"plan": "Plan", "paper": "SP against EV", "trucks": "Trucks", "shift": "Shift"}


def main() -> None:
    with TemporaryDirectory() as folder, serving(Path(folder, "log")) as server, chromium() as browser:
        page = new_page(browser)
        page.set_viewport_size({"width": 1440, "height": 900})
        page.goto(f"{server.url}/Data")
        settle(page)
        for name, title in PICTURES.items():
            visit(page, title)
            if title == "Shift":
                page.get_by_role("textbox", name="Trucks", exact=True).fill("3")
                page.keyboard.press("Enter")
                settle(page)
                press(page, "Try a shift")
                page.wait_for_timeout(75_000)  # for some stops to be done
            page.mouse.move(0, 0)
            page.wait_for_timeout(3000)  # maps draw after the page has settled
            page.screenshot(path=ROOT / "docs" / "pictures" / f"{name}.png")


if __name__ == "__main__":
    main()
