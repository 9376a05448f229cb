"""The Demand page."""

import numpy as np
import streamlit as st

from core.analysis.demand.turned_away import Demand, demand_of
from core.analysis.explanation.assumptions import basis
from core.arrays import Floats
from core.export.colours import NEUTRAL, series_colour
from core.planning import Case
from core.planning.estimated import DISAGREEMENT
from core.planning.period import whole_day
from core.system.trips import ONLY_SERVED
from ui.charts.heat_map import heat_map
from ui.charts.maps import StationMarks, station_map
from ui.shell.pages import link
from ui.widgets.hidden import offer_hidden_demand
from ui.widgets.tables import download_table, show_figures, show_table
from ui.widgets.text import DOWN, UP, say

_NO_BIKE, _NO_DOCK = series_colour(0), series_colour(1)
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


def show_turned_away(case: Case) -> None:
    with st.spinner("Setting the status history against the trips"):
        demand = demand_of(whole_day(case).with_settings(hidden_demand=True))
        answer = demand.sentence
    say(answer, "answer")
    if demand.is_covered:
        coverage = "" if case.estimated else demand.case.estimate_label.coverage  # else the frame has said it
        say(f"For {basis(demand.case)}. {coverage}", "note")
        if demand.case.hidden and not demand.case.hidden.clocks_agree:
            say(DISAGREEMENT, "warning")
        if demand.example_note:
            say(demand.example_note, "info")
        offer_hidden_demand()
        _estimated(demand)
    else:
        say(f"For {basis(demand.case)}.", "note")
        say(f"{ONLY_SERVED} To see who was turned away, add a status history of the same days.", "info")
        link("Data", "Add a status history")
        offer_hidden_demand()
        _recorded(demand)
    if effort := demand.effort:
        st.header("What your own trucks do", anchor=False)
        moved = "Bikes that began a trip where their last one did not end. Nights and repairs count too."
        show_figures(
            {
                "Bikes moved a day": (f"{effort.moved_per_day:,.0f}", moved),
                "Bikes ridden a day": (f"{effort.bikes_in_use:,.0f}", "Different bike ids in a day's trips."),
                "Bikes in service": (f"{effort.fleet:,}", "Different bike ids in a usual week's trips."),
            }
        )
    download_table("demand", demand.table, "Download demand by station and quarter hour")
    with st.expander("How riders who left no trace are estimated"):
        for paragraph in _METHOD:
            say(paragraph)


def _estimated(demand: Demand) -> None:
    table, no_bike, no_dock = demand.by_station, demand.no_bike.sum(axis=1), demand.no_dock.sum(axis=1)
    tips = [
        f"{name}\nNo bike: an estimated {bike:.1f} riders a day\nNo dock: an estimated {dock:.1f}"
        if days
        else f"{name}\nNot in the status history"
        for name, days, bike, dock in zip(table["name"], table["days_covered"], no_bike, no_dock, strict=True)
    ]
    colours = np.where(no_bike >= no_dock, _NO_BIKE, _NO_DOCK).tolist()
    keys = {"Mostly no bike": (_NO_BIKE, DOWN), "Mostly no dock": (_NO_DOCK, UP)}
    total = no_bike + no_dock
    station_map(demand.case, "turned-away", StationMarks(total, colours, tips, keys, largest=total.max()))
    if demand.worst.empty:
        return
    st.header("When it happens", anchor=False)
    views = {
        "All turned away": (demand.no_bike + demand.no_dock, series_colour(2)),
        "No bike": (demand.no_bike, _NO_BIKE),
        "No dock": (demand.no_dock, _NO_DOCK),
    }
    view = st.segmented_control("Show", list(views), default="All turned away", required=True)
    _by_hour(demand, *views[view], "Riders a day<br>(estimated)")
    st.header("The worst stations", anchor=False)
    say("Estimated riders a day, over the days that the status history covers.", "note")
    show_table(demand.worst.drop(columns=["station_id", "days_covered"]))
    download_table("turned_away", table, "Download every station")


def _recorded(demand: Demand) -> None:
    rentals, names = demand.rentals.sum(axis=1), demand.case.stations.names
    tips = [f"{name}\n{mean:.1f} rentals a day" for name, mean in zip(names, rentals, strict=True)]
    station_map(demand.case, "rentals", StationMarks(rentals, NEUTRAL, tips, largest=rentals.max()))
    st.header("When people ride", anchor=False)
    _by_hour(demand, demand.rentals, _NO_BIKE, "Rentals a day")


def _by_hour(demand: Demand, slots: Floats, colour: str, title: str) -> None:
    total = slots.sum(axis=1)
    rows = np.argsort(-total, kind="stable")[: min(np.count_nonzero(total), _ROWS)]
    if len(rows) < len(total):
        say(f"The top {len(rows)} of {len(total):,} stations." if len(rows) else "Nobody.", "note")
    if len(rows):
        heat_map(
            "turned-away",
            demand.by_hour(slots)[rows],
            demand.case.stations.names[rows],
            demand.hours,
            title,
            colour,
        )
