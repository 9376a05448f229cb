"""The next stops by day, and where the trucks start from."""

import numpy as np
import pandas as pd
import streamlit as st

from core.dispatch.board import Board
from core.dispatch.daytime import next_sheets
from core.dispatch.moment import dispatch_moment
from core.ingest.plans.trucks import read_trucks
from core.planning import Case
from core.system import UNKNOWN
from core.system.trucks import TruckAt
from ui.sections.shift import stops
from ui.sections.shift.inputs import Given
from ui.session.waiting import in_background
from ui.widgets.pickers import pick_file, station_labels
from ui.widgets.tables import show_table
from ui.widgets.text import say, say_each

METHOD = (
    "The stops come from the dispatcher that the Trucks page tests. It learns each station's rentals and returns from "
    "earlier days, and looks for the stops that save most riders for the time they take. "
    "Once a shift is started, the station that a truck is driving to stays, and all else follows the feed."
)
_DEPOT, _ON_THE_ROAD = "Depot", "On the road"
_RUSH = "07:30"


def pick_time() -> str:
    return st.text_input(
        "Time now",
        placeholder="When the stock was read",
        key="time-now",
        persist_state="session",
        help="As in 08:15 or 2025-06-02 08:15.",
        width=240,
    )


def pick_board(case: Case) -> Board:
    """Other data, another file or other trucks starts a new board."""
    about, place = (
        "A table of truck, load, and station_id or lat and lon.",
        st.expander("Where the trucks are"),
    )
    with place:
        source = pick_file("trucks-now", "A file of the trucks' places and loads", about)
    listed = case.dataset.stations
    fresh = Board.placed(case, read_trucks(source, listed)) if source else Board.at_the_depot(case)
    if st.session_state.get("board-start") != (start := (case.dataset.stations.digest, fresh)):
        st.session_state["board-start"] = start
        _keep(fresh)
    board: Board = st.session_state["board"]
    with place:
        _edit(case, board)
    return board


def _keep(board: Board) -> None:
    st.session_state["board"] = board
    st.session_state["board-edition"] = st.session_state.get("board-edition", 0) + 1


def _edit(case: Case, board: Board) -> None:
    labels, key = station_labels(case.dataset.stations), f"board-{st.session_state['board-edition']}"
    rows = {_DEPOT: UNKNOWN} | {label: row for row, label in enumerate(labels)}

    def changed() -> None:
        edited = board
        for number, cells in st.session_state[key]["edited_rows"].items():
            truck = board.trucks[int(number)]
            if cells.get("place") in rows:
                truck = TruckAt(truck.name, truck.load, rows[cells["place"]])
            edited = edited.with_truck(truck._replace(load=int(cells.get("load", truck.load) or 0)))
        _keep(edited)

    def place(truck: TruckAt) -> str:
        return (
            labels[truck.station] if truck.station != UNKNOWN else _ON_THE_ROAD if truck.position else _DEPOT
        )

    table = pd.DataFrame([{"truck": one.name, "place": place(one), "load": one.load} for one in board.trucks])
    columns = {
        "truck": st.column_config.TextColumn("Truck", disabled=True),
        "place": st.column_config.SelectboxColumn("At", options=[*rows, _ON_THE_ROAD], required=True),
        "load": st.column_config.NumberColumn("Bikes on board", min_value=0, step=1, required=True),
    }
    st.data_editor(table, column_config=columns, hide_index=True, key=key, on_change=changed)


def show(case: Case, given: Given, time: str, board: Board) -> None:
    if case.dataset.simulated and given.status is case.dataset.status and not time:
        time = f"{np.busday_offset(case.trip_span[1], 0, 'backward')} {_RUSH}"  # its last reading is at night
        say(f"The stock is the example's, in its last weekday's rush: {time}.", "note")
    when = dispatch_moment(case.dataset, given.status, time)
    # An undated status goes by the clock, which must not restart the work at every look.
    inputs = (given.key, time, board)
    sheets = in_background(
        "next stops",
        case,
        lambda progress: next_sheets(case, when, board, given.drive_times, progress),
        inputs,
    )
    if not sheets:
        return
    say(sheets.sentence, "answer")
    shown = stops.pick_truck(case, sheets)
    stops.show_map(case, sheets, shown, given.drive_times)
    say_each(sheets.notes, "warning")
    stops.show_stops(shown)
    say(sheets.advice, "note")
    if len(sheets.off_target):
        show_table(sheets.off_target[["name", "reason"]])
