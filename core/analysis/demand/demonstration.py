"""The example as an operator would have recorded it. Its own trips hold every rider, so they hide nobody."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.demand.history import build_history
from core.demand.riders import Riders, replay_riders
from core.network.distances import on_sphere
from core.settings import Settings
from core.simulate.snapshots import snapshots
from core.system import UNKNOWN, Dataset, Trips
from core.system.columns import joined

_EVERY = 10  # minutes between snapshots


@dataclass(frozen=True, eq=False)
class Demonstration:
    recorded: Dataset
    starved: Trips  # the riders who found no bike, and so are missing from it


def as_recorded(example: Dataset) -> Demonstration:
    """Each day of the example's status starts from its stock at midnight, and no truck comes."""
    stations, trips, status = example.stations, example.trips, example.status
    assert status is not None
    first = status.time.min().astype("datetime64[D]")
    whole_days = Settings(date_from=first.item(), window=(0, 24 * 60))
    history = build_history(trips, np.arange(len(stations)), whole_days)
    midnight = status.take(np.isin(status.time, history.days))
    stock = np.zeros(history.rentals.shape, np.int64)
    stock[np.searchsorted(history.days, midnight.time), midnight.station] = midnight.bikes
    docks = np.maximum(stations.docks, stock.max(axis=0))  # the planner may have edited the list
    riders = replay_riders(history, docks, stock, on_sphere(stations.lat, stations.lon), "linked")
    log, starved = as_logged(trips, riders, np.arange(len(stations)))
    return Demonstration(Dataset(stations, log, snapshots(riders, docks, _EVERY)), starved)


def as_logged(trips: Trips, riders: Riders, rows: Ints) -> tuple[Trips, Trips]:
    """The log if the last days had gone as replayed at the listed `rows`, and the riders who found no bike."""
    rides, events, first = riders.history.rides, riders.events, riders.history.days[0]
    destination, starved = rides.destination.copy(), np.zeros(len(rides), bool)
    docked = ~events.is_rental & (riders.moved_at != UNKNOWN)
    destination[events.ride[docked]] = riders.moved_at[docked]
    starved[events.ride[events.is_rental & riders.lost]] = True
    listed = np.append(rows, UNKNOWN).astype(np.int32)
    times = rides.start.view(trips.start.dtype), rides.end.view(trips.end.dtype)
    played = Trips(*times, listed[rides.origin], listed[destination])
    log = joined([trips.take(trips.start < first), played.take(~starved & (played.start >= first))])
    return log, played.take(starved)
