"""Saving a study, and opening one."""

import streamlit as st

from dockplan.core.errors import InputError
from dockplan.core.export.saved import SUFFIX, Saved, load, save
from dockplan.ui.session import state
from dockplan.ui.widgets.tables import download
from dockplan.ui.widgets.text import say


def show_saved_studies() -> None:
    desk = state.desk()
    study = Saved(desk.dataset, state.case().settings, tuple(desk.runs))
    st.header("Saved studies", anchor=False)
    say("One file holds the stations, the trips as read, the settings and the pinned runs.")
    download("Save this study", f"study{SUFFIX}", lambda: save(study))
    st.file_uploader("Open a saved study", key="saved-study", on_change=_open)
    if message := st.session_state.pop("saved-message", None):
        say(*message)


def _open() -> None:
    if upload := st.session_state["saved-study"]:
        try:
            study = load(upload.name, upload.getvalue())
        except InputError as error:
            st.session_state["saved-message"] = (f"{error} Your data is unchanged.", "error")
            return
        state.desk().browser.start_afresh()  # a reading under way would replace the study
        state.desk().browser.feed = None
        state.use_dataset(study.dataset, study.settings, study.runs)
        st.session_state["saved-message"] = (f"Opened {upload.name}.", "info")
