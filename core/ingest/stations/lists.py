"""Station lists as operators publish them: GBFS feeds and tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from dockplan.core.errors import InputError
from dockplan.core.ingest import limits
from dockplan.core.ingest.cells.ids import loose_name
from dockplan.core.ingest.cells.positions import km_apart
from dockplan.core.ingest.cells.text import label, number, quoted
from dockplan.core.ingest.columns.kinds import tables_of_kind
from dockplan.core.ingest.columns.recognise import Recognised, check_choices
from dockplan.core.ingest.columns.vocabulary import meanings
from dockplan.core.ingest.files.opening import small_table_rows
from dockplan.core.ingest.files.side_feeds import with_side_feeds
from dockplan.core.ingest.files.sources import Source
from dockplan.core.ingest.model import Stations
from dockplan.core.ingest.options import DEFAULTS, ReadOptions
from dockplan.core.ingest.stations.rows import Station, parse_station, stations_of
from dockplan.core.words import count, listing

_SAME_PLACE_KM = 0.025
_ID_WORDS = {"id", "number", "code", "terminal"}
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "suma", "somme"}
_EXTRA = "column "


@dataclass(frozen=True)
class StationList:
    """The stations, with every column by which other files may refer to them, keyed by its heading."""

    file: str
    stations: Stations
    ids: Mapping[str, list[str]]
    names: Mapping[str, list[str]]
    notes: list[str] = field(default_factory=list)
    timezone: str | None = None  # as its feed states


def plain_list(stations: Stations, file: str = "the station list") -> StationList:
    return StationList(file, stations, {"station_id": list(stations.ids)}, {"name": list(stations.names)})


def read_stations(source: Source, options: ReadOptions = DEFAULTS) -> Stations:
    return read_list(source, options).stations


def read_list(source: Source, options: ReadOptions = DEFAULTS) -> StationList:
    (source,) = with_side_feeds([source])
    notes: list[str] = []
    seen: dict[str, tuple[str, Station, dict[str, str]]] = {}
    id_heading = ""
    for found in tables_of_kind(source, "stations", options, notes):
        id_heading = _settle_columns(found, options, notes)
        nameless = []
        for line, cells in small_table_rows(found.table, found.columns | _other_keys(found)):
            where = f"{found.table.name}, line {line}"
            if not any(loose_name(label(cells.get(role, ""))) for role in ("station_id", "name")):
                nameless.append(str(line))
                continue
            if _is_total(cells):
                continue
            station = parse_station(where, cells)
            if station.id in seen:
                _check_repeat(*seen[station.id][:2], where, station)
            seen.setdefault(station.id, (where, station, cells))
        limits.check(source.name, len(seen), limits.MAX_STATIONS, "stations", "List one city at a time.")
        if nameless:
            rows = count(len(nameless), "row")
            notes.append(f"{found.table.name}: skipped {rows} with no id or name (line {listing(nameless)}).")
    if not seen:
        raise InputError(f"{source.name} lists no station. Check the export.")
    stations = stations_of([station for _, station, _ in seen.values()])
    ids, names = {id_heading: list(stations.ids)}, {"name": list(stations.names)}
    for key in dict.fromkeys(key for *_, cells in seen.values() for key in cells if key.startswith(_EXTRA)):
        heading = key.removeprefix(_EXTRA)
        is_name = "name" in meanings(heading) and not meanings(heading) & _ID_WORDS
        (names if is_name else ids).setdefault(
            heading, [label(cells.get(key, "")) for *_, cells in seen.values()]
        )
    return StationList(source.name, stations, ids, names, notes, source.timezone)


def _settle_columns(found: Recognised, options: ReadOptions, notes: list[str]) -> str:
    """Returns the heading of the ids. Names serve as ids where there are none."""
    table, columns = found.table, found.columns
    check_choices([found.layout()], options, except_for="station_id")  # that may be meant for another file
    if "station_id" not in columns and (ids_at := found.numbers_like("name")):
        columns["station_id"] = ids_at[0]
    key = "name" if "name" in columns and "station_id" not in columns else "station_id"
    found.require([] if key == "name" else [key], unambiguous=["capacity", "min_bikes", "initial_bikes"])
    if "lat" in columns and "lon" in columns:
        sizes = [abs(number(cell)) for role in ("lat", "lon") for cell in table.values(columns[role])]
        if sizes and min(sizes) > 1000:
            del columns["lat"], columns["lon"]
            notes.append(f"The positions in {table.name} are not in degrees, and were not used.")
    return table.header[columns[key]]


def _is_total(cells: Mapping[str, str]) -> bool:
    """A spreadsheet's last row may sum its columns. It has a word for that, and no other id or name."""
    said = {loose_name(cells.get(role, "")) for role in ("station_id", "name")} - {""}
    return bool(said) and said <= _TOTALS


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
            keys[_EXTRA + heading] = column
    return keys


def _check_repeat(first_where: str, first: Station, where: str, again: Station) -> None:
    """A station may be listed twice, if both rows say the same."""
    if km_apart(first.lat, first.lon, again.lat, again.lon) > _SAME_PLACE_KM:
        problem = "in two places"
    elif repr(first[4:]) != repr(again[4:]):  # by `repr`, since NaN differs from itself
        problem = "twice, with different " + ("docks" if first.docks != again.docks else "details")
    elif first.name != again.name and math.isnan(first.lat + again.lat):
        problem = "twice, with different names"
    else:
        return
    raise InputError(
        f"Station {quoted(first.id)} is listed {problem}: as {quoted(first.name)} in {first_where} and as "
        f"{quoted(again.name)} in {where}. Keep one row, or give each its own id."
    )
