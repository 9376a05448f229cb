"""A truck's best next few stops: a beam search that keeps one route for each load after each stop."""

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
_SOON = 10  # minutes


class Terms(NamedTuple):
    """From the settings and the recipe. Costs are in riders."""

    capacity: int
    stop_minutes: float
    minutes_per_bike: float
    shift_ends: float
    handling: float  # per bike
    driving: float  # per minute
    depth: int
    urgency_minutes: float
    patience_minutes: float
    load_weight: float
    spread: float


class _Beam(NamedTuple):
    """The best route so far, by its number of stops and its last load."""

    score: Floats
    saved: Floats
    spent: Floats  # minutes
    at: Ints
    came_with: Ints  # the load before the last stop
    visited: Ints  # a bit for each candidate


@kernel
def shortlist(
    outlook: Outlook, stock: Ints, minute: float, legs: Floats, closed: Bools, capacity: int, each: int
) -> Ints:
    """Two rows of `each` places: where taking bikes promises most riders a minute, and where leaving some does.

    A row ends in UNKNOWN if too few places are open.
    """
    best, promise = np.full((2, each), UNKNOWN), np.full((2, each), -1.0)
    now = _slot(outlook, minute)
    for place in range(len(stock)):
        if closed[place]:
            continue
        slot = _slot(outlook, minute + legs[place] + _SOON)
        values, empty, full = outlook.values[slot], outlook.first[place], outlook.first[place + 1] - 1
        cell = _on_arrival(outlook, place, stock[place], now, slot, 0.0)[1]
        for side in range(2):
            step, most = (1, full - cell) if side else (-1, cell - empty)
            saved = 0.0
            for bikes in range(1, min(most, capacity) + 1):
                more = values[cell] - values[cell + step * bikes] + _BIKE_CREDIT * bikes
                if more <= saved:  # the values are as good as convex
                    break
                saved = more
            rate, rank = saved / (legs[place] + _SOON), each
            while rank > 0 and promise[side, rank - 1] < rate:
                rank -= 1
            for lower in range(each - 1, rank, -1):
                best[side, lower], promise[side, lower] = best[side, lower - 1], promise[side, lower - 1]
            if rank < each:
                best[side, rank], promise[side, rank] = place, rate
    return best


@kernel
def best_route(
    outlook: Outlook, terms: Terms, minutes: Floats, stock: Ints, minute: float, start: int, load: int,
    candidates: Ints, most_taken: Ints, most_left: Ints, arrived: bool,
) -> Ints:  # fmt: skip
    """The places of the route that saves most riders a minute; none if no route pays. A row is (place, bikes).

    If the truck has just `arrived`, the first candidate is where it stands and must be the first stop.
    """
    shape = (terms.depth + 1, terms.capacity + 1)
    beam = _Beam(
        np.full(shape, _NO_ROUTE), np.zeros(shape), np.zeros(shape),
        np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64),
    )  # fmt: skip
    beam.score[0, load], beam.at[0, load] = 0.0, start
    length, load = _grow(
        beam, outlook, terms, minutes, stock, minute, candidates, most_taken, most_left, arrived
    )
    route = np.zeros((length, 2), np.int64)
    for stops in range(length, 0, -1):
        route[stops - 1, 0], route[stops - 1, 1] = beam.at[stops, load], load - beam.came_with[stops, load]
        load = beam.came_with[stops, load]
    return route


@inner
def _grow(
    beam: _Beam, outlook: Outlook, terms: Terms, minutes: Floats, stock: Ints, minute: float,
    candidates: Ints, most_taken: Ints, most_left: Ints, arrived: bool,
) -> tuple[int, int]:  # fmt: skip
    """Extends every route stop by stop. Returns the best one's stops and last load."""
    score, saved, spent, at, came_with, visited = beam
    values, depot, now = outlook.values, len(stock) - 1, _slot(outlook, minute)
    best, best_stops, best_load = _NO_ROUTE if arrived else 0.0, 0, 0
    for stops in range(terms.depth):
        stays = arrived and stops == 0
        for carried in range(terms.capacity + 1):
            for choice in range(0 if score[stops, carried] == _NO_ROUTE else 1 if stays else len(candidates)):
                place = candidates[choice]
                leg = minutes[at[stops, carried], place]
                arrival = spent[stops, carried] + leg
                spare = terms.shift_ends - minute - arrival - 2 * terms.stop_minutes - minutes[place, depot]
                if visited[stops, carried] >> choice & 1 or (spare <= 0 and not stays):
                    continue
                slot = _slot(outlook, minute + arrival)
                empty, full = outlook.first[place], outlook.first[place + 1] - 1
                few, cell, many = _on_arrival(outlook, place, stock[place], now, slot, terms.spread)
                in_time = int(max(spare, 0.0) / max(terms.minutes_per_bike, 1e-6))
                leave = min(min(carried, full - cell), min(most_left[place], in_time))
                take = min(min(terms.capacity - carried, cell - empty), min(most_taken[place], in_time))
                weight = math.exp(-arrival / terms.urgency_minutes)
                credit = terms.load_weight * outlook.bike_price[slot]
                before = values[slot, few] + values[slot, many]
                for bikes in range(-leave, take + 1):
                    after = values[slot, min(max(few - bikes, empty), full)]
                    after += values[slot, min(max(many - bikes, empty), full)]
                    cost = terms.handling * abs(bikes) + terms.driving * leg - credit * bikes
                    total = saved[stops, carried] + weight * ((before - after) / 2 - cost)
                    done = arrival + terms.stop_minutes + terms.minutes_per_bike * abs(bikes)
                    label, time = (stops + 1, carried + bikes), done + terms.patience_minutes
                    rank = (
                        total / time if total >= 0 else total * time
                    )  # quicker is better on both sides of 0
                    if (bikes != 0 or stays) and rank > score[label]:
                        score[label], saved[label], spent[label] = rank, total, done
                        at[label], came_with[label] = place, carried
                        visited[label] = visited[stops, carried] | 1 << choice
                        if rank > best:
                            best, best_stops, best_load = rank, stops + 1, carried + bikes
    return best_stops, best_load


@inner
def _on_arrival(
    outlook: Outlook, place: int, stock: int, now: int, slot: int, spread: float
) -> tuple[int, int, int]:
    """The cells of a low, the expected and a high stock in a later slot."""
    empty, docks = outlook.first[place], outlook.first[place + 1] - outlook.first[place] - 1
    mean = min(max(min(stock, docks) + outlook.drift[slot, place] - outlook.drift[now, place], 0.0), docks)
    doubt = spread * math.sqrt(outlook.variance[slot, place] - outlook.variance[now, place])
    few, many = max(mean - doubt, 0.0), min(mean + doubt, docks)
    return empty + int(few + 0.5), empty + int(mean + 0.5), empty + int(many + 0.5)


@inner
def _slot(outlook: Outlook, minute: float) -> int:
    return min(max(int((minute - outlook.opens) / SLOT_MINUTES + 0.5), 0), len(outlook.values) - 1)
