"""Drivers' sheets."""

import streamlit as st

from dockplan.core.dispatch.rounds import for_plan
from dockplan.core.words import the_plan
from dockplan.ui.sections import dispatch as sections
from dockplan.ui.session.waiting import waiting
from dockplan.ui.shell.frame import guarded, page
from dockplan.ui.widgets.text import say

with page("Dispatch", "Drivers' sheets") as case:
    with waiting() as progress:
        plan = case.plan(progress=progress)
    left, right = st.columns([2, 1])
    about = "Trucks may load these before their first stop."
    depot_bikes = right.number_input(
        "Spare bikes at the depot", 0, help=about, key="spare", persist_state="session"
    )
    status = None
    with left, guarded():
        status, source = sections.pick_status(case)
    if status is None:
        say("Add the stock right now, and Dockplan works out what each truck picks up and drops off.", "info")
    else:
        sheets = for_plan(case, plan, status, depot_bikes)
        say(sheets.sentence, "answer")
        say(
            f"The target is {the_plan(plan.model)}. {sections.origin(status, source)} {sheets.advice}", "note"
        )
        sections.show_sheets(case, sheets)
