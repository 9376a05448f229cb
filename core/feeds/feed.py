"""One system's GBFS feeds, found from the address of any of them."""

import re
import time
from dataclasses import dataclass

from core.feeds import client
from core.feeds.address import Address
from core.feeds.documents import STATIONS, STATUS, SYSTEM, VEHICLES, Document
from core.feeds.errors import FeedError, Refused, Unavailable
from core.ingest import Source

_NAMES = (STATIONS, STATUS, SYSTEM, VEHICLES)
_WANTED = {STATIONS: "station list", STATUS: "station status"}


@dataclass(frozen=True)
class Reading:
    document: Document
    source: Source
    fetched: float  # seconds since 1970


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
        system, vehicles = self._optional(SYSTEM), self._optional(VEHICLES)
        self.timezone = system.timezone if system else None
        self.system_id = str(system.data.get("system_id") or "") if system else ""
        self._vehicle_types = vehicles.content if vehicles else None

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
        source = Source(
            f"{name} from {self.host}",
            document.content,
            timezone=self.timezone,
            vehicle_types=self._vehicle_types,
        )
        return Reading(document, source, time.time())

    def _optional(self, name: str) -> Document | None:
        """A listed feed that fails just now is an error: going on without it would count scooters as bikes."""
        try:
            return _get(self._links[name])[0] if name in self._links else None
        except FeedError as error:
            if self._listed and isinstance(error, Refused | Unavailable):
                raise
            return None


def _get(address: Address) -> tuple[Document, Address]:
    reply = client.fetch(address)
    return Document.parse(reply.content, str(reply.origin)), reply.origin


def _neighbours(address: Address) -> dict[str, Address]:
    """Publishers keep a system's feeds side by side, each under its name."""
    found = re.fullmatch(rf"(?:{'|'.join(_NAMES)})(\.json)?", (address.url.path or "").rpartition("/")[2])
    return (
        {name: address.follow(name + (found[1] or ""), keep_query=True) for name in _NAMES} if found else {}
    )
