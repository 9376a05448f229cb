"""GBFS's vehicle_types and system_information, where they come as files beside the feeds of stations."""

from collections.abc import Sequence
from dataclasses import replace

from core.errors import InputError
from core.ingest.files.gbfs import feed_data
from core.ingest.files.sources import Source, members
from core.ingest.options import ReadOptions
from core.progress import silent

_NAMES = ("vehicle_types", "system_information")


def with_side_feeds(sources: Sequence[Source]) -> list[Source]:
    """The other sources, each with what the side feeds say. The specification fixes those files' names."""
    found: dict[str, bytes] = {}
    for source in sources:
        try:
            for member in members(source, silent):
                if name := _side_feed(member.name):
                    found[name] = member.whole()
        except InputError:
            if _side_feed(source.name):  # of any other file, its own reader says so
                raise
    zone = _zone(found.get("system_information"))
    return [
        replace(
            source,
            timezone=source.timezone or zone,
            vehicle_types=source.vehicle_types or found.get("vehicle_types"),
        )
        for source in [source for source in sources if not _side_feed(source.name)] or sources
    ]


def _side_feed(path: str) -> str | None:
    name = path.rpartition("/")[2].lower()
    return next((feed for feed in _NAMES if feed in name and ".json" in name), None)


def _zone(system_information: bytes | None) -> str | None:
    try:
        return ReadOptions(timezone=str(feed_data(system_information).get("timezone"))).timezone
    except InputError:
        return None
