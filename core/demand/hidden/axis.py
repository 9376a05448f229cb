"""All stations' time on one line, so that one sorted array and one search serve the whole system."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Bools, Floats, Ints, Times
from core.system import Columns

HOUR, DAY = 60, 24 * 60  # in minutes, the unit of the line
_MINUTE = np.timedelta64(60 * 10**6, "us")


@dataclass(frozen=True, eq=False)
class Axis:
    """Each station's `days` follow the previous station's, after one empty day that keeps them apart."""

    rows: Ints  # of the station list
    first_day: np.datetime64
    days: int

    @property
    def stride(self) -> int:
        """Minutes from one station's start to the next one's."""
        return (self.days + 1) * DAY

    @cached_property
    def weekend(self) -> Bools:
        """For each day, whether it is one."""
        return ~np.is_busday(self.first_day + np.arange(self.days + 1))

    def minutes(self, time: Times) -> Floats:
        """Since the first day's midnight. A *place* is this plus the station's number × `stride`."""
        return np.asarray((time - self.first_day) / _MINUTE)

    def time(self, place: Floats) -> Times:
        return np.asarray(self.first_day + (place % self.stride * _MINUTE))

    def station(self, place: Floats) -> Ints:
        return place.astype(np.int64) // self.stride

    def day(self, place: Floats) -> Ints:
        return self.hour(place) // 24

    def hour(self, place: Floats) -> Ints:
        """Counted from the first day's midnight."""
        return place.astype(np.int64) % self.stride // HOUR

    def in_week(self, place: Floats) -> Floats:
        """The place on a shorter line, on which each station has one weekday and then one weekend day."""
        return np.asarray((2 * self.station(place) + self.weekend[self.day(place)]) * DAY + place % DAY)


@dataclass(frozen=True, eq=False)
class Spans(Columns):
    """Stretches of the line, from place to place."""

    start: Floats
    end: Floats

    @property
    def length(self) -> Floats:
        return self.end - self.start

    def by_hour(self) -> tuple["Spans", Ints]:
        """The spans cut at every full hour, and which of them each piece came from."""
        first = (self.start // HOUR).astype(np.int64)
        pieces = np.where(self.length > 0, np.ceil(self.end / HOUR).astype(np.int64) - first, 0)
        whole = np.repeat(np.arange(len(self)), pieces)
        opens = HOUR * (np.arange(len(whole)) + (first - pieces.cumsum() + pieces)[whole])
        return Spans(np.maximum(self.start[whole], opens), np.minimum(self.end[whole], opens + HOUR)), whole

    def holds(self, place: Floats) -> Bools:
        """Whether each place lies after the start of a span and not after its end. Spans must be in order."""
        return np.asarray(np.searchsorted(self.start, place) > np.searchsorted(self.end, place))

    def count(self, places: Floats) -> Ints:
        """How many of the sorted `places` each span holds."""
        return np.searchsorted(places, self.end, "right") - np.searchsorted(places, self.start, "right")
