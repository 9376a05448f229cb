"""One trip file as arrays, as far as it can be read without the other files and the station list."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dockplan.core.arrays import Bools, Floats, Ints
from dockplan.core.errors import InputError
from dockplan.core.ingest import limits
from dockplan.core.ingest.cells.text import number, numbers
from dockplan.core.ingest.columns.recognise import Recognised
from dockplan.core.ingest.columns.trips import SIDES, require_trip_columns
from dockplan.core.ingest.files.buffers import ArrayBuffer, MomentsBuffer
from dockplan.core.ingest.files.codebook import Codebook
from dockplan.core.ingest.files.opening import Rows, convert
from dockplan.core.ingest.options import DURATION_UNITS, ReadOptions
from dockplan.core.ingest.questions import Layout
from dockplan.core.ingest.stations.labels import LabelBook, Labels, encode
from dockplan.core.ingest.times.columns import TimeColumns, is_blank_cell, time_columns
from dockplan.core.ingest.times.durations import duration_unit, parse_durations, thousands_marks
from dockplan.core.ingest.times.moments import Moments
from dockplan.core.ingest.trips.hashing import hash_texts


@dataclass(frozen=True)
class End:
    """Where and when each trip starts, or ends."""

    label: Ints  # place in `TripFile.labels`
    time: Moments | None  # None where a duration stands in
    no_time: Bools  # the cell is blank
    lat: Floats | None
    lon: Floats | None


@dataclass(frozen=True)
class TripFile:
    layout: Layout
    lines: Ints
    broken: list[int]
    labels: Labels
    origin: End
    destination: End
    seconds: Floats | None  # durations, where there is no end time
    trip_ids: Ints | None  # as hashes
    bike: Ints | None  # place in `bike_ids`
    bike_ids: list[str]
    example_time: str
    place: tuple[Floats, Floats]  # latitudes and longitudes of the first trips
    notes: list[str]

    @property
    def name(self) -> str:
        return self.layout.file


@dataclass
class _Part:
    """One batch. The keys of `stations` and `times` are sides."""

    broken: list[int]
    stations: dict[str, pa.DictionaryArray] = field(default_factory=dict)
    times: dict[str, Moments] = field(default_factory=dict)
    arrays: dict[str, NDArray[Any]] = field(default_factory=dict)
    bikes: pa.DictionaryArray | None = None


def parse_trips(found: Recognised, options: ReadOptions, with_positions: bool, rows_before: int) -> TripFile:
    """Only the columns that are needed are read at all."""
    require_trip_columns(found)
    table, place = found.table, _first_positions(found)
    _drop_unneeded(found, with_positions)
    times = {side: columns for side in SIDES if (columns := time_columns(found, f"{side}_"))}
    thousands = "" if "end" in times else thousands_marks(table.values(found.columns["duration"]))
    book, buffers, moments = (
        LabelBook(table.name),
        defaultdict[str, ArrayBuffer](ArrayBuffer),
        {side: MomentsBuffer() for side in times},
    )
    bikes = Codebook()
    broken: list[int] = []
    for part in convert(table, found.columns, partial(_read_part, times, thousands)):
        broken += part.broken
        for side, stations in part.stations.items():
            buffers[f"{side}_label"].add(book.add(stations))
        if part.bikes is not None and len(bikes) <= limits.MAX_BIKES:
            buffers["bike"].add(bikes.add(part.bikes))
        for side, batch in part.times.items():
            moments[side].add(batch)
        for name, values in part.arrays.items():
            buffers[name].add(values)
        size = rows_before + len(buffers["lines"].values) + len(broken)
        limits.check(table.name, size, limits.MAX_ROWS, "rows with the files before it", "Use fewer months.")
    arrays = {name: buffer.values for name, buffer in buffers.items()}
    if not len(arrays["lines"]):
        raise InputError(f"No row of {table.name} fits its header. Look for stray separators or quotes.")
    origin, destination = (_end(side, arrays, moments.get(side)) for side in SIDES)
    seconds, notes = _seconds(found, arrays, options)
    has_bikes = len(bikes) <= limits.MAX_BIKES
    return TripFile(
        found.layout(),
        arrays["lines"],
        broken,
        book.labels,
        origin,
        destination,
        seconds,
        arrays.get("trip_ids"),
        arrays.get("bike") if has_bikes else None,
        bikes.texts if has_bikes else [],
        times["start"].example,
        place,
        notes,
    )


def _drop_unneeded(found: Recognised, with_positions: bool) -> None:
    unneeded = []
    for side in SIDES:
        position = [f"{side}_lat", f"{side}_lon"]
        if not (with_positions and all(role in found.columns for role in position)):
            unneeded += position
    if time_columns(found, "end_"):
        unneeded.append("duration")
    for role in unneeded:
        found.columns.pop(role, None)


def _first_positions(found: Recognised) -> tuple[Floats, Floats]:
    columns = [found.columns.get(role) for role in ("start_lat", "start_lon")]
    rows = found.table.sample if None not in columns else []
    lat, lon = (np.array([number(row[column or 0]) for row in rows], float) for column in columns)
    return lat, lon


def _read_part(times: Mapping[str, TimeColumns], thousands: str, rows: Rows) -> _Part:
    cells, part = rows.cells, _Part(rows.broken)
    part.arrays["lines"] = rows.lines.astype(np.int32)
    for side in SIDES:
        part.stations[side] = encode(cells[f"{side}_station"], cells.get(f"{side}_name"))
        if side in times:
            part.times[side], part.arrays[f"{side}_blank"] = times[side].read(rows)
        for role in cells.keys() & {f"{side}_lat", f"{side}_lon"}:
            part.arrays[role] = numbers(cells[role])
    if "duration" in cells:
        part.arrays["end_blank"] = is_blank_cell(cells["duration"])
        part.arrays["spelled"], part.arrays["bare"] = parse_durations(cells["duration"], thousands)
    if "trip_id" in cells:
        part.arrays["trip_ids"] = hash_texts(cells["trip_id"])
    if "bike_id" in cells:
        part.bikes = pc.dictionary_encode(cells["bike_id"])
    return part


def _end(side: str, arrays: Mapping[str, NDArray[Any]], times: MomentsBuffer | None) -> End:
    position = arrays.get(f"{side}_lat"), arrays.get(f"{side}_lon")
    return End(arrays[f"{side}_label"], times.values if times else None, arrays[f"{side}_blank"], *position)


def _seconds(
    found: Recognised, arrays: Mapping[str, NDArray[Any]], options: ReadOptions
) -> tuple[Floats | None, list[str]]:
    if "duration" not in found.columns:
        return None, []
    spelled, bare = arrays["spelled"], np.clip(arrays["bare"], -1e12, 1e12)
    heading = found.table.header[found.columns["duration"]]
    unit, notes = duration_unit(found.table.name, heading, bare, options.duration_unit)
    return np.where(np.isnan(spelled), bare * DURATION_UNITS[unit], spelled), notes
