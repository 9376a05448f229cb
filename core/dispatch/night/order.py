"""What the planner asks of a night round, and the calls that answer it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from core.arrays import Bools, Floats, Ints
from core.dispatch.crew import Crew
from core.dispatch.night.problem import NEVER, NightProblem
from core.dispatch.night.search import search
from core.dispatch.truck import Truck
from core.network.distances import km_to_neighbour
from core.progress import Progress
from core.system import Stations

_RIDERS_PER_BIKE = 0.02  # so that a bike which saves no recorded rider is still moved if there is time


@dataclass(frozen=True, eq=False)
class NightOrder:
    """Arrays have an entry for each of `stations`."""

    stations: Stations
    crew: Crew
    bikes: Ints
    surplus: Ints  # bikes to take away; negative, to bring; 0 where no truck may call
    lost: Floats | None  # riders lost a day, by station and opening stock

    @cached_property
    def seconds(self) -> Ints:
        """Of driving, rounded up so that no arrival is earlier than it can be. No shift lasts two days."""
        return np.array(np.ceil((60 * self.crew.roads.minutes).clip(max=48 * 3600) - 1e-9), np.int32)

    @property
    def stop_seconds(self) -> int:
        return math.ceil(60 * self.crew.settings.stop_minutes - 1e-9)

    @property
    def bike_seconds(self) -> int:
        return math.ceil(60 * self.crew.settings.minutes_per_bike - 1e-9)

    def lost_with(self, stock: Ints) -> Floats:
        """Riders lost a day at each station; `stock` may have a further, first axis."""
        assert self.lost is not None
        return np.asarray(self.lost[np.arange(len(self.stations)), stock.clip(0, self.stations.docks)])

    @cached_property
    def may_call(self) -> Bools:
        """Trucks × stations. Of those in its zone, a station is left to the truck that the list names for it."""
        in_zone = self.crew.may_call[:, : len(self.stations)]
        named = in_zone & np.array([self.stations.truck == truck.name for truck in self.crew.roster])
        return np.where(named.any(axis=0), named, in_zone)

    @cached_property
    def fewest(self) -> Ints:
        """By truck: the bikes for which it may stop at a station."""
        return np.array([self.crew.fewest_bikes(truck) for truck in range(self.crew.trucks)], np.int64)

    @cached_property
    def working_seconds(self) -> Ints:
        """By truck."""
        return np.array([60 * truck.working_minutes for truck in self.crew.roster], np.int64)

    @cached_property
    def errand_seconds(self) -> Ints:
        """Trucks × stations: from the depot and back, with the smallest stop at each end."""
        home = [truck.depot for truck in self.crew.roster]
        driving = (self.seconds[home] + self.seconds[:, home].T)[:, : len(self.stations)]
        return np.asarray(driving + 2 * (self.stop_seconds + self.bike_seconds * self.fewest[:, None]))

    @cached_property
    def harm(self) -> Floats:
        """By station and bikes still to move: riders lost, or else bikes, weighted by the walk to the next station.

        Either way, the bikes furthest from the target count most.
        """
        left, size = np.arange(np.abs(self.surplus).max() + 1)[:, None], len(self.stations)
        if self.lost is None:
            walk = km_to_neighbour(self.crew.roads.points[:size])
            each = (1 + walk) * (1 + left[1:] / (4 * self.stations.docks))
        else:
            stock = self.bikes - self.surplus + np.sign(self.surplus) * left
            each = np.diff(self.lost_with(stock), axis=0).clip(0) + _RIDERS_PER_BIKE
        return np.vstack([np.zeros(size), each.cumsum(axis=0)]).T


def best_calls(order: NightOrder, progress: Progress) -> pd.DataFrame:
    """Truck by truck: `truck, place, moved, load`, and `arrival` and `back` in seconds on the crew's clock.

    The place after the last station is the truck's own depot.
    """
    depot, roster, rows = len(order.stations), order.crew.roster, []
    can_help = np.asarray((order.may_call & (np.abs(order.surplus) >= order.fewest[:, None])).any(axis=0))
    by_id = np.argsort(order.stations.ids, kind="stable")  # so that the list's order does not matter
    places = np.append(by_id[can_help[by_id]], np.arange(depot, len(order.crew.docks)))
    if can_help.any() and any(truck.capacity for truck in roster):
        draft = search(_problem(order, places), progress)
        for number, (truck, length) in enumerate(zip(roster, draft.length, strict=True)):
            route, moves = places[draft.place[draft.routes[number, :length]]], draft.moved[number, :length]
            calls = [*zip(route, moves, strict=True), (depot, -moves.sum())]
            rows += [(truck.name, *call) for call in _timed(order, truck, calls)]
    numbers = dict.fromkeys(["place", "moved", "load", "arrival", "back"], np.int64)
    return pd.DataFrame(rows, columns=["truck", *numbers]).astype(numbers)


def _timed(order: NightOrder, truck: Truck, calls: list[tuple[int, int]]) -> list[tuple[int, ...]]:
    """The last call is the one at the depot that ends the shift."""
    here, clock, load, timed = truck.depot, 60 * truck.shift[0], 0, []
    for place, moved in calls:
        there = place if place < len(order.stations) else truck.depot
        arrival = truck.after_driving(clock, int(order.seconds[here, there]))
        if moved:
            lasts = order.stop_seconds + order.bike_seconds * abs(moved)
            arrival = truck.clear_of_breaks(arrival, max(lasts, 1))
            here, load, clock = there, load + moved, arrival + lasts
            timed.append((place, moved, load, arrival))
    return [(*call, arrival) for call in timed]


def _problem(order: NightOrder, places: Ints) -> NightProblem:
    crew, rows = order.crew, places[places < len(order.stations)]
    return NightProblem(
        drive=np.ascontiguousarray(order.seconds[np.ix_(places, places)]),
        surplus=order.surplus[rows].astype(np.int64),
        harm=np.ascontiguousarray(order.harm[rows]),
        spare=crew.docks[crew.stations :],
        may_call=np.ascontiguousarray(order.may_call[:, rows]),
        home=np.array([truck.depot - crew.stations + len(rows) for truck in crew.roster], np.int64),
        capacity=np.array([truck.capacity for truck in crew.roster], np.int64),
        fewest=order.fewest,
        shift=order.working_seconds,
        breaks=_breaks(crew.roster),
        stop_harm=float(crew.stop_riders),
        stop_seconds=order.stop_seconds,
        bike_seconds=order.bike_seconds,
    )


def _breaks(roster: tuple[Truck, ...]) -> Ints:
    """The seconds that each truck has worked when each of its breaks starts."""
    worked = np.full((len(roster), 1 + max(len(truck.breaks) for truck in roster)), NEVER, np.int64)
    for row, truck in zip(worked, roster, strict=True):
        idle = truck.shift[0]
        for number, (start, end) in enumerate(truck.breaks):
            row[number] = 60 * (start - idle)
            idle += end - start
    return worked


def worth_by_zone(order: NightOrder) -> Floats:
    """The harm that a first, a second and each further truck would remove in each zone (zones × trucks).

    It is a rough guess, in which the stations that repay a truck's time best come first. A zone that is out of
    reach gets −1.
    """
    crew, bikes = order.crew, np.abs(order.surplus)
    gain = order.harm[np.arange(len(bikes)), bikes] - crew.stop_riders
    worth = np.full((len(crew.zones), crew.trucks), -1.0)
    for zone, position in enumerate(crew.zones.depots):
        members = np.flatnonzero(crew.zones.of == zone)
        depot = crew.stations + (crew.roads.depots.index(position) if len(crew.roads.depots) > 1 else 0)
        commute = (order.seconds[depot, members] + order.seconds[members, depot]).min()
        if (at_work := order.working_seconds.mean() - commute) <= 0:
            continue
        rows = members[(gain[members] > 0) & (bikes[members] >= order.fewest.min())]
        legs = np.sort(order.seconds[np.ix_(rows, rows)], axis=1)[:, :4].max(axis=1, initial=1)
        seconds, surplus = legs + order.stop_seconds + order.bike_seconds * bikes[rows], order.surplus[rows]
        supply = (surplus.clip(0).sum() + crew.settings.depot_bikes) / max(-surplus.clip(max=0).sum(), 1)
        share = np.where(surplus > 0, 1, min(supply, 1))  # no truck brings bikes that are not to be had
        first = np.argsort(-gain[rows] / seconds, kind="stable")
        spent, removed = (np.append(0, (share * each)[first].cumsum()) for each in (seconds, gain[rows]))
        worth[zone] = np.diff(np.interp(at_work * np.arange(crew.trucks + 1), spent, removed))
    return worth
