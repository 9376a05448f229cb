"""Coordinates for the report's maps, which are inline SVG so that they need no network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.analysis.invest.docks import DockPlan
from core.arrays import Floats, Ints
from core.export.colours import GETS_DOCKS, GIVES_DOCKS, NEUTRAL, PLAN_COLOURS, series_colour
from core.export.map_labels import Label, place_labels
from core.network.distances import EARTH_KM, km_between, mean_position, on_sphere
from core.planning import Case, Plan
from core.settings.kinds import KINDS
from core.system import Stations

WIDTH, _HEIGHTS, _MARGIN = 720, (200, 820), np.array([90, 30])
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
    """The whole system, and its centre too if that is crowded."""
    stations, rows, colour = case.stations, np.arange(len(plan.stock)), PLAN_COLOURS[plan.model]
    whole = _stock(stations, plan.stock, colour)
    if not KINDS[plan.model].whole_day:
        lines = (" ".join(f"{x},{y}" for x, y in whole.points[route]) for route in case.network.routes)
        whole = replace(whole, routes=[(line, series_colour(number)) for number, line in enumerate(lines)])
    if len(rows) <= MOST_RINGS:
        return [whole]
    rows = centre(stations, rows)
    return [whole, _stock(stations.take(rows), plan.stock[rows], colour)]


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


def draw_docks(plan: DockPlan) -> Drawing:
    """A station that gives docks is a ring, so that it reads in black and white."""
    stations, change = plan.case.stations, plan.change
    frame, largest = _frame(stations), np.clip(60 / np.sqrt(len(stations)), 5, 11)
    radii = (largest * np.sqrt(np.abs(change) / np.abs(change).max())).round(1)
    marks = []
    for row, (x, y) in enumerate(frame.points):
        radius, ring, colour = {
            1: (radii[row], 0, GETS_DOCKS),
            0: (largest / 5, 0, NEUTRAL),
            -1: (0, radii[row], GIVES_DOCKS),
        }[np.sign(change[row])]
        marks.append(Disc(x, y, radius, ring, colour, f"{stations.names[row]}: {change[row]:+} docks"))
    rows = _named(plan.changed_rows)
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
    extent, room = np.maximum(np.ptp(km, axis=0), 0.2), np.array([WIDTH, _HEIGHTS[1] - _FOOT]) - 2 * _MARGIN
    per_km = float((room / extent).min())
    height = max(_HEIGHTS[0], int(extent[1] * per_km + 2 * _MARGIN[1] + _FOOT))
    points = (
        (km - (km.min(axis=0) + km.max(axis=0)) / 2) * per_km + [WIDTH / 2, (height - _FOOT) / 2]
    ).round(1)
    scale_km = float(10 ** np.floor(np.log10(WIDTH / 3 / per_km)))
    return Drawing(height, points, scale_km, round(scale_km * per_km, 1))
