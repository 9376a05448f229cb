"""The page before a shift starts: the stops for the stock right now, and what they start from."""

from functools import partial

import streamlit as st

from core.errors import InputError
from core.planning import Case
from core.planning.period import whole_day
from core.shift.rehearsal import rehearsal
from core.shift.start import day_shift
from ui.sections.shift import day, night, starting
from ui.sections.shift.inputs import DAY, Given, pick_kind, pick_times
from ui.shell.sidebar import CREW, DISPATCHER, of_plan_in_use, show_settings
from ui.widgets.pickers import fold
from ui.widgets.roster import roster_editor
from ui.widgets.stock import pick_stock
from ui.widgets.text import say


def show(case: Case) -> None:
    # The answer stands first, but needs what is given below it.
    choices = st.container(horizontal=True, vertical_alignment="bottom")
    start, origin, answer, inputs = (st.container() for _ in range(4))
    with inputs:
        st.header("What the stops start from", anchor=False)
        stock = pick_stock(case.dataset, origin)
    with choices:
        by_day = pick_kind(case, stock) == DAY
        is_now = by_day and stock is not None and stock.is_live
        when = "" if is_now else day.pick_time() if by_day else night.pick_shift()
    show_settings(DISPATCHER - {"days"} if by_day else of_plan_in_use() | CREW)
    try:
        board, riding = day.pick_board(case) if by_day else None, whole_day(case)
        times = pick_times(case)
        with start:
            starting.offer(
                case,
                stock,
                lambda feed, progress: (
                    day_shift(riding, feed, board, times)
                    if board
                    else night.start(case, when, feed, times, progress)
                ),
                lambda: rehearsal(riding, board),
            )
        with answer:
            if stock is None:
                say("Add the stock right now, and Dockplan says what each truck takes and leaves.", "answer")
            elif board:
                day.show(riding, Given(stock.status, times), when, board)
            else:
                night.show(case, Given(stock.status, times), when)
    except InputError as error:  # shown in the answer's place, as a closed fold would hide it
        with answer:
            say(str(error), "error")
    fold("roster", "Set each truck's shift, breaks and depot", partial(roster_editor, case))
    starting.show_earlier(case.dataset.timezone)
    with st.expander("How the stops are chosen"):
        say(day.METHOD if by_day else night.METHOD)
