"""Each station's readings beside its trips, which leave over what the operator's trucks did."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats, Ints, Times
from core.demand.hidden.axis import DAY, Axis, Spans
from core.demand.hidden.readings import by_station
from core.demand.hidden.stock import LONGEST_GAP
from core.system import UNKNOWN, Dataset, Status
from core.system.calendar import distinct_days

STANDS_MINUTES = 60
FEWEST_MOVED = 3  # a smaller remainder is mostly clocks that disagree


@dataclass(frozen=True, eq=False)
class StationReadings:
    """Times are minutes after the axis's first midnight, in order."""

    status: Status
    minute: Floats
    rentals: Floats
    returns: Floats
    has_trips: Bools  # by reading: whether the trip files hold its day

    @property
    def standing(self) -> Spans:
        """For each reading, until the next and for an hour at most."""
        return Spans(
            self.minute, np.minimum(np.append(self.minute[1:], np.inf), self.minute + STANDS_MINUTES)
        )

    @property
    def halfway(self) -> Floats:
        """Between each reading and the next: when whatever changed is taken to have changed."""
        return (self.minute[1:] + self.minute[:-1]) / 2

    def brought(self, until: Floats) -> Ints:
        """The returns less the rentals, up to and including each minute."""
        return np.searchsorted(self.returns, until, "right") - np.searchsorted(self.rentals, until, "right")

    @cached_property
    def taken(self) -> Ints:
        """By the operator between each reading and the next; negative if left, and 0 where that cannot be told."""
        docked = self.status.bikes.astype(np.int64) + self.status.disabled.clip(0)
        taken = np.diff(self.brought(self.minute) - docked)
        told = self.has_trips[1:] & self.has_trips[:-1] & (np.diff(self.minute) <= LONGEST_GAP)
        told &= ~np.diff(self.status.disabled == UNKNOWN)
        return np.where(told & (np.abs(taken) >= FEWEST_MOVED), taken, 0)


def axis_over(rows: Ints, days: Times) -> Axis:
    return Axis(rows, days[0], int((days[-1] - days[0]).astype(np.int64)) + 2)  # a window may pass midnight


def station_readings(dataset: Dataset, axis: Axis) -> Iterator[StationReadings]:
    """For each station of the axis, from the day before its first."""
    assert dataset.status is not None
    trips, days = dataset.trips, axis.first_day + np.arange(-1, axis.days)
    has_trips = np.isin(days, distinct_days(trips.start_day))
    number = np.full(len(dataset.stations) + 1, UNKNOWN, np.int32)
    number[axis.rows] = np.arange(len(axis.rows))
    rentals = _by_station(axis, number[trips.origin], trips.start)
    returns = _by_station(axis, number[trips.destination], trips.end)
    for own, out, back in zip(by_station(dataset.status, axis.rows, days), rentals, returns, strict=True):
        minute = axis.minutes(own.time)
        yield StationReadings(own, minute, out, back, has_trips[(minute + DAY).astype(np.int64) // DAY])


def _by_station(axis: Axis, station: Ints, time: Times) -> Iterator[Floats]:
    minute = axis.minutes(time)
    kept = (station != UNKNOWN) & (minute >= -DAY) & (minute < axis.days * DAY)
    station, minute = station[kept], minute[kept]
    ends = np.bincount(station, minlength=len(axis.rows)).cumsum()
    return map(np.sort, np.split(minute[np.argsort(station, kind="stable")], ends[:-1]))
