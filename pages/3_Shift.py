"""The next stops by day, and the round at night."""

import streamlit as st

from core.errors import InputError
from core.planning.period import whole_day
from ui.sections.shift import day, night
from ui.sections.shift.inputs import DAY, Given, pick_kind, pick_times
from ui.shell.frame import page
from ui.shell.sidebar import CREW, DISPATCHER, of_plan_in_use, show_settings
from ui.widgets.stock import pick_stock
from ui.widgets.text import say

with page("Shift", "Where do the trucks go now?") as case:
    # The answer stands first, but needs what is given below it.
    choices = st.container(horizontal=True, vertical_alignment="bottom")
    origin, answer, inputs = st.container(), st.container(), st.container()
    with inputs:
        st.header("What the stops start from", anchor=False)
        stock = pick_stock(case.dataset, origin)
    with choices:
        by_day = pick_kind(case, stock) == DAY
        when = day.pick_time() if by_day else night.pick_shift()
    show_settings(DISPATCHER - {"days"} if by_day else of_plan_in_use() | CREW)
    try:
        board = day.pick_board(case) if by_day else None
        times = pick_times(case)
        with answer:
            if stock is None:
                say("Add the stock right now, and Dockplan says what each truck takes and leaves.", "answer")
            elif board:
                day.show(whole_day(case), Given(stock.status, times), when, board)
            else:
                night.show(case, Given(stock.status, times), when)
    except InputError as error:  # shown in the answer's place, as a closed fold would hide it
        with answer:
            say(str(error), "error")
    with st.expander("How the stops are chosen"):
        say(day.METHOD if by_day else night.METHOD)
