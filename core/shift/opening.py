"""What a shift opens with. It never changes, and holds all that the shift needs of the planner's data."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from core.arrays import Floats, Ints
from core.dispatch.policies.outlook import drift_of
from core.network.zones import Zones
from core.settings import Settings
from core.system import Stations
from core.system.trucks import DEPOT, DriveTimes


@dataclass(frozen=True)
class Clock:
    """A shift counts seconds after its day's midnight, and goes on evenly when the city's clocks change."""

    midnight: float  # in seconds since 1970
    timezone: str | None  # None for this computer's
    started: float  # when the shift really opened, in seconds since 1970
    opened: int  # its own second then
    speed: float = 1.0  # above 1 in a rehearsal

    def second(self, real: float) -> float:
        """At that many seconds since 1970."""
        return self.opened + self.speed * (real - self.started)

    def local(self, second: float) -> datetime:
        """What the city's clocks show."""
        zone = ZoneInfo(self.timezone) if self.timezone else None
        return datetime.fromtimestamp(round(self.midnight + second), zone).replace(tzinfo=None)

    def iso(self, second: float) -> str:
        return self.local(second).isoformat()

    def hour(self, second: float) -> str:
        return f"{self.local(second):%H:%M}"


class FeedAccess(NamedTuple):
    address: str  # may hold a key
    allow_private: bool
    every: float | None = None  # seconds; None for a minute, or as the feed's ttl allows


class Call(NamedTuple):
    """A stop of a night round, as planned."""

    place: int
    bikes: int  # taken; negative if left


@dataclass(frozen=True, eq=False)
class Round:
    routes: tuple[tuple[Call, ...], ...]  # by truck
    goal: Ints  # by station: the bikes that should stand there afterwards; UNKNOWN to leave it alone


@dataclass(frozen=True, eq=False)
class Opening:
    """Places are the stations and then the depots, as in a `Crew`."""

    clock: Clock
    settings: Settings  # with the stop rules filled in
    stations: Stations
    zones: Zones
    depots: tuple[tuple[float, float], ...]
    docks: Ints  # by place; a depot's are its spare bikes
    drive_times: DriveTimes | None
    rates: Floats  # as `Forecaster` gives them, from the minute `opens`; a night round's have no slot
    opens: int
    round: Round | None = None  # None by day

    @property
    def is_rehearsal(self) -> bool:
        return self.clock.speed != 1

    @property
    def title(self) -> str:
        return "Rehearsal" if self.is_rehearsal else "Night round" if self.round else "Day shift"

    @cached_property
    def drift(self) -> Floats:
        """Slots × places, as in an `Outlook`."""
        return np.pad(drift_of(self.rates), ((0, 0), (0, len(self.depots))))

    def is_depot(self, place: int) -> bool:
        return place >= len(self.stations)

    def id_of(self, place: int) -> str:
        return DEPOT if self.is_depot(place) else str(self.stations.ids[place])

    def name_of(self, place: int) -> str:
        return "Depot" if self.is_depot(place) else str(self.stations.names[place])

    def position(self, place: int) -> tuple[float, float]:
        """Latitude and longitude."""
        if self.is_depot(place):
            return self.depots[place - len(self.stations)]
        return float(self.stations.lat[place]), float(self.stations.lon[place])

    def stop_seconds(self, bikes: int) -> int:
        return round(60 * (self.settings.stop_minutes + self.settings.minutes_per_bike * abs(bikes)))
