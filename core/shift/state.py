"""What follows from a shift's events. Nothing else changes it, so reading the log again gives the same."""

from dataclasses import dataclass, field
from typing import NamedTuple

from core.dispatch.pace import Pace
from core.dispatch.truck import Truck
from core.shift import events
from core.shift.events import Event, Sent, Stop, Ticked
from core.shift.opening import Opening
from core.shift.stock import KnownStock

SKIPPED_SECONDS = 3600  # for which a skipped station is left alone
_STOPS_BEHIND = 12  # so far back, a stop that was shown but never ticked can still be
_PROMPT_SECONDS = 60  # a tick that took longer to arrive came in a batch
_EARLIEST = 0.8  # of a drive, after which the truck may be there
_PACES = 0.5, 3.0  # a leg quicker than the first was not driven; no plan is slower than the second


class Visit(NamedTuple):
    """A tick that stands, and what it takes to undo it."""

    tick: Ticked
    came_from: int
    broken_before: int
    leg: tuple[int, int] | None  # planned and real seconds of driving, if they can be trusted


@dataclass(eq=False)
class TruckState:
    terms: Truck
    place: int  # where it last was
    load: int
    token: str
    broken: int = 0  # on board, beside the load
    works: bool = True
    taken_over: bool = False
    stops: tuple[Stop, ...] = ()  # the first is a promise
    sent: Sent | None = None  # until that is promised
    visits: list[Visit] = field(default_factory=list)
    ticks: set[str] = field(default_factory=set)  # also those undone
    shown: dict[str, Stop] = field(default_factory=dict)  # by id
    skipped: dict[int, int] = field(default_factory=dict)  # its depot, which other trucks may still need
    serial: int = 0  # the highest ticked
    edition: int = 0  # rises whenever its stops may have to change

    @property
    def room(self) -> int:
        return self.terms.capacity - self.load - self.broken


class ShiftState:
    def __init__(self, opening: Opening) -> None:
        self.opening, self.stock = opening, KnownStock(opening)
        self.trucks: list[TruckState] = []
        self.off_limits: list[int] = []
        self.skipped: dict[int, int] = {}  # by place: the second from which trucks may call again
        self.feed_problem = self.board_token = ""
        self.ended: int | None = None
        self._pace: float | None = None

    def apply(self, event: Event) -> None:
        match event:
            case events.TruckEvent():
                self._apply_to(self.trucks[event.truck], event)
            case events.Reading():
                self.stock.read(event)
                self._reconsider()
            case events.OffLimits():
                self.off_limits = event.places
                self._reconsider()
            case events.Joined():
                self.trucks.append(TruckState(event.terms, event.place, event.load, event.token))
            case events.FeedTrouble():
                self.feed_problem = event.problem
            case events.BoardLinked():
                self.board_token = event.token
            case events.Ended():
                self.ended = event.at

    @property
    def visits(self) -> list[Visit]:
        """Of all trucks, in the order in which they were made."""
        return sorted((visit for truck in self.trucks for visit in truck.visits), key=lambda v: v.tick.made)

    @property
    def pace(self) -> float:
        """Real minutes of driving for each planned one."""
        if self._pace is None:
            learnt = Pace.of([visit.leg for visit in self.visits if visit.leg])
            self._pace = min(learnt, _PACES[1])
        return self._pace

    def is_closed(self, place: int) -> bool:
        """By the feed, or by the planner."""
        return not self.opening.is_depot(place) and (
            not self.stock.is_open[place] or place in self.off_limits
        )

    def skips(self, truck: TruckState, place: int) -> dict[int, int]:
        """Those that hold for this truck at such a place."""
        return truck.skipped if self.opening.is_depot(place) else self.skipped

    def earliest_arrival(self, stop: Stop) -> int:
        return round(stop.set_off + _EARLIEST * (stop.arrival - stop.set_off))

    def _reconsider(self) -> None:
        for truck in self.trucks:
            truck.edition += 1
            if truck.stops and self.is_closed(truck.stops[0].place):
                truck.stops = ()
            if truck.sent and self.is_closed(truck.sent.place):
                truck.sent = None

    def _apply_to(self, truck: TruckState, event: events.TruckEvent) -> None:
        truck.edition += not isinstance(event, events.Planned)
        match event:
            case events.Planned():
                truck.stops, truck.sent = event.stops, None
                truck.shown |= {stop.id(event.truck): stop for stop in event.stops}
            case Ticked():
                self._tick(truck, event)
            case events.Undone():
                self._undo(truck)
            case events.Loaded():
                truck.load, truck.broken = event.load, event.broken
            case Sent():
                truck.stops, truck.sent = (), event
            case events.InService():
                truck.works, truck.stops, truck.sent = event.works, (), None
            case events.Linked():
                truck.token = event.token
            case events.TakenOver():
                truck.taken_over = True

    def _tick(self, truck: TruckState, tick: Ticked) -> None:
        stop = tick.stop
        was_promised = bool(truck.stops) and truck.stops[0].id(tick.truck) == stop.id(tick.truck)
        leg = self._leg(truck, tick) if was_promised else None
        truck.visits.append(Visit(tick, truck.place, truck.broken, leg))
        truck.ticks.add(tick.tick)
        truck.serial, self._pace = max(truck.serial, stop.serial), None
        truck.shown = {key: s for key, s in truck.shown.items() if s.serial >= truck.serial - _STOPS_BEHIND}
        truck.stops = (tick.heading,) if tick.heading else ()
        if not tick.is_done:
            self.skips(truck, stop.place)[stop.place] = tick.made + SKIPPED_SECONDS
            return
        truck.place, truck.load = stop.place, truck.load + tick.bikes
        if self.opening.is_depot(stop.place):
            truck.broken = 0
            return
        truck.broken += tick.broken
        began = tick.made - self.opening.stop_seconds(tick.bikes)
        if was_promised:
            began = max(min(began, self.earliest_arrival(stop)), stop.set_off)
        self.stock.move((tick.truck, tick.tick), stop.place, tick.bikes, began, tick.made)

    def _leg(self, truck: TruckState, tick: Ticked) -> tuple[int, int] | None:
        stop = tick.stop
        real = (
            tick.made - stop.set_off - self.opening.stop_seconds(tick.pick_up + tick.drop_off + tick.broken)
        )
        rested = any(60 * start < tick.made and stop.set_off < 60 * end for start, end in truck.terms.breaks)
        is_prompt = tick.at - tick.made <= _PROMPT_SECONDS and not tick.by_planner
        is_driven = tick.is_done and real >= _PACES[0] * stop.drive
        return (stop.drive, real) if is_driven and is_prompt and not rested else None

    def _undo(self, truck: TruckState) -> None:
        tick, truck.place, broken, _ = truck.visits.pop()
        truck.broken, self._pace = broken, None
        truck.load = min(max(truck.load - tick.bikes, 0), truck.terms.capacity - broken)
        truck.stops = () if self.is_closed(tick.stop.place) or not truck.works else (tick.stop,)
        self.stock.forget((tick.truck, tick.tick))
        if not tick.is_done:
            self.skips(truck, tick.stop.place).pop(tick.stop.place, None)
