"""The trucks' rules, and all that a policy is told."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.arrays import Bools, Ints
from core.dispatch.truck import ROVING, Truck
from core.network.driving import Driving
from core.network.zones import Zones
from core.settings import Settings
from core.system import UNKNOWN


@dataclass(frozen=True, eq=False)
class Crew:
    """Places are the stations and then the depots, which have room for their own spare bikes."""

    roster: tuple[Truck, ...]
    roads: Driving
    zones: Zones
    docks: Ints  # by place
    settings: Settings  # with the stop rules filled in

    @property
    def trucks(self) -> int:
        return len(self.roster)

    @cached_property
    def stations(self) -> int:
        """Their number, which is also the first depot's place."""
        return len(self.zones.of)

    @cached_property
    def may_call(self) -> Bools:
        """Trucks × places: the stations of its zone, and its own depot."""
        zone = np.array([truck.zone for truck in self.roster])[:, None]
        allowed = np.zeros((self.trucks, len(self.docks)), bool)
        allowed[:, : self.stations] = (zone == self.zones.of) | (zone == ROVING)
        allowed[np.arange(self.trucks), [truck.depot for truck in self.roster]] = True
        return allowed

    @property
    def stop_riders(self) -> float:
        """What a stop costs, in riders."""
        return (self.settings.stop_cost or 0) / max(self.settings.kappa, 1e-6)

    def fewest_bikes(self, truck: int) -> int:
        """For which a stop may be planned. A small truck may always stop for a full load."""
        return max(1, min(self.settings.min_stop_bikes or 1, self.roster[truck].capacity))

    def drive_seconds(self, origin: int, destination: int, pace: float = 1.0) -> int:
        """Rounded up, so that a written timetable can always be driven."""
        return math.ceil(60 * pace * self.roads.minutes.item(origin, destination) - 1e-9)

    def stop_seconds(self, bikes: int) -> int:
        minutes = self.settings.stop_minutes + self.settings.minutes_per_bike * abs(bikes)
        return math.ceil(60 * minutes - 1e-9) or 1

    def leave_by(self, truck: int, place: int, pace: float = 1.0) -> int:
        """The last second at which a truck can leave there, and be parked at its depot in time."""
        own = self.roster[truck]
        return own.latest_start(self.drive_seconds(place, own.depot, pace), self.stop_seconds(0))


@dataclass(eq=False)
class Situation:
    """The present. It holds no trip, so a policy cannot learn of a later one."""

    minute: float  # after the day's midnight
    stock: Ints  # by place, as far as it is known
    place: Ints  # by truck: where it stands, or is driving to
    load: Ints
    most_taken: Ints  # by place, whatever riders do meanwhile; both are 0 where no truck may call
    most_left: Ints
    last_call: dict[int, int] = field(default_factory=dict)  # by truck; it may not call there next
    pace: float = 1.0  # real minutes for each planned one, as learnt so far

    def open_to(self, crew: Crew, truck: int) -> Bools:
        """The places at which the truck may call next."""
        places: Bools = crew.may_call[truck].copy()
        if (last := self.last_call.get(truck, UNKNOWN)) != UNKNOWN:
            places[last] = False
        return places
