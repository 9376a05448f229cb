"""Trips and stations."""

import streamlit as st

from ui.data.fleet import ask_for_fleet
from ui.data.hourly import show_hours
from ui.data.kept import show_kept_work
from ui.data.report import show_report
from ui.data.stations import show_stations
from ui.data.uploads import show_uploads
from ui.session import state
from ui.session.saved import show_saved_studies
from ui.shell.frame import page
from ui.widgets.hidden import offer_hidden_demand

with page("Data", "Your trips and stations") as case:
    show_report(case.dataset)
    with st.container():  # always there, so that what follows keeps its place
        if not case.dataset.simulated:
            ask_for_fleet(case)
        offer_hidden_demand()
        if not case.dataset.simulated:
            st.header("Other files", anchor=False)
    show_uploads()
    show_hours(state.case())  # every chosen day, and not only those like tomorrow
    show_stations(case.dataset)
    show_kept_work()
    show_saved_studies()
