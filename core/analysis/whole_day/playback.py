"""One simulated day, moment by moment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints
from core.simulate.day.run import SimulatedDays

_STEP_MINUTES = 15


@dataclass(frozen=True, eq=False)
class Playback:
    """Tables have a row for each moment."""

    minutes: Ints  # after the day's midnight
    stock: Ints  # by station
    lost: Ints  # by station, so far
    lat: Floats  # by truck
    lon: Floats
    load: Ints


def playback(run: SimulatedDays, row: int) -> Playback:
    trial, riders, stops = run.trial, run.riders, run.stops
    (opens, closes), size = trial.hours, len(trial.stations)
    minutes = np.append(np.arange(opens, closes, _STEP_MINUTES), closes)

    def so_far(second: Floats | Ints, column: Ints, amount: Ints | int, width: int) -> Ints:
        table = np.zeros((len(minutes) + 1, width), np.int64)
        np.add.at(table, (np.searchsorted(60 * minutes, second), column), amount)
        return np.asarray(table.cumsum(axis=0)[:-1])

    today = riders.history.rows_of(row)
    lost, calls = riders.lost[today], stops.take(stops.day == row)
    earlier = (stops.day < row) & trial.carries
    carried = np.bincount(stops.truck[earlier], stops.bikes[earlier], trial.crew.trucks).astype(np.int64)
    depot_lat, depot_lon = np.array(trial.crew.roads.depots).T
    return Playback(
        minutes,
        riders.opening[row] + so_far(*run.changes(row), size),
        so_far(run.seconds[today][lost], riders.events.station[today][lost], 1, size),
        _positions(run, row, minutes, np.append(trial.stations.lat, depot_lat)),
        _positions(run, row, minutes, np.append(trial.stations.lon, depot_lon)),
        carried + so_far(calls.arrival, calls.truck, calls.bikes, trial.crew.trucks),
    )


def _positions(run: SimulatedDays, row: int, minutes: Ints, coordinate: Floats) -> Floats:
    """Moments × trucks, on straight lines between the stops."""
    stops = run.stops
    found = np.tile(coordinate[[truck.depot for truck in run.trial.crew.roster]], (len(minutes), 1))
    for truck in np.unique(stops.truck[stops.day == row]):
        own = (stops.day == row) & (stops.truck == truck)
        seconds = np.column_stack([stops.set_off[own], stops.arrival[own]]).ravel()
        places = np.column_stack([run.came_from[own], stops.place[own]]).ravel()
        found[:, truck] = np.interp(60 * minutes, seconds, coordinate[places])
    return found


def timeline(run: SimulatedDays, row: int) -> pd.DataFrame:
    """Each truck's drives and stops on one day. The gaps between them are waits."""
    stops = run.stops.take(run.stops.day == row)
    names = np.append(run.trial.stations.names, "Depot")[np.minimum(stops.place, run.trial.crew.stations)]
    common = {"truck": run.truck_names[stops.truck], "name": names, "bikes": np.abs(stops.bikes)}
    doing = np.select([stops.bikes > 0, stops.bikes < 0], ["take", "leave"], "drive")
    parts = [("drive", stops.set_off, stops.arrival), (doing, stops.arrival, stops.done)]
    return pd.concat(
        pd.DataFrame(
            {**common, "doing": what, "start": run.moments(row, start), "end": run.moments(row, end)}
        )
        for what, start, end in parts
    )
