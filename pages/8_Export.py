"""Files to take away."""

import streamlit as st

from dockplan.ui.sections import export as sections
from dockplan.ui.session import state
from dockplan.ui.session.saved import show_saved_studies
from dockplan.ui.shell.frame import guarded, page
from dockplan.ui.widgets.pickers import fold

with page("Export", "Take the results with you") as case:
    with guarded(offer_reset=True), st.container():
        sections.plan_in_use(case)
    fold("The morning plans, and the paper's problem", lambda: sections.morning_plans(state.case()))
    show_saved_studies()
