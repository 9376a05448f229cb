"""Openings and events as bytes: JSON packed by zlib, and one plain array. Nothing read can run code."""

import io
import json
import zlib
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from core.dispatch.truck import Truck
from core.network.zones import Zones
from core.settings.text import to_json
from core.shift import events
from core.shift.events import Event, Stop
from core.shift.opening import Call, Clock, Opening, Round
from core.storage.stored_settings import StoredSettings
from core.system import UNKNOWN, Stations
from core.system.trucks import DriveTimes

_KINDS = {
    name: kind for name, kind in vars(events).items() if isinstance(kind, type) and issubclass(kind, Event)
}


def packed(content: object) -> bytes:
    return zlib.compress(json.dumps(content, separators=(",", ":"), default=_plain).encode(), 3)


def unpacked(content: bytes) -> Any:
    return json.loads(zlib.decompress(content))


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else asdict(value)


def event_from(kind: str, content: bytes) -> Event:
    values = unpacked(content)
    if "stops" in values:
        values["stops"] = tuple(Stop(*stop) for stop in values["stops"])
    values |= {name: Stop(*values[name]) for name in ("stop", "heading") if values.get(name)}
    if terms := values.get("terms"):
        spans = {"shift": tuple(terms["shift"]), "breaks": tuple(map(tuple, terms["breaks"]))}
        values["terms"] = Truck(**terms | spans)
    return _KINDS[kind](**values)


def opening_parts(opening: Opening) -> dict[str, bytes]:
    stations, table, rates = opening.stations, opening.drive_times, io.BytesIO()
    np.save(rates, opening.rates.astype(np.float32), allow_pickle=False)
    about = {field.name: getattr(opening, field.name) for field in fields(opening) if field.name != "rates"}
    about |= {
        "settings": to_json(opening.settings),
        "stations": {name: getattr(stations, name) for name in ("ids", "names", "lat", "lon")},
        "drive_times": table and [table.origin, table.destination, table.minutes],
    }
    return {"opening": packed(about), "rates": rates.getvalue()}


def opening_from(parts: dict[str, bytes]) -> Opening:
    about = unpacked(parts["opening"])
    zones, table, night = about["zones"], about["drive_times"], about["round"]
    docks = np.array(about["docks"], np.int64)
    return Opening(
        clock=Clock(**about["clock"]),
        settings=StoredSettings.read(about["settings"]).settings,
        stations=_stations(about["stations"], docks),
        zones=Zones(
            tuple(zones["names"]),
            np.array(zones["of"]),
            np.array(zones["centres"]),
            tuple(map(tuple, zones["depots"])),
        ),
        depots=tuple(map(tuple, about["depots"])),
        docks=docks,
        drive_times=table and DriveTimes(_texts(table[0]), _texts(table[1]), np.array(table[2])),
        rates=np.load(io.BytesIO(parts["rates"]), allow_pickle=False).astype(np.float64),
        opens=about["opens"],
        round=night
        and Round(
            tuple(tuple(Call(*call) for call in route) for route in night["routes"]), np.array(night["goal"])
        ),
    )


def _stations(columns: dict[str, list[Any]], docks: Any) -> Stations:
    size = len(columns["ids"])
    return Stations(
        ids=_texts(columns["ids"]),
        names=_texts(columns["names"]),
        lat=np.array(columns["lat"], np.float64),
        lon=np.array(columns["lon"], np.float64),
        docks=docks[:size],
        min_bikes=np.full(size, UNKNOWN),
        initial_bikes=np.zeros(size, np.int64),
        route_order=np.full(size, np.nan),
        truck=_texts([""] * size),
        active=np.ones(size, bool),
    )


def _texts(values: list[str]) -> Any:
    return np.array(values, object)
