"""A status that is kept fresh, without asking the operator more often than its feed allows."""

import math
import time

from core.errors import InputError
from core.feeds.documents import STATUS
from core.feeds.errors import Unavailable
from core.feeds.feed import Feed, Reading
from core.ingest import ReadOptions
from core.ingest.status.readings import Readings, read_readings
from core.system import Dataset

_LEAST_SECONDS = 5.0  # between requests, whatever the feed says
_MOST_SECONDS = 3600.0


class LiveStatus:
    """After a failure, the last good reading stays, and `problem` says what went wrong."""

    def __init__(self, address: str, *, allow_private: bool) -> None:
        self.address, self._allow_private = address, allow_private
        self.reading: Reading | None = None
        self.problem = ""
        self._feed: Feed | None = None
        self._due = -math.inf
        self._parsed: tuple[Reading, str, Readings] | None = None

    @property
    def wait(self) -> float:
        """Seconds until `refresh` would ask again."""
        return max(0.0, self._due - time.time())

    @property
    def age(self) -> float:
        """Seconds since the operator made the reading, or since it was fetched if the feed does not say."""
        if self.reading is None:
            return math.inf
        return max(0.0, time.time() - (self.reading.document.updated or self.reading.fetched))

    def refresh(self, dataset: Dataset) -> None:
        """Ask the feed again, if that is due."""
        if self.wait:
            return
        try:
            self._feed = self._feed or Feed(self.address, allow_private=self._allow_private)
            reading = self._feed.read(STATUS)
            self._parse(reading, dataset)
            self.reading, self.problem = reading, ""
            pause = min(reading.document.ttl, _MOST_SECONDS)
        except InputError as error:
            self._feed, self.problem = None, str(error)  # the operator may have moved its feeds
            pause = error.retry_after if isinstance(error, Unavailable) else 0.0
        self._due = time.time() + max(pause, _LEAST_SECONDS)

    def stock(self, dataset: Dataset) -> Readings | None:
        """The last good reading, matched to the dataset's stations."""
        return self._parse(self.reading, dataset) if self.reading else None

    def _parse(self, reading: Reading, dataset: Dataset) -> Readings:
        stations, known = dataset.stations, self._parsed
        if known is None or known[0] is not reading or known[1] != stations.digest:
            stock = read_readings([reading.source], stations, ReadOptions(dataset.timezone))
            known = self._parsed = (reading, stations.digest, stock)
        return known[2]
