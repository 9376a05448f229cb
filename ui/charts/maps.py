"""Maps of the stations. They read without the street map, which needs the browser to be online."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import streamlit as st

from core.arrays import Floats, Ints
from core.export.colours import NEUTRAL, series_colour
from core.export.drawing import MOST_RINGS, centre
from core.planning import Case
from ui.charts import map_layers as layers
from ui.charts import map_view
from ui.charts.base_map import base_map, credit
from ui.charts.map_layers import rgb
from ui.widgets.text import DISC, LINE, legend, say

DEPOT_ROW = -1
_TIP_START = "\u200b"  # keeps a name that begins with @@ from being read as an expression
_LABEL = "#46505A"
_CENTRE, _ALL = "Centre", "Whole system"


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
    size: Floats | Ints,
    colour: str | Sequence[str],
    tips: Sequence[str],
    rows: Ints | None = None,
    routes: Mapping[int, Ints] | None = None,
    largest: float | None = None,
    numbers: Sequence[int | str] = (),
    keys: Mapping[str, tuple[str, str]] | None = None,
    trucks: Sequence[str] = (),
    panel: bool = True,
    pins: Sequence[Pin] = (),
    starts: Sequence[tuple[float, float]] = (),
) -> int | None:
    """Draw a mark of area `size` at each station, the legend and the station panel. Returns the row clicked.

    - `size`, `tips` and a list of `colour`s hold one entry for each planned station; `rows` are those shown.
      Sizes are bikes, in a ring for the docks, unless `largest` is given, or the map has shapes or is crowded.
    - `keys` is the legend: meaning → colour and shape. Marks take the shape that goes with their colour.
    - `routes` are rows by the truck's number, from the depot and back, with DEPOT_ROW for a call there.
      `trucks` are their names, if not 1, 2, …. `numbers` are written beside the stations of `rows`.
      With `starts`, a position for each truck, routes begin there and end at their last stop.
    - A tip's first line is the station's name. Without `panel`, the caller shows the clicked station.
    """
    stations, keys, routes = case.stations, keys or {}, routes or {}
    rows = np.arange(len(stations)) if rows is None else rows
    key, crowded = f"map-{key}-{stations.digest[:8]}", len(rows) > MOST_RINGS
    has_rings = largest is None and not crowded and all(shape == DISC for _, shape in keys.values())
    view, unit = _opening_view(case, rows, key)
    if has_rings:
        scale = unit / np.sqrt(np.median(stations.docks))
        ring, radius = scale * np.sqrt(stations.docks), scale * np.sqrt(size)
    else:
        radius = 1.7 * unit * np.sqrt(size / max(largest or size.max(), 1e-9))
        ring = np.maximum(radius, unit / 3)

    fills, shape_of = [colour] * len(stations) if isinstance(colour, str) else colour, dict(keys.values())
    places = np.column_stack([stations.lon, stations.lat]).round(5).tolist()
    rings = [
        {"at": places[i], "r": round(ring[i], 1), "row": i, "tip": _TIP_START + tips[i]}
        for i in rows.tolist()
    ]
    discs: layers.Marks = []
    shapes: layers.Marks = []
    for i in rows[radius[rows] > 0].tolist():
        mark = {"at": places[i], "r": round(radius[i], 1), "colour": rgb(fills[i], 200 if crowded else 230)}
        if shape_of.get(fills[i], DISC) == DISC:
            discs.append(mark)
        else:
            shapes.append(mark | {"shape": shape_of[fills[i]]})
    outline = {"get_fill_color": rgb(NEUTRAL, 20), "get_line_color": rgb(NEUTRAL, 255 if has_rings else 90)}
    names = {number: f"Truck {trucks[number] if trucks else number + 1}" for number in routes}
    lines, labels = _routes(case, places, routes, names, starts)
    written = [
        {"at": places[row], "label": str(number), "colour": rgb(_LABEL)}
        for row, number in zip(rows, numbers, strict=bool(numbers))
    ]
    above, below = (_pinned([pin for pin in pins if pin.below == side]) for side in (False, True))
    drawn = [
        lines and layers.paths(lines),
        layers.discs(
            "stations", rings, crowded, pickable=True, stroked=True, line_width_min_pixels=1,
            line_width_max_pixels=1, **outline,
        ),
        layers.discs("bikes", discs, crowded, get_fill_color="colour"),
        shapes and layers.shapes(shapes, crowded),
        labels and layers.labels("depot", labels, (0, 0)),
        written and layers.labels("numbers", written, (14, -12)),
        above and layers.labels("above", above, (0, -14)),
        below and layers.labels("below", below, (0, 14)),
    ]  # fmt: skip
    deck = layers.Deck(
        list(filter(None, drawn)), initial_view_state=asdict(view), tooltip={"text": "{tip}"}, **base_map()
    )
    chart = st.pydeck_chart(deck, height=map_view.HEIGHT, on_select="rerun", key=key)
    clicked = next((int(mark["row"]) for mark in chart.selection["objects"].get("stations", [])), None)

    notes = ["Rings are the docks." * has_rings, "Click a station." * (panel and clicked is None), credit()]
    legend(
        {**keys, **{name: (series_colour(number), LINE) for number, name in names.items()}}, " ".join(notes)
    )
    if panel and clicked is not None:
        _panel(case, clicked, tips[clicked])
    return clicked


def _opening_view(case: Case, rows: Ints, key: str) -> tuple[map_view.View, float]:
    """With the radius of a usual station: in pixels, or in metres on a crowded map, so that zooming parts them."""
    lat, lon = case.stations.lat[rows], case.stations.lon[rows]
    if len(rows) <= MOST_RINGS:
        return map_view.fitted(lat, lon), float(np.clip(70 / np.sqrt(len(rows)), 3, 12))
    middle = centre(case.stations, rows)
    central = case.stations.lat[middle], case.stations.lon[middle]
    part = st.segmented_control(
        "Part of the map", (_CENTRE, _ALL), default=_CENTRE, required=True, key=f"{key}-part",
        label_visibility="collapsed",
    )  # fmt: skip
    view = map_view.fitted(*central) if part == _CENTRE else map_view.fitted(lat, lon)
    return view, 1000 * 0.36 * map_view.spacing_km(*central)


def _routes(
    case: Case, places: list[list[float]], routes: Mapping[int, Ints], names: Mapping[int, str],
    starts: Sequence[tuple[float, float]],
) -> tuple[layers.Marks, layers.Marks]:  # fmt: skip
    """The lines, and labels for the depot and, where there are several, for the trucks."""
    if not routes:
        return [], []
    places = [*places, list(case.network.depot[::-1])]
    lines, labels = [], [{"at": places[DEPOT_ROW], "label": "Depot", "colour": rgb(_LABEL)}]
    for number, route in routes.items():
        path = [places[row] for row in (DEPOT_ROW, *route, DEPOT_ROW)]
        if starts:
            path = [list(starts[number][::-1]), *path[1:-1]]
        lines.append({"path": path, "colour": rgb(series_colour(number), 170)})
        if len(routes) > 1 and len(route):
            halfway = np.mean(path[len(path) // 2 - 1 :][:2], axis=0).tolist()
            labels.append({"at": halfway, "label": names[number], "colour": rgb(series_colour(number))})
    return lines, labels


def _pinned(pins: Sequence[Pin]) -> layers.Marks:
    """Labels in one place, such as trucks at the depot, would blot each other out."""
    places: dict[tuple[float, float], list[Pin]] = {}
    for pin in pins:
        places.setdefault((pin.lon, pin.lat), []).append(pin)
    return [
        {
            "at": at,
            "label": first.label + f" (and {len(more)} more)" * bool(more),
            "colour": rgb(first.colour),
        }
        for at, (first, *more) in places.items()
    ]


def _panel(case: Case, row: int, tip: str) -> None:
    stations = case.stations
    facts = [line.rstrip(".") for line in tip.removeprefix(stations.names[row]).splitlines() if line]
    with st.container(border=True):
        say(stations.names[row], "heading")
        say(". ".join([*facts, f"Station {stations.ids[row]}, with {stations.docks[row]} docks."]))
