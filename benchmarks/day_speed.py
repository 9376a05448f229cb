"""How long whole days take, beside another checkout and across city sizes: python -m benchmarks.day_speed [CHECKOUT]"""

import resource
import subprocess
import sys
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.day_rows import TESTED
from benchmarks.reading import apart
from benchmarks.solver import new_york_stations
from benchmarks.systems import paths
from benchmarks.timing import hardware, peak_megabytes, shared_data
from core.network.distances import km_between, on_sphere
from core.planning import Case
from core.settings import DEFAULTS, Settings
from core.simulate.day.engine import run
from core.simulate.day.trial import Trial
from core.system import Dataset, Trips

_TRIPS_A_DAY = 110_000


def bostons_august(checkout: Path) -> tuple[float, float]:
    """The seconds that `dockplan day` takes from the files to the results, and the cores that were busy."""
    trips, stations = paths("Boston")
    with TemporaryDirectory() as out:
        options = "--test-from 2016-08-01 --days weekdays --trucks 3 --fleet 1300"
        files = [*map(str, trips), "--stations", str(stations), "--out", out]
        line = [sys.executable, "-m", "cli", "day", *files, *options.split()]
        before, started = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime, time.perf_counter()
        subprocess.run(line, check=True, capture_output=True, cwd=checkout)
    seconds = time.perf_counter() - started
    return seconds, (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before) / seconds


def new_york() -> Trial:
    """The real stations, and a month of made-up riders who head for the centre by morning and home by evening."""
    stations, random = new_york_stations(shared_data()), np.random.default_rng(0)
    points, count = on_sphere(stations.lat, stations.lon), 30 * _TRIPS_A_DAY
    centre = np.exp(-km_between(points, on_sphere(40.75, -73.98)) / 4) * stations.docks
    work, home = (random.choice(len(points), count, p=pull / pull.sum()) for pull in (centre, centre**0.7))
    evening = random.random(count) < 0.5
    minute = random.normal(np.where(evening, 1050, 540), 140) + 1440 * random.integers(30, size=count)
    start = np.datetime64("2025-06-02", "us") + (60 * minute).astype("timedelta64[s]")
    origin, destination = (np.where(evening, *ends).astype(np.int32) for ends in ((work, home), (home, work)))
    trips = Trips(
        start, start + random.integers(240, 1800, count).astype("timedelta64[s]"), origin, destination
    )
    settings = Settings(
        date(2025, 6, 2),
        date(2025, 7, 1),
        days="weekdays",
        window=DEFAULTS.day_window,
        trucks=37,
        fleet=int(stations.docks.sum()) // 2,
    )
    return Trial(Case(Dataset(stations, trips), settings), date(2025, 6, 23))


def decisions(city: str) -> tuple[float, float, float, float]:
    """Processor milliseconds for each stop, with learning and riders; megabytes; riders lost without and with."""
    trial = new_york() if city == "New York" else TESTED[2].trial
    without = run(trial, "none").lost.mean()
    started = time.process_time()
    found = run(trial, "look-ahead")
    return (
        1000 * (time.process_time() - started) / len(found.stops),
        peak_megabytes(),
        without,
        found.lost.mean(),
    )


def main() -> None:
    print(hardware())
    checkouts = [Path(__file__).resolve().parents[1], *map(Path, sys.argv[1:])]
    _compiling, *rounds = ([bostons_august(checkout) for checkout in checkouts] for _ in range(4))
    for checkout, (seconds, cores) in zip(checkouts, np.median(rounds, axis=0), strict=True):
        print(f"Boston's August in {checkout.name}: {seconds:.1f} s on {cores:.1f} cores")
    found = {city: apart(decisions, city) for city in ("Boston", "New York")}
    for city, (each, megabytes, without, lost) in found.items():
        print(
            f"{city}: {each:.2f} ms a stop, {each / found['Boston'][0]:.1f} × Boston; {megabytes:,.0f} MB; "
            f"riders lost a day {without:,.0f} → {lost:,.0f}"
        )


if __name__ == "__main__":
    main()
