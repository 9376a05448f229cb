"""A shift on one of the example's days, at a faster clock. Its riders make the readings, and scripted drivers tick."""

import time
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np

from core.arrays import Ints
from core.demand.riders import Riding
from core.dispatch.board import Board
from core.errors import InputError
from core.planning import Case
from core.shift.events import Reading, Stop, Ticked
from core.shift.opening import Clock
from core.shift.shift import Shift
from core.shift.start import Start, by_day
from core.shift.state import ShiftState, TruckState
from core.simulate.days import days_between
from core.simulate.example import example

SPEED = 20
_STARTS = 7 * 3600 + 1800  # in the rush, so that there is something to see
_READING_SECONDS = 60
_SLOWER = 1.1  # the median of a scripted drive's time over the planned one
_SPREAD = 0.2  # of that ratio's logarithm


def rehearsal(case: Case, board: Board | None = None, real: float | None = None) -> Start:
    """On the example's last weekday, from half-full stations. The case's window is the riding hours."""
    zone, (opens, closes) = str(example().timezone), case.settings.window
    day = date.fromisoformat(str(np.busday_offset(case.trip_span[1], 0, "backward")))
    midnight = datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(zone)).timestamp()
    opened = _STARTS if 60 * opens <= _STARTS < 60 * closes else 60 * opens
    clock = Clock(midnight, zone, real or time.time(), opened, SPEED)
    case = case.with_settings(hidden_demand=False)
    street = _half_full(case, day)
    street.ride_until(opened)
    return by_day(case, clock, board or Board.at_the_depot(case), None, street.reading(opened))


def _half_full(case: Case, day: date) -> "Street":
    history, docks = (
        days_between(case.with_settings(days="all", holidays=None), day, day),
        case.stations.docks,
    )
    return Street(Riding(history, docks, case.points, across_days=False), 0, docks, docks // 2)


class Street:
    """The true stock on one of the riding's days, as riders and trucks change it."""

    def __init__(self, riding: Riding, row: int, docks: Ints, stock: Ints) -> None:
        self.docks, self.stock = docks.astype(np.int64), stock.astype(np.int64)
        self.ride_until = riding.day(row, self.stock)

    def reading(self, now: int) -> Reading:
        size, free = len(self.stock), (self.docks - self.stock).tolist()
        return Reading(now, now, self.stock.tolist(), free, [0] * size, [True] * size, [0] * size)

    def possible(self, place: int, bikes: int) -> int:
        """As many of them as can be taken there, or left."""
        if place >= len(self.stock):
            return bikes
        return int(np.clip(bikes, self.stock[place] - self.docks[place], self.stock[place]))

    def take(self, place: int, bikes: int) -> None:
        if place < len(self.stock):
            self.stock[place] -= self.possible(place, bikes)


class Players:
    """The riders and the scripted drivers. They catch up from the log, so a rehearsal outlasts a restart too."""

    def __init__(self, shift: Shift) -> None:
        opening = shift.opening
        self._shift, self._moved = shift, dict[tuple[int, str], Ticked]()
        self._street = _half_full(Case(example(), opening.settings), opening.clock.local(12 * 3600).date())
        if len(self._street.stock) != len(opening.stations):
            raise InputError("The example has changed since this rehearsal began.")

    def step(self) -> None:
        shift, street, now = self._shift, self._street, int(self._shift.now())
        with shift.looking() as state:
            self._follow_ticks(state)
            street.ride_until(now)
            if now >= state.stock.time + _READING_SECONDS:
                shift.record(lambda _, at: street.reading(at))
            for number, truck in enumerate(state.trucks):
                if truck.stops and not truck.taken_over and now >= self._ready(truck, truck.stops[0]):
                    self._tick(number, truck, truck.stops[0])

    def _follow_ticks(self, state: ShiftState) -> None:
        standing = {(visit.tick.truck, visit.tick.tick): visit.tick for visit in state.visits}
        for key, tick in self._moved.items():
            if key not in standing:
                self._street.take(tick.stop.place, -tick.bikes)
        for key, tick in standing.items():
            if key not in self._moved:
                self._street.ride_until(tick.made)
                self._street.take(tick.stop.place, tick.bikes)
        self._moved = standing

    def _ready(self, truck: TruckState, stop: Stop) -> int:
        """The second at which a scripted driver has done the stop."""
        factor = _SLOWER * np.random.default_rng([stop.serial, stop.place]).lognormal(0, _SPREAD)
        seconds = self._shift.opening.stop_seconds(stop.bikes)
        arrival = truck.terms.after_driving(stop.set_off, round(stop.drive * factor))
        return truck.terms.clear_of_breaks(arrival, seconds) + seconds

    def _tick(self, number: int, truck: TruckState, stop: Stop) -> None:
        bikes = self._street.possible(stop.place, min(max(stop.bikes, -truck.load), truck.room))
        counts = {"pick_up": max(bikes, 0), "drop_off": max(-bikes, 0)}
        tick = {"tick": f"script-{len(truck.ticks)}", "stop": stop.id(number), "outcome": "done"}
        self._shift.tick(number, tick | counts)
