"""The wrapping that all GBFS files share, versions 1 to 3. core/ingest reads the stations inside."""

import json
import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from core.errors import InputError
from core.feeds.errors import FeedError, Unavailable
from core.ingest import ReadOptions

STATIONS, STATUS = "station_information", "station_status"
SYSTEM, VEHICLES = "system_information", "vehicle_types"

_YEARS = range(2010, 2200)  # feeds write 0, or the year 1, for “never”


@dataclass(frozen=True)
class Document:
    content: bytes
    fields: dict[str, Any]

    @classmethod
    def parse(cls, content: bytes, sender: str) -> "Document":
        start = content[:200].lstrip(b"\xef\xbb\xbf \t\r\n")
        if start.startswith(b"<"):
            raise FeedError(
                f"{sender} sent a web page, not a GBFS feed. Use the feed's own address, which often ends in gbfs.json."
            )
        try:
            fields = json.loads(content.decode(json.detect_encoding(content), "replace"))
        except (ValueError, RecursionError):
            if start[:1] in (b"{", b""):
                raise Unavailable(
                    f"The reply from {sender} was cut short or garbled. Try again later."
                ) from None
            fields = None
        if not isinstance(fields, dict) or not isinstance(fields.get("data"), dict):
            raise FeedError(
                f"What {sender} sent is not a GBFS feed. Use the address of the operator's gbfs.json."
            )
        return cls(content, fields)

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = self.fields["data"]
        return data

    @property
    def ttl(self) -> float:
        """Seconds until the publisher has anything new."""
        try:
            seconds = float(self.fields.get("ttl", 0))
        except (TypeError, ValueError, OverflowError):
            return 0.0
        return seconds if 0 < seconds < math.inf else 0.0

    @property
    def updated(self) -> float | None:
        """In seconds since 1970."""
        return epoch_seconds(
            next((value for key, value in self.fields.items() if re.match("(?i)last_?updated", key)), "")
        )

    @property
    def last_reported(self) -> float | None:
        """When any station was last heard from, in seconds since 1970."""
        return max(
            filter(None, (epoch_seconds(station.get("last_reported")) for station in self.stations)),
            default=None,
        )

    @property
    def counted_types(self) -> set[str]:
        """The ids of the vehicle types by which stations count their vehicles or docks."""
        ids: list[object] = []
        for by_type in (
            value for row in self.stations for key, value in row.items() if key.startswith("vehicle_")
        ):
            ids += by_type if isinstance(by_type, dict) else []
            for group in _objects(by_type):
                shared = group.get("vehicle_type_ids")
                ids += shared if isinstance(shared, list) else [group.get("vehicle_type_id")]
        return {str(one) for one in ids if one is not None}

    @property
    def described_types(self) -> set[str]:
        """The ids in a vehicle_types feed."""
        return {str(kind.get("vehicle_type_id")) for kind in _objects(self.data.get("vehicle_types"))}

    @property
    def stations(self) -> list[dict[str, Any]]:
        return _objects(self.data.get("stations"))

    @property
    def kind(self) -> str | None:
        """Which of the two station feeds this is, if either."""
        keys = {key for station in self.stations for key in station}
        if keys & {"num_bikes_available", "num_vehicles_available"}:
            return STATUS
        return STATIONS if keys & {"name", "lat"} else None

    @property
    def links(self) -> dict[str, str]:
        """A discovery file's feeds by name. Before version 3 each language has its own, and the first counts."""
        links: dict[str, str] = {}
        for language in _objects([self.data, *self.data.values()]):
            for feed in _objects(language.get("feeds")):
                if isinstance(feed.get("url"), str):
                    links.setdefault(str(feed.get("name")).strip().lower().removesuffix(".json"), feed["url"])
        return links

    @property
    def newest_version(self) -> str | None:
        """The discovery file that a list of versions, or the manifest of a single system, leads to."""
        systems = _objects(self.data.get("datasets")) or [self.data]
        versions = _objects(systems[0].get("versions")) if len(systems) == 1 else []
        known = {str(item.get("version")): str(item.get("url")) for item in versions}
        newest = max((version for version in known if version.startswith(("1.", "2.", "3."))), default="")
        return known.get(newest)

    @property
    def timezone(self) -> str | None:
        try:
            return ReadOptions(str(self.data.get("timezone"))).timezone
        except InputError:
            return None


def epoch_seconds(stamp: object) -> float | None:
    """Version 3 writes a date, and some feeds milliseconds."""
    try:
        if re.fullmatch(r"[\d.]+", text := str(stamp)):
            moment = datetime.fromtimestamp(float(text) / (1000 if float(text) > 1e11 else 1), UTC)
        else:
            moment = datetime.fromisoformat(text)
    except (ValueError, OverflowError, OSError):
        return None
    return moment.timestamp() if moment.tzinfo and moment.year in _YEARS else None


def _objects(items: object) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
