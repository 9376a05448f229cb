"""A truck's best next few stops.

`_shortlist` first cuts the city down to a few candidates. `_grow` then builds routes through them stop by stop.
Of all routes with the same number of stops and the same last load it keeps only the best: a beam with one place
for each load. So a route that has only fetched bikes so far, and saved nobody, lives on to deliver them.

A stop saves what the outlook says the station would lose with the stock expected on arrival, less what it would
lose afterwards. A route is ranked by its savings, less its costs, for each minute that it takes.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import inner, kernel
from core.demand.rates import SLOT_MINUTES
from core.dispatch.policies.outlook import Outlook
from core.system import UNKNOWN

_NO_ROUTE = -1e18
_BIKE_CREDIT = 0.01  # riders; so that a station with bikes or docks to spare is a candidate too
_SOON = 10  # minutes; the shortlist's allowance for the stop itself


class Terms(NamedTuple):
    """One truck's, from the roster, the settings and the tuning. Costs are in riders."""

    capacity: int
    fewest_bikes: int
    depot: int
    price_row: int  # of the outlook's bike prices
    shift_ends: float
    breaks: Floats  # a row of start and end for each, in order
    stop_minutes: float
    minutes_per_bike: float
    stop_price: float
    handling: float  # per bike
    driving: float  # per minute
    depth: int
    candidates: int  # at most 62, since each has a bit in `_Beam.visited`
    urgency_minutes: float
    patience_minutes: float
    load_weight: float


class Places(NamedTuple):
    """The stations and then the depots, as in `Situation`."""

    minutes: Floats  # from × to
    stock: Ints
    most_taken: Ints
    most_left: Ints
    allowed: Bools  # for this truck
    claims: Ints  # by truck: the stations that are left to it, or UNKNOWN


class Start(NamedTuple):
    minute: float
    place: int
    load: int
    arrived: bool  # then the first stop is here, and is paid for already
    last_call: int  # which cannot be the first stop; or UNKNOWN
    reach: float  # minutes; no place further away is considered
    pace: float  # real minutes of driving for each one in the table


class _Beam(NamedTuple):
    """The best route so far, by its number of stops and its last load."""

    score: Floats
    saved: Floats  # riders, net of costs
    spent: Floats  # minutes
    at: Ints
    came_with: Ints  # the load before the last stop, which is where the route's beginning is kept
    visited: Ints  # a bit for each candidate


@kernel
def best_route(outlook: Outlook, terms: Terms, places: Places, start: Start) -> Ints:
    """The route that saves most a minute; none if no route pays. A stop's row is (place, bikes, minute done)."""
    shape = (terms.depth + 1, terms.capacity + 1)
    floats, ints = np.zeros((3, *shape)), np.zeros((3, *shape), np.int64)
    beam = _Beam(floats[0], floats[1], floats[2], ints[0], ints[1], ints[2])
    beam.score[:] = _NO_ROUTE
    beam.score[0, start.load], beam.at[0, start.load] = 0.0, start.place
    length, load = _grow(beam, outlook, terms, places, start, _shortlist(outlook, terms, places, start))
    route = np.zeros((length, 3), np.int64)
    for stops in range(length, 0, -1):
        route[stops - 1, 0], route[stops - 1, 1] = beam.at[stops, load], load - beam.came_with[stops, load]
        route[stops - 1, 2] = start.minute + beam.spent[stops, load]
        load = beam.came_with[stops, load]
    return route


@kernel
def _shortlist(outlook: Outlook, terms: Terms, places: Places, start: Start) -> Ints:
    """The places where taking bikes promises most riders a minute, then as many where leaving some does.

    If the truck has just arrived, its own place comes first.
    """
    size, each = len(places.stock), terms.candidates // 2
    passed_over = ~places.allowed
    for claimed in places.claims.flat:
        if claimed != UNKNOWN:
            passed_over[claimed] = True
    best, promise = np.full((2, each), UNKNOWN), np.full((2, each), -1.0)
    for place in range(size):
        leg = places.minutes[start.place, place]
        if passed_over[place] or leg > start.reach or not places.most_taken[place] + places.most_left[place]:
            continue
        slot = _slot(outlook, start.minute + start.pace * leg + _SOON)
        cell = _on_arrival(outlook, place, places.stock[place], _slot(outlook, start.minute), slot)
        for side in range(2):
            saved = _most_saved(outlook, slot, place, cell, 2 * side - 1, terms.capacity)
            _insert(best[side], promise[side], place, saved / (leg + _SOON))
    found, listed = np.full(2 * each + 1, start.place), np.zeros(size, np.bool_)
    count = int(start.arrived)
    if start.arrived:
        listed[start.place] = True
    for place in best.flat:
        if place != UNKNOWN and not listed[place]:
            found[count], listed[place] = place, True
            count += 1
    return found[:count]


@inner
def _most_saved(outlook: Outlook, slot: int, place: int, cell: int, step: int, capacity: int) -> float:
    """By one visit that leaves bikes (`step` 1) or takes them (−1)."""
    values, saved = outlook.values[slot], 0.0
    most = outlook.first[place + 1] - 1 - cell if step > 0 else cell - outlook.first[place]
    for bikes in range(1, min(most, capacity) + 1):
        more = values[cell] - values[cell + step * bikes] + _BIKE_CREDIT * bikes
        if more <= saved:  # the values are as good as convex
            break
        saved = more
    return saved


@inner
def _insert(best: Ints, promise: Floats, place: int, rate: float) -> None:
    """Into a ranking of fixed length, the most promising first."""
    rank = len(best)
    while rank > 0 and promise[rank - 1] < rate:
        rank -= 1
    for lower in range(len(best) - 1, rank, -1):
        best[lower], promise[lower] = best[lower - 1], promise[lower - 1]
    if rank < len(best):
        best[rank], promise[rank] = place, rate


@inner
def _grow(
    beam: _Beam, outlook: Outlook, terms: Terms, places: Places, start: Start, candidates: Ints
) -> tuple[int, int]:
    """Extends every route by each candidate and each number of bikes. Returns the best one's stops and last load."""
    score, saved, spent, at, came_with, visited = beam
    values, now = outlook.values, _slot(outlook, start.minute)
    best, best_stops, best_load = _NO_ROUTE if start.arrived else 0.0, 0, 0
    for stops in range(terms.depth):
        stays = start.arrived and stops == 0
        for carried in range(terms.capacity + 1):
            if score[stops, carried] == _NO_ROUTE:
                continue
            for choice in range(1 if stays else len(candidates)):
                place = candidates[choice]
                if visited[stops, carried] >> choice & 1 or (stops == 0 and place == start.last_call):
                    continue
                leg = start.pace * places.minutes[at[stops, carried], place]
                home = start.pace * places.minutes[place, terms.depot]
                arrival, in_time = _timed(terms, start.minute + spent[stops, carried], leg, home, stays)
                slot = _slot(outlook, arrival)
                cell = _on_arrival(outlook, place, places.stock[place], now, slot)
                bikes_there, docks_free = cell - outlook.first[place], outlook.first[place + 1] - 1 - cell
                leave = min(min(carried, docks_free), min(places.most_left[place], in_time))
                take = min(min(terms.capacity - carried, bikes_there), min(places.most_taken[place], in_time))
                if max(leave, take) < terms.fewest_bikes and not stays:
                    continue
                weight = math.exp((start.minute - arrival) / terms.urgency_minutes)
                call = 0.0 if stays else terms.stop_price + terms.driving * leg
                credit = terms.load_weight * outlook.bike_price[terms.price_row, slot]
                for bikes in range(-leave, take + 1):
                    # A truck that finds too little on arrival still does what it can.
                    if abs(bikes) < terms.fewest_bikes and not (
                        stays and _will_do(terms, bikes, leave, take)
                    ):
                        continue
                    gain = values[slot, cell] - values[slot, cell - bikes]
                    cost = call + terms.handling * abs(bikes) - credit * bikes
                    total = saved[stops, carried] + weight * (gain - cost)
                    done = arrival - start.minute + terms.stop_minutes + terms.minutes_per_bike * abs(bikes)
                    label, time = (stops + 1, carried + bikes), done + terms.patience_minutes
                    rank = total / time if total >= 0 else total * time  # quicker is better either way
                    if rank > score[label]:
                        score[label], saved[label], spent[label] = rank, total, done
                        at[label], came_with[label] = place, carried
                        visited[label] = visited[stops, carried] | 1 << choice
                        if rank > best:
                            best, best_stops, best_load = rank, stops + 1, carried + bikes
    return best_stops, best_load


@inner
def _will_do(terms: Terms, bikes: int, leave: int, take: int) -> bool:
    """Whether so few bikes are all that can be moved one way, or else any number is welcome."""
    return bikes in (-leave, take) or terms.fewest_bikes == 1


@inner
def _timed(terms: Terms, minute: float, leg: float, home: float, stays: bool) -> tuple[float, int]:
    """When a stop begins, and how many bikes it has time for before a break, or the drive `home` at the end.

    A truck that could not finish a stop before its break sets off after it, as `LookAhead.next_stop` has it do.
    """
    shortest = leg + terms.stop_minutes + terms.minutes_per_bike * terms.fewest_bikes
    until, next_break = terms.shift_ends - terms.stop_minutes - home, math.inf
    for row in range(len(terms.breaks)):
        begins, ends = terms.breaks[row, 0], terms.breaks[row, 1]
        if minute < ends and minute + shortest > begins and not stays:
            minute = ends
        elif minute < ends:
            next_break = min(next_break, begins)
            until -= ends - max(begins, until) if ends > until else 0.0
    spare = min(until, next_break) - minute - leg - terms.stop_minutes
    return minute + leg, int(max(spare, 0.0) / max(terms.minutes_per_bike, 1e-6))


@inner
def _on_arrival(outlook: Outlook, place: int, stock: int, now: int, slot: int) -> int:
    """The cell of the stock that is expected in a later slot."""
    empty, docks = outlook.first[place], outlook.first[place + 1] - outlook.first[place] - 1
    mean = min(max(min(stock, docks) + outlook.drift[slot, place] - outlook.drift[now, place], 0.0), docks)
    return int(empty + int(mean + 0.5))


@inner
def _slot(outlook: Outlook, minute: float) -> int:
    """The outlook's row that is nearest in time."""
    return min(max(int((minute - outlook.opens) / SLOT_MINUTES + 0.5), 0), len(outlook.values) - 1)
