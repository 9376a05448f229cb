"""A month of five-minute snapshots of 2,212 stations, read and used: python -m benchmarks.hidden_scale

Runs `dockplan demand --hidden-demand` on a made-up city and on two tenths of it, each in a fresh process (Linux).
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.timing import hardware

SIZES = {"a tenth of the stations": (221, 30), "a tenth of the days": (2212, 3), "whole": (2212, 30)}
_SLOT, _SLOTS = 300, 288  # seconds; slots a day
_RENTALS = 50  # wanted at a mean station in a day
_FIRST = np.datetime64("2025-06-02T00:00:00")


def write_city(folder: Path, size: int, days: int) -> None:
    """Every ride ends in the next slot, at a free dock."""
    random = np.random.default_rng(0)
    docks, pull = random.integers(15, 45, size), random.gamma(3, 1 / 3, size)
    profile = 1.1 - np.cos(np.arange(_SLOTS) / _SLOTS * 2 * np.pi)
    stock, riding = docks // 2, np.zeros((2, 0), np.int64)
    readings, trips = np.empty((days * _SLOTS, size), np.int16), []
    for slot in range(days * _SLOTS):
        stock = docks // 2 if slot % _SLOTS == 36 else stock  # the night's crews
        readings[slot] = stock
        wanted = random.poisson(_RENTALS * pull * profile[slot % _SLOTS] / profile.sum())
        served = np.minimum(wanted, stock)
        room = np.repeat(np.arange(size), docks - stock)
        to = random.choice(room, riding.shape[1], replace=False)
        trips.append(np.vstack([riding, to, slot * _SLOT + random.integers(1, _SLOT, len(to))]))
        stock = stock - served + np.bincount(to, minlength=size)
        origin = np.repeat(np.arange(size), served)
        riding = np.vstack([origin, slot * _SLOT + random.integers(1, _SLOT, len(origin))])
    origin, start, destination, end = np.hstack(trips)
    station, time = np.tile(np.arange(size), len(readings)), np.repeat(np.arange(len(readings)) * _SLOT, size)
    lat, lon = 40.6 + 0.2 * random.random(size), -74.0 + 0.2 * random.random(size)
    tables = {
        "stations": {"station_id": np.arange(size), "lat": lat, "lon": lon, "capacity": docks},
        "trips": {
            "started_at": _FIRST + start, "ended_at": _FIRST + end,
            "start_station_id": origin, "end_station_id": destination,
        },
        "status": {
            "station_id": station, "time": _FIRST + time,
            "bikes_available": readings.ravel(), "docks_available": (docks - readings).ravel(),
        },
    }  # fmt: skip
    for name, columns in tables.items():
        csv.write_csv(pa.table(columns), folder / f"{name}.csv")


def measure(size: int, days: int) -> dict[str, float]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        with ProcessPoolExecutor(1) as apart:  # a child's peak memory starts from its parent's
            apart.submit(write_city, folder, size, days).result()
        files = [
            folder / "trips.csv",
            "--stations",
            folder / "stations.csv",
            "--status",
            folder / "status.csv",
        ]
        options = ["--hidden-demand", "--window", "00:00-24:00", "--out", str(folder / "out")]
        command = [sys.executable, "-m", "cli", "demand", *map(str, files), *options]
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(command, stdout=log, stderr=log)
        _, failed, used = os.wait4(process.pid, 0)
        if failed:
            sys.exit((folder / "log").read_text())
        found = json.loads((folder / "out" / "demand.json").read_text())
    return {
        "readings": size * days * _SLOTS,
        "trips": round(found["rentals_per_day"] * days),
        "added a day": found["hidden_rentals_per_day"],
        "processor s": used.ru_utime + used.ru_stime,
        "peak MB": used.ru_maxrss * 1024 / 1e6,
    }


def main() -> None:
    print(hardware())
    measure(20, 5)  # compiles
    table = pd.DataFrame({name: measure(*size) for name, size in SIZES.items()}).T
    table["whole ÷ this"] = table["processor s"]["whole"] / table["processor s"]
    print(table.to_string(float_format="{:,.1f}".format))
    sys.exit(bool(table["peak MB"].max() > 2000 or table["whole ÷ this"].max() > 12))


if __name__ == "__main__":
    main()
