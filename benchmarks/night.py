"""The night round: how much of the gap to a plan it removes in Oslo, and how it scales to New York.

python -m benchmarks.night
"""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.systems import load, paths
from benchmarks.timing import hardware, peak_megabytes, shared_data
from core.dispatch.rounds import Goal, night_round, plan_goal
from core.ingest import Source, read_stations, read_status
from core.planning import Case
from core.planning.selection import select
from core.settings import Settings
from core.system.stock import CurrentStock, latest_stock


def outcome(goal: Goal, now: CurrentStock, stops: pd.DataFrame) -> dict[str, object]:
    """From the rows of a stops.csv alone."""
    calls = stops[stops["station_id"] != "depot"]
    moved = (calls["pick_up"] - calls["drop_off"]).groupby(calls["station_id"]).sum()
    after = now.bikes - moved.reindex(goal.listed.ids, fill_value=0).to_numpy()
    rows = goal.chosen.rows[now.open[goal.chosen.rows]]
    gap, left = (int(np.abs(stock - goal.target)[rows].sum()) for stock in (now.bikes, after))
    found: dict[str, object] = {"gap": gap, "left": left, "removed %": round(100 * (1 - left / gap), 1)}
    if goal.lost is not None:
        lost = [
            goal.lost[rows, np.minimum(stock, goal.listed.docks)[rows]].sum() for stock in (now.bikes, after)
        ]
        found["riders saved"] = round(lost[0] - lost[1], 1)
    return found | {"stops": len(stops)}


def measured(
    goal: Goal, now: CurrentStock, settings: Settings, with_riders: bool = False
) -> dict[str, object]:
    started = time.process_time()
    sheets = night_round(goal if with_riders else replace(goal, lost=None), now, settings)
    seconds = time.process_time() - started
    minutes = (pd.to_datetime(sheets.trucks["back"]) - sheets.start).dt.total_seconds() / 60
    times = {"minutes a truck": f"{minutes.min():.0f}-{minutes.max():.0f}", "processor s": round(seconds, 1)}
    return outcome(goal, now, sheets.stops) | times


def oslo() -> dict[str, dict[str, object]]:
    stations = paths("Oslo")[1]
    status = stations.with_name("station_status_2022-12-01_early.json")
    case = Case(load("Oslo"), Settings(model="trip-order", days="weekdays", fleet=470, exact_fleet=True))
    goal = plan_goal(case, case.plan())
    now = latest_stock(goal.listed, read_status([Source.from_path(status)], goal.listed))
    night_round(goal, now, Settings())  # loads the compiled code
    rows = {}
    for hours in (6, 3, 1):
        settings = Settings(trucks=5, vehicle_capacity=12, shift=(0, 60 * hours))
        rows[f"Oslo, {hours} h"] = measured(goal, now, settings)
        rows[f"Oslo, {hours} h, with trips"] = measured(goal, now, settings, with_riders=True)
    return rows


def new_york() -> dict[str, object]:
    """Real stations, each with a random stock and half its docks as the target."""
    listed = read_stations(
        Source.from_path(shared_data() / "gbfs" / "citibike_2024_station_information.json")
    )
    docks = listed.docks.clip(0)
    bikes = np.random.default_rng(0).integers(0, docks + 1)
    now = CurrentStock(
        bikes, docks - bikes, np.full(len(listed), "", object), np.datetime64("2024-06-03T23:50"), []
    )
    goal = Goal(listed, docks // 2, select(listed, docks > 0, ()), [], [])
    return measured(goal, now, Settings(trucks=37))


if __name__ == "__main__":
    print(hardware())
    results = oslo() | {"New York, 6 h": new_york()}
    print(pd.DataFrame(results).T.fillna("").to_string())
    print(f"Peak memory: {peak_megabytes():,.0f} MB")
