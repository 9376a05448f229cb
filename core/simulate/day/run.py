"""What happened on the simulated days, and its figures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core.arrays import Floats, Ints, Times
from core.demand.riders import Riders
from core.network.distances import km_between
from core.simulate.day.trial import Trial
from core.system import UNKNOWN, Columns
from core.system.trucks import DEPOT

SMALL_STOP = 3  # a stop for fewer bikes


@dataclass(frozen=True, eq=False)
class Stops(Columns):
    """Each day's `Stop`s, in the order in which they happened."""

    day: Ints
    truck: Ints
    place: Ints
    set_off: Ints
    arrival: Ints
    done: Ints
    bikes: Ints


@dataclass(frozen=True, eq=False)
class SimulatedDays:
    trial: Trial
    riders: Riders
    seconds: Floats  # of each of the riders' events, after its day's midnight
    stops: Stops

    @property
    def lost(self) -> Ints:
        return self.riders.lost_by_day

    @cached_property
    def came_from(self) -> Ints:
        """For each stop, the place that the truck had left. Every day's round ends at the depot."""
        stops = self.stops
        by_truck, origin = np.lexsort((stops.day, stops.truck)), np.zeros(len(stops), np.int64)
        depots = np.array([truck.depot for truck in self.trial.crew.roster])[stops.truck[by_truck]]
        is_first = np.diff(stops.truck[by_truck], prepend=-1) != 0
        origin[by_truck] = np.where(is_first, depots, np.roll(stops.place[by_truck], 1))
        return origin

    @cached_property
    def days(self) -> pd.DataFrame:
        riders, stops, history = self.riders, self.stops, self.riders.history
        points, count = self.trial.crew.roads.points, len(history.days)
        empty, full = np.array([self._hours_empty_and_full(row) for row in range(count)]).T
        ends = np.array([60 * truck.shift[1] for truck in self.trial.crew.roster])
        late, is_parked = (stops.done - ends[stops.truck]).clip(0), stops.place >= self.trial.crew.stations
        at_station = stops.place < self.trial.crew.stations
        overnight = np.maximum(riders.opening - riders.closing, 0).sum(axis=1)
        columns = {
            "date": history.days.astype(str),
            "rentals": history.rentals.sum(axis=1),
            "starved": riders.starved.sum(axis=1),
            "congested": riders.congested.sum(axis=1),
            "lost": self.lost,
            "bikes_moved": np.bincount(stops.day, stops.bikes.clip(0), count).astype(np.int64),
            "km": np.bincount(stops.day, km_between(points[self.came_from], points[stops.place]), count),
            "stops": np.bincount(stops.day[at_station], minlength=count),
            "overnight_moves": overnight * (not self.trial.carries),
            "hours_empty": empty,
            "hours_full": full,
            "small_stops": np.bincount(
                stops.day[at_station & (np.abs(stops.bikes) < SMALL_STOP)], minlength=count
            ),
            "work_hours": np.bincount(stops.day, self._work_seconds(), count) / 3600,
            "late_minutes": np.bincount(stops.day, late * is_parked, count) / 60,
        }
        return pd.DataFrame(columns)

    @cached_property
    def per_day(self) -> dict[str, float]:
        return {name: float(self.days[name].mean()) for name in self.days.columns.drop("date")}

    @property
    def truck_names(self) -> NDArray[Any]:
        """The roster's; else the numbers from 1."""
        crew = self.trial.crew
        return (
            np.array([truck.name for truck in crew.roster], object)
            if crew.settings.crew
            else np.arange(crew.trucks) + 1
        )

    def _work_seconds(self) -> Ints:
        """Of driving to each stop and handling its bikes, without breaks."""
        stops = self.stops
        seconds = stops.done - stops.set_off
        for number, truck in enumerate(self.trial.crew.roster):
            for start, end in truck.breaks:
                overlap = np.minimum(stops.done, 60 * end) - np.maximum(stops.set_off, 60 * start)
                seconds -= overlap.clip(0) * (stops.truck == number)
        return seconds

    @property
    def start_stock(self) -> pd.DataFrame:
        days, ids = self.riders.history.days.astype(str), self.trial.stations.ids
        columns = {"date": np.repeat(days, len(ids)), "station_id": np.tile(ids, len(days))}
        return pd.DataFrame(columns | {"bikes": self.riders.opening.ravel()})

    @property
    def moves(self) -> pd.DataFrame:
        stops, stations = self.stops, self.trial.stations
        place = np.minimum(stops.place, len(stations))
        columns = {
            "date": self.riders.history.days[stops.day].astype(str),
            "truck": self.truck_names[stops.truck],
            "arrival": self.moments(stops.day, stops.arrival).astype(str),
            "station_id": np.append(stations.ids, DEPOT)[place],
            "pick_up": stops.bikes.clip(0),
            "drop_off": (-stops.bikes).clip(0),
            "name": np.append(stations.names, "Depot")[place],
        }
        return pd.DataFrame(columns)

    def moments(self, day: Ints | int, seconds: Ints) -> Times:
        return np.asarray(self.riders.history.days[day] + seconds.astype("timedelta64[s]"))

    def changes(self, row: int) -> tuple[Floats, Ints, Ints]:
        """The second, the station and the size of every change of stock on one day: riders' first, then trucks'."""
        events, stops = self.riders.events, self.stops
        rows = self.riders.history.rows_of(row)
        moved = self.riders.moved_at[rows] != UNKNOWN
        called = (stops.day == row) & (stops.place < self.trial.crew.stations)
        return (
            np.append(self.seconds[rows][moved], stops.arrival[called]),
            np.append(self.riders.moved_at[rows][moved], stops.place[called]),
            np.append(np.where(events.is_rental[rows][moved], -1, 1), -stops.bikes[called]),
        )

    def _hours_empty_and_full(self, row: int) -> tuple[float, float]:
        """Summed over the stations, within the day's hours."""
        opening, (opens, closes) = self.riders.opening[row], 60 * np.array(self.trial.hours)
        second, station, change = self.changes(row)
        second = np.append(np.full(len(opening), -np.inf), second)
        station, change = np.append(np.arange(len(opening)), station), np.append(opening, change)
        order = np.lexsort((second, station))
        second, station, total = second[order].clip(opens, closes), station[order], change[order].cumsum()
        last = np.append(np.diff(station) != 0, True)
        stock = total - np.append(0, total[last])[station]
        hours = (np.where(last, closes, np.roll(second, -1)) - second) / 3600
        return float(hours[stock == 0].sum()), float(hours[stock == self.trial.stations.docks[station]].sum())
