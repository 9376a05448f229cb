"""Stations, or days of the week, by hour."""

from collections.abc import Iterable, Sequence

import numpy as np

from core.arrays import Floats
from ui.charts.base import show_chart, station_axis
from ui.charts.map_layers import rgb

_NOTHING = "rgba(140,140,140,0.06)"


def heat_map(
    key: str,
    means: Floats,
    names: Iterable[str],
    hours: Sequence[str],
    title: str,
    high: str,
    low: str = "",
    *,
    row_height: int = 16,
    even: bool = False,
) -> None:
    """`high` is the colour of the largest value. With a `low` one, the scale runs both ways from zero.

    Unless the scale is `even`, it turns faint early, or one bad station would blank the others.
    """
    faint = "rgba({},{},{},0.3)".format(*rgb(high)[:3])
    scale = (
        [[0, low], [0.5, _NOTHING], [1, high]]
        if low
        else [[0, _NOTHING], [0.3 if even else 0.1, faint], [1, high]]
    )
    trace = {
        "type": "heatmap",
        "z": means,
        "x": list(hours),
        "y": np.arange(len(means)),
        "colorscale": scale,
        "zmid" if low else "zmin": 0,
        "colorbar": {"title": {"text": title}, "thickness": 12},
        "hovertemplate": "%{y}, from %{x}: %{z:.1f}<extra></extra>",
    }
    if even:
        trace["zmax"] = np.nanmax(means) or 1  # without it, Plotly starts the scale at the least value
    stations = station_axis(names) | {
        "tickangle": 0,
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
    }
    across = {"title": "Hour from", "type": "category", "nticks": 9}
    show_chart(key, [trace], across, stations, 120 + row_height * len(means), hovermode="closest")
