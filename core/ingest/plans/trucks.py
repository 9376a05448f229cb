"""Where the trucks are now, and what they carry."""

import math
from collections.abc import Mapping

import numpy as np

from core.errors import InputError
from core.ingest.cells.positions import degrees, km_apart, point
from core.ingest.cells.text import fold, is_blank, label, whole_number
from core.ingest.columns.recognise import column_named, recognise
from core.ingest.files.opening import NoTable, small_table_rows, tables
from core.ingest.files.sources import Source
from core.ingest.options import DEFAULTS, ReadOptions
from core.ingest.stations.lists import plain_list
from core.ingest.stations.matching import match
from core.system import UNKNOWN, Stations
from core.system.trucks import TruckAt
from core.words import quoted

_LOAD_HEADINGS = ("load", "bikes", "on board", "bikes on board")
_FARTHEST_KM = 100  # from the nearest station
_TOTALS = ("total", "sum")  # a spreadsheet's last row
_LAYOUT = "It needs the columns truck, load and station_id, or lat and lon for the place."


def read_trucks(source: Source, stations: Stations, options: ReadOptions = DEFAULTS) -> list[TruckAt]:
    lines = _lines(source, options)
    ids = [label(cells.get("station_id", "")) or label(cells.get("name", "")) for _, cells in lines]
    rows = match(ids, [""] * len(ids), np.ones(len(ids), np.int64), plain_list(stations)).rows
    trucks: dict[str, TruckAt] = {}
    for (where, cells), station_id, row in zip(lines, ids, rows.tolist(), strict=True):
        if not (name := label(cells["truck"])):
            raise InputError(f"{where} names no truck. Give each a name or a number.")
        where = f"{where}: truck {quoted(name)}"
        if name in trucks:
            raise InputError(f"{where} appears again. Keep one row per truck.")
        if (load := whole_number(cells["load"], 0, 10**6)) is None:
            raise InputError(f"{where} has {quoted(cells['load'])} as its load. Write its bikes, 0 or more.")
        if not station_id:
            trucks[name] = TruckAt(name, load, position=_position(where, cells))
            _check_near(where, trucks[name], stations)
        elif row != UNKNOWN or station_id.casefold() == "depot":
            trucks[name] = TruckAt(name, load, row)
        else:
            raise InputError(
                f"{where} is at station {quoted(station_id)}, which is not in the station list. Correct the id, "
                "write depot, or leave it blank and give lat and lon."
            )
    return list(trucks.values())


def _lines(source: Source, options: ReadOptions) -> list[tuple[str, dict[str, str]]]:
    """Of the first table that lists trucks. But for the load, its headings are those of a station list."""
    fault = f"{source.name} is empty."
    for table in tables(source, options.encoding):
        if isinstance(table, NoTable):
            fault = f"{table.name} {table.reason}."
            continue
        columns = recognise(table, "stations", DEFAULTS).columns
        for heading in reversed(_LOAD_HEADINGS):
            if (column := column_named(table.header, heading)) is not None:
                columns["load"] = column
        has_place = {"station_id", "name", "position"} & columns.keys() or {"lat", "lon"} <= columns.keys()
        if missing := [role for role in ("truck", "load") if role not in columns] + ["place"] * (
            not has_place
        ):
            fault = f"{table.name} has no column for the {' or the '.join(missing)}."
        elif lines := [
            row for row in small_table_rows(table, columns) if fold(row[1]["truck"]) not in _TOTALS
        ]:
            return [(f"{table.name}, line {line}", cells) for line, cells in lines]
        else:
            fault = f"{table.name} lists no truck."
    raise InputError(f"{fault} {_LAYOUT}")


def _position(where: str, cells: Mapping[str, str]) -> tuple[float, float]:
    texts = [cells.get("lat", ""), cells.get("lon", "")]
    if all(map(is_blank, texts)):
        texts = list(map(str, point(cells.get("position", "")) or ()))
    if not texts:
        raise InputError(f"{where} has no place. Give a station's id, the word depot, or lat and lon.")
    lat, lon = (math.nan if is_blank(text) else degrees(text) for text in texts)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(
            f"{where} is at {quoted(', '.join(texts))}, which is no latitude and longitude. Write them in "
            "degrees, as in 59.9139 and 10.7522."
        )
    return lat, lon


def _check_near(where: str, truck: TruckAt, stations: Stations) -> None:
    def km(lat: float, lon: float) -> float:
        return float(np.fmin.reduce(km_apart(lat, lon, stations.lat, stations.lon)))

    assert truck.position is not None
    if km(*truck.position) > _FARTHEST_KM:
        lat, lon = truck.position
        advice = "Check its position, and that latitude and longitude are not swapped."
        if km(lon, lat) <= _FARTHEST_KM:
            advice = "Its latitude and longitude seem to be swapped."
        raise InputError(
            f"{where} is at {lat:g}, {lon:g}, about {float(f'{km(lat, lon):.2g}'):,.0f} km from the stations. {advice}"
        )
