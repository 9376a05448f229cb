"""From a recording's files, loose or zipped, to what core/ingest reads."""

import gzip
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from core.feeds.recording import layout
from core.ingest import Source, limits

_MAX_SNAPSHOT_BYTES = 300 * limits.MAX_STATIONS
_BATCH_BYTES = 50 * 10**6
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Unpacked:
    status: list[Source]
    stations: Source | None
    others: list[Source]  # no part of a recording


def unpacked(files: Sequence[Source]) -> Unpacked:
    """The files sorted into a recording's status, its station list, and the rest."""
    files = [inner for file in files for inner in _zipped(file) or [file]]
    if not any(
        file.name in (layout.MANIFEST, layout.STATION_LIST) or layout.SNAPSHOT.fullmatch(file.name)
        for file in files
    ):
        return Unpacked([], None, files)
    zone, stations, status, days, others = None, None, [], defaultdict(list), []
    for file in files:
        if file.name == layout.MANIFEST:
            with file.open() as content:
                zone = layout.Manifest.from_bytes(file.name, content.read(2**16)).timezone
        elif file.name == layout.STATION_LIST:
            stations = file
        elif layout.DAY.fullmatch(file.name):
            status.append(file)
        elif snapshot := layout.SNAPSHOT.fullmatch(file.name):
            days[snapshot[1]].append(file)
        elif not file.name.endswith(layout.DAMAGED) and not file.name.startswith("."):
            others.append(file)
    status += [source for day, snapshots in days.items() for source in _joined(day, snapshots)]
    return Unpacked(
        [replace(file, timezone=zone) for file in status],
        stations and replace(stations, timezone=zone),
        others,
    )


def _joined(day: str, snapshots: Sequence[Source]) -> list[Source]:
    """The running day as one table, or a few: the reader takes far longer over hundreds of small ones."""
    packed, table = [], bytearray()

    def pack() -> None:
        if table:
            packed.append(Source(f"the snapshots of {day}", gzip.compress(table, 1, mtime=0)))
            table.clear()

    for snapshot in snapshots:
        if not (text := _text(snapshot)):
            packed.append(snapshot)  # for the reader to name and skip
            continue
        header, _, rows = text.partition(b"\n")
        if len(table) > _BATCH_BYTES or not table.startswith(header + b"\n"):  # an upgrade may add columns
            pack()
        table += rows if table else header + b"\n" + rows
    pack()
    return packed


def _text(snapshot: Source) -> bytes:
    """Empty if it is damaged."""
    with snapshot.open() as raw:
        try:
            content = gzip.GzipFile(fileobj=raw).read(_MAX_SNAPSHOT_BYTES + 1)
        except _DAMAGE:
            return b""
    limits.check(snapshot.name, len(content), _MAX_SNAPSHOT_BYTES, "bytes in a snapshot", "Remove it.")
    return content


def _zipped(upload: Source) -> list[Source]:
    """Nothing for any other file. The reader unpacks those itself, and says so if they are damaged."""
    with upload.open() as file, suppress(*_DAMAGE), zipfile.ZipFile(file) as archive:
        paths = {entry: PurePosixPath(entry.filename.replace("\\", "/")) for entry in archive.infolist()}
        homes = {path.parent for path in paths.values() if path.name == layout.MANIFEST}
        own = [entry for entry, path in paths.items() if path.parent in homes and not entry.is_dir()]
        most = max(limits.SMALL_BYTES, 2 * upload.size)  # its files are packed already
        if len(own) <= limits.MAX_ARCHIVE_FILES and sum(entry.file_size for entry in own) <= most:
            return [Source(paths[entry].name, archive.read(entry)) for entry in own]
    return []
