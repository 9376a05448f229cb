"""What goes in, and the files to take away."""

import streamlit as st

from ui.data.export import show_downloads
from ui.data.fleet import ask_for_fleet
from ui.data.kept import show_kept_work
from ui.data.report import show_report
from ui.data.stations import show_stations
from ui.data.uploads import show_uploads
from ui.session.saved import show_saved_studies
from ui.shell.frame import guarded, page
from ui.shell.sidebar import of_plan_in_use, show_settings
from ui.widgets.hidden import offer_hidden_demand

with page("Data", "What goes in, and what can I take away?") as case:
    show_settings(of_plan_in_use())
    show_report(case.dataset)
    with st.container():  # always there, so that what follows keeps its place
        if not case.dataset.simulated:
            ask_for_fleet(case)
        offer_hidden_demand()
        if not case.dataset.simulated:
            st.header("Other files", anchor=False)
    show_uploads()
    downloads = st.container(key="section-export")
    show_saved_studies()
    show_stations(case.dataset)
    show_kept_work()
    with downloads, guarded(offer_reset=True):  # last, so that nothing else waits for the plan
        show_downloads(case)
