"""What every chart shares. Traces are plain dictionaries, which Plotly checks only once."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import streamlit as st

from core.arrays import Floats, Ints
from core.export.colours import PLAN_COLOURS
from core.planning.names import PLAN_NAMES
from ui.widgets.text import say

Trace = dict[str, Any]

MOST_NAMES = 40  # stations that fit along an axis
_LONGEST_NAME = 30


def literal(text: str) -> str:
    """Plotly reads a little HTML in any text."""
    return escape(text, quote=False)


def top(rows: Ints, size: Floats | Ints, what: str) -> Ints:
    """The largest of `rows` in their own order, with a note if they are too many for a bar each."""
    if len(rows) > MOST_NAMES:
        say(f"The {MOST_NAMES} stations {what}, of {len(rows):,}.", "note")
    return rows[np.sort(np.argsort(-size[rows], kind="stable")[:MOST_NAMES])]


def station_axis(names: Iterable[str]) -> dict[str, Any]:
    """Stations stand at 0, 1, 2, …, so that two with one name stay two."""
    short = [literal(name if len(name) <= _LONGEST_NAME else f"{name[:13]}…{name[-16:]}") for name in names]
    return {
        "type": "category",  # whose labels thin out where they would overlap
        "labelalias": {str(place): name for place, name in enumerate(short)},
        "autotickangles": [-45, -90],
        "ticklabeloverflow": "allow",
        "tickfont": {"size": 11},
        "automargin": True,
    }


def bars(name: str, colour: str, x: Any, y: Any, **more: Any) -> Trace:
    return {"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}, **more}


def line(name: str, colour: str, x: Any, y: Any, **more: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": y,
        "line": {"color": colour},
        **more,
    }


def dots(name: str, colour: str, x: Any, y: Any, symbol: str = "circle", **more: Any) -> Trace:
    marker = {
        "color": colour,
        "symbol": symbol,
        "size": 9,
        "line": {"color": colour, "width": 2 * ("-" in symbol)},
    }
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker, **more}


def of_plan(plan: str) -> tuple[str, str]:
    """A plan's name and colour."""
    return PLAN_NAMES[plan], PLAN_COLOURS[plan]


def show_chart(
    key: str,
    traces: Sequence[Trace],
    x: str | dict[str, Any],
    y: str | dict[str, Any],
    height: int = 320,
    **layout: Any,
) -> None:
    """`x` and `y` are an axis's title, or all its settings."""
    axes = {
        name: {"hoverformat": ",.4~r", "automargin": True}
        | ({"title": axis} if isinstance(axis, str) else axis)
        for name, axis in (("xaxis", x), ("yaxis", y))
    }
    axes["yaxis"].setdefault("rangemode", "tozero")
    if axes["xaxis"].get("type") == "date":
        del axes["xaxis"]["hoverformat"]
    defaults = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0, "traceorder": "normal"},
        "hovermode": "x unified",
    }
    figure = {"data": list(traces), "layout": defaults | axes | layout}
    st.plotly_chart(figure, key=f"chart-{key}", config={"displayModeBar": False})
