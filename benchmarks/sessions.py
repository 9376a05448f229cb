"""Eight planners on one server, each with their own uploads: python -m benchmarks.sessions (Linux)"""

import os
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from playwright.sync_api import Page, expect

import dockplan
from benchmarks.browser import chromium, figure, move_slider, new_page, serving, upload_city, visit
from benchmarks.timing import hardware, megabytes

SESSIONS, ROUNDS, MOVES = 8, 6, 1
STATIONS, TRIPS = 40, 60_000
CACHE_MB = 100  # small enough to fill within the run
_PATIENCE = 180_000  # milliseconds; eight browsers share the machine with the server


def write_city(folder: Path, seed: int) -> tuple[Path, Path]:
    """Every planner's files have the same names and sizes, and other trips."""
    random = np.random.default_rng(seed)
    lat, lon = random.uniform(0, 0.04, (2, STATIONS))
    listed = {"station_id": range(STATIONS), "lat": 50 + lat, "lon": 8 + lon, "capacity": 25}
    seconds = random.integers(0, 120, TRIPS) * 86_400 + random.integers(5 * 3600, 13 * 3600, TRIPS)
    start = np.datetime64("2025-03-01") + seconds.astype("timedelta64[s]")
    origin, destination = (random.choice(STATIONS, TRIPS, p=random.dirichlet([6] * STATIONS)) for _ in "od")
    trips = {
        "start_time": start,
        "end_time": start + 600,
        "start_station_id": origin,
        "end_station_id": destination,
    }
    folder.mkdir()
    pd.DataFrame(trips).to_csv(folder / "trips.csv", index=False)
    pd.DataFrame(listed).to_csv(folder / "stations.csv", index=False)
    return folder / "trips.csv", folder / "stations.csv"


class Planner:
    """A browser of its own, driven from a thread of its own."""

    def __init__(self, url: str, stack: ExitStack) -> None:
        self._thread, browser = stack.enter_context(ThreadPoolExecutor(1)), ExitStack()
        stack.callback(lambda: self._thread.submit(browser.close).result())
        self._page = self._thread.submit(
            lambda: new_page(browser.enter_context(chromium(maps=False)), 400)
        ).result()
        self.start(lambda page: page.set_default_timeout(_PATIENCE))
        self.start(lambda page: page.goto(url)).result()

    def start(self, action: Callable[..., object], *arguments: object) -> Future[object]:
        return self._thread.submit(action, self._page, *arguments)


def together(planners: list[Planner], action: Callable[..., object], arguments: Sequence[object]) -> float:
    """Seconds until all have done it."""
    started = time.perf_counter()
    for doing in [planner.start(action, own) for planner, own in zip(planners, arguments, strict=True)]:
        doing.result()
    return time.perf_counter() - started


def upload(page: Page, city: tuple[Path, Path]) -> None:
    visit(page, "Data")
    before = page.url
    upload_city(page, *city)
    expect(page).not_to_have_url(before, timeout=_PATIENCE)  # it holds the data's tag
    visit(page, "SP against EV")


def move(page: Page, right_cost: float) -> None:
    """Raises on a wrong result or a hang."""
    move_slider(page, "Cost of a lost rider", 1)
    expect(figure(page, "(RP)")).to_have_text(f"{right_cost:,.1f}", timeout=_PATIENCE)


def start_long_check(page: Page) -> None:
    page.get_by_text("How many scenarios are enough").click()
    page.get_by_test_id("stProgress").wait_for()


def main() -> None:
    print(hardware())
    os.environ["DOCKPLAN_CACHE_MB"] = str(CACHE_MB)
    kappas, memory, calm = count(int(dockplan.Settings().kappa) + 1), [], []
    with TemporaryDirectory() as name, serving(Path(name, "log")) as server, ExitStack() as stack:
        planners = [Planner(f"{server.url}/Data", stack) for _ in range(SESSIONS)]

        def move_all() -> float:
            settings = dockplan.Settings(kappa=next(kappas), days="weekdays")  # as the app opens
            return together(
                planners, move, [dockplan.plan(*city, settings).summary["objective"] for city in cities]
            )

        for turn in range(ROUNDS):
            cities = [write_city(Path(name, f"{turn}-{n}"), turn * SESSIONS + n) for n in range(SESSIONS)]
            together(planners, upload, cities)
            calm += [move_all() for _ in range(MOVES)]
            memory.append(megabytes(server.pid))
            print(
                f"Round {turn + 1}: all right, {calm[-1]:.1f} s for eight moves, server {memory[-1]:.0f} MB",
                flush=True,
            )
        busy = Planner(f"{server.url}/Study?solver=pyomo", stack)
        busy.start(start_long_check).result()
        beside = move_all()
        busy.start(lambda page: expect(page.get_by_test_id("stProgress")).to_be_visible()).result()
        crashed = "Traceback" in Path(name, "log").read_text()
    growth = memory[-1] / memory[ROUNDS // 2 - 1] - 1
    print(f"Beside a ninth planner's long check: {beside / statistics.median(calm):.2f} times as long")
    print(f"Memory grew by {growth:.0%} over the second half")
    sys.exit(crashed or growth > 0.15)


if __name__ == "__main__":
    main()
