"""Station status: GBFS snapshots, and tables with a row per station and reading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dockplan.core.arrays import Ints, Times
from dockplan.core.errors import InputError
from dockplan.core.ingest.columns.kinds import tables_of_kind
from dockplan.core.ingest.files.side_feeds import with_side_feeds
from dockplan.core.ingest.files.sources import Source, with_progress
from dockplan.core.ingest.model import UNKNOWN, Stations, Status
from dockplan.core.ingest.options import DEFAULTS, ReadOptions
from dockplan.core.ingest.questions import ZoneQuestion
from dockplan.core.ingest.report.contents import Serious
from dockplan.core.ingest.stations.checks import far_notes, some
from dockplan.core.ingest.stations.inferred import with_docks
from dockplan.core.ingest.stations.lists import StationList, plain_list, read_list
from dockplan.core.ingest.stations.matching import match, shared_note
from dockplan.core.ingest.status.history import one_history
from dockplan.core.ingest.status.parsing import Arrays, StatusFile, parse_status
from dockplan.core.ingest.times.day_order import settle, weigh
from dockplan.core.ingest.times.moments import NAT
from dockplan.core.ingest.times.zones import city_zone, wall_clock
from dockplan.core.progress import Progress, silent
from dockplan.core.words import listing


@dataclass(frozen=True, eq=False)
class Readings:
    stations: Stations  # with the docks that the list lacked and the readings show
    status: Status  # by station, then by time
    timezone: str | None
    notes: list[str]  # warnings


def read_status(sources: Sequence[Source], stations: Stations, options: ReadOptions = DEFAULTS) -> Status:
    """Readings of the listed stations, by station and then by time."""
    return read_readings(sources, stations, options).status


def read_readings(
    sources: Sequence[Source],
    stations: Source | Stations | StationList,
    options: ReadOptions = DEFAULTS,
    progress: Progress = silent,
) -> Readings:
    """A station list given as a file is read here too, so that all its ids and names can match."""
    sources, notes = with_side_feeds(sources), []
    if isinstance(stations, Source):
        types = stations.vehicle_types or next((source.vehicle_types for source in sources), None)
        stations = read_list(replace(stations, vehicle_types=types), options)
        notes = [*stations.notes, *far_notes(stations.stations)]
    listed = plain_list(stations) if isinstance(stations, Stations) else stations
    table = listed.stations
    zone = city_zone(
        [options.timezone, listed.timezone, *(s.timezone for s in sources)], table.lat, table.lon
    )
    files = list(_parse(sources, options, notes, progress))
    orders = settle([weigh(file.name, file.example_time, file.time) for file in files], options.day_first)
    docks, negative = (
        np.zeros(len(table) + 1, np.int64),
        np.zeros(len(table) + 1, bool),
    )  # UNKNOWN picks the last
    parts, is_alone = [], len(files) == 1
    for rows, day_first in zip(_matches(files, listed, notes), orders, strict=True):
        file = files.pop(0)  # so that its memory is freed as the next is converted
        np.maximum.at(docks, rows, file.docks)
        negative[rows[file.negative]] = True
        parts.append(_listed_rows(file, rows, _local(file, day_first, zone, is_alone)))
        del file
    name = listing(source.name for source in sources)
    if not any(len(part["station"]) for part in parts):
        raise InputError(
            f"{name} holds no reading of a station in {listed.file}. "
            "Check that both are of the same system and use the same station ids."
        )
    if negative[:-1].any():
        notes.append(
            f"The status gives a negative number of bikes for {some(table, negative[:-1])}, read as 0."
        )
    status = one_history(name, parts, table, notes)
    table, more = with_docks(table, docks[:-1])
    return Readings(table, status, zone, list(dict.fromkeys(notes + more)))


def _parse(
    sources: Sequence[Source], options: ReadOptions, notes: list[str], progress: Progress
) -> Iterator[StatusFile]:
    size = 0
    for source, own_progress in with_progress(sources, progress):
        for found in tables_of_kind(source, "status", options, notes, own_progress):
            file = parse_status(found, size)
            size += len(file.time.month_first)
            notes += file.notes
            yield file


def _matches(files: Sequence[StatusFile], listed: StationList, notes: list[str]) -> list[Ints]:
    """The row of the list for each label of each file. Snapshots of one feed share their labels."""
    known: dict[tuple[str, ...], Ints] = {}
    matches, strange = [], []
    for file in files:
        labels, key = file.labels, tuple(file.labels.ids)
        if key not in known:
            found = match(labels.ids, labels.names, labels.rows, listed)
            known[key] = found.rows
            notes += shared_note(file.name, labels.ids, labels.names, found)
        matches.append(known[key])
        if np.count_nonzero(known[key] != UNKNOWN) < min(len(key), len(listed.stations)) / 2:
            strange.append(file.name)
    if strange:
        notes.append(
            Serious(f"Most readings in {listing(strange, 3)} are of stations that are not in {listed.file}.")
        )
    return matches


def _listed_rows(file: StatusFile, rows: Ints, time: Times) -> Arrays:
    arrays: Arrays = {**file.arrays, "time": time}
    arrays["station"] = rows.astype(np.int16)[arrays.pop("label")]
    kept = arrays["station"] != UNKNOWN
    return arrays if kept.all() else {key: values[kept] for key, values in arrays.items()}


def _local(file: StatusFile, day_first: bool, zone: str | None, is_alone: bool) -> Times:
    """A lone snapshot is of use without its time, so it is not worth a question about the zone."""
    try:
        return wall_clock(file.name, file.time.written(day_first), file.time.offset, zone)
    except ZoneQuestion:
        if not is_alone or file.labels.rows.max() > 1:
            raise
        return np.full(len(file.time.month_first), NAT)
