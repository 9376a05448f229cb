"""Coordinates for the report's maps, which are inline SVG so that they need no network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.export.colours import GETS_DOCKS, GIVES_DOCKS, NEUTRAL, PLAN_COLOURS, series_colour
from core.export.map_labels import Label, place_labels
from core.network.distances import EARTH_KM, km_between, mean_position, on_sphere
from core.network.zones import find_zones
from core.planning import Case, Plan
from core.settings.kinds import KINDS
from core.system import Stations

WIDTH, _HEIGHTS, _MARGIN = 720, (200, 820), np.array([90, 30])
_FEW, _HEIGHT_FOR_FEW = 20, 400  # stations, and pixels: two such maps share a page
_FOOT = 30  # pixels kept for the scale
MOST_RINGS = 150  # stations; among more, the rings of their docks would hide the bikes
_ALL_NAMED, _SOME_NAMED, _LONGEST_NAME = 40, 20, 30


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    ring: float  # its radius; 0 for none
    colour: str
    tip: str


@dataclass(frozen=True, eq=False)
class Drawing:
    height: int
    points: Floats  # pixels, by station
    scale_km: float
    scale_length: float
    marks: Sequence[Disc] = ()
    labels: Sequence[Label] = ()
    routes: Sequence[tuple[str, str]] = ()  # points, colour
    title: str = ""  # of a part of the system

    @property
    def has_rings(self) -> bool:
        return any(mark.ring for mark in self.marks)


def centre(stations: Stations, rows: Ints) -> Ints:
    """Of `rows`, half or as many as a map can part, around the place that has most docks within a kilometre."""
    points = on_sphere(stations.lat[rows], stations.lon[rows])
    km = km_between(points[:: len(points) // 200 + 1, None], points)
    around = km[((km < 1) @ stations.docks[rows]).argmax()]
    return rows[np.argsort(around, kind="stable")[: min(MOST_RINGS, len(rows) // 2)]]


def draw_stock(case: Case, plan: Plan) -> list[Drawing]:
    """Each town, and its centre too if that is crowded."""
    stations, colour, maps = case.stations, PLAN_COLOURS[plan.model], []
    routes = () if KINDS[plan.model].whole_day else case.network.routes
    for title, rows in _towns(stations):
        town, lines = _stock(stations.take(rows), plan.stock[rows], colour), []
        for number, route in enumerate(routes):
            if len(points := town.points[np.searchsorted(rows, route[np.isin(route, rows)])]):
                lines.append((" ".join(f"{x},{y}" for x, y in points), series_colour(number)))
        maps.append(replace(town, routes=lines, title=title))
        if len(rows) > MOST_RINGS:
            middle = centre(stations, rows)
            title = f"{title}: the centre" if title else "The centre"
            maps.append(replace(_stock(stations.take(middle), plan.stock[middle], colour), title=title))
    return maps


def _towns(stations: Stations) -> list[tuple[str, Ints]]:
    """The groups that lie far apart, which one map would shrink to dots. A single one has no title."""
    towns = find_zones(replace(stations, zone=np.full(len(stations), "", object)), None)
    return [
        (f"Around {stations.names[middle]}" * (len(towns) > 1), np.flatnonzero(towns.of == number))
        for number, middle in enumerate(towns.centres)
    ]


def _stock(stations: Stations, stock: Ints, colour: str) -> Drawing:
    frame, has_rings = _frame(stations), len(stations) <= MOST_RINGS
    unit = np.clip(60 / np.sqrt(len(stations)), 2.5, 11) / np.sqrt(np.median(stations.docks))
    if not has_rings:
        unit = 5 / np.sqrt(max(stock.max(), 1))
    radii, rings = (unit * np.sqrt(stock)).round(1), (unit * np.sqrt(stations.docks) * has_rings).round(1)
    marks = [
        Disc(
            x,
            y,
            radii[row],
            rings[row],
            colour,
            f"{stations.names[row]}: {stock[row]} of {stations.docks[row]} docks",
        )
        for row, (x, y) in enumerate(frame.points)
    ]
    rows = np.argsort(-stock, kind="stable")
    return _labelled(
        frame, marks, {row: f"{_short(stations.names[row])}: {stock[row]}" for row in _named(rows)}
    )


def draw_docks(stations: Stations, change: Ints) -> list[Drawing]:
    """Each town in which docks change."""
    return [
        replace(_docks(stations.take(rows), change[rows], np.abs(change).max()), title=title)
        for title, rows in _towns(stations)
        if change[rows].any()
    ]


def _docks(stations: Stations, change: Ints, most: int) -> Drawing:
    """A station that gives docks is a ring, so that it reads in black and white."""
    frame, largest = _frame(stations), np.clip(60 / np.sqrt(len(stations)), 5, 11)
    radii = (largest * np.sqrt(np.abs(change) / most)).round(1)
    marks = []
    for row, (x, y) in enumerate(frame.points):
        radius, ring, colour = {
            1: (radii[row], 0, GETS_DOCKS),
            0: (largest / 3.5, 0, NEUTRAL),
            -1: (0, radii[row], GIVES_DOCKS),
        }[np.sign(change[row])]
        marks.append(Disc(x, y, radius, ring, colour, f"{stations.names[row]}: {change[row]:+} docks"))
    rows = _named(np.argsort(-np.abs(change), kind="stable")[: np.count_nonzero(change)])
    return _labelled(frame, marks, {row: f"{_short(stations.names[row])}: {change[row]:+}" for row in rows})


def _named(rows: Ints) -> list[int]:
    """All of them, or if they are too many, the first."""
    return list(rows if len(rows) <= _ALL_NAMED else rows[:_SOME_NAMED])


def _labelled(frame: Drawing, marks: list[Disc], texts: dict[int, str]) -> Drawing:
    radii = np.array([max(mark.radius, mark.ring) for mark in marks])
    labels = place_labels(frame.points, radii, texts, (WIDTH, frame.height - _FOOT))
    return replace(frame, marks=marks, labels=labels)


def _short(name: str) -> str:
    """A long name first loses what it has in brackets."""
    if len(name) > _LONGEST_NAME:
        name = name.partition(" (")[0]
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1].rstrip()}…"


def _frame(stations: Stations) -> Drawing:
    lat, lon = mean_position(on_sphere(stations.lat, stations.lon))
    east = np.radians((stations.lon - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    km = EARTH_KM * np.column_stack([east, -np.radians(stations.lat - lat)])
    tallest = _HEIGHTS[1] if len(stations) > _FEW else _HEIGHT_FOR_FEW
    extent, room = np.maximum(np.ptp(km, axis=0), 0.2), np.array([WIDTH, tallest - _FOOT]) - 2 * _MARGIN
    per_km = float((room / extent).min())
    height = max(_HEIGHTS[0], int(extent[1] * per_km + 2 * _MARGIN[1] + _FOOT))
    points = (
        (km - (km.min(axis=0) + km.max(axis=0)) / 2) * per_km + [WIDTH / 2, (height - _FOOT) / 2]
    ).round(1)
    scale_km = float(10 ** np.floor(np.log10(WIDTH / 3 / per_km)))
    return Drawing(height, points, scale_km, round(scale_km * per_km, 1))
