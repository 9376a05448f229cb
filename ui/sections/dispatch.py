"""The Dispatch page."""

import numpy as np
import streamlit as st

from dockplan.core.dispatch.sheets import DEPOT, Sheets
from dockplan.core.export.colours import series_colour
from dockplan.core.export.report import sheets_html
from dockplan.core.ingest import ReadOptions, Status, read_status
from dockplan.core.planning import Case
from dockplan.ui.charts.maps import station_map
from dockplan.ui.widgets.pickers import pick_file
from dockplan.ui.widgets.tables import download, download_table, show_table
from dockplan.ui.widgets.text import DOWN, UP

_PICK_UP, _DROP_OFF = series_colour(0), series_colour(1)
_ALL = "All trucks"


def pick_status(case: Case) -> tuple[Status | None, str]:
    """The stock right now, and where it comes from."""
    about = "A GBFS station_status file, or a CSV with station_id, bikes_available and docks_available."
    dataset = case.dataset
    if source := pick_file("stock", "The stock right now", about):
        return read_status([source], dataset.stations, ReadOptions(timezone=dataset.timezone)), source.name
    return dataset.status, "the example's simulated status" if dataset.simulated else "the status history"


def origin(status: Status, name: str) -> str:
    times = status.time[~np.isnat(status.time)]
    when = f", last read on {times.max().item():%d %b %Y at %H:%M}" if len(times) else ""
    return f"The stock comes from {name}{when}."


def show_sheets(case: Case, sheets: Sheets) -> None:
    with st.container(horizontal=True):
        simulated = case.dataset.simulated
        download("Printable sheets", "sheets.html", lambda: sheets_html(sheets, simulated), primary=True)
        download_table("stops", sheets.stops, "Stops (CSV)")
    stops = sheets.stops
    if len(trucks := stops["truck"].unique()) > 1:
        truck = st.selectbox("Route", [_ALL, *(f"Truck {name}" for name in trucks)], width=200)
        stops = stops if truck == _ALL else stops[stops["truck"] == truck.removeprefix("Truck ")]
    if len(stops):
        index, calls = case.stations.index(), stops[stops["station_id"] != DEPOT]
        rows, change = (
            np.array([index[key] for key in calls["station_id"]]),
            np.zeros(len(case.stations), np.int64),
        )
        change[rows] = calls["pick_up"] - calls["drop_off"]
        tips = list(case.stations.names)
        for row, truck, stop in zip(rows, calls["truck"], calls["stop"], strict=True):
            tips[row] += (
                f"\nTruck {truck}, stop {stop}: {'pick up' if change[row] > 0 else 'drop off'} {abs(change[row])}"
            )
        names = case.network.truck_names
        routes = {names.index(truck): rows[calls["truck"] == truck] for truck in calls["truck"].unique()}
        colours = [_PICK_UP if amount > 0 else _DROP_OFF for amount in change]
        numbers = calls["stop"].tolist() if len(routes) == 1 else []
        keys = {"Pick up": (_PICK_UP, UP), "Drop off": (_DROP_OFF, DOWN)}
        station_map(case, "dispatch", np.abs(change), colours, tips, rows, routes, None, numbers, keys, names)
        show_table(stops[["truck", "stop", "name", "bikes_now", "target", "pick_up", "drop_off", "load"]])
    if len(sheets.off_target):
        st.header("What stays off target", anchor=False)
        show_table(sheets.off_target.drop(columns="station_id"))
        download_table("off_target", sheets.off_target)
