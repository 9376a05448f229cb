"""Maps of the stations. They read without the street map, which needs the browser to be online."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import NamedTuple

import numpy as np
import pydeck as pdk
import streamlit as st

from core.arrays import Floats, Ints
from core.dispatch.crew import Crew
from core.export.colours import NEUTRAL, series_colour
from core.export.drawing import MOST_RINGS, centre
from core.network.driving import depot_position
from core.network.zones import Zones
from core.planning import Case
from core.system import Stations
from core.words import truck_label
from ui.charts import map_layers as layers
from ui.charts import map_view
from ui.charts.base_map import base_map, credit
from ui.charts.map_layers import rgb
from ui.widgets.text import DISC, LINE, legend, say

DEPOT_ROW = -1
_TIP_START = "\u200b"  # keeps a name that begins with @@ from being read as an expression
_LABEL = "#46505A"
_CENTRE, _ALL = "Centre", "Whole system"


@dataclass(frozen=True, eq=False)
class StationMarks:
    """`size`, `tips` and a list of colours hold one entry for each planned station."""

    size: Floats | Ints  # a mark's area: bikes within a ring for the docks, unless `largest` is given
    colour: str | Sequence[str]
    tips: Sequence[str]  # each begins with a line of the station's name
    keys: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # legend: meaning → colour, shape
    rows: Ints | None = None  # the stations shown, if not all
    largest: float | None = None  # the size of the largest mark, for maps that share a scale
    labels: Mapping[int, str] = field(default_factory=dict)  # written beside the stations, by row


class Route(NamedTuple):
    """A truck's stops. Without a `start`, it leaves from the depot and returns there."""

    number: int  # from 0; it sets the colour
    name: str
    rows: Ints  # DEPOT_ROW for a call at the depot
    start: tuple[float, float] | None = None  # latitude and longitude
    depot: tuple[float, float] | None = None  # its own, if not the system's


class Pin(NamedTuple):
    """A label just above or below any position."""

    lat: float
    lon: float
    label: str
    colour: str
    below: bool = False


def station_map(
    case: Case,
    key: str,
    marks: StationMarks,
    routes: Sequence[Route] = (),
    pins: Sequence[Pin] = (),
    panel: bool = True,
    crew: Crew | None = None,
    zones: Zones | None = None,
) -> int | None:
    """Draw the map, its legend and, with `panel`, the clicked station's facts. Returns the row clicked.

    A `crew` of the case's stations adds its zones and depots; `zones` add only themselves.
    """
    stations, zones = case.stations, crew.zones if crew else zones
    rows = np.arange(len(stations)) if marks.rows is None else marks.rows
    key = f"map-{key}-{stations.digest[:8]}"
    depot = depot_position(stations, case.settings.depot)
    routes = [route._replace(depot=route.depot or depot) for route in routes]
    trucks = list(dict.fromkeys([*(_depot_pins(crew) if crew else ()), *_truck_pins(routes)]))
    view, unit = _opening_view(stations, rows, key, trucks)
    places = np.column_stack([stations.lon, stations.lat]).round(5).tolist()
    drawn = [
        *(_zone_layers(zones, stations) if zones else ()),
        *_route_layers(routes, places),
        *_station_layers(stations, marks, rows, places, unit),
        *_pin_layers([*trucks, *pins]),
    ]
    deck = layers.Deck(drawn, initial_view_state=asdict(view), tooltip={"text": "{tip}"}, **base_map())
    chart = st.pydeck_chart(deck, height=map_view.HEIGHT, on_select="rerun", key=key)
    clicked = next((int(mark["row"]) for mark in chart.selection["objects"].get("stations", [])), None)

    lines = {truck_label(route.name): (series_colour(route.number), LINE) for route in routes}
    notes = ["Rings are the docks." * _has_rings(marks, rows), "Click a station for more.", credit()]
    legend({**marks.keys, **lines}, " ".join(notes))
    if panel and clicked is not None:
        _panel(stations, clicked, marks.tips[clicked])
    return clicked


def _has_rings(marks: StationMarks, rows: Ints) -> bool:
    only_discs = all(shape == DISC for _, shape in marks.keys.values())
    return marks.largest is None and len(rows) <= MOST_RINGS and only_discs


def _opening_view(
    stations: Stations, rows: Ints, key: str, pins: Sequence[Pin]
) -> tuple[map_view.View, float]:
    """With the radius of a usual station: in pixels, or in metres on a crowded map, so that zooming parts them."""
    lat = np.append(stations.lat[rows], [pin.lat for pin in pins])
    lon = np.append(stations.lon[rows], [pin.lon for pin in pins])
    if len(rows) <= MOST_RINGS:
        return map_view.fitted(lat, lon), float(np.clip(70 / np.sqrt(len(rows)), 3, 12))
    middle = centre(stations, rows)
    central = stations.lat[middle], stations.lon[middle]
    part = st.segmented_control(
        "Part of the map",
        (_CENTRE, _ALL),
        default=_CENTRE,
        required=True,
        key=f"{key}-part",
        label_visibility="collapsed",
    )
    view = map_view.fitted(*central) if part == _CENTRE else map_view.fitted(lat, lon)
    return view, 1000 * 0.36 * map_view.spacing_km(*central)


def _station_layers(
    stations: Stations, marks: StationMarks, rows: Ints, places: list[list[float]], unit: float
) -> list[pdk.Layer]:
    """A ring to click, the mark in the shape that the legend gives its colour, and the label."""
    crowded, has_rings = len(rows) > MOST_RINGS, _has_rings(marks, rows)
    if has_rings:
        scale = unit / np.sqrt(np.median(stations.docks))
        ring, radius = scale * np.sqrt(stations.docks), scale * np.sqrt(marks.size)
    else:
        radius = 1.7 * unit * np.sqrt(marks.size / max(marks.largest or marks.size.max(), 1e-9))
        ring = np.maximum(radius, unit / 3)
    rings = [
        {"at": places[i], "r": round(ring[i], 1), "row": i, "tip": _TIP_START + marks.tips[i]}
        for i in rows.tolist()
    ]
    fills = [marks.colour] * len(stations) if isinstance(marks.colour, str) else marks.colour
    shape_of = dict(marks.keys.values())
    discs: layers.Marks = []
    shapes: layers.Marks = []
    for i in rows[radius[rows] > 0].tolist():
        mark = {"at": places[i], "r": round(radius[i], 1), "colour": rgb(fills[i], 200 if crowded else 230)}
        if shape_of.get(fills[i], DISC) == DISC:
            discs.append(mark)
        else:
            shapes.append(mark | {"shape": shape_of[fills[i]]})
    written = [
        {"at": places[row], "label": text, "colour": rgb(_LABEL)} for row, text in marks.labels.items()
    ]
    drawn = [
        layers.rings(rings, crowded, rgb(NEUTRAL, 20), rgb(NEUTRAL, 255 if has_rings else 90)),
        layers.discs("bikes", discs, crowded, get_fill_color="colour"),
        shapes and layers.shapes(shapes, crowded),
        written and layers.labels("numbers", written[::2], (16, -12)),
        written[1:]
        and layers.labels("more numbers", written[1::2], (-16, -12)),  # so that neighbours stay apart
    ]
    return list(filter(None, drawn))


def _route_layers(routes: Sequence[Route], places: list[list[float]]) -> list[pdk.Layer]:
    lines = []
    for route in routes:
        depot = list((route.depot or ())[::-1])
        path = [depot if row == DEPOT_ROW else places[row] for row in (DEPOT_ROW, *route.rows, DEPOT_ROW)]
        if route.start:
            path = [list(route.start[::-1]), *path[1:-1]]
        lines.append({"path": path, "colour": rgb(series_colour(route.number), 170)})
    return [layers.paths(lines)] if lines else []


def _truck_pins(routes: Sequence[Route]) -> list[Pin]:
    """The depots, and each truck where it now stands."""
    pins = []
    for route in routes:
        if route.depot:
            colour = series_colour(route.number)
            pins += [
                Pin(*route.depot, "Depot", _LABEL),
                Pin(*(route.start or route.depot), truck_label(route.name), colour, below=True),
            ]
    return pins


def _depot_pins(crew: Crew) -> list[Pin]:
    return [Pin(*crew.roads.depots[truck.depot - crew.stations], "Depot", _LABEL) for truck in crew.roster]


def _zone_layers(zones: Zones, stations: Stations) -> list[pdk.Layer]:
    """An outline round each zone, with its name on top. None for a system of one zone."""
    if len(zones) == 1:
        return []
    outlines = [zones.outline(zone, stations)[:, ::-1].round(5).tolist() for zone in range(len(zones))]
    names = [
        {"at": max(outline, key=lambda at: at[1]), "label": f"Zone {name}", "colour": rgb(_LABEL)}
        for outline, name in zip(outlines, zones.names, strict=True)
    ]
    lines = [{"path": outline, "colour": rgb(NEUTRAL)} for outline in outlines]
    return [layers.paths(lines, "zones"), layers.labels("zone names", names, (0, -30))]


def _pin_layers(pins: Sequence[Pin]) -> list[pdk.Layer]:
    """Labels in one place, such as trucks at the depot, would blot each other out, so they become one."""
    drawn = []
    for name, below, offset in (("above", False, -14), ("below", True, 14)):
        places: dict[tuple[float, float], list[Pin]] = {}
        for pin in pins:
            if pin.below == below:
                places.setdefault((pin.lon, pin.lat), []).append(pin)
        marks = [
            {
                "at": at,
                "label": pin.label + f" (and {len(more)} more)" * bool(more),
                "colour": layers.behind_white(pin.colour),
            }
            for at, (pin, *more) in places.items()
        ]
        if marks:
            drawn.append(layers.labels(name, marks, (0, offset)))
    return drawn


def _panel(stations: Stations, row: int, tip: str) -> None:
    facts = [line.rstrip(".") for line in tip.removeprefix(stations.names[row]).splitlines() if line]
    with st.container(border=True):
        say(stations.names[row], "heading")
        say(". ".join([*facts, f"Station {stations.ids[row]}, with {stations.docks[row]} docks."]))
