"""Demand by station and hour."""

import numpy as np
import streamlit as st

from dockplan.core.analysis.demand.hourly import by_hour
from dockplan.core.planning import Case
from dockplan.ui.charts.base import MOST_NAMES, show_chart, station_axis
from dockplan.ui.shell.frame import guarded
from dockplan.ui.widgets.pickers import pick_stations, top
from dockplan.ui.widgets.tables import download_table
from dockplan.ui.widgets.text import say

_VIEWS = {"Rentals less returns": "net_demand", "Rentals": "rentals", "Returns": "returns"}
_DIVERGING = [[0, "#44AA99"], [0.5, "rgba(140,140,140,0.06)"], [1, "#AA4499"]]
_RISING = [[0, "rgba(140,140,140,0.06)"], [1, "#AA4499"]]


def show_demand(case: Case) -> None:
    st.header("Demand by station and hour", anchor=False)
    with guarded():
        found = by_hour(case)
        say(found.sentence)
        view = st.segmented_control("Show", list(_VIEWS), default="Rentals less returns", required=True)
        means = found.table[_VIEWS[view]].to_numpy().reshape(-1, 24)
        chosen = pick_stations(case)
        rows = top(chosen, found.table["rentals"].to_numpy().reshape(-1, 24).sum(axis=1))
        if len(rows) < len(chosen):
            say(f"The {MOST_NAMES} busiest of {len(chosen):,} stations.", "note")
        colours = (
            {"colorscale": _DIVERGING, "zmid": 0}
            if view == "Rentals less returns"
            else {"colorscale": _RISING}
        )
        trace = {
            "type": "heatmap",
            "z": means[rows],
            "x": [f"{hour:02d}:00" for hour in range(24)],
            "y": np.arange(len(rows)),
            "colorbar": {"title": {"text": "Bikes an hour"}, "thickness": 12},
            "hovertemplate": "%{y}, from %{x}: %{z:.1f} bikes<extra></extra>",
        }
        stations = station_axis(case.stations.names[rows]) | {
            "tickangle": 0,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
        }
        hours = {"title": "Hour from", "type": "category", "dtick": 2}
        show_chart("demand", [trace | colours], hours, stations, 120 + 16 * len(rows), hovermode="closest")
        download_table("demand_by_hour", found.table)
