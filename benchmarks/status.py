"""Reading a month of five-minute snapshots of New York's 2,212 stations, beside a tenth of it.

    python -m benchmarks.status [--days 30] [--folder DIR]

The history comes as one table in time order, and as a packed table per day. Every run has a process of its own,
so that its memory can be measured. `--folder` keeps the generated files.
"""

import argparse
import gzip
import io
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.reading import apart
from benchmarks.timing import hardware, peak_megabytes, timed
from core.ingest import Source, read_stations, read_status

STATIONS, SNAPSHOTS = 2212, 288
_IDS = [f"66db{n:04x}-0aca-11e7-82f6-3863bb44ef7c" for n in range(STATIONS)]
_FIRST = np.datetime64("2024-07-01T04:00:00")


def _day(day: int) -> bytes:
    """As CSV, with the header on its first line."""
    rng, size = np.random.default_rng(day), STATIONS * SNAPSHOTS
    times = _FIRST + 300 * (day * SNAPSHOTS + np.arange(SNAPSHOTS))
    bikes = np.abs(rng.integers(-1, 2, (SNAPSHOTS, STATIONS)).cumsum(axis=0)).ravel() % 31
    table = {
        "time": pa.array([f"{time}Z" for time in times]).take(np.arange(size) // STATIONS),
        "station_id": pa.array(_IDS).take(np.arange(size) % STATIONS),
        "num_bikes_available": bikes,
        "num_docks_available": 30 - bikes,
        **dict.fromkeys(("num_bikes_disabled", "num_docks_disabled"), np.zeros(size, int)),
        **dict.fromkeys(("is_installed", "is_renting", "is_returning"), np.ones(size, int)),
        "last_reported": np.repeat(times.astype(int), STATIONS) - rng.integers(0, 240, size),
    }
    text = io.BytesIO()
    pyarrow.csv.write_csv(pa.table(table), text, pyarrow.csv.WriteOptions(quoting_style="none"))
    return text.getvalue()


def write_history(folder: Path, days: int) -> None:
    place = np.linspace(0, 0.2, STATIONS)
    stations = pd.DataFrame(
        {"station_id": _IDS, "lat": 40.65 + place, "lon": -74 + place / 2, "capacity": 30}
    )
    with (folder / "whole.csv").open("wb") as whole, (folder / "tenth.csv").open("wb") as tenth:
        for day in range(days):
            text = _day(day)
            (folder / f"day-{day:03}.csv.gz").write_bytes(gzip.compress(text, 1))
            for file in (whole, tenth) if day < days // 10 else (whole,):
                file.write(text.partition(b"\n")[2] if day else text)
    stations.to_csv(folder / "stations.csv", index=False)


def _measure(paths: list[Path], days: int) -> tuple[float, float, float]:
    """Seconds on the clock, seconds on all cores together, and megabytes."""
    stations = read_stations(Source.from_path(paths[0].with_name("stations.csv")))
    before = time.process_time()
    status, seconds = timed(lambda: read_status([Source.from_path(path) for path in paths], stations))
    assert len(status) == days * SNAPSHOTS * STATIONS
    return seconds, time.process_time() - before, peak_megabytes()


def benchmark(folder: Path, days: int) -> None:
    if not (folder / "stations.csv").exists():
        apart(write_history, folder, days)
    packed = sorted(folder.glob("day-*"))
    forms = {
        "One table": ([folder / "whole.csv"], [folder / "tenth.csv"]),
        "A packed table per day": (packed, packed[: days // 10]),
    }
    print(f"{hardware()}\n{days * SNAPSHOTS * STATIONS:,} readings")
    for name, (whole, tenth) in forms.items():
        (seconds, work, peak), small = apart(_measure, whole, days), apart(_measure, tenth, days // 10)
        print(
            f"{name:<23} {seconds:5.1f} s ({work:.1f} s of CPU) {peak:6,.0f} MB peak; "
            f"{seconds / small[0]:.1f} times a tenth ({work / small[1]:.1f} in CPU)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--folder", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        benchmark(args.folder or Path(scratch), args.days)


if __name__ == "__main__":
    main()
