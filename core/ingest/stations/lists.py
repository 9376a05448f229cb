"""Station lists as operators publish them: GBFS feeds and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.ingest import limits
from core.ingest.cells.ids import is_total, loose_name
from core.ingest.cells.positions import km_apart, point
from core.ingest.cells.text import label, number
from core.ingest.columns.flags import is_yes
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.columns.recognise import Recognised, check_choices
from core.ingest.columns.unused import flag_notes, settle_docks
from core.ingest.columns.vocabulary import meanings
from core.ingest.files.opening import small_table_rows
from core.ingest.files.side_feeds import with_side_feeds
from core.ingest.files.sources import Source
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.stations.rows import Station, parse_station, stations_of, without_impossible
from core.system import Stations
from core.system.stations import some
from core.words import count, listing, quoted

_SAME_PLACE_KM = 0.025
_ID_WORDS = {"id", "number", "code", "terminal"}
_EXTRA = "column "


@dataclass(frozen=True)
class StationList:
    """The stations, with every column by which other files may refer to them, keyed by its heading."""

    file: str
    stations: Stations
    ids: Mapping[str, list[str]]
    names: Mapping[str, list[str]]
    rows: list[int] | None = None  # each entry's station, since one may be listed under several names
    notes: list[str] = field(default_factory=list)
    timezone: str | None = None  # as its feed states


class _Entry(NamedTuple):
    where: str
    station: Station
    cells: dict[str, str]


def plain_list(stations: Stations, file: str = "the station list") -> StationList:
    """A list whose stations answer only to their own id and name."""
    return StationList(file, stations, {"station_id": list(stations.ids)}, {"name": list(stations.names)})


def read_stations(source: Source, options: ReadOptions = DEFAULTS) -> Stations:
    return read_list(source, options).stations


def read_list(source: Source, options: ReadOptions = DEFAULTS) -> StationList:
    (source,) = with_side_feeds([source])
    notes = list(source.notes)
    entries: list[_Entry] = []
    id_heading = ""
    for found in tables_of_kind(source, "stations", options, notes):
        id_heading = _settle_columns(found, options, notes)
        entries += _entries(found, notes)
        size = len({entry.station.id for entry in entries})
        limits.check(source.name, size, limits.MAX_STATIONS, "stations", "List one city at a time.")
    if not entries:
        raise InputError(f"{source.name} lists no station. Check the export.")
    firsts: dict[str, _Entry] = {}
    for entry in entries:
        _check_repeat(firsts.setdefault(entry.station.id, entry), entry)
    stations = stations_of([entry.station for entry in firsts.values()])
    row_of = stations.index()
    rows = [row_of[entry.station.id] for entry in entries]
    ids, names = _keys(entries, id_heading)
    notes += _kind_notes(stations, list(firsts.values())) + _renaming_notes(stations, rows, names["name"])
    return StationList(source.name, stations, ids, names, rows, notes, source.timezone)


def _entries(found: Recognised, notes: list[str]) -> list[_Entry]:
    table, entries, nameless = found.table, [], []
    for line, cells in small_table_rows(table, found.columns | _other_keys(found)):
        said = [label(cells.get(role, "")) for role in ("station_id", "name")]
        if "position" in cells and (
            pair := point(cells["position"], table.header[found.columns["position"]])
        ):
            cells["position"] = f"{pair[0]:.9f}, {pair[1]:.9f}"
        if table.is_feed:
            cells = without_impossible(cells)
        if not any(map(loose_name, said)):
            nameless.append(str(line))
        elif not is_total(*said):
            where = f"{table.name}, line {line}"
            entries.append(_Entry(where, parse_station(where, cells), cells))
    if nameless:
        rows = count(len(nameless), "row")
        notes.append(f"{table.name}: skipped {rows} with no id or name (line {listing(nameless)}).")
    return entries


def _keys(entries: Sequence[_Entry], id_heading: str) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    ids = {id_heading: [entry.station.id for entry in entries]}
    names = {"name": [entry.station.name for entry in entries]}
    for key in dict.fromkeys(key for entry in entries for key in entry.cells if key.startswith(_EXTRA)):
        heading = key.removeprefix(_EXTRA)
        is_name = "name" in meanings(heading) and not meanings(heading) & _ID_WORDS
        (names if is_name else ids).setdefault(
            heading, [label(entry.cells.get(key, "")) for entry in entries]
        )
    return ids, names


def _kind_notes(stations: Stations, entries: Sequence[_Entry]) -> list[str]:
    """How stations that are not plain rows of docks are planned."""
    kinds = {
        "valet": "Staff take any number of bikes at {} in valet hours. They are planned with their listed docks.",
        "virtual": "There are no physical docks at {}, marked as virtual. Their parking places count as docks.",
    }
    marked = {role: np.array([is_yes(entry.cells.get(role, "")) for entry in entries]) for role in kinds}
    return [text.format(some(stations, marked[role])) for role, text in kinds.items() if marked[role].any()]


def _renaming_notes(stations: Stations, rows: Sequence[int], names: Sequence[str]) -> list[str]:
    renamed = np.zeros(len(stations), bool)
    renamed[[row for row, name in zip(rows, names, strict=True) if name != stations.names[row]]] = True
    note = f"The list has more than one name for {some(stations, renamed)}. Trips may use any of them."
    return [note] if renamed.any() else []


def _settle_columns(found: Recognised, options: ReadOptions, notes: list[str]) -> str:
    """Returns the heading of the ids. Names serve as ids where there are none."""
    table, columns = found.table, found.columns
    check_choices([found.layout()], options, except_for="station_id")  # that may be meant for another file
    if "zone" in columns and not {"station_id", "name"} & columns.keys():  # as some call their stations
        columns["name"] = columns.pop("zone")
    if table.is_feed and "zone" not in found.chosen:  # a public feed does not say where trucks go
        columns.pop("zone", None)
    if "capacity" not in columns and "max_docks" not in found.chosen:  # then it may be the docks themselves
        columns.pop("max_docks", None)
    if "station_id" not in columns and (ids_at := found.numbers_like("name")):
        columns["station_id"] = ids_at[0]
    key = "name" if "name" in columns and "station_id" not in columns else "station_id"
    found.require([] if key == "name" else [key], unambiguous=["capacity", "min_bikes", "initial_bikes"])
    notes += settle_docks(found) + flag_notes(found)
    if "lat" in columns and "lon" in columns:
        sizes = [abs(number(cell)) for role in ("lat", "lon") for cell in table.values(columns[role])]
        if sizes and min(sizes) > 1000:
            del columns["lat"], columns["lon"]
            notes.append(f"The positions in {table.name} are not in degrees, and were not used.")
    return table.header[columns[key]]


def _other_keys(found: Recognised) -> dict[str, int]:
    """Unused columns that tell stations apart. Plain numbers count only under a heading such as “code”."""
    keys = {}
    for column, heading in enumerate(found.table.header[:200]):
        values = [cell for cell in found.table.values(column) if label(cell)]
        if column in found.columns.values() or len(set(values)) <= len(values) / 2:
            continue
        said = meanings(heading)
        is_code = all(len(cell) < 20 and math.isnan(number(cell)) for cell in values)
        is_count = bool(said & {"bike", "dock", "count"})
        if heading and (is_code or (said & {*_ID_WORDS, "name"} and not is_count)):
            keys[_EXTRA + found.table.names[column]] = column
    return keys


def _check_repeat(first_entry: _Entry, entry: _Entry) -> None:
    """A station may be listed twice, under any name, if both rows otherwise say the same."""
    first, again = first_entry.station, entry.station
    if km_apart(first.lat, first.lon, again.lat, again.lon) > _SAME_PLACE_KM:
        problem = "in two places"
    elif repr(first[4:]) != repr(again[4:]):  # by `repr`, since NaN differs from itself
        problem = "twice, with different " + ("docks" if first.docks != again.docks else "details")
    else:
        return
    raise InputError(
        f"Station {quoted(first.id)} is listed {problem}: as {quoted(first.name)} in {first_entry.where} and as "
        f"{quoted(again.name)} in {entry.where}. Keep one row, or give each its own id."
    )
