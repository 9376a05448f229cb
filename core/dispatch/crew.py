"""The trucks' rules, and all that a policy is told."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.network.driving import Driving
from core.network.routes import default_trucks
from core.settings import Settings
from core.system import Stations


@dataclass(frozen=True, eq=False)
class Crew:
    """Places are the stations and then the depot, which has room for its own spare bikes."""

    trucks: int
    shift: tuple[int, int]  # minutes after the day's midnight
    roads: Driving
    docks: Ints
    settings: Settings

    @property
    def depot(self) -> int:
        return len(self.docks) - 1

    def drive_seconds(self, origin: int, destination: int) -> int:
        """Rounded up, so that a written timetable can always be driven."""
        return _whole_seconds(self.roads.minutes[origin, destination])

    def stop_seconds(self, bikes: int) -> int:
        return max(
            1, _whole_seconds(self.settings.stop_minutes + self.settings.minutes_per_bike * abs(bikes))
        )

    def leave_by(self, place: int) -> int:
        """The last second at which a truck can leave there, and be parked at the depot in time."""
        return 60 * self.shift[1] - self.drive_seconds(place, self.depot) - self.stop_seconds(0)


def crew_for(stations: Stations, roads: Driving, settings: Settings, shift: tuple[int, int]) -> Crew:
    docks = np.append(stations.docks, settings.depot_bikes).astype(np.int64)
    return Crew(settings.trucks or default_trucks(len(stations)), shift, roads, docks, settings)


def _whole_seconds(minutes: float) -> int:
    return math.ceil(60 * minutes - 1e-9)


@dataclass(eq=False)
class Situation:
    """The present. It holds no trip, so a policy cannot learn of a later one."""

    minute: float  # after the day's midnight
    stock: Ints  # by place
    place: Ints  # by truck: where it stands, or is driving to
    load: Ints
    most_taken: Ints  # by place, whatever riders do meanwhile; both are 0 where no truck may call
    most_left: Ints

    def limits(self, crew: Crew, truck: int) -> tuple[int, int]:
        """The most bikes that the truck can now leave, as a negative number, and the most that it can take."""
        place, load, rules = self.place[truck], int(self.load[truck]), crew.settings
        minutes = (crew.leave_by(place) - 1) / 60 - self.minute - rules.stop_minutes
        in_time = max(0, int(minutes / max(rules.minutes_per_bike, 1e-6)))
        leave = min(load, crew.docks[place] - self.stock[place], self.most_left[place], in_time)
        take = min(rules.vehicle_capacity - load, self.stock[place], self.most_taken[place], in_time)
        return -int(leave), int(take)
