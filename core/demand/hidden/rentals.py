"""The trips that were never made, because the station was empty or closed."""

import numpy as np

from core.arrays import Floats, Ints
from core.demand.hidden.axis import DAY, HOUR, Axis, Spans
from core.demand.hidden.intensity import learn
from core.demand.hidden.log import Log, Side
from core.demand.hidden.spells import riders_while_empty
from core.demand.hidden.stock import CLOSED
from core.system import Trips
from core.system.columns import joined

_LIKE_TRIPS = 20  # a hidden rider copies one of so many recorded ones, the nearest in time of day


def hidden_trips(log: Log, trips: Trips, docks: Ints, random: np.random.Generator) -> Trips:
    """`docks` is per station of the axis. A station without a recorded rental gets none."""
    axis, side = log.axis, log.rentals
    rate = learn(side, np.ones(len(side.place)))
    empty, riders = riders_while_empty(log, rate, docks)
    closed = side.spells(CLOSED).by_hour()[0]
    pieces, riders = joined([empty, closed]), np.concatenate([riders, rate.over(closed)])
    riders *= side.turning_away(pieces)
    used = np.bincount(axis.station(side.place), minlength=len(axis.rows)) > 0
    riders *= (used * side.unserved_share(pieces, riders))[axis.station(pieces.start)]
    chosen = pieces.take(_draw(axis, pieces, riders, random))
    place = rate.place_in(chosen, random.random(len(chosen)))
    like, start = trips.take(_like(side, place, random)), axis.time(place)
    return Trips(start, start + (like.end - like.start), like.origin, like.destination)


def _draw(axis: Axis, pieces: Spans, riders: Floats, random: np.random.Generator) -> Ints:
    """Each hidden rider's piece. Days vary by chance, but a station's total for an hour of the day does not."""
    hour = axis.in_week(pieces.start) // HOUR
    order = np.argsort(hour, kind="stable")
    total = np.append(0, riders[order].cumsum())
    edges = total[np.flatnonzero(np.diff(hour[order], prepend=-1, append=-2))]
    stratum = np.repeat(
        np.arange(len(edges) - 1), np.diff(np.floor(edges + random.random())).astype(np.int64)
    )
    drawn = edges[stratum] + random.random(len(stratum)) * np.diff(edges)[stratum]
    return np.asarray(order[np.searchsorted(total, drawn, "right") - 1])


def _like(side: Side, place: Floats, random: np.random.Generator) -> Ints:
    """For each place, a trip from that station at about that time of day, on the same kind of day if there is one."""
    recorded, wanted = side.axis.in_week(side.place), side.axis.in_week(place)
    order = np.argsort(recorded, kind="stable")
    recorded = recorded[order]
    firsts = np.searchsorted(recorded, DAY * np.arange(2 * len(side.axis.rows) + 1))
    day = (wanted // DAY).astype(np.int64)
    day = np.where(np.diff(firsts)[day] > 0, day, day ^ 1)
    first, last = firsts[day], firsts[day + 1]
    choice = np.clip((last - first) // 4, 1, _LIKE_TRIPS)
    nearest = np.clip(np.searchsorted(recorded, day * DAY + wanted % DAY) - choice // 2, first, last - choice)
    return np.asarray(side.trip[order[nearest + random.integers(choice)]])
