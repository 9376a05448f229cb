"""The planner's driving times: a row for each pair of places, or a square table whose rows are the origins."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.arrays import Floats, Ints
from core.errors import InputError
from core.ingest import ReadOptions, Source
from core.ingest.cells.positions import km_apart
from core.ingest.cells.text import fold, label
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import NoTable, convert, refuse_broken, tables
from core.ingest.files.table import Table
from core.ingest.options import DEFAULTS, DURATION_UNITS
from core.ingest.stations.lists import plain_list
from core.ingest.stations.matching import match
from core.ingest.times.columns import is_blank_cell
from core.ingest.times.durations import parse_durations, thousands_marks, unit_in
from core.system import UNKNOWN, Stations
from core.system.trucks import DEPOT, DriveTimes
from core.words import count, listing, quoted

_ID = {"id", "code", "number"}
# For each column, what its heading should mean, from the best to the least that will do.
_HEADINGS: dict[str, list[list[set[str]]]] = {
    "from": [[{"start"}, _ID], [{"start"}]],
    "to": [[{"end"}, _ID], [{"end"}]],
    "minutes": [[{"minutes", "min"}], [set(DURATION_UNITS)], [{"duration"}], [{"time"}], []],
}
_MOST_MINUTES = 24 * 60
_USUAL_MINUTES = 10
_SLOWEST, _USUAL_SPEED, _FASTEST = 0.5, 12, 120  # km/h as the crow flies
_NEXT_DOOR_KM = 0.4  # may round to no time at all
_LAYOUT = "Give the columns from, to and minutes, or a square table with the places along its top and side."


@dataclass(frozen=True)
class _Pairs:
    """The cells as written, with an entry for each pair."""

    origin: pa.Array
    destination: pa.Array
    time: pa.Array
    lines: Ints
    heading: str  # which may give the unit
    unused: list[str]


def read_drive_times(source: Source, listed: Stations, options: ReadOptions = DEFAULTS) -> DriveTimes:
    """The times in minutes, whatever the file's unit."""
    for table in tables(source, options.encoding):
        if not isinstance(table, NoTable):
            return _drive_times(table.name, _square(table, listed) or _by_row(table), listed)
    raise InputError(f"{source.name} holds no table. {_LAYOUT}")


def _drive_times(name: str, pairs: _Pairs, listed: Stations) -> DriveTimes:
    origin, destination = (
        _known(cells, listed, name, pairs.lines) for cells in (pairs.origin, pairs.destination)
    )
    lat, lon = np.append(listed.lat, np.nan), np.append(listed.lon, np.nan)
    km = km_apart(lat[origin], lon[origin], lat[destination], lon[destination])
    minutes, notes = _minutes(name, pairs, km)
    for row in np.flatnonzero(~((minutes >= 0) & (minutes <= _MOST_MINUTES)))[:1]:
        fault = "a negative driving time" if minutes[row] < 0 else "no usable driving time"
        raise InputError(
            f"{name}, line {pairs.lines[row]} has {fault}, {quoted(pairs.time[row].as_py())}. Write minutes "
            f"from 0 to {_MOST_MINUTES:,}, or leave the pair out."
        )
    apart = origin != destination
    notes += _doubts(name, minutes[apart], km[apart], pairs.lines[apart])
    pair = origin.astype(np.int64) * len(lat) + destination
    order = np.argsort(pair, kind="stable")
    if repeats := np.count_nonzero((np.diff(pair[order]) == 0) & (np.diff(minutes[order]) != 0)):
        unused = f" Not used: {listing(map(quoted, pairs.unused))}." if pairs.unused else ""
        notes.append(
            f"{name} has {count(int(repeats), 'further time')} for the same pairs. The last is used.{unused}"
        )
    ids = np.append(listed.ids, DEPOT)
    return DriveTimes(ids[origin], ids[destination], minutes, tuple(notes))


def _by_row(table: Table) -> _Pairs:
    said = {n: meanings(heading) for n, heading in enumerate(table.header) if heading}
    said = {n: words for n, words in said.items() if not words & {"lat", "lon", "distance"}}
    columns = []
    for name, wishes in _HEADINGS.items():
        fits = (
            [n for n in said if n not in columns and all(said[n] & part for part in wish)] for wish in wishes
        )
        if len(best := next(filter(None, fits), [])) != 1:
            raise InputError(f"{table.name} needs exactly one column called {name}. {_LAYOUT}")
        columns += best
        if name == "to":  # such as from_name, beside from_id
            said = {
                n: words
                for n, words in said.items()
                if not words & {"start", "end"} or unit_in(table.header[n])
            }
    (origin, destination, time), lines = _cells(table, columns)
    unused = [name for n, name in enumerate(table.names) if name and n not in columns]
    return _Pairs(origin, destination, time, lines, table.header[columns[2]], unused)


def _square(table: Table, listed: Stations) -> _Pairs | None:
    """None unless most headings are places. With no places down the side, the rows follow the top."""
    top = pa.array(table.header, pa.string())
    is_place = _places(top, listed) != UNKNOWN
    if is_place.sum() < max(2, (len(top) - 1) / 2):
        return None
    first = int(not is_place[0])
    columns = [n for n in range(first, len(top)) if table.header[n]]
    cells, lines = _cells(table, [0, *columns])
    if not first and len(lines) != len(columns):
        raise InputError(f"{table.name} does not say where each row starts. {_LAYOUT}")
    times = pa.concat_arrays(cells[1:])
    filled = np.flatnonzero(~is_blank_cell(times))
    column, row = np.divmod(filled, len(lines))
    across = top.take(columns)
    down = cells[0] if first else across
    # A triangle serves both ways.
    if down.equals(across) and (np.all(row <= column) or np.all(row >= column)):
        filled, row, column = np.tile(filled, 2), np.append(row, column), np.append(column, row)
    return _Pairs(
        down.take(row), across.take(column), times.take(filled), lines[row], table.header[0] * first, []
    )


def _cells(table: Table, columns: list[int]) -> tuple[list[pa.Array], Ints]:
    """These columns in full, and their lines."""
    parts = list(convert(table, {str(n): n for n in columns}, lambda rows: rows))
    for rows in parts:
        refuse_broken(table.name, rows)
    if not sum(len(rows.lines) for rows in parts):
        raise InputError(f"{table.name} has a header but no driving time. Add a row for each pair of places.")
    cells = [pa.concat_arrays([rows.cells[str(n)] for rows in parts]) for n in columns]
    return cells, np.concatenate([rows.lines for rows in parts])


def _places(cells: pa.Array, listed: Stations) -> Ints:
    """Rows of the list, the one after them for the depot, or UNKNOWN."""
    coded = pc.dictionary_encode(cells)
    texts = [label(text) for text in coded.dictionary.to_pylist()]
    rows = match(texts, [""] * len(texts), np.ones(len(texts), np.int64), plain_list(listed)).rows
    rows[[fold(text) == DEPOT for text in texts]] = len(listed)
    return np.asarray(rows[coded.indices.to_numpy()])


def _known(cells: pa.Array, listed: Stations, name: str, lines: Ints) -> Ints:
    places = _places(cells, listed)
    for row in np.flatnonzero(places == UNKNOWN)[:1]:
        raise InputError(
            f"{name}, line {lines[row]}: station {quoted(cells[row].as_py())} is not in the station list. Correct "
            f"its id, or remove it. The depot's id is {DEPOT}."
        )
    return places


def _minutes(name: str, pairs: _Pairs, km: Floats) -> tuple[Floats, list[str]]:
    """Where no heading gives the unit, it is the one that brings the speed nearest to a truck's."""
    values, is_spelled = parse_durations(pairs.time, thousands_marks(pairs.time[:1000].to_pylist()))
    unit, notes, bare = unit_in(pairs.heading), [], ~is_spelled & (values > 0) & (km != 0)
    if unit is None and bare.any():
        expected = 60 * km / _USUAL_SPEED if (km[bare] > 0).any() else np.full(len(km), _USUAL_MINUTES)
        seconds = 60 * np.nanmedian(expected[bare] / values[bare])
        unit = min(DURATION_UNITS, key=lambda unit: abs(np.log(DURATION_UNITS[unit] / seconds)))
        notes.append(f"No heading in {name} gives the unit of its driving times. They were read as {unit}.")
    return np.where(is_spelled, values / 60, values / (60 / DURATION_UNITS[unit or "minutes"])), notes


def _doubts(name: str, minutes: Floats, km: Floats, lines: Ints) -> list[str]:
    """Warnings of times that no truck could drive."""
    if len(minutes) and not minutes.any():
        return [
            f"In {name}, all {count(len(minutes), 'driving time')} are 0, so trucks arrive at once. Check it."
        ]
    timed = (minutes > 0) & (km > 0)
    if timed.any() and not _SLOWEST < (speed := np.median(60 * km[timed] / minutes[timed])) < _FASTEST:
        return [f"By the times in {name}, trucks drive at about {speed:,.1f} km/h. Check the unit."]
    too_fast = lines[(km > _NEXT_DOOR_KM + minutes * _FASTEST / 60) | (np.isnan(km) & (minutes == 0))]
    return [
        f"{name} has {count(len(too_fast), 'driving time')} of 0, or too short for the distance, as on line "
        f"{line}. Leave out a pair whose time is unknown."
        for line in too_fast[:1]
    ]
