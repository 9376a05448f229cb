"""One system's GBFS feeds, found from the address of any of them."""

import re
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from core.feeds import client
from core.feeds.address import Address
from core.feeds.documents import STATIONS, STATUS, SYSTEM, VEHICLES, Document
from core.feeds.errors import FeedError, Refused, Unavailable
from core.ingest import Source
from core.ingest.status.parsing import ABOUT_STATUS
from core.system.report import Serious
from core.words import listing, quoted, time_span

_NAMES = (STATIONS, STATUS, SYSTEM, VEHICLES)
_WANTED = {STATIONS: "station list", STATUS: "station status"}
_STOPPED_SECONDS = 3600  # since the feed was updated
_SILENT_SECONDS = 6 * 3600  # since any station reported; some do so only when a bike moves


@dataclass(frozen=True)
class Reading:
    document: Document
    source: Source
    fetched: float  # seconds since 1970
    has_stopped: bool = False  # then one of the source's notes gives its age


class Feed:
    """Making one asks the server what it offers. Only whoever owns the machine may ask for a private address."""

    def __init__(self, address: str, *, allow_private: bool) -> None:
        start = Address.parse(address, allow_private)
        self.host = str(start)
        document, origin = _get(start)
        if newest := document.newest_version:
            document, origin = _get(origin.follow(newest, keep_query=True))
        self._in_hand = {document.kind: document}
        self._listed = bool(document.links)
        if self._listed:
            links = {name: link for name, link in document.links.items() if name in _NAMES}
            self._links = {name: origin.follow(link, keep_query=True) for name, link in links.items()}
        else:
            self._links = _neighbours(start) | ({document.kind: start} if document.kind else {})
        system = self._system()
        self.timezone = system.timezone if system else None
        self.system_id = str(system.data.get("system_id") or "") if system else ""
        self._vehicle_types: Document | None = None

    def read(self, name: str) -> Reading:
        """The station list or the status, as it is now."""
        if name not in self._links:
            raise FeedError(
                f"{self.host} offers no {_WANTED[name]} ({name}) at this address. Use the address of the "
                "gbfs.json of one system with docks."
            )
        document = self._in_hand.pop(name, None) or _get(self._links[name])[0]
        if document.kind != name:
            raise FeedError(f"The {_WANTED[name]} from {self.host} holds no stations. Try again later.")
        fetched, notes = time.time(), self._learn_types(document)
        notes += (stopped := self._age_notes(document, fetched) if name == STATUS else [])
        types = self._vehicle_types.content if self._vehicle_types else None
        source = Source(f"{name} from {self.host}", document.content, self.timezone, types, tuple(notes))
        return Reading(document, source, fetched, bool(stopped))

    def _system(self) -> Document | None:
        try:
            return _get(self._links[SYSTEM])[0] if SYSTEM in self._links else None
        except FeedError as error:
            if self._listed and isinstance(error, Refused | Unavailable):
                raise
            return None

    def _learn_types(self, document: Document) -> list[str]:
        """Ask for vehicle_types whenever a type is unknown, since it could be a scooter. Returns warnings."""
        counted = document.counted_types
        if self._unknown(counted) and VEHICLES in self._links:
            try:
                self._vehicle_types = _get(self._links[VEHICLES])[0]
            except FeedError as error:
                if len(counted) > 1 and (self._listed or isinstance(error, Unavailable)):
                    problem = (
                        f"Bikes cannot be told from scooters, since the feed's {VEHICLES} fails: {error}"
                    )
                    if isinstance(error, Unavailable):
                        raise Unavailable(problem, error.retry_after) from None
                    raise type(error)(
                        f"{problem} If all its vehicles are bikes, give the address of {document.kind} itself."
                    ) from None
        if len(counted) < 2 or not (unknown := self._unknown(counted)):
            return []
        subject = ABOUT_STATUS if document.kind == STATUS else "The station list"
        return [
            Serious(
                f"{subject} from {self.host} counts {listing(map(quoted, sorted(unknown)))}, which no {VEHICLES} "
                "feed describes. They are taken for bikes. Check that none is a scooter."
            )
        ]

    def _unknown(self, types: set[str]) -> set[str]:
        return types - self._vehicle_types.described_types if self._vehicle_types else types

    def _age_notes(self, document: Document, now: float) -> list[str]:
        """Some servers go on stamping a frozen status with the time of the request."""
        for moment, most, what in (
            (document.updated, _STOPPED_SECONDS, "was last updated at"),
            (document.last_reported, _SILENT_SECONDS, "has no report from any station since"),
        ):
            if moment and now - moment > most:
                when = datetime.fromtimestamp(moment, ZoneInfo(self.timezone) if self.timezone else UTC)
                return [
                    Serious(
                        f"{ABOUT_STATUS} from {self.host} {what} {when:%Y-%m-%d %H:%M %Z}, {time_span(now - moment)} "
                        "before it was fetched. This live feed seems to have stopped, so it may not show the "
                        "stock right now. Tell the operator."
                    )
                ]
        return []


def _get(address: Address) -> tuple[Document, Address]:
    reply = client.fetch(address)
    return Document.parse(reply.content, str(reply.origin)), reply.origin


def _neighbours(address: Address) -> dict[str, Address]:
    """Publishers keep a system's feeds side by side, each under its name."""
    found = re.fullmatch(rf"(?:{'|'.join(_NAMES)})(\.json)?", (address.url.path or "").rpartition("/")[2])
    return (
        {name: address.follow(name + (found[1] or ""), keep_query=True) for name in _NAMES} if found else {}
    )
