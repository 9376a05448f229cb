"""What a visitor gives the app: uploads, and perhaps an address that is not to be trusted."""

import os
from collections.abc import Mapping

from core.errors import InputError
from core.feeds.documents import STATIONS, STATUS
from core.feeds.errors import FeedError, Refused
from core.feeds.feed import Feed
from core.feeds.recording.reading import unpacked
from core.ingest import ReadOptions, Source, read_dataset
from core.ingest.reading import with_status
from core.progress import Progress
from core.system import Dataset

ALLOW_PRIVATE = "DOCKPLAN_ALLOW_PRIVATE_FEEDS"


def private_allowed() -> bool:
    """Only whoever starts the server can set this."""
    return os.environ.get(ALLOW_PRIVATE) == "1"


def with_recordings(files: Mapping[str, list[Source]]) -> dict[str, list[Source]]:
    """A recording among the status files is unpacked. Its station list serves if there is no other."""
    found = unpacked(files["status"])
    if files["status"] and not found.status and not found.others:
        raise InputError("The recording holds no snapshot. Add all the files of its folder.")
    recorded = [found.stations] if found.stations and files["trips"] else []
    return {**files, "stations": files["stations"] or recorded, "status": [*found.status, *found.others]}


def read_given(
    current: Dataset,
    files: Mapping[str, list[Source]],
    address: str,
    options: ReadOptions,
    progress: Progress,
) -> Dataset:
    """New data, or the current data with a new status. The address supplies what no file does."""
    trips, stations, status = files["trips"], next(iter(files["stations"]), None), files["status"]
    if not trips and (stations or current.simulated or not (status or address)):
        raise InputError("There are no trip files. Add them under Trips, and all files are read together.")
    if (
        not trips
        and not status
        and current.status is not None
        and len(current.status) > len(current.stations)
    ):
        raise InputError(
            "One reading from the feed would replace your status history. For the stock right now, give the "
            "address on the Shift page."
        )
    needs_list = bool(trips) and stations is None
    if address and (needs_list or not status):
        progress(0.0, "Asking the operator's feed")
        feed = Feed(address, allow_private=private_allowed())
        stations = feed.read(STATIONS).source if needs_list else stations
        status = status or _status(feed, is_optional=needs_list)
    if trips:
        return read_dataset(trips, stations, options, status, progress)
    return with_status(current, status, options, progress)


def _status(feed: Feed, is_optional: bool) -> list[Source]:
    try:
        return [feed.read(STATUS).source]
    except FeedError as error:
        if is_optional and not isinstance(error, Refused):
            return []
        raise
