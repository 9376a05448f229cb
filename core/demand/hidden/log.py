"""Trips and status side by side: when each station had bikes and room, and what happened meanwhile."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats, Ints, Times
from core.demand.hidden.axis import DAY, Axis, Spans
from core.demand.hidden.clocks import Clocks, compare_clocks
from core.demand.hidden.readings import bikes_and_renting, by_station, room_and_returning
from core.demand.hidden.stock import CLOSED, RUN_OUT, SERVING, UNSEEN, follow
from core.system import UNKNOWN, Stations, Status, Trips

_OUT_OF_USE = 7 * DAY  # a station that serves nobody for longer is not part of the system
_SYSTEM_CLOSED, _A_SYSTEM = 0.8, 3  # the share of stations closed at once, of at least so many
_LAG = 2.0  # minutes; a trip this near a spell's end may be a matter of clocks
_COMPARED = 20  # stations, the busiest, at which the clocks are compared


@dataclass(frozen=True, eq=False)
class Side:
    """Rentals and the bikes for them, or returns and the room for them."""

    axis: Axis
    place: Floats  # of each recorded rental or return, in order
    trip: Ints  # its row of the trips
    since: Floats  # where each spell begins; it lasts until the next
    state: Ints

    def spells(self, *states: int) -> Spans:
        """The times spent in any of these states."""
        chosen = np.flatnonzero(np.isin(self.state, states))
        return Spans(self.since[chosen], self.since[chosen + 1])

    def state_after(self, place: Floats) -> Ints:
        return np.asarray(np.append(self.state, UNSEEN)[np.searchsorted(self.since, place, "right") - 1])

    def turning_away(self, pieces: Spans) -> Bools:
        """Of pieces of spells without service, those in which riders would still have come."""
        middle = (pieces.start + pieces.end) / 2
        closed, seen = (
            self._stations_at(middle, *states) for states in ([CLOSED], [SERVING, RUN_OUT, CLOSED])
        )
        system_closed = (seen >= _A_SYSTEM) & (closed >= _SYSTEM_CLOSED * seen)
        outage = np.cumsum(self.state == SERVING) + self.axis.station(self.since)
        idle = np.bincount(outage[:-1], np.diff(self.since) * (self.state[:-1] >= RUN_OUT))
        return np.asarray(
            ~system_closed & (idle[outage[np.searchsorted(self.since, middle) - 1]] <= _OUT_OF_USE)
        )

    def unserved_share(self, pieces: Spans, expected: Floats) -> Floats:
        """Per station, the part of the `expected` riders that the log does not show in those `pieces` anyway.

        Staff who hand out or take in bikes serve riders at a station that reads empty or full.
        """
        size, spells = len(self.axis.rows), self.spells(RUN_OUT, CLOSED)
        inner = Spans(spells.start + _LAG, spells.end - _LAG)
        places = self.place[inner.take(inner.length > 0).holds(self.place)]
        served = np.bincount(self.axis.station(places), minlength=size)
        wanted = np.bincount(self.axis.station(pieces.start), expected, size)
        return np.asarray(np.maximum(1 - served / np.maximum(wanted, 1e-9), 0))

    def _stations_at(self, place: Floats, *states: int) -> Ints:
        spells, stride = self.spells(*states), self.axis.stride
        begun, over = (
            np.searchsorted(np.sort(ends % stride), place % stride) for ends in (spells.start, spells.end)
        )
        return np.asarray(begun - over)


@dataclass(frozen=True, eq=False)
class Log:
    """Trips and status, merged on one axis."""

    axis: Axis
    rentals: Side
    returns: Side
    clocks: Clocks


def read_log(stations: Stations, trips: Trips, status: Status, days: Times) -> Log:
    """On `days`, which must all have trips. Stations stand in the order of their ids, whatever the list's."""
    rows = np.flatnonzero(np.bincount(status.station, minlength=len(stations)))
    rows = rows[np.argsort(stations.ids[rows], kind="stable")]
    axis = Axis(rows, days[0], int((days[-1] - days[0]).astype(np.int64)) + 1)
    number = np.full(len(stations) + 1, UNKNOWN, np.int32)
    number[rows] = np.arange(len(rows))
    rank = np.append(np.argsort(np.argsort(stations.ids)), UNKNOWN).astype(np.int32)
    out, out_trip = _places(axis, number[trips.origin], trips.start, (rank[trips.destination], trips.end))
    back, back_trip = _places(axis, number[trips.destination], trips.end, (rank[trips.origin], trips.start))
    out = _spread(out)
    busiest = np.argsort(-np.bincount(axis.station(out), minlength=len(rows)), kind="stable")[:_COMPARED]
    sample = zip(busiest, by_station(status, rows[busiest], days), strict=True)
    clocks = compare_clocks(
        ((at * axis.stride + axis.minutes(own.time), own.bikes) for at, own in sample), out, back
    )
    bikes, room = [], []
    for at, own in enumerate(by_station(status, rows, days)):
        ends = (at * axis.stride, (at + 1) * axis.stride)
        own_back, own_out = (side[slice(*np.searchsorted(side, ends))] for side in (back, out))
        time = np.concatenate([own_back, own_out])
        order = np.argsort(time, kind="stable")
        read_at = ends[0] + np.maximum(axis.minutes(own.time) - clocks.lag, 0)
        step = np.where(order < len(own_back), 1, -1)
        bikes.append(follow(read_at, *bikes_and_renting(own), time[order], step))
        room.append(follow(read_at, *room_and_returning(own, stations.docks[rows[at]]), time[order], -step))
    return Log(
        axis,
        Side(axis, out, out_trip, *map(np.concatenate, zip(*bikes, strict=True))),
        Side(axis, back, back_trip, *map(np.concatenate, zip(*room, strict=True))),
        clocks,
    )


def _places(axis: Axis, station: Ints, time: Times, other_end: tuple[Ints, Times]) -> tuple[Floats, Ints]:
    """Trip ends on the axis, and their trips. The other end breaks ties, so the files' order does not."""
    minute = axis.minutes(time)
    trip = np.flatnonzero((station != UNKNOWN) & (minute >= 0) & (minute < axis.days * DAY))
    place = minute[trip] + station[trip] * float(axis.stride)
    order = np.argsort(place)
    place, trip = place[order], trip[order].astype(np.int32)
    tied = np.flatnonzero((np.diff(place, prepend=-1) == 0) | (np.diff(place, append=-1) == 0))
    trip[tied] = trip[tied][np.lexsort((trip[tied], *(key[trip[tied]] for key in other_end), place[tied]))]
    return place, trip


def _spread(place: Floats) -> Floats:
    """Rentals with one timestamp, evenly over the minute or second that it stands for, and so after its returns."""
    tick = 1.0 if 2 * np.count_nonzero(place % 1) < len(place) else 1 / 60
    first, last = np.searchsorted(place, place), np.searchsorted(place, place, "right")
    room = np.minimum(np.append(place, np.inf)[last] - place, np.minimum(tick, 1 - place % 1))
    return np.asarray(place + room * (np.arange(len(place)) - first + 1) / (last - first + 1))
