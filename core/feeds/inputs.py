"""From what a planner names on the command line or in a program, to sources for core/ingest."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from core import disk
from core.errors import InputError
from core.feeds.address import is_address
from core.feeds.documents import STATIONS, STATUS, SYSTEM, VEHICLES
from core.feeds.feed import Feed
from core.feeds.recording.reading import unpacked
from core.ingest import Source
from core.ingest.files.side_feeds import with_side_feeds
from core.ingest.files.wildcards import folders_in

Kind = Literal["trips", "stations", "status"]

_FEEDS = {"stations": STATIONS, "status": STATUS}


def sources(argument: str | Path, kind: Kind) -> list[Source]:
    """What a file, a folder or a GBFS address holds of this kind. A station list is always one source.

    The argument is the user's own, so it may name a private address. Never pass it a visitor's text.
    """
    if is_address(str(argument)):
        if kind == "trips":
            raise InputError("Trips are read from files, not from an address. Download them first.")
        return [Feed(str(argument), allow_private=True).read(_FEEDS[kind]).source]
    path = Path(argument)
    if kind == "trips":
        return [Source.from_path(path)]
    if not path.is_dir():
        return _checked(path, _chosen([Source.from_path(path)], kind), kind)
    found = []
    for folder in folders_in(path) if kind == "status" else [path]:
        try:
            own = _chosen(_files(folder, kind), kind)
        except InputError:  # a recorder may just have joined a day's snapshots
            own = _chosen(_files(folder, kind), kind)
        found += [replace(file, name=(folder.relative_to(path) / file.name).as_posix()) for file in own]
    return _checked(path, found, kind)


def _files(folder: Path, kind: Kind) -> list[Source]:
    """Of a saved GBFS feed, only those of this kind."""
    try:
        names = sorted(file.name for file in folder.iterdir() if file.is_file() and file.name[0] != ".")
    except OSError as error:
        raise InputError(f"{folder} cannot be opened ({disk.cause(error)}). Check the folder.") from None
    if not any(name.startswith(_FEEDS[kind]) for name in names):
        return [Source(name, folder / name) for name in names]
    wanted = (_FEEDS[kind], SYSTEM, VEHICLES)
    return with_side_feeds([Source(name, folder / name) for name in names if name.startswith(wanted)])


def _chosen(files: list[Source], kind: Kind) -> list[Source]:
    found = unpacked(files)
    if kind == "status":
        return [*found.status, *found.others]
    return [found.stations] if found.stations else found.others


def _checked(path: Path, chosen: list[Source], kind: Kind) -> list[Source]:
    if not chosen:
        raise InputError(
            f"{path} holds no {'status' if kind == 'status' else 'station list'}. Check its name."
        )
    if kind == "stations" and len(chosen) > 1:
        raise InputError(
            f"{path} is a folder, but not a recording or a saved feed. Name the station list in it."
        )
    return chosen
