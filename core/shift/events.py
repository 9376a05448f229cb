"""All that can happen in a shift. Times are the seconds of its `Clock`, and a `truck` counts from 0.

The store writes these by their class's and their fields' names, which are therefore part of its format.
"""

from dataclasses import dataclass
from typing import NamedTuple

from core.dispatch.truck import Truck
from core.system import UNKNOWN


class Stop(NamedTuple):
    serial: int  # rises along one truck's stops
    place: int
    bikes: int  # to take; negative to leave
    set_off: int
    arrival: int
    drive: int  # seconds, at the speed in the settings
    is_fixed: bool = False  # its count is not the dispatcher's to change
    call: int = UNKNOWN  # its place in the truck's route, in a night round

    def id(self, truck: int) -> str:
        """It stays the same for as long as the stop keeps its turn, so a phone without a signal can tick it."""
        return f"{truck}-{self.serial}-{self.place}"


@dataclass(frozen=True)
class Event:
    at: int


@dataclass(frozen=True)
class Reading(Event):
    """Lists are by station."""

    time: int  # at which the feed made it
    bikes: list[int]  # UNKNOWN without a count
    free_docks: list[int]
    broken: list[int]
    is_open: list[bool]
    silent: list[int]  # the seconds from the station's last report to `time`


@dataclass(frozen=True)
class FeedTrouble(Event):
    problem: str  # "" once the feed answers again


@dataclass(frozen=True)
class OffLimits(Event):
    places: list[int]  # all that are, from now on


@dataclass(frozen=True)
class BoardLinked(Event):
    token: str


@dataclass(frozen=True)
class Ended(Event):
    pass


@dataclass(frozen=True)
class Joined(Event):
    terms: Truck
    place: int
    load: int
    token: str


@dataclass(frozen=True)
class TruckEvent(Event):
    truck: int


@dataclass(frozen=True)
class Planned(TruckEvent):
    stops: tuple[Stop, ...]  # the first is a promise


@dataclass(frozen=True)
class Ticked(TruckEvent):
    tick: str  # chosen by the phone
    stop: Stop  # with the count that was asked for
    made: int  # earlier than `at` if the phone had no signal
    is_done: bool  # else skipped
    pick_up: int
    drop_off: int
    broken: int  # collected
    reason: str
    by_planner: bool
    heading: Stop | None = None  # for which the driver set off, having no signal to ask

    @property
    def bikes(self) -> int:
        return self.pick_up - self.drop_off


@dataclass(frozen=True)
class Undone(TruckEvent):
    tick: str


@dataclass(frozen=True)
class Loaded(TruckEvent):
    load: int
    broken: int


@dataclass(frozen=True)
class Sent(TruckEvent):
    place: int
    bikes: int | None  # None leaves the count to the dispatcher


@dataclass(frozen=True)
class InService(TruckEvent):
    works: bool


@dataclass(frozen=True)
class Linked(TruckEvent):
    token: str  # takes the old one's place


@dataclass(frozen=True)
class TakenOver(TruckEvent):
    """In a rehearsal, by a visitor."""
