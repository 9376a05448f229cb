"""What the operator's own crews do, as far as the trips' bike ids show it."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Ints, Times
from core.system import UNKNOWN, Trips
from core.system.calendar import distinct_days

_IN_SERVICE = 7  # days; a bike that is not ridden for longer is taken to be in the workshop or in store
_WHOLE_SYSTEM = 0.9  # of the rentals; a list that has this share merely lacks a few stations


@dataclass(frozen=True)
class OperatorEffort:
    moved_per_day: float  # bikes that start a trip where their last one did not end
    bikes_in_use: float  # different bikes ridden on a mean day
    fleet: int  # bikes in service on the median day: those ridden in the week up to it

    @property
    def sentence(self) -> str:
        return (
            f"By the trips' bike ids, the operator moved {self.moved_per_day:,.0f} bikes a day, nights and repairs "
            f"included. Riders used {self.bikes_in_use:,.0f} different bikes a day, of about {self.fleet:,} in service."
        )


def operator_effort(trips: Trips, days: Times, rows: Ints | None = None) -> OperatorEffort | None:
    """Over whole `days`, from recorded trips. None if fewer than half of them carry a bike id.

    A move counts on the day of the bike's next trip. If the listed `rows` (default: all) are only a part of the
    system in the log, that trip must start at one of them.
    """
    here = trips.origin != UNKNOWN if rows is None else np.isin(trips.origin, rows)
    on_days = np.isin(trips.start_day.view(np.int64), days.view(np.int64))
    here |= np.count_nonzero(here & on_days) >= _WHOLE_SYSTEM * np.count_nonzero(on_days)
    counted, known = here & on_days, trips.bike != UNKNOWN
    if 2 * np.count_nonzero(counted & known) <= np.count_nonzero(counted):
        return None
    order = np.flatnonzero(known)[np.lexsort((trips.end[known], trips.start[known], trips.bike[known]))]
    bike, left_at = trips.bike[order], trips.destination[order][:-1]
    moved = (bike[1:] == bike[:-1]) & (left_at != trips.origin[order][1:])
    with_ids = distinct_days(trips.start_day[counted & known])
    ridden = order[here[order]]
    in_use, fleet = (
        _bikes(trips.bike[ridden], trips.start_day[ridden], with_ids, n) for n in (1, _IN_SERVICE)
    )
    moves = int(np.count_nonzero(moved & counted[order][1:]))
    return OperatorEffort(moves / len(with_ids), float(in_use.mean()), round(float(np.median(fleet))))


def _bikes(bike: Ints, ridden: Times, days: Times, length: int) -> Ints:
    """How many bikes were ridden in the `length` days up to each of the `days`. Trips are by bike, then time."""
    until = ridden + length
    until[:-1] = np.where(bike[1:] == bike[:-1], np.minimum(until[:-1], ridden[1:]), until[:-1])
    counts = until > ridden
    begun, over = (np.searchsorted(np.sort(ends[counts]), days, "right") for ends in (ridden, until))
    return np.asarray(begun - over)
