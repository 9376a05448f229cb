"""A truck's best next few stops: a beam search that keeps one route for each load after each stop."""

import math
from typing import NamedTuple

import numpy as np

from dockplan.core.arrays import Floats, Ints
from dockplan.core.compiled import inner, kernel
from dockplan.core.demand.rates import SLOT_MINUTES
from dockplan.core.dispatch.policies.outlook import Outlook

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


@kernel
def promise(outlook: Outlook, stock: Ints, minute: float, legs: Floats, capacity: int) -> Floats:
    """For each place, roughly the riders a minute that taking bikes there would save, and leaving some."""
    found, now = np.zeros((2, len(stock))), _slot(outlook, minute)
    for place in range(len(stock)):
        slot = _slot(outlook, minute + legs[place] + _SOON)
        empty, full = outlook.first[place], outlook.first[place + 1] - 1
        cell = _on_arrival(outlook, place, stock[place], now, slot, 0.0)[1]
        for after in range(max(empty, cell - capacity), min(full, cell + capacity) + 1):
            saved = (
                outlook.values[slot, cell] - outlook.values[slot, after] + _BIKE_CREDIT * abs(after - cell)
            )
            side = 1 if after > cell else 0
            found[side, place] = max(found[side, place], saved / (legs[place] + _SOON))
    return found


@kernel
def best_route(
    outlook: Outlook, terms: Terms, minutes: Floats, stock: Ints, minute: float, start: int, load: int,
    candidates: Ints, most_taken: Ints, most_left: Ints, arrived: bool,
) -> Ints:  # fmt: skip
    """The places of the route that saves most riders a minute; none if no route pays. A row is (place, bikes).

    If the truck has just `arrived`, the first candidate is where it stands and must be the first stop.
    """
    values, depot, now = outlook.values, len(stock) - 1, _slot(outlook, minute)
    shape = (terms.depth + 1, terms.capacity + 1)  # a route is known by its number of stops and its last load
    score, saved, spent = np.full(shape, _NO_ROUTE), np.zeros(shape), np.zeros(shape)
    at, came_with, visited = np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    score[0, load], at[0, load] = 0.0, start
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
    route = np.zeros((best_stops, 2), np.int64)
    for stops in range(best_stops, 0, -1):
        route[stops - 1, 0] = at[stops, best_load]
        route[stops - 1, 1] = best_load - came_with[stops, best_load]
        best_load = came_with[stops, best_load]
    return route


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
