"""Outages, broken bikes and the operator's own trucks."""

import streamlit as st

from core.analysis.service import breakdowns, wording
from core.analysis.service.audit import Audit
from core.export.colours import PLAN_COLOURS
from ui.charts.base import bars, line, show_chart
from ui.sections.service.answer import NO_EBIKE, download_measured
from ui.widgets.controls import control
from ui.widgets.tables import show_table
from ui.widgets.text import say

_YOURS = PLAN_COLOURS["actual"]
_WORST = ["name", "outage_hours_per_day", "outages_per_day", "no_bike_percent", "no_dock_percent"]


def show_outages(audit: Audit) -> None:
    say(wording.outages(audit), "finding")
    length, nearest = st.columns([1, 3], vertical_alignment="bottom")
    with length:
        control("outage_minutes")
    with nearest:
        control("outage_nearest")
    if len(worst := breakdowns.worst_stations(audit)):
        show_table(worst[_WORST].dropna(axis="columns", how="all"))
        download_measured(audit, "outages", "Every outage (CSV)")


def show_broken_bikes(audit: Audit) -> None:
    say(wording.broken_bikes(audit), "finding")
    hourly = (
        breakdowns.over_time(audit).set_index("time").asfreq("h")
    )  # so that no line crosses the hours left out
    series = {"Broken bikes": ("disabled_bikes", _YOURS), "Usable e-bikes": ("usable_ebikes", NO_EBIKE)}
    traces = [
        line(name, colour, hourly.index, hourly[column].round())
        for name, (column, colour) in series.items()
        if hourly[column].notna().any()
    ]
    show_chart("broken", traces, {"type": "date"}, "Bikes at the stations")
    download_measured(audit, "service_hours", "Hour by hour (CSV)")


def show_visits(audit: Audit) -> None:
    say(wording.visits(audit), "finding")
    if len(audit.tally.visits):
        table = breakdowns.visits_by_hour(audit)
        trace = bars("Visits a day", _YOURS, table["hour"], table["visits"].round(2))
        show_chart(
            "visits", [trace], {"title": "Hour from", "type": "category", "nticks": 9}, "Visits a day", 260
        )
        download_measured(audit, "operator_visits", "Every visit (CSV)")
