"""Tables with a planner's headings, and their downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from core.export.files import csv_bytes, labelled
from core.planning.names import PLAN_NAMES
from ui.session.state import case, this_tab
from ui.widgets.labels import COLUMNS, RIDERS

# Inputs, and tables whose own headings say which figures are estimates.
_NEVER_LABELLED = ("stations", "planned_stations", "scenarios", "roster", "demand", "turned_away")
_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "geojson": "application/geo+json",
    "json": "application/json",
}


def show_table(table: pd.DataFrame) -> None:
    """Every column must be in `COLUMNS`. Of two distance columns, the one in the planner's unit stays."""
    other_unit = "bike_km" if this_tab().settings.distance_unit == "miles" else "bike_miles"
    table = table.drop(columns=other_unit, errors="ignore").replace({"plan": PLAN_NAMES, "other": PLAN_NAMES})
    if "fill_rate" in table:
        table["fill_rate"] *= 100
    if "note" in table and not (table["note"] != "").any():
        table = table.drop(columns="note")
    config = {str(name): _column(*COLUMNS[str(name)], table[name]) for name in table}
    st.dataframe(table, column_config=config, hide_index=True, placeholder="–")


def _column(heading: str, shown: str | None, values: "pd.Series[Any]") -> Any:
    if shown == RIDERS:
        shown = "%,.0f" if values.abs().median() >= 10 else "%,.1f"
    return (
        st.column_config.NumberColumn(heading, format=shown)
        if shown
        else st.column_config.TextColumn(heading)
    )


def show_figures(figures: Mapping[str, tuple[str, str]]) -> None:
    """Label → the figure and a few words below it. They stand in a row, or two by two on a phone."""
    with st.container(horizontal=True, key=f"figures-{next(iter(figures))}"):
        for label, (figure, about) in figures.items():
            st.metric(label, figure, border=True, delta_description=about)


def download(
    label: str, name: str, content: Callable[[], bytes], primary: bool = False, simulated: bool | None = None
) -> None:
    """`content` is made only on a click, outside the page's run, so it must not touch Streamlit."""
    prefix = "simulated_" * (this_tab().dataset.simulated if simulated is None else simulated)
    st.download_button(
        label,
        content,
        prefix + name,
        _TYPES.get(name.rpartition(".")[2], "application/zip"),
        key=f"download-{name}",
        on_click="ignore",
        type="primary" if primary else "secondary",
        icon=":material/download:",
    )


def download_table(
    name: str,
    table: pd.DataFrame | Callable[[], pd.DataFrame],
    label: str = "Download as CSV",
    primary: bool = False,
) -> None:
    """A `table` that is slow to make may be given as a function."""
    estimated = name not in _NEVER_LABELLED and case().estimated
    download(
        label,
        f"{name}.csv",
        lambda: csv_bytes(labelled(table() if callable(table) else table, estimated)),
        primary,
    )
