"""The rules for one station, whether it comes from a file or from the editable table."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.ingest import limits
from core.ingest.cells.ids import plain_id, zone_name
from core.ingest.cells.positions import degrees, point
from core.ingest.cells.spreadsheet import restore
from core.ingest.cells.text import is_blank, label, number, whole_number
from core.ingest.columns.flags import is_closed
from core.ingest.columns.roles import ROLE_LABELS
from core.system import UNKNOWN, Stations
from core.words import quoted


class Station(NamedTuple):
    """A row of `Stations`."""

    id: str
    name: str
    lat: float = math.nan
    lon: float = math.nan
    docks: int = UNKNOWN
    min_bikes: int = UNKNOWN
    initial_bikes: int = 0
    route_order: float = math.nan
    truck: str = ""
    active: bool = True
    zone: str = ""
    min_docks: int = UNKNOWN
    max_docks: int = UNKNOWN


_TYPES = (
    object,
    object,
    float,
    float,
    np.int64,
    np.int64,
    np.int64,
    float,
    object,
    bool,
    object,
    np.int64,
    np.int64,
)


def stations_of(rows: Sequence[Station]) -> Stations:
    return Stations(*(np.array([row[n] for row in rows], dtype=kind) for n, kind in enumerate(_TYPES)))


def parse_station(where: str, cells: Mapping[str, str]) -> Station:
    """`cells` go by role. `where` starts any message, as in “stations.csv, line 4”."""
    name = restore(cells.get("name", ""))
    station_id = plain_id(label(cells.get("station_id", ""))) or name
    where = f"{where}: station {quoted(station_id)}"
    station = Station(
        station_id,
        name or station_id,
        *_position(where, cells),
        docks=read_count(where, cells, "capacity"),
        min_bikes=read_count(where, cells, "min_bikes"),
        initial_bikes=max(0, read_count(where, cells, "initial_bikes")),
        route_order=_route_order(where, cells.get("route_order", "")),
        truck=plain_id(label(cells.get("truck", ""))),
        active=not is_closed(cells),
        zone=zone_name(label(cells.get("zone", ""))),
        min_docks=read_count(where, cells, "min_docks"),
        max_docks=read_count(where, cells, "max_docks"),
    )
    if UNKNOWN < station.max_docks < station.min_docks:
        raise InputError(
            f"{where} is to have at least {station.min_docks} docks and at most {station.max_docks}. "
            "Swap min_docks and max_docks."
        )
    needed = max(0, station.min_bikes) + station.initial_bikes
    if station.active and 0 < station.docks < needed:
        raise InputError(
            f"{where} has {station.docks} docks, but its minimum and the bikes already there come to "
            f"{needed}. Lower them, or correct the docks."
        )
    return station


def without_impossible(cells: Mapping[str, str]) -> dict[str, str]:
    """For a feed, which the planner cannot correct: what cannot be true becomes a gap, and is reported as one."""
    kept = dict(cells)
    if whole_number(cells.get("capacity", ""), 0, limits.MAX_DOCKS) is None:
        kept["capacity"] = ""
    if not (abs(degrees(cells.get("lat", ""))) <= 90 and abs(degrees(cells.get("lon", ""))) <= 180):
        kept["lat"] = kept["lon"] = ""
    return kept


def read_count(where: str, cells: Mapping[str, str], role: str) -> int:
    """A number of docks or bikes; UNKNOWN where the cell is blank or absent."""
    text = cells.get(role, "")
    if is_blank(text):
        return UNKNOWN
    if (value := whole_number(text, 0, limits.MAX_DOCKS)) is None:
        raise InputError(
            f"{where} has {quoted(text)} as its {ROLE_LABELS[role]}. "
            f"Write a whole number from 0 to {limits.MAX_DOCKS:,}."
        )
    return value


def _route_order(where: str, text: str) -> float:
    if math.isnan(value := number(text)) and not is_blank(text):
        raise InputError(f"{where} has {quoted(text)} as its route order. Write a number, or leave it blank.")
    return value


def _position(where: str, cells: Mapping[str, str]) -> tuple[float, float]:
    """Operators write 0, 0 for a station that stands nowhere."""
    texts = [cells.get("lat", ""), cells.get("lon", "")]
    if any(map(is_blank, texts)):
        texts = [cells.get("position", "")]
        if (pair := point(texts[0])) is None:
            return math.nan, math.nan
    else:
        pair = degrees(texts[0]), degrees(texts[1])
    if not (abs(pair[0]) <= 90 and abs(pair[1]) <= 180):
        raise InputError(
            f"{where} has the position {quoted(', '.join(texts))}, which is no latitude and longitude. "
            "Write them in degrees, as in 59.9139 and 10.7522, and check that they are not swapped."
        )
    return pair if any(pair) else (math.nan, math.nan)
