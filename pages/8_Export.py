"""Files to take away."""

import streamlit as st

from ui.sections import export as sections
from ui.session import state
from ui.session.saved import show_saved_studies
from ui.shell.frame import guarded, page
from ui.widgets.pickers import fold

with page("Export", "Take the results with you") as case:
    with guarded(offer_reset=True), st.container():
        sections.plan_in_use(case)
    fold("The morning plans, and the paper's problem", lambda: sections.morning_plans(state.case()))
    show_saved_studies()
