"""The status history that a replay of whole days would have left."""

import numpy as np

from core.arrays import Ints
from core.demand.riders import Riders
from core.system import UNKNOWN, Status


def snapshots(riders: Riders, docks: Ints, every: int) -> Status:
    """Every station's stock at midnight and then `every` so many minutes, before that minute's riders."""
    days, events = riders.history.days, riders.events.take(riders.moved_at != UNKNOWN)
    change = np.zeros((len(days), 24 * 60 // every, len(docks)), np.int64)
    cells = (
        events.day,
        (events.minute // every).astype(np.int64),
        riders.moved_at[riders.moved_at != UNKNOWN],
    )
    np.add.at(change, cells, np.where(events.is_rental, -1, 1))
    bikes = (riders.opening[:, None] + change.cumsum(axis=1) - change).ravel()
    day, slot, station = np.indices(change.shape).reshape(3, -1)
    time = (days[day] + (slot * every).astype("timedelta64[m]")).astype("datetime64[us]")
    return Status(station, time, bikes, docks[station] - bikes, np.ones(len(bikes), bool))
