"""Station status: GBFS snapshots, and tables with a row per station and reading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Ints
from core.errors import InputError
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.files.side_feeds import with_side_feeds
from core.ingest.files.sources import Source, with_progress
from core.ingest.limits import TooLarge
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.questions import ColumnQuestion, Question, ZoneQuestion
from core.ingest.stations.checks import far_notes
from core.ingest.stations.inferred import with_docks
from core.ingest.stations.lists import StationList, plain_list, read_list
from core.ingest.stations.matching import match, shared_note
from core.ingest.status.bike_kinds import add_up_bikes
from core.ingest.status.history import Origin, one_history
from core.ingest.status.parsing import ABOUT_STATUS, Arrays, StatusFile, parse_status
from core.ingest.times.day_order import settle, weigh
from core.ingest.times.moments import NO_OFFSET, Moments
from core.ingest.times.zones import city_zone, instants, wall_clock
from core.progress import Progress, silent
from core.system import UNKNOWN, Stations, Status
from core.system.columns import NAT
from core.system.report import Serious
from core.system.stations import some
from core.words import count, listing


@dataclass(frozen=True, eq=False)
class Readings:
    stations: Stations  # with the docks that the list lacked and the readings show
    status: Status  # by station, then by time
    timezone: str | None
    notes: list[str]  # warnings


@dataclass(frozen=True)
class _Matched:
    """A file's readings of listed stations."""

    name: str
    example_time: str
    time: Moments
    arrays: Arrays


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
    stated = [listed.timezone, *(source.timezone for source in sources)]
    zone = options.timezone or city_zone(stated, table.lat, table.lon, notes)
    notes += [note for source in sources for note in source.notes]
    matcher = _Matcher(listed, notes)
    files = list(map(matcher.add, _parse(sources, listed, replace(options, timezone=zone), notes, progress)))
    orders = settle([weigh(file.name, file.example_time, file.time) for file in files], options.day_first)
    parts: list[Arrays] = []
    for day_first in orders:  # each file's memory is freed as the next is converted
        parts.append(_with_local_time(files.pop(0), day_first, zone, is_alone=len(orders) == 1))
    name = listing(source.name for source in sources)
    if not any(len(part["station"]) for part in parts):
        raise InputError(
            f"{name} holds no reading of a station in {listed.file}. "
            "Check that both are of the same system and use the same station ids."
        )
    notes += matcher.summary()
    status = one_history(parts, Origin(name, list(matcher.unused), zone), table, notes)
    table, more = with_docks(table, matcher.docks[:-1])
    return Readings(table, status, zone, list(dict.fromkeys(notes + more)))


def _parse(
    sources: Sequence[Source], listed: StationList, options: ReadOptions, notes: list[str], progress: Progress
) -> Iterator[StatusFile]:
    """A file that holds no status, as when one download of many failed, is skipped if any other does."""
    size, skipped = 0, list[tuple[str, InputError]]()
    for source, own_progress in with_progress(sources, progress):
        try:
            for found in tables_of_kind(source, "status", options, notes, own_progress):
                notes += add_up_bikes(found, listed)
                file = parse_status(found, options, size)
                size += len(file.time.month_first)
                notes += file.notes
                yield file
        except InputError as error:
            is_other = isinstance(error, ColumnQuestion) and len(error.roles) > 1
            if isinstance(error, Question | TooLarge) and not is_other:
                raise
            skipped.append((source.name, error.with_traceback(None)))
    if skipped and not size:
        raise skipped[0][1]
    if skipped:
        first = skipped[0][1]
        cause = first.cause if isinstance(first, Question) else first
        text = f"{ABOUT_STATUS} was read, but {count(len(skipped), 'file')} had to be skipped. {cause}"
        text += f" The others: {listing(name for name, _ in skipped[1:])}." * (len(skipped) > 1)
        notes.append(Serious(text) if len(skipped) > len(sources) / 2 else text)


class _Matcher:
    """Gives each file's rows their stations as it is read, since a history may have thousands of files."""

    def __init__(self, listed: StationList, notes: list[str]) -> None:
        self._listed, self._notes = listed, notes
        self.docks = np.zeros(len(listed.stations) + 1, np.int64)  # UNKNOWN picks the last entry
        self._negative = np.zeros(len(self.docks), bool)
        self.unused: dict[str, None] = {}
        self._strange: list[str] = []
        self._ids: list[str] = []
        self._rows: Ints = np.empty(0, np.int16)

    def add(self, file: StatusFile) -> _Matched:
        labels, size = file.labels, len(self._listed.stations)
        if labels.ids != self._ids:  # snapshots of one feed mostly share them
            found = match(labels.ids, labels.names, labels.rows, self._listed)
            self._ids, self._rows = labels.ids, found.rows.astype(np.int16)
            self._notes += shared_note(file.name, labels.ids, labels.names, found)
        if np.count_nonzero(self._rows != UNKNOWN) < min(len(self._rows), size) / 2:
            self._strange.append(file.name)
        self.unused |= dict.fromkeys(file.unused)
        np.maximum.at(self.docks, self._rows, file.docks)
        self._negative[self._rows[file.negative]] = True
        arrays, time = file.arrays, file.time
        arrays["station"] = self._rows[arrays.pop("label")]
        if not (kept := arrays["station"] != UNKNOWN).all():
            arrays, time = {key: values[kept] for key, values in arrays.items()}, time.take(kept)
        return _Matched(file.name, file.example_time, time, arrays)

    def summary(self) -> list[str]:
        notes: list[str] = []
        if self._strange:
            files, listed = listing(self._strange, 3), self._listed.file
            notes.append(
                Serious(f"{ABOUT_STATUS} in {files} is mostly of stations that are not in {listed}.")
            )
        if (negative := self._negative[:-1]).any():
            named = some(self._listed.stations, negative)
            notes.append(f"{ABOUT_STATUS} gives a negative number of bikes for {named}, read as 0.")
        return notes


def _with_local_time(file: _Matched, day_first: bool, zone: str | None, is_alone: bool) -> Arrays:
    """A lone snapshot is of use without its time, so it is not worth a question about the zone."""
    station = file.arrays["station"]
    try:
        time = wall_clock(file.name, file.time.written(day_first), file.time.offset, zone)
    except ZoneQuestion:
        if not is_alone or np.bincount(station).max() > 1:
            raise
        time = np.full(len(station), NAT)
    ahead = np.full(len(time), NO_OFFSET)
    if file.time.offset is not None:
        rows = (file.time.offset != NO_OFFSET) & ~np.isnat(time)
        utc = instants(file.time.written(day_first), file.time.offset)
        np.floor_divide((time - utc).view(np.int64), 60 * 10**6, ahead, where=rows, casting="unsafe")
    return {**file.arrays, "time": time, "ahead": ahead}
