"""Saving a study, and opening one."""

import streamlit as st

from core.errors import InputError
from core.storage.saved import SUFFIX, SavedStudy, load, save
from ui.session import state
from ui.widgets.tables import download
from ui.widgets.text import say


def show_saved_studies() -> None:
    tab = state.this_tab()
    study = SavedStudy(tab.dataset, state.case().settings, tuple(tab.runs))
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
        state.this_tab().browser.start_afresh()  # a reading under way would replace the study
        state.this_tab().browser.feed = None
        state.use_dataset(study.dataset, study.settings, study.runs)
        st.session_state["saved-message"] = (
            f"Opened {upload.name}. {study.note}",
            "warning" if study.note else "info",
        )
