"""A first guess at how many bikes a system has, for the planner to correct."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Bools
from core.demand.operator import operator_effort
from core.planning.selection import with_rentals
from core.system import Dataset, Status
from core.system.calendar import distinct_days
from core.system.status import NO_COUNT, SILENT

_NIGHTS = 14
_QUIETEST = np.timedelta64(4, "h")  # hardly a bike is being ridden at 04:00
_LEAST_COVERED = 0.8  # of the docks, for a status to speak for the system


@dataclass(frozen=True)
class FleetSuggestion:
    bikes: int
    reason: str


def suggest_fleet(dataset: Dataset) -> FleetSuggestion | None:
    """From the status, or else the bike ids, or else the docks. Stations without rentals do not count."""
    stations = dataset.stations
    used = with_rentals(stations, dataset.trips) & stations.active
    docks = np.where(used, np.maximum(stations.docks, 0), 0)
    found = None
    if dataset.status is not None:
        bikes, seen = _docked(dataset.status, used)
        if bikes and docks[seen].sum() >= _LEAST_COVERED * docks.sum():
            found = FleetSuggestion(
                bikes, f"The status shows {bikes:,} bikes at the stations that have trips."
            )
    days = distinct_days(dataset.trips.start_day)[-_NIGHTS:]
    if found is None and (effort := operator_effort(dataset.trips, days, np.flatnonzero(used))):
        found = FleetSuggestion(
            effort.fleet, f"The trips' bike ids show about {effort.fleet:,} bikes in service."
        )
    total = int(docks.sum())
    if total and (found is None or found.bikes > total):
        reason = found.reason if found else "The files do not say."
        return FleetSuggestion(total // 2, f"{reason} As a guess, {total // 2:,} would fill half the docks.")
    return found


def _docked(status: Status, used: Bools) -> tuple[int, Bools]:
    """The median over the last nights, or else the latest readings; and the stations that have any."""
    first, last = np.fmin.reduce(status.time), np.fmax.reduce(status.time)
    nights = last.astype("datetime64[D]") + _QUIETEST - np.arange(_NIGHTS).astype("timedelta64[D]")
    moments = nights[(nights >= first) & (nights <= last)]
    totals, seen = np.zeros(max(len(moments), 1), np.int64), np.zeros(len(used), bool)
    starts = np.searchsorted(status.station, np.arange(len(used) + 1, dtype=status.station.dtype))
    for row, (start, end) in enumerate(pairwise(starts)):
        if used[row] and end > start:
            readings = (
                np.searchsorted(status.time[start:end], moments, "right") if len(moments) else end - start
            )
            at = start + np.maximum(readings - 1, 0)
            totals += np.where(status.flags[at] & (SILENT | NO_COUNT), 0, status.bikes[at])
            seen[row] = True
    return int(np.median(totals)), seen
