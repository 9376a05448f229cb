"""Recorded rentals and returns, tried one by one against the stock that a plan leaves."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.demand.history import DAY, Events, History
from core.system import UNKNOWN

Mode = Literal["recorded", "linked"]
MODES: tuple[Mode, ...] = ("recorded", "linked")


@dataclass(frozen=True, eq=False)
class Riders:
    """What became of every event. Tables are days × stations."""

    history: History
    events: Events  # in the order tried
    opening: Ints
    closing: Ints
    lost: Bools  # per event: a starved rental or a congested return
    moved_at: Ints  # per event: the station whose stock it changed, or UNKNOWN

    @cached_property
    def starved(self) -> Ints:
        """Riders who found no bike."""
        return self._count(self.lost & self.events.is_rental)

    @cached_property
    def congested(self) -> Ints:
        """Riders who found no dock."""
        return self._count(self.lost & ~self.events.is_rental)

    @property
    def lost_by_day(self) -> Ints:
        return np.asarray((self.starved + self.congested).sum(axis=1))

    def _count(self, chosen: Bools) -> Ints:
        cells = self.events.day[chosen].astype(np.int64) * self.history.size + self.events.station[chosen]
        return np.bincount(cells, minlength=self.opening.size).reshape(self.opening.shape)


class _Queue(NamedTuple):
    """The columns of `Events` that the kernel reads."""

    day: Ints
    station: Ints
    is_rental: Bools
    ride: Ints
    lost: Bools  # False until the event is tried
    moved_at: Ints  # UNKNOWN until then


class _Town(NamedTuple):
    docks: Ints
    points: Floats
    redirect: bool  # whether a rider who finds no dock goes on to the nearest free one
    tied: Bools  # by ride: its return happens only if its rental did
    stock: Ints  # days × stations
    never_left: Bools  # by ride


def replay_riders(history: History, docks: Ints, stock: Ints, points: Floats, mode: Mode) -> Riders:
    """`stock` is one opening stock per station, or one per day and station."""
    opening = np.broadcast_to(stock, (len(history.days), history.size)).astype(np.int64)
    events = _own_rental_first(history) if mode == "linked" else history.events
    rides = history.rides
    same_day = (rides.rental_day == rides.return_day) & (mode == "linked")
    closing = opening.copy()
    lost, moved_at = np.zeros(len(events), bool), np.full(len(events), UNKNOWN, np.int32)
    queue = _Queue(events.day, events.station, events.is_rental, events.ride, lost, moved_at)
    town = _Town(
        docks.astype(np.int64), points, mode == "linked", same_day, closing, np.zeros(len(rides), bool)
    )
    _try_events(queue, town, 0, len(events))
    return Riders(history, events, opening, closing, lost, moved_at)


class Riding:
    """The `linked` replay, a little at a time, so that trucks can act in between. Days may run side by side."""

    def __init__(self, history: History, docks: Ints, points: Floats, across_days: bool) -> None:
        rides, events = history.rides, _own_rental_first(history)
        self._history, self._docks, self._points = history, docks.astype(np.int64), points
        self._tied = (rides.rental_day == rides.return_day) | across_days
        self._never_left = np.zeros(len(rides), bool)
        time = np.where(events.is_rental, rides.start[events.ride], rides.end[events.ride])
        self.events, self.seconds = events, (time - history.days.view(np.int64)[events.day] * DAY) / 1e6
        self.lost, self.moved_at = np.zeros(len(events), bool), np.full(len(events), UNKNOWN, np.int32)

    def day(self, row: int, stock: Ints, docks: Ints | None = None) -> Callable[[int], None]:
        """A function that plays that day's events on `stock`, up to and including a second after midnight.

        The caller may change its own `docks` between calls, but never to fewer than the stock.
        """
        docks = self._docks if docks is None else docks
        today = self._history.rows_of(row)
        events, seconds, done = self.events.take(today), self.seconds[today].tolist(), 0
        queue = _Queue(
            0 * events.day,
            events.station,
            events.is_rental,
            events.ride,
            self.lost[today],
            self.moved_at[today],
        )
        town = _Town(docks, self._points, True, self._tied, stock[None], self._never_left)

        def ride_until(second: int) -> None:
            nonlocal done
            if (due := bisect_right(seconds, second, done)) > done:
                _try_events(queue, town, done, due)
                done = due

        return ride_until


def _own_rental_first(history: History) -> Events:
    """Returns come first at equal times, but a trip that takes no time cannot end before it starts."""
    events = history.events
    place = 2 * np.arange(len(events))
    rental_place = np.full(len(history.rides), -2)
    rental_place[events.ride[events.is_rental]] = place[events.is_rental]
    place = np.where(events.is_rental, place, np.maximum(place, rental_place[events.ride] + 1))
    return events.take(np.argsort(place, kind="stable"))


@kernel
def _try_events(queue: _Queue, town: _Town, first: int, last: int) -> None:
    """Those from `first` up to `last`. Writes the queue's outcomes, and the town's `stock` and `never_left`."""
    day, station, is_rental, ride, lost, moved_at = queue
    docks, points, redirect, tied, stock, never_left = town
    for event in range(first, last):
        today, i = stock[day[event]], np.int64(station[event])
        if is_rental[event]:
            lost[event] = today[i] == 0
            never_left[ride[event]] = lost[event] and tied[ride[event]]
            if not lost[event]:
                today[i] -= 1
                moved_at[event] = i
        elif not never_left[ride[event]]:
            if today[i] == docks[i]:
                lost[event] = True
                i = np.int64(_nearest_with_room(int(i), today, docks, points) if redirect else UNKNOWN)
            if i != UNKNOWN:
                today[i] += 1
                moved_at[event] = i


@kernel
def _nearest_with_room(here: int, stock: Ints, docks: Ints, points: Floats) -> int:
    best, shortest = UNKNOWN, 1e18
    for other in range(len(docks)):
        if stock[other] < docks[other]:
            squared = 0.0
            for axis in range(3):
                squared += (points[other, axis] - points[here, axis]) ** 2
            if squared < shortest:
                best, shortest = other, squared
    return best
