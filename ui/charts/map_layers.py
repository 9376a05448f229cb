"""The layers of a map. Positions are longitude, then latitude."""

import json
from collections.abc import Sequence
from typing import Any

import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

Marks = list[dict[str, Any]]
Colour = list[int]

_PIXELS, _METRES = pdk.types.String("pixels"), pdk.types.String("meters")
_FONT, _ANY = pdk.types.String("sans-serif"), pdk.types.String("auto")
_LARGEST = 26  # pixels of radius, however far the planner zooms in

# pydeck would look for Jupyter again at every map, which takes longer than building one.
pdk.bindings.deck.has_jupyter_extra = lambda: False


class Deck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """Without indentation, which takes Python's slow encoder."""
        return json.dumps(self, default=default_serialize, sort_keys=True)


def rgb(colour: str, alpha: int = 255) -> Colour:
    """From #RRGGBB to four numbers from 0 to 255."""
    return [*bytes.fromhex(colour[1:]), alpha]


def behind_white(colour: str) -> Colour:
    """Darkened, so that white letters on it can be read."""
    return [round(0.7 * part) for part in rgb(colour)[:3]]


def discs(name: str, marks: Marks, in_metres: bool, **style: Any) -> pdk.Layer:
    """Marks have a position `at` and a radius `r`."""
    return pdk.Layer(
        "ScatterplotLayer",
        marks,
        id=name,
        get_position="at",
        get_radius="r",
        radius_max_pixels=_LARGEST,
        radius_units=_METRES if in_metres else _PIXELS,
        radius_min_pixels=1.5,
        **style,
    )


def rings(marks: Marks, in_metres: bool, fill: Colour, line: Colour) -> pdk.Layer:
    """The discs that can be clicked. Marks have a `row` and a `tip` too."""
    outline = {"stroked": True, "line_width_min_pixels": 1, "line_width_max_pixels": 1}
    return discs(
        "stations", marks, in_metres, pickable=True, get_fill_color=fill, get_line_color=line, **outline
    )


def shapes(marks: Marks, in_metres: bool) -> pdk.Layer:
    """Marks have a `shape` and a `colour` too. A letter's height of 4 r gives it about a disc's area."""
    return pdk.Layer(
        "TextLayer",
        marks,
        id="shapes",
        get_position="at",
        get_text="shape",
        get_size="r * 4",
        get_color="colour",
        character_set=_ANY,
        font_family=_FONT,
        size_max_pixels=4 * _LARGEST,
        size_units=_METRES if in_metres else _PIXELS,
        size_min_pixels=9,
    )


def paths(lines: Marks, name: str = "routes") -> pdk.Layer:
    return pdk.Layer("PathLayer", lines, id=name, get_color="colour", get_width=2, width_units=_PIXELS)


def labels(name: str, marks: Marks, offset: Sequence[int]) -> pdk.Layer:
    """Marks have a `label`, and the `colour` behind it."""
    return pdk.Layer(
        "TextLayer",
        marks,
        id=name,
        get_position="at",
        get_text="label",
        get_size=13,
        background=True,
        get_color=[255, 255, 255],
        get_background_color="colour",
        background_padding=[3, 1],
        get_pixel_offset=list(offset),
        font_family=_FONT,
        character_set=_ANY,
    )
