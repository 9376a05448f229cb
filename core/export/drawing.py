"""Coordinates for the report's map, which is inline SVG so that it needs no network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.export.colours import series_colour
from core.network.distances import EARTH_KM, km_between, mean_position, on_sphere
from core.planning import Case
from core.system import Stations

WIDTH, HEIGHT, _MARGIN = 720, 460, 28
MOST_RINGS = 150  # stations; among more, the rings of their docks would hide the bikes


@dataclass(frozen=True)
class Drawing:
    stations: list[
        tuple[float, float, float, float, str]
    ]  # x, y, radius of the docks and of the bikes, label
    routes: list[tuple[str, str]]  # points, colour
    has_rings: bool
    scale_km: float
    scale_length: float


def centre(stations: Stations, rows: Ints) -> Ints:
    """Of `rows`, half or as many as a map can part, around the place that has most docks within a kilometre."""
    points = on_sphere(stations.lat[rows], stations.lon[rows])
    km = km_between(points[:: len(points) // 200 + 1, None], points)
    around = km[((km < 1) @ stations.docks[rows]).argmax()]
    return rows[np.argsort(around, kind="stable")[: min(MOST_RINGS, len(rows) // 2)]]


def draw_maps(case: Case, stock: Ints) -> list[Drawing]:
    """The whole system, and its centre too if that is crowded."""
    stations, rows = case.stations, np.arange(len(stock))
    whole = _draw(stations, stock, case.network.routes)
    if len(rows) <= MOST_RINGS:
        return [whole]
    rows = centre(stations, rows)
    return [whole, _draw(stations.take(rows), stock[rows], ())]


def _draw(stations: Stations, stock: Ints, rounds: Sequence[Ints]) -> Drawing:
    lat, lon = mean_position(on_sphere(stations.lat, stations.lon))
    east = np.radians((stations.lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    km = EARTH_KM * np.column_stack([east, -np.radians(stations.lat - lat)])
    per_km = float(((np.array([WIDTH, HEIGHT]) - 2 * _MARGIN) / np.maximum(np.ptp(km, axis=0), 0.2)).min())
    points = ((km - (km.min(axis=0) + km.max(axis=0)) / 2) * per_km + [WIDTH / 2, HEIGHT / 2]).round(1)
    unit = np.clip(75 / np.sqrt(len(stations)), 2.5, 13) / np.sqrt(np.median(stations.docks))
    has_rings = len(stations) <= MOST_RINGS
    if not has_rings:
        unit = 5 / np.sqrt(max(stock.max(), 1))
    marks = [
        (x, y, round(unit * docks**0.5, 1), round(unit * bikes**0.5, 1), f"{name}: {bikes} of {docks} docks")
        for (x, y), docks, bikes, name in zip(points, stations.docks, stock, stations.names, strict=True)
    ]
    routes = [
        (" ".join(f"{x},{y}" for x, y in points[route]), series_colour(number))
        for number, route in enumerate(rounds)
    ]
    scale_km = float(10 ** np.floor(np.log10(WIDTH / 3 / per_km)))
    return Drawing(marks, routes, has_rings, scale_km, round(scale_km * per_km, 1))
