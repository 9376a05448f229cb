"""Station status: GBFS snapshots, and tables with a row per station and reading."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
from dockplan.core.arrays import Bools, Floats, Ints, Times
from dockplan.core.errors import InputError
from dockplan.core.ingest import limits
from dockplan.core.ingest.cells.text import each_distinct, means_closed, numbers
from dockplan.core.ingest.columns.kinds import tables_of_kind
from dockplan.core.ingest.columns.recognise import Recognised
from dockplan.core.ingest.files.buffers import ArrayBuffer, MomentsBuffer
from dockplan.core.ingest.files.opening import Rows, convert
from dockplan.core.ingest.files.sources import Source, with_progress
from dockplan.core.ingest.model import UNKNOWN, Stations, Status, joined
from dockplan.core.ingest.options import DEFAULTS, ReadOptions
from dockplan.core.ingest.questions import ZoneQuestion
from dockplan.core.ingest.stations.labels import LabelBook, encode
from dockplan.core.ingest.stations.lists import StationList, plain_list
from dockplan.core.ingest.stations.matching import match
from dockplan.core.ingest.times.columns import TimeColumns, time_columns
from dockplan.core.ingest.times.day_order import settle, weigh
from dockplan.core.ingest.times.moments import NAT, Moments
from dockplan.core.ingest.times.zones import wall_clock, zone_at
from dockplan.core.progress import Progress, silent
from dockplan.core.words import count, listing


@dataclass(frozen=True)
class Readings:
    status: Status
    docks: Ints  # per listed station, the most that any reading accounts for; 0 if none does
    notes: list[str]


@dataclass(frozen=True)
class _Part:
    stations: pa.DictionaryArray
    time: Moments
    bikes: Ints  # UNKNOWN where unreadable
    free_docks: Ints
    docks: Ints
    open: Bools
    broken: int


@dataclass(frozen=True)
class _File:
    name: str
    example_time: str
    time: Moments
    status: Status  # without its times


def read_status(sources: Sequence[Source], stations: Stations, options: ReadOptions = DEFAULTS) -> Status:
    """Readings of the listed stations, by station and then by time."""
    zone = options.timezone or zone_at(stations.lat, stations.lon)
    return read_readings(sources, plain_list(stations), options, zone).status


def read_readings(
    sources: Sequence[Source],
    listed: StationList,
    options: ReadOptions,
    zone: str | None,
    progress: Progress = silent,
) -> Readings:
    notes: list[str] = []
    docks = np.zeros(len(listed.stations), np.int64)
    files: list[_File] = []
    size = 0
    for source, own_progress in with_progress(sources, progress):
        for found in tables_of_kind(source, "status", options, notes, own_progress):
            files.append(_read_file(found, listed, docks, notes, size))
            size += len(files[-1].status)
    if not size:
        raise InputError(
            f"{listing(source.name for source in sources)} holds no reading of a station in {listed.file}. "
            "Check that both are of the same system and use the same station ids."
        )
    orders = settle([weigh(file.name, file.example_time, file.time) for file in files], options.day_first)
    times = [_local(file, order, zone, len(files)) for file, order in zip(files, orders, strict=True)]
    status = joined([replace(file.status, time=time) for file, time in zip(files, times, strict=True)])
    return Readings(_in_order(listing(source.name for source in sources), status, notes), docks, notes)


def _read_file(
    found: Recognised, listed: StationList, docks: Ints, notes: list[str], rows_before: int
) -> _File:
    """Raises `docks` to what this file's readings account for."""
    found.require(["station_id", "bikes"], unambiguous=["free_docks"])
    name, time = found.table.name, time_columns(found)
    book, moments, buffers, broken = LabelBook(name), MomentsBuffer(), [ArrayBuffer() for _ in range(5)], 0
    for part in convert(found.table, found.columns, partial(_read_part, time)):
        columns = (book.add(part.stations), part.bikes, part.free_docks, part.docks, part.open)
        for buffer, values in zip(buffers, columns, strict=True):
            buffer.add(values)
        moments.add(part.time)
        broken += part.broken
        size = rows_before + len(buffers[0].values)
        limits.check(name, size, limits.MAX_ROWS, "rows with the files before it", "Use fewer months.")
    code, bikes, free, total, is_open = (buffer.values for buffer in buffers)
    labels = book.labels
    station = match(labels.ids, labels.names, labels.rows, listed).rows[code]
    if unread := int(np.sum(bikes == UNKNOWN)) + broken:
        notes.append(f"{name}: skipped {count(unread, 'row')} without a readable number of bikes.")
    if np.sum(station == UNKNOWN) > len(station) / 2:
        notes.append(f"Most readings in {name} are of stations that are not in {listed.file}.")
    kept = (station != UNKNOWN) & (bikes != UNKNOWN)
    np.maximum.at(docks, station[kept], total[kept].astype(np.int64))
    status = Status(station, np.broadcast_to(NAT, len(station)), bikes, free, is_open).take(kept)
    return _File(name, time.example if time else "", moments.values.take(kept), status)


def _read_part(time: TimeColumns | None, rows: Rows) -> _Part:
    size = len(rows.lines)

    def counts(role: str) -> Ints:
        values: Floats = numbers(rows.cells[role]) if role in rows.cells else np.full(size, np.nan)
        fits = (values >= 0) & (values <= limits.MAX_DOCKS) & (values == np.round(values))
        return np.where(fits, values, UNKNOWN).astype(np.int32)

    bikes, free = counts("bikes"), counts("free_docks")
    disabled = np.maximum(counts("disabled_bikes"), 0) + np.maximum(counts("disabled_docks"), 0)
    is_open = np.ones(size, bool)
    for role in rows.cells.keys() & {"installed", "renting", "returning"}:
        is_open &= each_distinct(rows.cells[role], means_closed) == 0
    return _Part(
        encode(rows.cells["station_id"], None),
        time.read(rows)[0] if time else Moments(np.full(size, NAT)),
        bikes,
        free,
        np.where(free == UNKNOWN, 0, np.minimum(bikes + free + disabled, limits.MAX_DOCKS)),
        is_open,
        len(rows.broken),
    )


def _local(file: _File, day_first: bool, zone: str | None, files: int) -> Times:
    """A lone snapshot is of use without its time, so it is not worth a question about the zone."""
    try:
        return wall_clock(file.name, file.time.written(day_first), file.time.offset, zone)
    except ZoneQuestion:
        if files > 1 or np.bincount(file.status.station).max() > 1:
            raise
        return np.full(len(file.status), NAT)


def _in_order(name: str, status: Status, notes: list[str]) -> Status:
    """One reading per station and time. A history has no use for readings without a time."""
    untimed = np.isnat(status.time)
    if np.bincount(status.station).max() > 1 and untimed.any():
        if untimed.all():
            raise InputError(
                f"{name} gives a station more than once, but no times. Add a column called time."
            )
        notes.append(f"Skipped {count(int(untimed.sum()), 'status reading')} without a readable time.")
        status = status.take(~untimed)
    status = status.take(np.lexsort((status.bikes, status.time, status.station)))
    again = (status.station[1:] == status.station[:-1]) & (status.time[1:] == status.time[:-1])
    return status.take(np.append(~again, True))
