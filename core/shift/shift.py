"""A shift that threads and processes can share. Every change goes to its log first, and is then read back."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, Protocol

from core.errors import InputError
from core.shift.dispatcher import Dispatcher
from core.shift.events import Ended, Event, Planned
from core.shift.opening import FeedAccess, Opening
from core.shift.state import ShiftState
from core.shift.ticks import ticked, undone

Decision = Callable[[ShiftState, int], Event | None]
"""From the state and the second now, to what happens. It may raise `InputError`."""

_REPLAN_SECONDS = 60  # even if nothing has happened


class NotKept(InputError):
    """The disk has refused, and nothing has changed."""


class Over(InputError):
    """The shift has ended, or has been deleted."""


class Log(Protocol):
    opening: Opening
    feed: FeedAccess | None  # None in a rehearsal, and once the shift has ended

    def unread(self) -> Iterator[Event]:
        """Those added since the last call, by anyone."""

    def writing(self) -> AbstractContextManager[Callable[[Event], None]]:
        """Shuts out other writers, and gives a function to add events. They are on disk when the block ends."""

    def close(self) -> None: ...


class Shift:
    def __init__(self, key: str, log: Log, real_time: Callable[[], float] = time.time) -> None:
        self.id, self.opening, self.feed = key, log.opening, log.feed
        self._log, self._real_time = log, real_time
        self._state, self._lock = ShiftState(log.opening), threading.RLock()
        self._dispatcher: Dispatcher | None = None
        self._planned: dict[int, tuple[int, int]] = {}  # by truck: for which edition, and when
        self.is_ready = threading.Event()  # to plan

    def now(self) -> float:
        return self.opening.clock.second(self._real_time())

    @contextmanager
    def looking(self) -> Iterator[ShiftState]:
        """The state, up to date. Nothing changes it within the block, so keep that short."""
        with self._lock:
            for event in self._log.unread():
                self._state.apply(event)
            yield self._state

    @property
    def is_open(self) -> bool:
        with suppress(Over), self.looking() as state:
            return state.ended is None
        return False

    def record(self, decide: Decision) -> None:
        """Returns once the event is on disk."""
        with self._lock, self._log.writing() as add, self.looking() as state:
            if state.ended is not None:
                raise Over("This shift has ended.")
            if event := decide(state, int(self.now())):
                add(event)

    def tick(self, truck: int, sent: Mapping[str, Any], by_planner: bool = False) -> None:
        self.record(lambda state, now: ticked(state, truck, sent, now, by_planner))

    def undo(self, truck: int, sent: Mapping[str, Any]) -> None:
        self.record(lambda state, now: undone(state, truck, sent, now))

    def end(self) -> None:
        with suppress(Over):
            self.record(lambda _, now: Ended(now))
        self.rest()

    def prepare(self) -> None:
        """Get ready to plan, for the crew as it now is. Ticks go on meanwhile."""
        with self.looking() as state:
            if self._dispatcher and self._dispatcher.trucks == len(state.trucks):
                return
        self._dispatcher = Dispatcher(state)
        self.is_ready.set()

    def rest(self) -> None:
        """Give up the memory that planning takes."""
        self._dispatcher = None
        self.is_ready.clear()

    def plan(self, truck: int) -> bool:
        """Bring its stops up to date, if this process is ready to. Returns whether that took any work."""
        with self.looking() as state:
            edition, when = self._planned.get(truck, (-1, 0))
            is_due = edition != state.trucks[truck].edition or self.now() >= when + _REPLAN_SECONDS
            if not (dispatcher := self._dispatcher) or not is_due:
                return False

            def planned(state: ShiftState, now: int) -> Planned | None:
                nonlocal edition, when
                edition, when, stops = state.trucks[truck].edition, now, dispatcher.stops(state, truck, now)
                return Planned(now, truck, stops) if stops != state.trucks[truck].stops else None

            self.record(planned)
            self._planned[truck] = edition, when
            return True

    def plan_all(self) -> None:
        self.prepare()
        for truck in range(len(self._state.trucks)):
            if self.plan(truck):
                time.sleep(0.001)  # a lock is not fair, and a tick may be waiting for it

    def close(self) -> None:
        with self._lock:
            self._log.close()
        self.rest()
