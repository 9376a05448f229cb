"""Demand by station and hour."""

import streamlit as st

from core.analysis.demand.hourly import by_hour
from core.planning import Case
from ui.charts.base import MOST_NAMES
from ui.charts.heat_map import heat_map
from ui.shell.frame import guarded
from ui.widgets.pickers import fold, pick_stations, top
from ui.widgets.tables import download_table
from ui.widgets.text import say

_MANY_TRIPS = 1_000_000  # beyond which the picture takes seconds, and waits until it is asked for
_VIEWS = {"Rentals less returns": "net_demand", "Rentals": "rentals", "Returns": "returns"}


def show_hours(case: Case) -> None:
    st.header("Demand by station and hour", anchor=False)
    if len(case.dataset.trips) > _MANY_TRIPS:
        fold("Show the hours", lambda: _show(case))
    else:
        with guarded():
            _show(case)


def _show(case: Case) -> None:
    found = by_hour(case)
    say(found.sentence)
    view = st.segmented_control("Show", list(_VIEWS), default="Rentals less returns", required=True)
    means = found.table[_VIEWS[view]].to_numpy().reshape(-1, 24)
    chosen = pick_stations(case)
    rows = top(chosen, found.table["rentals"].to_numpy().reshape(-1, 24).sum(axis=1))
    if len(rows) < len(chosen):
        say(f"The {MOST_NAMES} busiest of {len(chosen):,} stations.", "note")
    hours, low = [f"{hour:02d}:00" for hour in range(24)], "#44AA99" * (view == "Rentals less returns")
    heat_map("demand", means[rows], case.stations.names[rows], hours, "Bikes an hour", "#AA4499", low)
    download_table("demand_by_hour", found.table)
