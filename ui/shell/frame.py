"""What surrounds every page: the links, the sidebar, and a place for errors."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from dockplan.core.analysis.explanation.assumptions import what_if_notes
from dockplan.core.errors import InputError
from dockplan.core.planning import Case
from dockplan.core.words import SIMULATED
from dockplan.ui.session import state
from dockplan.ui.shell.sidebar import show_sidebar
from dockplan.ui.widgets.text import say, say_each

PAGES = {
    "Data": "pages/1_Data.py",
    "Plan": "app.py",
    "Simulation": "pages/2_Simulation.py",
    "Value": "pages/3_Value.py",
    "Backtest": "pages/4_Backtest.py",
    "Study": "pages/5_Study.py",
    "What if": "pages/6_What_if.py",
    "Dispatch": "pages/7_Dispatch.py",
    "Export": "pages/8_Export.py",
}
_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text()}</style>"


@contextmanager
def page(name: str, title: str) -> Iterator[Case]:
    """Wraps a page's whole script. Bad input ends the page with a message instead of a traceback."""
    st.set_page_config(f"{name} · Dockplan", ":material/pedal_bike:", "wide", "expanded")
    st.html(_STYLE)
    desk, case, address = state.desk(), state.case(), state.address()
    state.turn_to(name)
    desk.jobs.keep_only(case)
    if st.query_params.to_dict() != address:
        st.query_params.from_dict(address)
    with st.container(key="pages", horizontal=True, gap="xsmall"):
        for label, script in PAGES.items():
            st.page_link(script, label=label, query_params=address)
    with st.sidebar:
        show_sidebar(case)
    st.title(title, anchor=False)
    with st.container():  # always there, so that what follows keeps its place
        _notices(case, name)
    with guarded(offer_reset=True):
        yield case


@contextmanager
def guarded(offer_reset: bool = False) -> Iterator[None]:
    """Bad input ends this block with a message, and the page goes on."""
    try:
        yield
    except InputError as error:
        say(str(error), "error")
        if offer_reset:
            st.button("Reset the settings", on_click=state.reset_settings)


def link(name: str, label: str) -> None:
    st.page_link(PAGES[name], label=label, icon=":material/arrow_forward:", query_params=state.address())


def _notices(case: Case, name: str) -> None:
    desk = state.desk()
    if desk.complaint:
        say(desk.complaint, "error")
        desk.complaint = ""
    if case.dataset.simulated:
        say(f"{SIMULATED} Load your own {'below' if name == 'Data' else 'on the Data page'}.", "note")
    if notes := what_if_notes(case):
        say_each(["What-if in force.", *notes], "warning")
