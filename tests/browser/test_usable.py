"""Contrast of 4.5:1, targets of 44 pixels and no sideways scrolling, on a phone and in both themes."""

from pathlib import Path

from playwright.sync_api import expect

from benchmarks.browser import PAGES, open_fold, settle, visit

FAULTS = Path(__file__).with_name("usable.js").read_text()


def faults(page):
    found = []
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", theme)
        settle(page)
        found += [f"{theme}: {fault}" for fault in page.evaluate(FAULTS)]
    return found


def test_every_page_and_the_settings(open_page):
    page, found = open_page("/Data?date_from=2025-08-18&months=8", width=390), {}
    for name in reversed(PAGES):
        visit(page, name)
        found[name] = faults(page)
    page.get_by_test_id("stExpandSidebarButton").click()
    open_fold(page, "Days and hours")
    found["settings"] = faults(page)
    assert not any(found.values()), "\n".join(
        f"{place}, {fault}" for place in found for fault in found[place]
    )

    page.add_style_tag(
        content=".dp-answer { color: #bbb; width: 900px } button { max-height: 9px; min-height: 0 !important }"
    )
    assert {fault.split()[0] for fault in page.evaluate(FAULTS)} == {"contrast", "size", "scrolls"}
