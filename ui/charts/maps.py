"""Maps of the stations. They read without the street map, which needs the browser to be online."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pydeck as pdk
import streamlit as st

from dockplan.core.arrays import Floats, Ints
from dockplan.core.colours import NEUTRAL, series_colour
from dockplan.core.export.drawing import MOST_RINGS
from dockplan.core.planning import Case

_HEIGHT, _WIDTH = 430, 420  # pixels that the view is fitted to
_PIXELS = pdk.types.String("pixels")
_TIP_START = "\u200b"  # keeps a name that begins with @@ from being read as an expression


def rgb(colour: str, alpha: int = 255) -> list[int]:
    return [*bytes.fromhex(colour[1:]), alpha]


def route_paths(case: Case, routes: Mapping[int, Ints]) -> list[dict[str, Any]]:
    """`routes` are rows of stations, by the truck's number; each starts and ends at the depot."""
    stations, depot = case.stations, list(case.network.depot[::-1])
    return [
        {
            "path": [depot, *np.column_stack([stations.lon[route], stations.lat[route]]).tolist(), depot],
            "colour": rgb(series_colour(number), 170),
        }
        for number, route in routes.items()
    ]


def map_note(rows: Ints) -> str:
    """How to read a map of bikes and routes."""
    if len(rows) > MOST_RINGS:
        return "Lines are the trucks' routes. Choose one to see its stations' docks."
    return "Rings are docks, and lines the trucks' routes."


def station_map(
    case: Case,
    key: str,
    size: Floats | Ints,
    colour: str | Sequence[str],
    tips: Sequence[str],
    rows: Ints | None = None,
    routes: Mapping[int, Ints] | None = None,
    largest: float | None = None,
    numbers: Sequence[int] = (),
) -> int | None:
    """Draw a disc of area `size` at each station, and return the station that was clicked.

    Sizes are bikes, in a ring for the docks, unless `largest` gives the largest size or the map is crowded.
    `numbers` are written beside the stations of `rows`.
    """
    stations = case.stations
    rows = np.arange(len(stations)) if rows is None else rows
    unit, crowded = float(np.clip(70 / np.sqrt(len(rows)), 3, 12)), len(rows) > MOST_RINGS
    if largest is None and not crowded:
        scale = unit / np.sqrt(np.median(stations.docks))
        ring, disc = scale * np.sqrt(stations.docks), scale * np.sqrt(size)
    else:
        disc = 1.7 * unit * np.sqrt(size / max(largest or size.max(), 1e-9))
        ring = np.maximum(disc, unit / 3)
    fills = [colour] * len(stations) if isinstance(colour, str) else colour
    places = np.column_stack([stations.lon, stations.lat]).round(6).tolist()
    rings = [
        {"at": places[i], "r": round(ring[i], 1), "row": i, "tip": _TIP_START + tips[i]}
        for i in rows.tolist()
    ]
    discs = [
        {"at": places[i], "r": round(disc[i], 1), "colour": rgb(fills[i], 170 if crowded else 225)}
        for i in rows.tolist()
        if disc[i] > 0
    ]
    marks = {"get_position": "at", "get_radius": "r", "radius_units": _PIXELS}
    edge = rgb(NEUTRAL, 90 if crowded else 255)
    layers = [
        *(_route_layers(case, routes) if routes else []),
        pdk.Layer(
            "ScatterplotLayer", rings, id="stations", pickable=True, stroked=True, line_width_min_pixels=1,
            line_width_max_pixels=1, get_fill_color=rgb(NEUTRAL, 20), get_line_color=edge, **marks,
        ),
        pdk.Layer("ScatterplotLayer", discs, id="bikes", get_fill_color="colour", **marks),
    ]  # fmt: skip
    if numbers:
        labels = [
            {"at": places[row], "label": str(number)} for row, number in zip(rows, numbers, strict=True)
        ]
        layers.append(_labels("numbers", labels, [14, -12]))
    view = _view(stations.lat[rows], stations.lon[rows])
    deck = pdk.Deck(layers, initial_view_state=view, map_style=None, tooltip={"text": "{tip}"})
    key = f"map-{key}-{stations.digest[:8]}"
    clicked = (
        st.pydeck_chart(deck, height=_HEIGHT, on_select="rerun", key=key).selection["objects"].get("stations")
    )
    return int(clicked[0]["row"]) if clicked else None


def _route_layers(case: Case, routes: Mapping[int, Ints]) -> list[pdk.Layer]:
    depot = [{"at": list(case.network.depot[::-1]), "label": "Depot"}]
    paths = route_paths(case, routes)
    lines = pdk.Layer("PathLayer", paths, id="routes", get_color="colour", get_width=2, width_units=_PIXELS)
    return [lines, _labels("depot", depot, [0, 0])]


def _labels(name: str, labels: list[dict[str, Any]], offset: list[int]) -> pdk.Layer:
    return pdk.Layer(
        "TextLayer", labels, id=name, get_position="at", get_text="label", get_size=12, background=True,
        get_color=[255, 255, 255], get_background_color=[70, 80, 90], background_padding=[3, 1],
        get_pixel_offset=offset, font_family=pdk.types.String("sans-serif"),
    )  # fmt: skip


def _view(lat: Floats, lon: Floats) -> pdk.ViewState:
    """The closest view that holds every station. At zoom 0 the world is 512 pixels wide."""
    middle = float(lat.min() + lat.max()) / 2
    across, up = max(np.ptp(lon), 0.004), max(np.ptp(lat), 0.003) / np.cos(np.radians(middle))
    zoom = np.log2(min(_WIDTH / across, (_HEIGHT - 50) / up) * 360 / 512)
    return pdk.ViewState(
        latitude=middle, longitude=float(lon.min() + lon.max()) / 2, zoom=round(float(zoom), 2)
    )
