"""The night round against the best known tours for the instances of Dell'Amico, Hadjicostantinou, Iori and Novellani.

python -m benchmarks.night_tours [--speed KMH] [--stop-times] [NAME ...]

Their trucks leave the depot with any load, so one truck with a well-stocked depot can drive any of their solutions.
"""

import argparse
import json
import time
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import hardware, shared_data
from core.dispatch.rounds import Goal, night_round
from core.ingest import Source, read_stations
from core.planning.selection import select
from core.settings import Settings
from core.system.stock import CurrentStock
from core.system.trucks import DriveTimes

TARGET = 50  # bikes at every station, in twice as many docks


def stops_for(instance: dict[str, Any], speed: float, stop_times: bool) -> pd.DataFrame:
    """Station ids are the instance's places. Positions are made up, since the table has every drive."""
    size, bikes = instance["num_vertices"], TARGET + np.array(instance["demands"][1:])
    rows = "".join(f"{place},{place},45,{9 + place / 1000},{2 * TARGET}\n" for place in range(1, size))
    listed = read_stations(Source("stations.csv", f"station_id,name,lat,lon,capacity\n{rows}".encode()))
    ids, minutes = np.append("depot", listed.ids), np.ravel(instance["distance_matrix"]) * 0.06 / speed
    table = DriveTimes(np.repeat(ids, size), np.tile(ids, size), minutes)
    settings = Settings(
        trucks=1,
        vehicle_capacity=instance["vehicle_capacity"],
        depot_bikes=10_000,
        shift=(0, 24 * 60),
    )
    settings = settings if stop_times else replace(settings, stop_minutes=0, minutes_per_bike=0)
    read_at = np.datetime64("2024-06-03T23:50")
    now = CurrentStock(bikes, 2 * TARGET - bikes, np.full(size - 1, "", object), read_at, [])
    goal = Goal(listed, np.full(size - 1, TARGET), select(listed, listed.docks > 0, ()), [], [])
    return night_round(goal, now, settings, table).stops


def metres(instance: dict[str, Any], stops: pd.DataFrame) -> int:
    """From the rows of a stops.csv alone. Fails unless the truck can carry its loads and meets every demand."""
    places = [0 if key == "depot" else int(key) for key in stops["station_id"]]
    taken = (stops["pick_up"] - stops["drop_off"]).to_numpy()
    loads = taken.cumsum()
    if loads.min() < 0 or loads.max() > instance["vehicle_capacity"] or loads[-1]:
        raise ValueError("The truck cannot carry these loads.")
    if np.bincount(places, taken, instance["num_vertices"])[1:].tolist() != instance["demands"][1:]:
        raise ValueError("A station is not on target. At this speed, is the round longer than a day?")
    return sum(instance["distance_matrix"][here][there] for here, there in pairwise([0, *places, 0]))


def compared(names: list[str], speed: float, stop_times: bool) -> pd.DataFrame:
    """A row for each named instance, or for all."""
    folder = shared_data() / "night_rounds"
    best = pd.read_csv(folder / "best_known.csv", index_col="file").rename(lambda file: file[: -len(".json")])
    best, ours, seconds = best.loc[names or best.index], [], []
    stops_for(json.loads((folder / "Bari_10.json").read_text()), speed, stop_times)  # loads the compiled code
    for name in best.index:
        instance, started = json.loads((folder / f"{name}.json").read_text()), time.process_time()
        ours.append(metres(instance, stops_for(instance, speed, stop_times)))
        seconds.append(time.process_time() - started)
    return best.assign(ours=ours, above=100 * (ours / best["metres"] - 1), seconds=seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--speed", type=float, default=30, help="km/h by road")
    parser.add_argument("--stop-times", action="store_true", help="the default ones, and not none")
    args = parser.parse_args()
    found = compared(args.names, args.speed, args.stop_times)
    print(hardware())
    print(found.round(1).to_string())
    print(
        f"Above the best known: {found['above'].mean():.2f}% on average ({found['above'].clip(lower=0).mean():.2f}% "
        f"if shorter tours count as equal), {found['above'].max():.2f}% at worst. "
        f"At most {found['seconds'].max():.1f} s of processor time."
    )
