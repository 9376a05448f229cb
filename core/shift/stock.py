"""The stock as far as it is known: the last reading, the ticks that it cannot yet hold, and the riders since."""

from collections import deque
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.demand.rates import SLOT_MINUTES
from core.shift.events import Reading
from core.shift.opening import Opening
from core.system import UNKNOWN

_REMEMBERED = 120  # readings
_FRESH_SECONDS = 150  # for which a reading stands as it is


class _Move(NamedTuple):
    place: int
    bikes: int  # taken
    second: int
    before: int  # the bikes read there before the driver began


class KnownStock:
    """Arrays are by station."""

    def __init__(self, opening: Opening) -> None:
        self._opening, size = opening, len(opening.stations)
        self.last: Reading | None = None
        self.time = opening.clock.opened
        self.bikes, self.free_docks, self.broken, self._reported = np.zeros((4, size), np.int64)
        self.first = self.bikes
        self.is_open = np.zeros(size, bool)
        self._recent: deque[tuple[int, Ints]] = deque(maxlen=_REMEMBERED)
        self._unread: dict[Hashable, _Move] = {}

    def read(self, reading: Reading) -> None:
        bikes = np.array(reading.bikes)
        self.is_open = np.array(reading.is_open) & (bikes != UNKNOWN)
        self.bikes, self.free_docks = bikes.clip(0), np.maximum(reading.free_docks, 0)
        self.broken, self._reported = np.array(reading.broken), reading.time - np.array(reading.silent)
        self.first = self.first if self.last else self.bikes
        self.last, self.time = reading, reading.time
        self._recent.append((reading.time, self.bikes.astype(np.int16)))
        self._unread = {
            key: move for key, move in self._unread.items() if self._reported[move.place] <= move.second
        }

    def gone_since(self, place: int, second: int) -> int:
        """How many bikes fewer the readings show at a station than they did then."""
        earlier = (bikes for time, bikes in reversed(self._recent) if time <= second)
        return int(next(earlier, self._recent[0][1])[place] - self.bikes[place])

    def move(self, key: Hashable, place: int, bikes: int, began: int, ended: int) -> None:
        """A truck took so many bikes, at some time between those seconds."""
        if self._reported[place] <= ended:
            before = int(self.bikes[place]) + self.gone_since(place, began)
            self._unread[key] = _Move(place, bikes, ended, before)

    def forget(self, key: Hashable) -> None:
        self._unread.pop(key, None)

    def at(self, second: int) -> tuple[Ints, Ints]:
        """The bikes and the free docks."""
        room = self.bikes + self.free_docks
        expected, since = self.bikes.astype(np.float64), self._drift(self.time)
        is_silent = second - self.time > _FRESH_SECONDS
        for move in self._unread.values():
            place = move.place
            if is_silent and move.second > self.time:
                then = self._drift(move.second)[place]
                expected[place] = np.clip(expected[place] + then - since[place], 0, room[place])
                since[place] = then
            shown = np.clip(move.before - self.bikes[place], min(move.bikes, 0), max(move.bikes, 0))
            expected[place] = np.clip(expected[place] - move.bikes + shown, 0, room[place])
        if is_silent:
            expected = np.clip(expected + self._drift(second) - since, 0, room)
        bikes = expected.round().astype(np.int64)
        return bikes, room - bikes

    def _drift(self, second: int) -> Floats:
        """The returns less the rentals expected from the opening until then."""
        table = self._opening.drift[:, : len(self.bikes)]
        slots = min(max((second / 60 - self._opening.opens) / SLOT_MINUTES, 0), len(table) - 1)
        low = int(slots)
        return np.asarray(table[low] + (slots - low) * (table[min(low + 1, len(table) - 1)] - table[low]))
