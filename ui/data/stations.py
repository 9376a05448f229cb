"""The station list, in a table that the planner can edit."""

from typing import Any

import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn, TextColumn

from core.errors import InputError
from core.ingest.limits import MAX_DOCKS
from core.ingest.stations.editing import station_table, with_table
from core.system import Dataset
from ui.session import state
from ui.widgets.tables import download_table
from ui.widgets.text import say


def _count(label: str, about: str) -> Any:
    return NumberColumn(label, help=about, min_value=0, max_value=MAX_DOCKS, step=1)


_COLUMNS = {
    "active": CheckboxColumn("Plan", help="Untick to leave the station out.", width=66),
    "station_id": TextColumn("Id", disabled=True, width=60),
    "name": TextColumn("Station", width=200),
    "capacity": _count("Docks", "A station without this number is not planned."),
    "min_bikes": _count("Minimum", "The fewest bikes to deliver. Blank: by the rule in the sidebar."),
    "initial_bikes": _count("Already there", "Bikes at the station before any are delivered."),
    "route_order": NumberColumn(
        "Order", help="On the route: lower numbers are visited first. Blank: a short tour."
    ),
    "truck": TextColumn("Truck", help="Stations with the same truck share a route."),
    "zone": TextColumn("Zone", help="A truck stays in its zone. A blank goes with the nearest that has one."),
    "min_docks": _count("Fewest docks", "What a dock plan must leave. Blank: half, and at least 7."),
    "max_docks": _count("Most docks", "What there is room for, in a dock plan. Blank: twice today's."),
    "lat": NumberColumn("Lat.", min_value=-90, max_value=90, format="%.4f"),
    "lon": NumberColumn("Lon.", min_value=-180, max_value=180, format="%.4f"),
}


def show_stations(dataset: Dataset) -> None:
    st.header("Stations", anchor=False)
    say(
        "Type or paste into the table, then apply your changes. Download the list to keep them for the next upload."
    )
    table = station_table(dataset.stations)
    with st.form("stations", border=False):
        edited = st.data_editor(
            table,
            hide_index=True,
            column_order=list(_COLUMNS),
            column_config=_COLUMNS,
            placeholder="",
            key=f"stations-{dataset.stations.digest}",
        )
        if st.form_submit_button("Apply changes"):
            try:
                state.use_dataset(with_table(dataset, edited))
            except InputError as error:
                say(f"{error} Nothing was changed.", "error")
            else:
                st.rerun()
    download_table("stations", table, "Download the station list")
