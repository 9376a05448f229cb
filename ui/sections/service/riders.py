"""Where and when people ride, and the riders whom stations turned away."""

import numpy as np
import streamlit as st

from core.analysis.demand.turned_away import Demand
from core.analysis.explanation.assumptions import basis
from core.system.trips import ONLY_SERVED
from core.words import count, riders, sentences
from ui.charts.heat_map import heat_map
from ui.charts.maps import StationMarks, station_map
from ui.charts.turned_away import NO_BIKE, NO_DOCK, turned_away_marks
from ui.widgets.hidden import offer_hidden_demand
from ui.widgets.pickers import pick_view
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import DISC, say

_ROWS = 20  # of the heat map
_METHOD = (
    "Riders who found no bike are estimated from each station's pace at that time of day while it had bikes, and "
    "those who found no dock from the returns at the nearest station with room. Someone who walked to the next "
    "station counts as turned away, and someone who has given up on a station for good is not seen at all."
)


def show_riders(demand: Demand) -> None:
    say(demand.sentence, "finding")
    with st.container():  # one element however many it holds, so that the map below keeps its place
        grounds = demand.case.estimate_label.coverage if demand.is_covered else ONLY_SERVED
        say(sentences(demand.spread_note, f"For {basis(demand.case)}. {grounds}"), "note")
        offer_hidden_demand()
    left, right = st.columns(2, gap="medium")
    with left:
        station_map(demand.case, "riders", _marks(demand))
    with right:
        _by_hour(demand)
    if not demand.worst.empty:
        say("The worst stations, in estimated riders a day", "heading")
        show_table(
            demand.worst.drop(columns=["station_id", "days_covered", "no_bike_percent", "no_dock_percent"])
        )
    with st.container(horizontal=True):
        download_table("demand", lambda: demand.table, "Demand by quarter hour (CSV)")
        if demand.is_covered:
            download_table("turned_away", demand.by_station, "Turned away by station (CSV)")
    if demand.is_covered:
        say(_METHOD, "note")
    if effort := demand.effort:
        say(effort.sentence)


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
