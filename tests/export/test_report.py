"""The manager's report: its first page against the commands' files, and its maps."""

import json
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from cli.main import main
from core.analysis import briefing
from core.export.drawing import draw_docks, draw_stock
from core.export.map_labels import FONT, place_labels
from core.export.report import report_html
from core.words import riders
from tests.city import city, random_city, stations
from tests.simulate.plain import TEST_FROM, commuter_trips, rows_in, write_city
from tests.ui.planner import plain

pytestmark = pytest.mark.slow


@pytest.fixture
def dockplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = write_city(tmp_path, commuter_trips())

    def dockplan(command, options):
        assert main([command, *files, "--out", command, *options.split()]) == 0

    return dockplan


def first_page(path):
    return plain(Path(path).read_text().partition('<h2 class="details">')[0])


def test_the_first_page_has_the_figures_of_day_and_invest(dockplan):
    usual = f"--test-from {TEST_FROM} --vehicle-capacity 3"
    dockplan("day", f"{usual} --policy none")
    alone = np.mean([int(row["lost"]) for row in rows_in(Path("day/days.csv"))])
    dockplan("invest", f"{usual} --add-docks 8 --report --system-name Millbrook")
    page, (now, *options) = first_page("invest/report.html"), rows_in(Path("invest/options.csv"))

    assert "Millbrook 5 stations, 06:00–22:00 on " in page and "from 2025-06-02 to 2025-06-15" in page
    assert "How are we doing today? Not known. There is no status history." in page
    assert "Put 18 bikes" in page and "each day opens with 18 bikes, a guess" in page  # half of 36 docks
    assert f"from {riders(alone)} to {riders(float(now['lost_per_day']))} a day" in page
    assert json.loads(Path("invest/invest.json").read_text())["verdict"].startswith(
        re.search(r"What should we buy\? (.*?\.) Purchase", page)[1]
    )
    for row in options:
        assert f"{row['description']} {riders(float(row['saved']))}" in page
    assert page.count("How sure?") == 3


def test_docks_that_help_are_named_on_a_map(dockplan):
    dockplan("invest", f"--test-from {TEST_FROM} --fleet 18 --policy none --add-docks 8 --report")
    drawn = re.findall(r'class="place">(\w): ([+-]\d+)<', Path("invest/report.html").read_text())
    changed = {row["name"]: int(row["change"]) for row in rows_in(Path("invest/docks.csv"))}
    assert {name: int(docks) for name, docks in drawn} == {k: v for k, v in changed.items() if v} != {}


def test_docks_in_force_are_on_a_map_of_their_own(dockplan):
    Path("docks.csv").write_text("station_id,docks\na,12\nc,6\n")
    dockplan("plan", "--dock-plan docks.csv --report")
    drawn = (
        Path("plan/report.html")
        .read_text()
        .partition("that the what-if changes")[2]
        .partition("</figure>")[0]
    )
    assert re.findall(r'class="place">(.*?)<', drawn) == ["a: +4", "c: -4"]


def test_towns_far_apart_get_a_map_each():
    km = [*np.arange(6) / 2, *(40 + np.arange(5) / 2)]
    listed = stations([10] * 11, km)
    case = city(listed, *(f"{name} 07:00 ? 07:10" for name in listed.ids), fleet=20)
    maps = draw_stock(case, case.plan())
    assert [len(one.marks) for one in maps] == [6, 5] and maps[1].title == "Around I"
    assert all(one.scale_km <= 1 and len(one.labels) == len(one.marks) for one in maps)
    assert [one.title for one in draw_docks(listed, np.array([0] * 10 + [4]))] == ["Around I"]


def test_the_first_page_has_the_figures_of_service(dockplan):
    """Of the four hours read, a has no bike in one; the other stations are not read."""
    readings = [
        f"a,2025-06-10 {hour:02}:00,{bikes},{8 - bikes}" for hour, bikes in enumerate([4, 0, 4, 4], 7)
    ]
    Path("status.csv").write_text("\n".join(["station_id,time,bikes,docks_available", *readings]))
    dockplan("plan", "--status status.csv --report")
    assert "No bike 25% of the time No dock 0.0% of the time" in first_page("plan/report.html")


def test_plan_says_when_it_simulated_fewer_days(dockplan, monkeypatch):
    dockplan("plan", "--days all --report")
    assert "To be quick" not in first_page("plan/report.html")
    monkeypatch.setattr(briefing, "_QUICK_TRUCK_DAYS", 2)
    monkeypatch.setattr(briefing, "_FEWEST_DAYS", 2)
    dockplan("plan", "--days all --report")
    assert "Simulated on 2 unseen days" in (page := first_page("plan/report.html")) and "To be quick" in page


def test_names_stay_text_and_it_needs_no_network():
    case = random_city(1).with_settings(system_name="<i>Vélo</i>")
    names = np.array(["=SUM(A1)", "<b>x</b>", "[a](b)", 'Café, "Sør"'], object)
    listed = replace(case.dataset.stations, names=names)
    report = report_html(replace(case, dataset=replace(case.dataset, stations=listed))).decode()
    assert "&lt;b&gt;x&lt;/b&gt;" in report and "<b>x" not in report
    assert "<h1>&lt;i&gt;Vélo&lt;/i&gt;</h1>" in report
    assert not re.search(r"src=|href=|url\(|@import", report)
    assert report.count('class="place"') == 4


@pytest.mark.parametrize("seed", range(3))
def test_labels_stay_on_the_map_and_off_each_other(seed):
    points = np.random.default_rng(seed).normal(200, 40, (25, 2))
    labels = place_labels(points, np.full(25, 4.0), dict.fromkeys(range(25), "Ten letter"), (400, 400))
    width = 10 * FONT / 2
    corners = [(one.x - width * (not one.to_the_right), one.y) for one in labels]
    assert len(labels) >= 20
    assert all(0 < x < 400 - width and FONT / 2 < y < 400 - FONT / 2 for x, y in corners)
    assert all(abs(x - u) >= width or abs(y - v) >= FONT for (x, y), (u, v) in combinations(corners, 2))
