"""A New York month in Lyft's layout, from file to demand history, beside a plain `pandas.read_csv`.

    python -m benchmarks.reading [--trips 5000000] [--runs 3] [--folder DIR]

Every run has a process of its own, so that its memory can be measured, and first reads a small file, so
that loading code is not timed. `--folder` keeps the generated files.
"""

import argparse
import multiprocessing
import statistics
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from benchmarks.timing import hardware, peak_megabytes, timed
from core.ingest import Source, read_dataset
from core.planning import Case

STATIONS = 2200
_WARM_UP = "warm-up.csv"
_BATCH = 250_000


def station_list() -> pd.DataFrame:
    rng, numbers = np.random.default_rng(0), range(STATIONS)
    return pd.DataFrame(
        {
            "station_id": [f"66db{n:04x}-0aca-11e7-82f6-3863bb44ef7c" for n in numbers],
            "short_name": [f"{3000 + 2 * n}.{n % 12 + 1:02}" for n in numbers],
            "name": [f"{'EW'[n % 2]} {n // 10 + 1} St & Avenue {'ABCDEFGHIJ'[n % 10]}" for n in numbers],
            "lat": rng.uniform(40.63, 40.88, STATIONS),
            "lon": rng.uniform(-74.03, -73.86, STATIONS),
            "capacity": rng.integers(15, 60, STATIONS),
        }
    )


def _trips(stations: pd.DataFrame, size: int, rng: np.random.Generator) -> pa.Table:
    """Unsorted, to the millisecond, with a few rides that end at no station."""
    start = np.datetime64("2024-07-01", "ms") + rng.integers(0, 31 * 86_400_000, size)
    end = start + (60_000 + rng.exponential(700_000, size)).astype(np.int64)
    origin, destination = (STATIONS * rng.random((2, size)) ** 2).astype(int)
    ends = pa.array(destination, mask=rng.random(size) < 0.003)
    names, ids = pa.array(stations["name"].tolist()), pa.array(stations["short_name"].tolist())

    def near(axis: str, rows: Any) -> Any:
        return np.round(stations[axis].to_numpy()[rows] + rng.normal(0, 1e-4, size), 12)

    return pa.table(
        {
            "ride_id": pa.array(
                np.frombuffer(rng.bytes(8 * size).hex().upper().encode(), "S16"), pa.string()
            ),
            "rideable_type": pa.array(["classic_bike", "electric_bike"]).take(rng.integers(0, 2, size)),
            "started_at": pc.cast(pa.array(start), pa.string()),
            "ended_at": pc.cast(pa.array(end), pa.string()),
            "start_station_name": names.take(origin),
            "start_station_id": ids.take(origin),
            "end_station_name": names.take(ends),
            "end_station_id": ids.take(ends),
            "start_lat": near("lat", origin),
            "start_lng": near("lon", origin),
            "end_lat": near("lat", destination),
            "end_lng": near("lon", destination),
            "member_casual": pa.array(["member", "casual"]).take(rng.integers(0, 2, size)),
        }
    )


def write_month(path: Path, trips: int) -> None:
    stations, rng = station_list(), np.random.default_rng(1)
    stations.to_csv(path.with_name("stations.csv"), index=False)
    with path.open("wb") as file:
        for done in range(0, trips, _BATCH):
            options = pyarrow.csv.WriteOptions(include_header=not done, quoting_style="none")
            pyarrow.csv.write_csv(_trips(stations, min(_BATCH, trips - done), rng), file, options)


def write_zip(path: Path, month: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(month, month.name)


def with_dockplan(path: Path) -> None:
    dataset = read_dataset([Source.from_path(path)], Source.from_path(path.with_name("stations.csv")))
    assert Case(dataset).history.net_demand.shape == (31, STATIONS)


def with_pandas(path: Path) -> None:
    pd.read_csv(path)


def _measure(reader: Callable[[Path], None], path: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds on all cores together, and megabytes."""
    reader(path.with_name(_WARM_UP))
    before = time.process_time()
    return timed(lambda: reader(path))[1], time.process_time() - before, peak_megabytes()


def apart(work: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def benchmark(folder: Path, trips: int, runs: int) -> None:
    month, tenth, packed = (folder / name for name in (f"{trips}.csv", f"{trips // 10}.csv", f"{trips}.zip"))
    for path, size in ((month, trips), (tenth, trips // 10), (folder / _WARM_UP, 50_000)):
        if not path.exists():
            apart(write_month, path, size)
    if not packed.exists():
        write_zip(packed, month)
    jobs = {
        "pandas.read_csv": (with_pandas, month),
        "Dockplan": (with_dockplan, month),
        "Dockplan, a tenth": (with_dockplan, tenth),
        "Dockplan, zipped": (with_dockplan, packed),
    }
    rounds = [{name: apart(_measure, *job) for name, job in jobs.items()} for _ in range(runs)]
    seconds = {name: statistics.median(results[name][0] for results in rounds) for name in jobs}
    print(f"{hardware()}\n{trips:,} trips; median of {runs} runs")
    for name, (_, path) in jobs.items():
        work = statistics.median(results[name][1] for results in rounds)
        peak, megabytes = max(results[name][2] for results in rounds), path.stat().st_size / 1e6
        print(
            f"{name:<18} {megabytes:6,.0f} MB {seconds[name]:6.2f} s ({work:.2f} s of CPU) {peak:6,.0f} MB peak"
        )
    ours = seconds["Dockplan"]
    print(f"Dockplan over pandas {pd.__version__}: {ours / seconds['pandas.read_csv']:.2f}")
    print(f"The whole over a tenth: {ours / seconds['Dockplan, a tenth']:.1f} (linear: 10)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trips", type=int, default=5_000_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--folder", type=Path)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        benchmark(args.folder or Path(scratch), args.trips, args.runs)


if __name__ == "__main__":
    main()
