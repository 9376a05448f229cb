"""A recorded month of five-minute snapshots of New York's size, read as `--status FOLDER` reads it.

    python -m benchmarks.recording [--folder DIR]

The recorder's own code writes and packs one day, and the others are copies with the date changed. The last day is
left as loose snapshots, as while recording. Each reading has a process of its own, for its memory's sake.
"""

import argparse
import gzip
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.timing import hardware, peak_megabytes, timed
from core.feeds import sources
from core.feeds.recording.folder import Folder, claimed
from core.feeds.recording.layout import Manifest
from core.ingest import read_stations, read_status

STATIONS, SNAPSHOTS, DAYS = 2212, 288, 30
LIMIT, MOST_TIMES = 2000, 12  # MB; and the month's time over a tenth's
_FIRST = 1_748_736_000  # 1 June 2025, UTC
_IDS = [
    f"{number:08x}-0aca-11e7-82f6-3863bb44ef7c" for number in range(0x10000, 0x10000 + STATIONS * 997, 997)
]


def _add_day(folder: Folder, day: int) -> None:
    """Every station reports as if in the month's last day, so that no copy of it counts as silent."""
    random = np.random.default_rng(day)
    bikes = random.integers(0, 30, STATIONS)
    for snapshot in range(SNAPSHOTS):
        bikes = np.clip(bikes + random.poisson(0.3, STATIONS) - random.poisson(0.3, STATIONS), 0, 30)
        reported = _FIRST + (DAYS - 1) * 86_400 + 300 * snapshot - random.integers(0, 300, STATIONS)
        rows = [
            [key, str(number), str(30 - number), "0", "0", "1", "1", "1", str(when)]
            for key, number, when in zip(_IDS, bikes.tolist(), reported.tolist(), strict=True)
        ]
        folder.add(_FIRST + day * 86_400 + 300 * snapshot, rows)


def write(month: Path, tenth: Path) -> None:
    with claimed(month) as folder:
        folder.describe(Manifest("feed.example", "nyc", "America/New_York"))
        folder.add_stations([{"station_id": key, "name": key, "capacity": 30} for key in _IDS])
        _add_day(folder, 0)
        _add_day(folder, DAYS - 1)
        seconds = timed(folder.pack)[1]
    first = month / "status-2025-06-01.csv.gz"
    print(f"A day packs into {first.stat().st_size / 1e6:.1f} MB in {seconds:.1f} s")
    text = gzip.decompress(first.read_bytes())
    for day in range(2, DAYS):
        dated = text.replace(b"2025-06-01T", b"2025-06-%02dT" % day)
        (month / f"status-2025-06-{day:02}.csv.gz").write_bytes(gzip.compress(dated, 1))
    tenth.mkdir()
    for file in month.iterdir():
        if not file.name.startswith("status-") or file.name < f"status-2025-06-{DAYS // 10 + 1:02}":
            (tenth / file.name).hardlink_to(file)


def _read(folder: Path) -> tuple[int, float, float]:
    stations, before = read_stations(sources(folder, "stations")[0]), time.process_time()
    rows = len(read_status(sources(folder, "status"), stations))
    return rows, time.process_time() - before, peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--folder", type=Path)
    args = parser.parse_args()
    print(hardware())
    context, results = multiprocessing.get_context("spawn"), []
    with TemporaryDirectory() as scratch, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        month, tenth = ((args.folder or Path(scratch)) / name for name in ("month", "tenth"))
        if not tenth.exists():
            pool.submit(write, month, tenth).result()
        for folder in (tenth, month):
            results.append(pool.submit(_read, folder).result())
            print(
                "{:>10,} rows in {:5.1f} s of processor time and {:,.0f} MB".format(*results[-1]), flush=True
            )
    rows, seconds, megabytes = results[1]
    print(f"The month takes {seconds / results[0][1]:.1f} times as long as a tenth of it")
    sys.exit(rows != STATIONS * SNAPSHOTS * DAYS or megabytes > LIMIT or seconds > MOST_TIMES * results[0][1])


if __name__ == "__main__":
    main()
