"""The Service page."""

import numpy as np
import streamlit as st

from core.analysis.demand.turned_away import Demand, demand_of
from core.analysis.explanation.assumptions import basis
from core.analysis.uncertainty.readings import empty_and_full
from core.planning import Case
from core.planning.estimated import DISAGREEMENT
from core.planning.period import whole_day
from core.system.trips import ONLY_SERVED
from core.words import count, riders
from ui.charts.base import bars, show_chart, station_axis, top
from ui.charts.heat_map import heat_map
from ui.charts.maps import StationMarks, station_map
from ui.charts.turned_away import NO_BIKE, NO_DOCK, turned_away_marks
from ui.shell.frame import guarded
from ui.shell.pages import link
from ui.widgets.hidden import offer_hidden_demand
from ui.widgets.pickers import pick_view
from ui.widgets.tables import download_table, show_figures, show_table
from ui.widgets.text import DISC, say

_ROWS = 20  # of the heat map
_METHOD = (
    "The status history and the trips together show when each station was empty, full or closed. Time with no "
    "reading nearby counts as unknown, so nobody is added for it.",
    "Riders who found no bike: each station's pace at that time of day, learned while it had bikes, and adjusted for "
    "how busy the day was and for the lull that follows a rush.",
    "Riders who found no dock: recorded returns at the nearest station with room, shared out by the two stations' "
    "usual pace.",
    "These are estimates. Someone who walked to the next station counts as turned away, and someone who has given up "
    "on a station for good is not seen at all.",
)


def show_service(case: Case) -> None:
    with st.spinner("Setting the status history against the trips"):
        demand = demand_of(whole_day(case).with_settings(hidden_demand=True))
        answer = demand.sentence
    say(answer, "answer")
    with st.container():  # one element however many it holds, so that the map below keeps its place
        _grounds(case, demand)
    left, right = st.columns(2, gap="medium")
    with left:
        station_map(demand.case, "service", _marks(demand))
    with right:
        _by_hour(demand)
    if not demand.worst.empty:
        st.header("The worst stations", anchor=False)
        say("Estimated riders a day, over the days that the status history covers.", "note")
        show_table(
            demand.worst.drop(columns=["station_id", "days_covered", "no_bike_percent", "no_dock_percent"])
        )
    with st.container(horizontal=True):
        download_table("demand", lambda: demand.table, "Demand by quarter hour (CSV)")
        if demand.is_covered:
            download_table("turned_away", demand.by_station, "Every station (CSV)")
    if case.dataset.status is not None:
        with guarded():
            _empty_and_full(demand.case)
    if effort := demand.effort:
        st.header("What your own trucks do", anchor=False)
        figures = {
            "Bikes moved a day": (f"{effort.moved_per_day:,.0f}", "nights and repairs included"),
            "Bikes ridden a day": (f"{effort.bikes_in_use:,.0f}", "by the trips' bike ids"),
            "Bikes in service": (f"{effort.fleet:,}", "in a usual week"),
        }
        show_figures(figures)
    if demand.is_covered:
        with st.expander("How riders who left no trace are estimated"):
            for paragraph in filter(None, (*_METHOD, demand.example_note)):
                say(paragraph)


def _grounds(case: Case, demand: Demand) -> None:
    coverage = (
        demand.case.estimate_label.coverage if demand.is_covered and not case.estimated else ""
    )  # else the frame says it
    say(f"For {basis(demand.case)}. {coverage}", "note")
    if not demand.is_covered:
        say(f"{ONLY_SERVED} To see who was turned away, add a status history of the same days.", "info")
        link("Data", "Add a status history")
    elif demand.case.hidden and not demand.case.hidden.clocks_agree:
        say(DISAGREEMENT, "warning")
    elif demand.example_note:
        say(
            "This is a demonstration: the example's last days, with poorly stocked stations and no truck.",
            "info",
        )
    offer_hidden_demand()


def _marks(demand: Demand) -> StationMarks:
    stations, table = demand.case.stations, demand.by_station
    if demand.is_covered:
        lost = table["estimated_no_bike"].to_numpy(), table["estimated_no_dock"].to_numpy()
        return turned_away_marks(stations, *lost, "a day (estimated)")
    rentals = demand.rentals.sum(axis=1)
    tips = [
        f"{name}\n{riders(mean)} rentals a day" for name, mean in zip(stations.names, rentals, strict=True)
    ]
    return StationMarks(rentals, NO_BIKE, tips, {"Rentals a day": (NO_BIKE, DISC)}, largest=rentals.max())


def _by_hour(demand: Demand) -> None:
    """The stations with most of what is chosen. A view is its figures, and the colours of high and low ones."""
    views = {"No bike": (demand.no_bike, NO_BIKE, ""), "No dock": (demand.no_dock, NO_DOCK, "")}
    views = (views if demand.is_covered else {}) | {
        "Rentals": (demand.rentals, NO_BIKE, ""),
        "Returns": (demand.returns, NO_DOCK, ""),
        "Rentals less returns": (demand.rentals - demand.returns, NO_BIKE, NO_DOCK),
    }
    slots, high, low = pick_view(f"service-{len(views)}", views)
    hourly = demand.by_hour(slots)
    total = np.abs(hourly).sum(axis=1)
    rows = np.argsort(-total, kind="stable")[: min(np.count_nonzero(total), _ROWS)]
    if len(rows):
        heat_map("service", hourly[rows], demand.case.stations.names[rows], demand.hours, "Riders", high, low)
    say(
        f"Riders an hour, at {len(rows)} of {count(len(total), 'station')}." if len(rows) else "Nobody.",
        "note",
    )


def _empty_and_full(case: Case) -> None:
    st.header("How long stations stand empty or full", anchor=False)
    found = case.remember("empty and full", lambda: empty_and_full(case), ("closed",))
    say(found.sentence)
    days = "weekend" if case.settings.days == "weekends" else "weekday"
    empty, full = (found.table[f"{days}_{state}_percent"].fillna(0).to_numpy() for state in ("empty", "full"))
    rows = top(np.argsort(-empty - full, kind="stable"), empty + full, "that are empty or full the longest")
    places = np.arange(len(rows))
    traces = [bars("Empty", NO_BIKE, places, empty[rows]), bars("Full", NO_DOCK, places, full[rows])]
    axis = station_axis(case.stations.names[rows])
    show_chart("empty-and-full", traces, axis, f"Share of {days} time (%)", 380, barmode="stack")
    download_table("empty_and_full", found.table, "Time empty or full (CSV)")
