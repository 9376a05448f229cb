"""What the planner asks of a night round, and the calls that answer it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.arrays import Floats, Ints
from core.dispatch.night.problem import ANY, NightProblem
from core.dispatch.night.search import search
from core.dispatch.shifts import shift_minutes
from core.network.distances import km_to_neighbour
from core.network.driving import Driving
from core.progress import Progress
from core.settings import Settings
from core.system import Stations

_RIDERS_PER_BIKE = 0.02  # so that a bike which saves no recorded rider is still moved if there is time


@dataclass(frozen=True, eq=False)
class NightOrder:
    """Arrays have an entry for each of `stations`."""

    stations: Stations
    roads: Driving
    settings: Settings
    trucks: list[str]
    bikes: Ints
    surplus: Ints  # bikes to take away; negative, to bring; 0 where no truck may call
    lost: Floats | None  # riders lost a day, by station and opening stock

    @cached_property
    def seconds(self) -> Ints:
        """Of driving, rounded up so that no arrival is earlier than it can be. No shift lasts two days."""
        return np.array(np.ceil((60 * self.roads.minutes).clip(max=48 * 3600) - 1e-9), np.int32)

    @property
    def stop_seconds(self) -> int:
        return math.ceil(60 * self.settings.stop_minutes - 1e-9)

    @property
    def bike_seconds(self) -> int:
        return math.ceil(60 * self.settings.minutes_per_bike - 1e-9)

    def lost_with(self, stock: Ints) -> Floats:
        """Riders lost a day at each station; `stock` may have a further, first axis."""
        assert self.lost is not None
        return np.asarray(self.lost[np.arange(len(self.stations)), stock.clip(0, self.stations.docks)])


def best_calls(order: NightOrder, progress: Progress) -> pd.DataFrame:
    """Truck by truck: `truck, place, moved, load`, and `arrival` and `back` in seconds from the shift's start."""
    settings, depot = order.settings, len(order.stations)
    by_id = np.argsort(order.stations.ids, kind="stable")  # so that the list's order does not matter
    places = np.append(by_id[order.surplus[by_id] != 0], depot)
    rows = []
    if len(places) > 1 and settings.vehicle_capacity:
        draft = search(_problem(order, places), progress)
        for truck, length in enumerate(draft.length):
            route, moves = places[draft.place[draft.routes[truck, :length]]], draft.moved[truck, :length]
            calls = [*zip(route, moves, strict=True), (depot, -moves.sum())]
            rows += [(order.trucks[truck], *call) for call in _timed(order, calls)]
    numbers = dict.fromkeys(["place", "moved", "load", "arrival", "back"], np.int64)
    return pd.DataFrame(rows, columns=["truck", *numbers]).astype(numbers)


def _timed(order: NightOrder, calls: list[tuple[int, int]]) -> list[tuple[int, ...]]:
    """The last call is the one at the depot that ends the shift."""
    here, clock, load, timed = len(order.stations), 0, 0, []
    for place, moved in calls:
        arrival = clock + int(order.seconds[here, place])
        if moved:
            here, load = place, load + moved
            clock = arrival + order.stop_seconds + order.bike_seconds * abs(moved)
            timed.append((place, moved, load, arrival))
    return [(*call, arrival) for call in timed]


def _problem(order: NightOrder, places: Ints) -> NightProblem:
    settings, rows = order.settings, places[:-1]
    number = {name: truck for truck, name in enumerate(order.trucks)}
    return NightProblem(
        drive=np.ascontiguousarray(order.seconds[np.ix_(places, places)]),
        surplus=order.surplus[rows].astype(np.int64),
        harm=np.ascontiguousarray(_harm(order)[rows]),
        truck_of=np.array([number.get(name, ANY) for name in order.stations.truck[rows]], np.int64),
        trucks=len(order.trucks),
        capacity=settings.vehicle_capacity,
        depot_bikes=settings.depot_bikes,
        shift=60 * shift_minutes(settings),
        stop_seconds=order.stop_seconds,
        bike_seconds=order.bike_seconds,
    )


def _harm(order: NightOrder) -> Floats:
    """By station and bikes still to move: riders lost, or else bikes, weighted by the walk to the next station.

    Either way, the bikes furthest from the target count most.
    """
    left = np.arange(np.abs(order.surplus).max() + 1)[:, None]
    if order.lost is None:
        each = (1 + km_to_neighbour(order.roads.points[:-1])) * (1 + left[1:] / (4 * order.stations.docks))
    else:
        stock = order.bikes - order.surplus + np.sign(order.surplus) * left
        each = np.diff(order.lost_with(stock), axis=0).clip(0) + _RIDERS_PER_BIKE
    return np.vstack([np.zeros(len(order.stations)), each.cumsum(axis=0)]).T
