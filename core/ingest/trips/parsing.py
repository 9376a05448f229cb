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

from core.arrays import Bools, Floats, Ints
from core.errors import InputError
from core.ingest import limits
from core.ingest.cells.positions import points
from core.ingest.cells.text import each_distinct, numbers
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.trips import SIDES, require_trip_columns
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.buffers import ArrayBuffer, MomentsBuffer
from core.ingest.files.codebook import Codebook
from core.ingest.files.opening import Rows, convert
from core.ingest.options import ReadOptions
from core.ingest.questions import Layout
from core.ingest.stations.labels import LabelBook, Labels, encode
from core.ingest.times.columns import TimeColumns, is_blank_cell, time_columns
from core.ingest.times.durations import Durations, duration_unit, parse_durations, thousands_marks
from core.ingest.times.moments import Moments
from core.ingest.times.years import with_years_settled
from core.ingest.trips.hashing import hash_texts
from core.ingest.trips.slips import slipped_rows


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
    durations: Durations | None
    trip_ids: Ints | None  # as hashes
    bike: Ints | None  # place in `bike_ids`
    bike_ids: list[str]
    scooters: Bools  # or mopeds
    example_time: str
    may_be_minutes: list[str]  # unused columns of numbers below 60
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
    thousands = (
        thousands_marks(table.values(found.columns["duration"])) if "duration" in found.columns else ""
    )
    read_part = partial(_read_part, found.layout().columns, times, thousands)
    book, buffers, moments = (
        LabelBook(table.name),
        defaultdict[str, ArrayBuffer](ArrayBuffer),
        {side: MomentsBuffer() for side in times},
    )
    bikes = Codebook()
    broken: list[int] = []
    for part in convert(table, found.columns, read_part):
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
    written, labels = {side: buffer.values for side, buffer in moments.items()}, book.labels
    if len(bikes) > limits.MAX_BIKES:
        del arrays["bike"]
    if len(arrays["lines"]) and (slipped := _slipped(labels, arrays, written)).any():
        broken = sorted([*broken, *arrays["lines"][slipped].tolist()])
        arrays = {name: values[~slipped] for name, values in arrays.items()}
        written = {side: values.take(~slipped) for side, values in written.items()}
        labels = _still_used(labels, arrays)
    if not len(arrays["lines"]):
        raise InputError(f"No row of {table.name} fits its header. Look for stray separators or quotes.")
    durations, notes = _durations(found, arrays, options, stands_in="end" not in times)
    settled = with_years_settled(table.name, times["start"].example, [*written.values()], options, notes)
    written = dict(zip(written, settled, strict=True))
    origin, destination = (_end(side, arrays, written.get(side)) for side in SIDES)
    return TripFile(
        found.layout(),
        arrays["lines"],
        broken,
        labels,
        origin,
        destination,
        durations,
        arrays.get("trip_ids"),
        arrays.get("bike"),
        bikes.texts if "bike" in arrays else [],
        arrays.get("scooters", np.zeros(len(arrays["lines"]), bool)),
        times["start"].example,
        [table.names[n] for n in found.unused() if 24 < np.max(numbers(table.cells(n)[:100])) < 60],
        place,
        notes,
    )


def _drop_unneeded(found: Recognised, with_positions: bool) -> None:
    for side in SIDES:
        apart, in_one = {f"{side}_lat", f"{side}_lon"}, {f"{side}_position"}
        needed = set() if not with_positions else apart if apart <= found.columns.keys() else in_one
        for role in (apart | in_one) - needed:
            found.columns.pop(role, None)


def _first_positions(found: Recognised) -> tuple[Floats, Floats]:
    cells = {role: found.table.cells(column) for role, column in found.columns.items()}
    return _positions("start", found.layout().columns, cells) or (np.empty(0), np.empty(0))


def _positions(
    side: str, headings: Mapping[str, str], cells: Mapping[str, pa.Array]
) -> tuple[Floats, Floats] | None:
    if f"{side}_lat" in cells and f"{side}_lon" in cells:
        return numbers(cells[f"{side}_lat"]), numbers(cells[f"{side}_lon"])
    role = f"{side}_position"
    return points(cells[role], headings[role]) if role in cells else None


def _read_part(
    headings: Mapping[str, str], times: Mapping[str, TimeColumns], thousands: str, rows: Rows
) -> _Part:
    cells, part = rows.cells, _Part(rows.broken)
    part.arrays["lines"] = rows.lines.astype(np.int32)
    for side in SIDES:
        part.stations[side] = encode(cells[f"{side}_station"], cells.get(f"{side}_name"))
        if side in times:
            part.times[side], part.arrays[f"{side}_blank"] = times[side].read(rows)
        else:
            part.arrays[f"{side}_blank"] = is_blank_cell(cells["duration"])
        if position := _positions(side, headings, cells):
            part.arrays[f"{side}_lat"], part.arrays[f"{side}_lon"] = position
    if "duration" in cells:
        part.arrays["duration"], part.arrays["has_unit"] = parse_durations(cells["duration"], thousands)
    if "trip_id" in cells:
        part.arrays["trip_ids"] = hash_texts(cells["trip_id"])
    if "bike_id" in cells:
        part.bikes = pc.dictionary_encode(cells["bike_id"])
    if "vehicle_type" in cells:
        part.arrays["scooters"] = (
            each_distinct(cells["vehicle_type"], lambda text: "scooter" in meanings(text)) > 0
        )
    return part


def _slipped(labels: Labels, arrays: Mapping[str, NDArray[Any]], written: Mapping[str, Moments]) -> Bools:
    unreadable = np.zeros(len(arrays["lines"]), bool)
    for side, times in written.items():
        unreadable |= (
            np.isnat(times.written(False)) & np.isnat(times.written(True)) & ~arrays[f"{side}_blank"]
        )
    return slipped_rows(labels, (arrays["start_label"], arrays["end_label"]), unreadable)


def _still_used(labels: Labels, arrays: dict[str, NDArray[Any]]) -> Labels:
    """Without the labels that only dropped rows had. Renumbers those in `arrays`."""
    rows = np.add(*(np.bincount(arrays[f"{side}_label"], minlength=len(labels.ids)) for side in SIDES))
    used, places = np.flatnonzero(rows), (np.cumsum(rows > 0) - 1).astype(np.int32)
    for side in SIDES:
        arrays[f"{side}_label"] = places[arrays[f"{side}_label"]]
    return Labels([labels.ids[n] for n in used], [labels.names[n] for n in used], rows[used])


def _end(side: str, arrays: Mapping[str, NDArray[Any]], times: Moments | None) -> End:
    position = arrays.get(f"{side}_lat"), arrays.get(f"{side}_lon")
    return End(arrays[f"{side}_label"], times, arrays[f"{side}_blank"], *position)


def _durations(
    found: Recognised, arrays: Mapping[str, NDArray[Any]], options: ReadOptions, stands_in: bool
) -> tuple[Durations | None, list[str]]:
    """Beside end times the unit is left open, since those will show it."""
    if "duration" not in found.columns:
        return None, []
    values, has_unit = arrays["duration"], arrays["has_unit"]
    if not stands_in:
        return Durations(values, has_unit, None), []
    heading = found.table.header[found.columns["duration"]]
    unit, notes = duration_unit(found.table.name, heading, values[~has_unit], options.duration_unit)
    return Durations(values, has_unit, unit), notes
