import re

import numpy as np
import pytest

from benchmarks.browser import CHROMIUM, chromium
from core.dispatch.board import Board
from core.dispatch.daytime import next_sheets
from core.dispatch.moment import dispatch_moment
from core.export.sheets import sheets_html
from core.settings.roster import RosterRow
from tests.city import KM_IN_DEGREES, city, stations, status
from tests.dispatch.rounds import round_for

NAMES = ["<b>x</b> & Søn", "Donaudampfschifffahrtsgesellschaftskapitänswitwenplatz" * 2, "C"]


@pytest.fixture(scope="module")
def sheets():
    listed = stations([200] * 3, km=[1, 2, -1], names=NAMES, truck=["1", "1", "<i>"])
    return round_for(listed, [5, 120, 0], [125, 0, 1], vehicle_capacity=150)


def words(page):
    return " ".join(re.sub(r"<style>.*</style>|<[^>]+>", " ", page.decode(), flags=re.S).split())


def test_a_sheet_tells_the_driver_all(sheets):
    text = words(sheets_html(sheets, truck="1"))
    assert "Night round, Mon 2 Jun 2025. Stock as read on Mon 2 Jun 2025 at 05:00." in text
    assert re.search(
        "05:05 Stop 1 .* TAKE 120 5 should remain .* 06:12 Stop 2 .* LEAVE 120 120 should remain", text
    )
    assert "be back at 07:24" in text and "guess" not in text and "TAKE 1 " not in text


def test_each_sheet_has_its_own_depot_start_and_breaks():
    crew = (
        RosterRow("x", shift=(310, 420), breaks=((322, 352),), depot=(0, -KM_IN_DEGREES)),
        RosterRow("y", shift=(360, 420)),
    )
    listed = stations([9] * 4, km=[0, 1, 2, 3], truck=["x", "x", "y", "y"])
    found = round_for(listed, [0, 2, 0, 2], [2, 0, 2, 0], crew=crew, depot=None)
    first, second = (words(sheets_html(found, truck=name)) for name in "xy")
    assert re.search(
        "at 05:10 .* is at 0.00000, -0.00899.* 05:15 Stop 1 .* 05:22 Break until 05:52 05:53 Stop 2", first
    )
    assert re.search("at 06:00 .* taken to be at 0.00000, 0.01349", second) and "Break" not in second


def test_by_day_a_sheet_has_the_breaks_that_are_still_to_come():
    rides = [f"A 2025-06-0{day}T09:{minute}0 B 2025-06-0{day}T10:00" for day in "2345" for minute in range(6)]
    crew = (RosterRow("x", breaks=((420, 450), (486, 500)), depot=(0, KM_IN_DEGREES)),)
    case = city(stations([12, 12]), *rides, window=(360, 1320), crew=crew)
    when = dispatch_moment(case.dataset, status("A 2025-06-06T08:00 0 12", "B 2025-06-06T08:00 12 0"))
    text = words(sheets_html(next_sheets(case, when, Board.at_the_depot(case)), truck="x"))
    assert re.search("Start at 08:00 .* is at 0.00000, 0.00899.* 08:06 Break until 08:20 .* LEAVE", text)
    assert text.count("Break") == 1


def test_a_guessed_depot_is_called_so():
    assert "That is a guess" in words(sheets_html(round_for(stations([9, 9]), [1, 1], [2, 0], depot=None)))


def test_names_stay_text_and_nothing_is_fetched(sheets):
    page = sheets_html(sheets).decode()
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x" not in page and "<i>" not in page
    assert not re.search(r"src=|<link|url\(|@import", page)
    assert f"query=0.000000,{np.degrees(2 / 6371.0088):.6f}" in page


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_it_fits_a_phone_and_prints_a_page_for_each_truck(sheets):
    with chromium(maps=False) as browser:
        page = browser.new_page()
        page.set_viewport_size({"width": 390, "height": 800})
        page.set_content(sheets_html(sheets).decode())
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 3  # with the dispatcher's
