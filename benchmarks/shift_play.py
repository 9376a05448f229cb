"""For the shift benchmarks: one day of the simulator's riders, and drivers who know only what their links tell them."""

import heapq
import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.shift_stage import Feed, Server, until
from core.arrays import Ints
from core.demand.riders import Riding
from core.dispatch.board import Board
from core.ingest.times.zones import city_zone
from core.shift.opening import FeedAccess
from core.shift.rehearsal import Street
from core.shift.start import day_shift
from core.simulate.day.trial import Trial
from core.storage.shifts.store import COMMAND_LINE, Shifts
from core.system.trucks import DEPOT
from drivers.server import path_of

Json = dict[str, Any]


@dataclass(frozen=True)
class Faults:
    """Shares of the stops, but for the last two."""

    late: float = 0  # by up to as long again as the drive
    skip: float = 0
    miscount: float = 0  # the count reported is one or two off the bikes moved
    repeat: float = 0
    no_signal: float = 0  # for 5 to 30 minutes
    kill: float = 0  # of the server, within 10 ms of sending the tick
    feed_down: tuple[int, int] = (0, 0)  # minutes after midnight


class Play:
    """Making one opens the shift. Times are seconds after midnight."""

    def __init__(self, trial: Trial, row: int, stock: Ints, server: Server, faults: Faults) -> None:
        stations, self.crew, self.server, self.faults = trial.stations, trial.crew, server, faults
        self.now, self.closes = (60 * minute for minute in trial.hours)
        self.random, self.places = np.random.default_rng(row), stations.index()
        self.riding = Riding(trial.test, stations.docks, self.crew.roads.points, across_days=False)
        self.street = Street(self.riding, row, stations.docks, stock)
        zone = str(trial.case.dataset.timezone or city_zone([], stations.lat, stations.lon, []))
        self._day = datetime.fromisoformat(str(trial.test.days[row]))
        self._midnight = int(self._day.replace(tzinfo=ZoneInfo(zone)).timestamp())
        self.feed = Feed(stations, zone, lambda: self.now)
        self._publish()
        server.time.value = real = self._midnight + self.now
        start = day_shift(
            trial.case, FeedAccess(self.feed.address, True), Board.at_the_depot(trial.case), real=real
        )
        self.feed.asked, self._awaited = -math.inf, ""
        with (
            closing(Shifts(server.store, lambda: real).start(start, COMMAND_LINE)) as shift,
            shift.looking() as state,
        ):
            self.id = shift.id
            self.drivers = [Driver(self, n, path_of(truck.token)) for n, truck in enumerate(state.trucks)]

    def minutes(self, overlap: bool = False) -> Iterator[int]:
        """Plays each in turn. With `overlap`, drivers act while the server is still busy with the new reading."""
        days = [driver.day() for driver in self.drivers]
        due = [(self.now, number) for number in range(len(days))]
        with closing(self.feed):
            for minute in range(self.now // 60, self.closes // 60):
                self._poll(minute)
                if not overlap:
                    self._await_reading()
                while due[0][0] < 60 * (minute + 1):
                    second, number = heapq.heappop(due)
                    self._move_to(second)
                    heapq.heappush(due, (next(days[number]), number))
                self._await_reading()
                yield minute
            self._move_to(self.closes)
            for driver in self.drivers:
                driver.finish()

    def restart(self) -> None:
        self.server.kills += 1
        self.feed.asked = -math.inf
        self.server.start()
        until(lambda: self.feed.asked == self.now)

    def _poll(self, minute: int) -> None:
        self.now, (down, up) = 60 * minute, self.faults.feed_down
        self.feed.is_down, is_due = down <= minute < up, self.now >= self.feed.asked + 60
        self._publish()
        self._move_to(self.now)
        if is_due:
            until(lambda: self.feed.asked == self.now)
        self._awaited = f"{minute // 60:02}:{minute % 60:02}:00" * (is_due and not self.feed.is_down)

    def _publish(self) -> None:
        self.street.ride_until(self.now)
        self.feed.publish(self.street.stock, self._midnight + self.now)

    def _move_to(self, second: int) -> None:
        self.now = second
        self.street.ride_until(second)
        self.server.time.value = self._midnight + second

    def _await_reading(self) -> None:
        def has_come() -> bool:
            answer = self.server.ask(f"{self.drivers[0].link}/stops")
            return answer is not None and answer[1]["reading_time"][11:] >= self._awaited

        if self._awaited:
            until(has_come)
        self._awaited = ""


class Driver:
    """With a phone that works as the driver's page does."""

    def __init__(self, play: Play, number: int, link: str) -> None:
        self.link, self._play, self._terms = link, play, play.crew.roster[number]
        self.made: list[Json] = []  # every tick
        self.refused: list[str] = []
        self.seconds: list[float] = []  # that each tick took to be answered
        self._unsent = deque[tuple[int, Json]]()
        self._stops: list[Json] = []
        self._signal_from, self._load, self._believed = 0, 0, 0  # the true load, and that of the ticks

    def day(self) -> Iterator[int]:
        """Yields each second at which the driver acts next."""
        play, here = self._play, self._terms.depot
        while True:
            if not self._look():
                yield play.now + 60
                continue
            stop = self._stops[0]
            there = self._terms.depot if stop["station_id"] == DEPOT else play.places[stop["station_id"]]
            slower = 1 + play.random.random() * self._happens(play.faults.late)
            yield play.now + round(slower * play.crew.drive_seconds(here, there))
            here, stop = there, next((now for now in self._look() if now["id"] == stop["id"]), stop)
            if self._happens(play.faults.skip):
                self._tick(stop, "skipped", 0)
                continue
            bikes = play.street.possible(here, self._fitting(stop["pick_up"] - stop["drop_off"], self._load))
            play.street.take(here, bikes)
            self._load += bikes
            yield play.now + play.crew.stop_seconds(bikes)
            slip = int(play.random.choice([-2, -1, 1, 2])) * self._happens(play.faults.miscount)
            told = (
                int(np.clip(bikes + slip, -play.crew.docks[here], play.crew.docks[here])) if slip else bikes
            )
            self._tick(stop, "done", self._fitting(told, self._believed))

    def finish(self) -> None:
        self._signal_from = 0
        self._look()

    def _fitting(self, bikes: int, load: int) -> int:
        return int(min(max(bikes, -load), self._terms.capacity - load))

    def _happens(self, share: float) -> bool:
        return bool(self._play.random.random() < share)

    def _tick(self, stop: Json, outcome: str, bikes: int) -> None:
        play, self._stops = self._play, [other for other in self._stops if other["id"] != stop["id"]]
        tick = {
            "tick": f"{self._terms.name}/{len(self.made)}",
            "stop": stop["id"],
            "outcome": outcome,
            "pick_up": max(bikes, 0),
            "drop_off": max(-bikes, 0),
            "asked": stop["pick_up"] - stop["drop_off"],
            "next": self._stops[0]["id"] if self._stops else None,
        }
        self.made.append(tick)
        self._believed += bikes
        self._unsent += [(play.now, tick)] * (1 + self._happens(play.faults.repeat))
        if self._happens(play.faults.no_signal):
            self._signal_from = play.now + 60 * int(play.random.integers(5, 31))

    def _look(self) -> list[Json]:
        """The stops on the phone, once it has sent what it can."""
        play = self._play
        if play.now >= self._signal_from:
            while self._unsent:
                made, tick = self._unsent.popleft()
                self._send(tick | {"seconds_ago": play.now - made})
            answer = play.server.ask(f"{self.link}/stops")
            assert answer and answer[0] == 200, answer
            self._stops = answer[1]["stops"]
        return self._stops

    def _send(self, tick: Json) -> None:
        """Again only if no answer came, so a tick that was answered but not kept is lost."""
        play, path, began = self._play, f"{self.link}/ticks", time.perf_counter()
        if self._happens(play.faults.kill):
            killer = threading.Timer(0.01 * play.random.random(), play.server.kill)
            killer.start()
            answer = play.server.ask(path, tick)
            killer.join()
            play.restart()
            answer = answer or play.server.ask(path, tick)
        else:
            answer = play.server.ask(path, tick)
            self.seconds.append(time.perf_counter() - began)
        assert answer
        if answer[0] != 200:
            self.refused.append(answer[1]["error"])
