"""The night round, and the next stops by day."""

import streamlit as st

from core.errors import InputError
from core.planning.period import whole_day
from ui.sections.dispatch import day, night
from ui.sections.dispatch.inputs import Given, pick_times
from ui.shell.frame import page
from ui.widgets.controls import control
from ui.widgets.stock import pick_stock
from ui.widgets.text import say

NIGHT, DAY = "Night round", "Next stops"

with page("Dispatch", "Where the trucks go") as case:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = st.segmented_control(
            "Stops for", (NIGHT, DAY), default=NIGHT, required=True, key="dispatch", persist_state="session"
        )
        when = night.pick_shift() if kind == NIGHT else day.pick_time()
    answer = st.container()  # it stands first, but needs what is chosen below it
    try:
        stock, tables = pick_stock(case.dataset), st.container()
        if kind == DAY:
            with st.expander("Where the trucks are"):
                board = day.pick_board(case)
        with st.expander("Depot and driving times"):
            if kind == DAY:
                control("shift")
            table = pick_times(case)
        with answer:
            if stock is None:
                say(
                    "Add the stock right now, and Dockplan works out what each truck takes and leaves.",
                    "info",
                )
            elif kind == NIGHT:
                night.show(case, Given(stock.status, table), when, tables)
            else:
                day.show(whole_day(case), Given(stock.status, table), when, board, tables)
    except InputError as error:  # shown in the answer's place, as a closed fold would hide it
        with answer:
            say(str(error), "error")
    with st.expander("How this is worked out"):
        say(night.METHOD if kind == NIGHT else day.METHOD)
