"""Polls a feed into a folder, for months on end."""

import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from core import disk
from core.errors import InputError
from core.feeds.address import Address
from core.feeds.documents import STATIONS, STATUS
from core.feeds.errors import FeedError, Unavailable
from core.feeds.feed import Feed, Reading
from core.feeds.recording.folder import Folder, Rows, claimed, rows_of, stock_of
from core.feeds.recording.layout import Manifest
from core.ingest.status.snapshot import StatusRow, status_rows
from core.words import count

HEARTBEAT = 600  # seconds after which an unchanged stock is written again, so that a gap means “unknown”
LONGEST_PAUSE = 900  # after failures, unless the server or the interval asks for more
TRIES = 5  # failures in a row that end a recording of limited length
_DAY = 24 * 3600

Log = Callable[[str], None]


class _OtherSystem(InputError):
    """Waiting will not mend this."""


def record(address: str, path: Path, every: float, readings: int | None, log: Log) -> int:
    """Poll until there have been this many good `readings`, or for ever. Returns how many were written."""
    Address.parse(address, may_be_private=True)
    try:
        with claimed(path) as folder:
            return _poll(Recorder(folder, log), address, every, readings or math.inf, log)
    except OSError as error:
        raise InputError(
            f"Cannot write to the folder {path} ({disk.cause(error)}). Choose another one."
        ) from None


def _poll(recorder: "Recorder", address: str, every: float, readings: float, log: Log) -> int:
    good = written = failures = 0
    while True:
        started = time.monotonic()
        try:
            written += recorder.take(address)
        except (InputError, OSError) as error:
            failures += 1
            is_mistake = not recorder.has_worked and not isinstance(error, Unavailable)
            if is_mistake or isinstance(error, _OtherSystem) or (failures == TRIES and readings < math.inf):
                raise
            pause = _pause(every, failures, error)
            problem = f"Cannot write ({disk.cause(error)})." if isinstance(error, OSError) else error
            log(f"{problem} Next try in {pause:,.0f} s.")
        else:
            if failures:
                log(f"Recording again, after {count(failures, 'failure')}.")
            good, failures = good + 1, 0
            if good >= readings:
                return written
            pause = max(0.0, started + every - time.monotonic())
        time.sleep(pause)


def _pause(every: float, failures: int, error: Exception) -> float:
    """Doubles with each failure. It starts short, so that one hiccup leaves no long gap."""
    doubled: float = min(every, 30) * 2 ** min(failures, 30)
    return max(
        min(doubled, max(every, LONGEST_PAUSE)), error.retry_after if isinstance(error, Unavailable) else 0
    )


class Recorder:
    def __init__(self, folder: Folder, log: Log) -> None:
        self._folder, self._log = folder, log
        self.has_worked = folder.manifest is not None
        self._feed: Feed | None = None
        self._found = 0.0  # when the feed's links were last looked up
        self._listed: set[str] = set()  # the stations for which the list has been fetched since
        self._time, self._rows = folder.latest() or (-math.inf, [])
        self._stamp = folder.feed_time()
        self._warnings = 0  # that came with the last reading

    def take(self, address: str) -> bool:
        """Ask the feed, and keep its status. Returns whether there was anything new to write."""
        feed, self._feed = self._feed, None  # after a failure, look again: feeds move
        if feed is None or time.time() > self._found + _DAY:
            feed, self._found, self._listed = Feed(address, allow_private=True), time.time(), set()
        reading = feed.read(STATUS)
        is_new = self.keep(feed, reading, status_rows(reading.source))
        self._feed = feed
        return is_new

    def keep(self, feed: Feed, reading: Reading, stations: Sequence[StatusRow]) -> bool:
        """The same for a status that has been fetched, and read into those rows."""
        rows = rows_of(stations)
        self._describe(feed)
        if len(reading.source.notes) > self._warnings:
            self._log(" ".join(["Warning:", *reading.source.notes]))
        self._warnings = len(reading.source.notes)
        is_new = self._write(reading, rows)
        self._follow_stations(feed, rows)
        for name in self._folder.pack():
            self._log(f"A damaged file was set aside as {name}.")
        return is_new

    def _describe(self, feed: Feed) -> None:
        old = self._folder.manifest
        new = Manifest(feed.host, feed.system_id, feed.timezone)
        if old and old.system_id and new.system_id and old.system_id != new.system_id:
            raise _OtherSystem(
                f"{self._folder.path} holds a recording of “{old.system_id}”, and this feed is of "
                f"“{new.system_id}”. Give each system its own folder."
            )
        if old:
            new = Manifest(new.host, new.system_id or old.system_id, new.timezone or old.timezone)
        if new != old:
            self._folder.describe(new)
        self.has_worked = True

    def _write(self, reading: Reading, rows: Rows) -> bool:
        stamp = reading.document.updated
        if stamp is None or stamp > reading.fetched + _DAY:
            stamp = reading.fetched
        stamp = int(stamp)
        if self._stamp - HEARTBEAT < stamp < self._stamp:  # an older copy, from a cache along the way
            return False
        if stock_of(rows) == stock_of(self._rows) and stamp < self._time + HEARTBEAT:
            return False
        stands_still = self._stamp <= stamp <= max(self._stamp, self._time)  # as some feeds' clocks do
        moment = int(reading.fetched) if stands_still else stamp
        self._folder.add(moment, rows)
        self._time, self._stamp, self._rows = moment, stamp, rows
        self._folder.note_feed_time(stamp)
        return True

    def _follow_stations(self, feed: Feed, rows: Rows) -> None:
        ids = {row[0] for row in rows}
        if ids <= self._listed:
            return
        try:
            self._folder.add_stations(feed.read(STATIONS).document.stations)
        except FeedError as error:
            self._log(f"The status is recorded, but not the station list. {error}")
            if isinstance(error, Unavailable):
                if error.retry_after:
                    raise
                return
        self._listed |= ids
