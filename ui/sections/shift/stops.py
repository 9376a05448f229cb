"""The trucks' stops: downloads, the map and the table."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from core.dispatch.sheets import Sheets
from core.export.sheets import sheets_html
from core.network.zones import find_zones
from core.planning import Case
from core.system.trucks import DEPOT, DriveTimes
from core.words import truck_label
from ui.charts.maps import DEPOT_ROW, Route, StationMarks, station_map
from ui.widgets.tables import download, download_table, show_table
from ui.widgets.text import DOWN, UP

_TAKE, _LEAVE = "#D55E00", "#1F7FC2"  # apart from the trucks' colours
_ALL = "All trucks"
_MOST_NUMBERS = 45  # more would hide the map
_SHOWN = ["truck", "stop", "arrival", "name", "pick_up", "drop_off", "bikes_after", "load", "riders_saved"]


def pick_truck(case: Case, sheets: Sheets) -> pd.DataFrame:
    """The stops of all trucks or of one, with their sheets to download."""
    stops, simulated, truck = sheets.stops, case.dataset.simulated, None
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(names := {truck_label(name): name for name in stops["truck"]}) > 1:
            truck = names.get(st.selectbox("Route", [_ALL, *names], width=160, label_visibility="collapsed"))
        label = "Printable sheets" if truck is None else "This truck's sheet"
        name = "sheets.html" if truck is None else f"sheet_{[*sheets.trucks['truck']].index(truck) + 1}.html"
        download(label, name, lambda: sheets_html(sheets, simulated, truck))
        download_table("stops", stops, "Stops (CSV)")
    return stops if truck is None else stops[stops["truck"] == truck]


def show_map(case: Case, sheets: Sheets, stops: pd.DataFrame, times: DriveTimes | None) -> None:
    index, names = case.stations.index() | {DEPOT: DEPOT_ROW}, sheets.trucks["truck"].tolist()
    places = np.array([index[key] for key in stops["station_id"]], np.int64)
    change, tips = np.zeros(len(case.stations), np.int64), list(case.stations.names)
    numbers: dict[int, list[str]] = {}
    for row, stop in zip(places.tolist(), stops.to_dict("records"), strict=True):
        if row != DEPOT_ROW:
            change[row] += stop["pick_up"] - stop["drop_off"]
            tips[row] += (
                f"\n{truck_label(stop['truck'])}, stop {stop['stop']} at {stop['arrival'][11:16]}: {deed(stop)}"
            )
            numbers.setdefault(row, []).append(str(stop["stop"]))
    if not numbers:
        return
    starts = list(sheets.trucks.get("start", [None] * len(names)))
    routes = [
        Route(number, name, places[stops["truck"] == name], starts[number], sheets.duties[name].depot)
        for number, name in enumerate(names)
        if (stops["truck"] == name).any()
    ]
    numbered = len(routes) == 1 and len(numbers) <= _MOST_NUMBERS
    marks = StationMarks(
        size=np.abs(change),
        colour=[_TAKE if bikes > 0 else _LEAVE for bikes in change],
        tips=tips,
        keys={"Take": (_TAKE, UP), "Leave": (_LEAVE, DOWN)},
        rows=np.array(list(numbers)),
        labels={row: ", ".join(own) for row, own in numbers.items() if numbered},
    )
    zones = find_zones(case.stations, case.settings.depot, times) if sheets.zones else None
    station_map(case, "dispatch", marks, routes, zones=zones)


def show_stops(stops: pd.DataFrame) -> None:
    if len(stops):
        st.header("The stops", anchor=False)
        if "riders_saved" in stops:
            stops = stops.assign(riders_saved=stops["riders_saved"].round(1) + 0)  # no −0.0
        show_table(stops.assign(arrival=stops["arrival"].str[11:16]).filter(_SHOWN))


def deed(stop: Mapping[Hashable, Any]) -> str:
    return f"take {stop['pick_up']}" if stop["pick_up"] else f"leave {stop['drop_off']}"
