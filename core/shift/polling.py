"""From a feed to a shift's readings, and to the status history."""

import logging
import math
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core.errors import InputError
from core.feeds import feed as gbfs
from core.feeds.documents import STATUS, epoch_seconds
from core.feeds.errors import Unavailable
from core.feeds.recording.folder import claimed
from core.feeds.recording.recorder import Recorder
from core.ingest import ReadOptions
from core.ingest.stations.lists import plain_list
from core.ingest.stations.matching import match
from core.ingest.status.readings import read_readings
from core.ingest.status.snapshot import StatusRow, status_rows
from core.shift.events import FeedTrouble, Reading
from core.shift.opening import Clock, FeedAccess
from core.shift.shift import Shift
from core.system import UNKNOWN, Stations
from core.system.stock import CurrentStock, latest_stock

USUAL_SECONDS, _MOST_SECONDS = 60, 300  # between polls, by the feed's ttl
_CACHED_SECONDS = 600  # a reading up to so much older than the last is a stray copy
_FROZEN_SECONDS = 1800  # with no report from any station, whatever time the feed stamps on it


@dataclass(frozen=True, eq=False)
class Fetched:
    """A feed's status."""

    reading: gbfs.Reading
    rows: list[StatusRow]

    @classmethod
    def of(cls, feed: gbfs.Feed) -> "Fetched":
        return cls(reading := feed.read(STATUS), status_rows(reading.source))

    def stock(self, stations: Stations, timezone: str | None) -> CurrentStock:
        read = read_readings([self.reading.source], stations, ReadOptions(timezone))
        return latest_stock(stations, read.status)

    def event(self, stations: Stations, clock: Clock, now: int) -> Reading:
        """No time in it lies ahead of `now`, whatever the operator's clocks say."""
        stock, updated = self.stock(stations, clock.timezone), self.reading.document.updated
        time = now if updated is None else min(int(updated - clock.midnight), now)
        ids = [str(row["station_id"]) for row in self.rows]
        places = match(ids, [""] * len(ids), np.ones(len(ids), np.int64), plain_list(stations)).rows
        broken, silent = [0] * len(stations), [0] * len(stations)
        for place, row in zip(places.tolist(), self.rows, strict=True):
            if place != UNKNOWN:
                broken[place] = max(int(row["disabled_bikes"] or 0), 0)
                if reported := epoch_seconds(row["last_reported"]):
                    silent[place] = max(time - int(reported - clock.midnight), 0)
        counts = stock.bikes.tolist(), stock.free_docks.tolist()
        return Reading(now, time, *counts, broken, stock.open.tolist(), silent)


def news_in(new: Reading, last: Reading | None) -> Reading | None:
    """The reading as it is to be logged. None if it tells nothing, so that a frozen feed is seen to age."""
    quiet = min((s for s, bikes in zip(new.silent, new.bikes, strict=True) if bikes != UNKNOWN), default=0)
    if last is None:
        lag = quiet * (quiet > _FROZEN_SECONDS)
        return replace(new, time=new.time - lag, silent=[max(seconds - lag, 0) for seconds in new.silent])
    if replace(new, at=last.at, time=last.time, silent=last.silent) == last:
        return new if new.time > last.time and quiet <= _FROZEN_SECONDS else None
    time = new.time if new.time > last.time else new.at  # some feeds' clocks stand still
    silent = [
        0
        if bikes != old and new.time - now_silent <= last.time - old_silent
        else now_silent + time - new.time
        for bikes, old, now_silent, old_silent in zip(
            new.bikes, last.bikes, new.silent, last.silent, strict=True
        )
    ]
    return replace(new, time=time, silent=silent)


def _check_whole(new: Reading, last: Reading | None) -> None:
    """A station without a count is taken as closed, so a feed that is cut short would turn every truck round."""
    counted, before = (len(one.bikes) - one.bikes.count(UNKNOWN) for one in (new, last or new))
    if 2 * counted < before:
        raise InputError(f"The feed now counts only {counted:,} of {before:,} stations, so it is not used.")


class Poller:
    """Asks a shift's feed whenever that is due. A `recording` is a folder as `dockplan record` writes it."""

    def __init__(self, shift: Shift, access: FeedAccess, recording: Path | None) -> None:
        self._shift, self._access, self._recording = shift, access, recording
        self._feed: gbfs.Feed | None = None
        self._recorder: Recorder | None = None
        self._claim, self._due = ExitStack(), -math.inf
        self._stamp = -math.inf  # the feed's own time on the last reading

    def step(self) -> None:
        shift, access, opening = self._shift, self._access, self._shift.opening
        if (began := shift.now()) < self._due:
            return
        self._due = began + (access.every or USUAL_SECONDS)
        try:
            feed = self._feed = self._feed or gbfs.Feed(access.address, allow_private=access.allow_private)
            fetched = Fetched.of(feed)
            reading = fetched.event(opening.stations, opening.clock, int(shift.now()))
            with shift.looking() as state:
                _check_whole(reading, state.stock.last)
        except InputError as error:
            self._feed = None  # the operator may have moved its feeds
            self._due = max(self._due, began + (error.retry_after if isinstance(error, Unavailable) else 0))
            self._report(str(error))
            return
        if not access.every:
            self._due = max(self._due, began + min(fetched.reading.document.ttl, _MOST_SECONDS))
        if not self._stamp - _CACHED_SECONDS < reading.time < self._stamp:
            shift.record(lambda state, _: news_in(reading, state.stock.last))
            self._stamp = reading.time
        self._report("")
        self._keep(feed, fetched)

    def close(self) -> None:
        self._claim.close()

    def _report(self, problem: str) -> None:
        self._shift.record(
            lambda state, now: FeedTrouble(now, problem) if problem != state.feed_problem else None
        )

    def _keep(self, feed: gbfs.Feed, fetched: Fetched) -> None:
        """The shift goes on without. Another one may be recording the same feed."""
        if self._recording and not self._recorder:
            with suppress(InputError, OSError):
                folder = self._claim.enter_context(claimed(self._recording))
                self._recorder = Recorder(folder, lambda _: None)
        try:
            if self._recorder:
                self._recorder.keep(feed, fetched.reading, fetched.rows)
        except (InputError, OSError) as error:
            logging.getLogger(__name__).warning("A reading was not added to the status history: %s", error)
