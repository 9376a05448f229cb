"""The rentals and returns at planned stations, within the window, on the history's days."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats, Ints, Times
from core.compiled import kernel
from core.errors import InputError
from core.settings import Settings
from core.settings.text import clock
from core.system import UNKNOWN, Columns, Trips
from core.system.calendar import history_days

MINUTE = 60 * 10**6  # in microseconds, the unit of all times here
DAY = 24 * 60 * MINUTE


@dataclass(frozen=True, eq=False)
class Rides(Columns):
    """Trips with a rental or a return that counts. An end that does not count has the day UNKNOWN."""

    start: Ints
    end: Ints
    origin: Ints  # planned station, or UNKNOWN
    destination: Ints
    rental_day: Ints  # row of `History.days`
    return_day: Ints


@dataclass(frozen=True, eq=False)
class Events(Columns):
    """Rentals and returns in time order; at equal times returns come first."""

    day: Ints
    station: Ints
    is_rental: Bools
    minute: Floats  # since the window opened
    ride: Ints  # row of `History.rides`


@dataclass(frozen=True, eq=False)
class History:
    """The rides at the planned stations on the chosen days, within a `window` of minutes after midnight."""

    days: Times
    size: int  # planned stations
    window: tuple[int, int]
    rides: Rides

    @cached_property
    def rentals(self) -> Ints:
        """Days × stations."""
        return self._count(self.rides.rental_day, self.rides.origin)

    @cached_property
    def returns(self) -> Ints:
        return self._count(self.rides.return_day, self.rides.destination)

    @property
    def net_demand(self) -> Ints:
        """Rentals less returns (the paper's d), days × stations."""
        return self.rentals - self.returns

    @cached_property
    def events(self) -> Events:
        rides = self.rides
        ranked = _canonical_order(rides).astype(np.int32)
        back, out = ranked[rides.return_day[ranked] != UNKNOWN], ranked[rides.rental_day[ranked] != UNKNOWN]
        time = np.concatenate([rides.end[back], rides.start[out]])
        order = np.argsort(time, kind="stable").astype(np.int32)
        return Events(  # a column at a time, since a month can have ten million
            np.concatenate([rides.return_day[back], rides.rental_day[out]])[order],
            np.concatenate([rides.destination[back], rides.origin[out]])[order],
            order >= len(back),
            (time[order] - self.window[0] * MINUTE) % DAY / MINUTE,
            np.concatenate([back, out])[order],
        )

    def rows_of(self, day: int) -> slice:
        """Where that day's events stand among all."""
        return slice(*np.searchsorted(self.events.day, np.array([day, day + 1], self.events.day.dtype)))

    def on(self, kept: Bools) -> "History":
        """Only the `kept` days."""
        row = np.append(np.where(kept, kept.cumsum() - 1, UNKNOWN), UNKNOWN).astype(np.int32)
        rides = replace(
            self.rides, rental_day=row[self.rides.rental_day], return_day=row[self.rides.return_day]
        )
        return replace(self, days=self.days[kept], rides=rides)

    def slots(self, minutes: int) -> tuple[Ints, int]:
        """Each event's slot of the window, and the number of slots."""
        return (self.events.minute // minutes).astype(np.int64), -(
            (self.window[0] - self.window[1]) // minutes
        )

    def slot_means(self, minutes: int, weights: Floats | None = None) -> tuple[Floats, Floats]:
        """Mean rentals and returns, stations × slots. `weights` (days × stations) replace the even mean."""
        events, (slot, count) = self.events, self.slots(minutes)
        weight = (
            np.full(len(slot), 1 / len(self.days)) if weights is None else weights[events.day, events.station]
        )
        cell = (events.is_rental * self.size + events.station) * count + slot
        returns, rentals = np.bincount(cell, weight, 2 * self.size * count).reshape(2, self.size, count)
        return rentals.astype(np.float64), returns.astype(np.float64)

    def _count(self, day: Ints, station: Ints) -> Ints:
        counted = day != UNKNOWN
        cells = day[counted].astype(np.int64) * self.size + station[counted]
        return (
            np.bincount(cells, minlength=len(self.days) * self.size).reshape(-1, self.size).astype(np.int32)
        )


def build_history(trips: Trips, station_of: Ints, settings: Settings, days: Times | None = None) -> History:
    """`station_of` gives each listed station's planned number, or UNKNOWN."""
    days = history_days(trips, settings) if days is None else days
    numbers = days.view(np.int64)
    day_row = np.full(numbers[-1] - numbers[0] + 1, UNKNOWN, np.int32)
    day_row[numbers - numbers[0]] = np.arange(len(days))
    planned = np.append(station_of, UNKNOWN).astype(np.int32)  # UNKNOWN picks the last entry
    start, end = (np.ascontiguousarray(times).view(np.int64) for times in (trips.start, trips.end))
    origin, destination = planned[trips.origin], planned[trips.destination]
    frame = (day_row, numbers[0], settings.window[0] * MINUTE, settings.window[1] * MINUTE)
    rides = Rides(
        start, end, origin, destination, _day(start, origin, *frame), _day(end, destination, *frame)
    )
    rides = rides.take(np.flatnonzero((rides.rental_day != UNKNOWN) | (rides.return_day != UNKNOWN)))
    if not len(rides):
        raise InputError(
            f"No trip starts or ends at a planned station between {clock(settings.window[0])} and "
            f"{clock(settings.window[1])} on the chosen days. Widen the window or the dates, or check the "
            "files' time zone."
        )
    if settings.demand_scale != 1:
        rides = _scaled(rides, settings.demand_scale)
    return History(days, int(station_of.max()) + 1, settings.window, rides)


@kernel
def _day(time: Ints, station: Ints, day_row: Ints, first_day: int, opens: int, closes: int) -> Ints:
    """The history's row for each event, or UNKNOWN. Compiled, because a month can have ten million."""
    rows = np.empty(len(time), np.int32)
    for event in range(len(time)):
        since = time[event] - opens  # NaT falls far from any day
        day, within = since // DAY - first_day, since % DAY
        counts = (within < closes - opens) & (station[event] != UNKNOWN) & (day >= 0) & (day < len(day_row))
        rows[event] = day_row[day] if counts else UNKNOWN
    return rows


def _canonical_order(rides: Rides) -> Ints:
    """An order that does not depend on the order of the files and their rows."""
    return np.lexsort((rides.destination, rides.origin, rides.end, rides.start))


def _scaled(rides: Rides, factor: float) -> Rides:
    """Drop or repeat trips at random. A trip's draw is the same at every factor, so results move smoothly."""
    copies = (factor + np.random.default_rng(0).random(len(rides))).astype(np.int64)
    return rides.take(np.repeat(_canonical_order(rides), copies))
