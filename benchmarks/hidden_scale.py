"""A month of five-minute snapshots of 2,212 stations, read and used: python -m benchmarks.hidden_scale

Runs `dockplan demand --hidden-demand` on a made-up city and on two tenths of it, each in a fresh process (Linux).
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.timing import hardware

_SLOT, _SLOTS = 300, 288  # seconds; slots a day
_RENTALS = 50  # wanted at a mean station in a day
_FIRST = np.datetime64("2025-06-02T00:00:00")


def write_city(folder: Path, size: int, days: int, kinds: bool = False) -> None:
    """Every ride ends in the next slot, at a free dock. With `kinds`, the status counts e-bikes and disabled bikes."""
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
    listed = {"station_id": np.arange(size), "lat": lat, "lon": lon, "capacity": docks}
    times = {"started_at": _FIRST + start, "ended_at": _FIRST + end}
    ridden = times | {"start_station_id": origin, "end_station_id": destination}
    counts = {"bikes_available": readings.ravel(), "docks_available": (docks - readings).ravel()}
    if kinds:
        counts |= {"ebikes_available": readings.ravel() // 3, "bikes_disabled": station % 2}
    status = {"station_id": station, "time": _FIRST + time} | counts
    tables = {"stations": listed, "trips": ridden, "status": status}
    for name, columns in tables.items():
        csv.write_csv(pa.table(columns), folder / f"{name}.csv")


def measure(size: int, days: int, commands: Sequence[str] = ("demand",)) -> list[dict[str, object]]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        with ProcessPoolExecutor(1) as apart:  # a child's peak memory starts from its parent's
            apart.submit(write_city, folder, size, days).result()
        return [
            {"stations": size, "days": days, "readings": size * days * _SLOTS} | _run(command, folder)
            for command in commands
        ]


def _run(command: str, folder: Path) -> dict[str, object]:
    files = [folder / "trips.csv", "--stations", folder / "stations.csv", "--status", folder / "status.csv"]
    words = [*command.split(), *files, "--hidden-demand", "--window", "06:00-22:00", "--out", folder / "out"]
    with (folder / "log").open("w") as log:
        process = subprocess.Popen([sys.executable, "-m", "cli", *map(str, words)], stdout=log, stderr=log)
    _, failed, used = os.wait4(process.pid, 0)
    if failed or "include estimated riders" not in (folder / "log").read_text():
        sys.exit((folder / "log").read_text())
    return {
        "command": command,
        "processor s": used.ru_utime + used.ru_stime,
        "peak MB": used.ru_maxrss * 1024 / 1e6,
    }


def main() -> None:
    print(hardware())
    both = ("demand", "plan --model poisson")
    measure(20, 5, both)  # compiles
    table = pd.DataFrame([*measure(221, 30), *measure(2212, 3), *measure(2212, 30, both)])
    print(table.to_string(index=False, float_format="{:,.1f}".format))
    ratio = table["processor s"][2] / table["processor s"][:2].min()
    print(f"The whole takes {ratio:.1f} times as long as its quicker tenth.")
    sys.exit(bool(table["peak MB"].max() > 2000 or ratio > 12))


if __name__ == "__main__":
    main()
