"""What surrounds every page: the links, the notices, and a place for errors."""

import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import streamlit as st

from core.analysis.explanation.assumptions import serious_warnings, what_if_notes
from core.errors import InputError
from core.planning import Case
from core.planning.period import in_use
from core.simulate.example import SIMULATED
from ui import warm_up
from ui.session import state
from ui.session.idle import WORKER
from ui.session.notices import show_kept_notices
from ui.session.waiting import waiting
from ui.shell.pages import scroll_to_section, show_links
from ui.shell.sidebar import show_settings
from ui.widgets.text import say, say_each

_HEAD_START = 0.4  # seconds
_ICON = Path(__file__).with_name("icon.svg").read_text()
_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text()}</style>"


@contextmanager
def page(name: str, question: str, paper: bool = False) -> Iterator[Case]:
    """Wraps a page's whole script. Bad input ends the page with a message instead of a traceback.

    The page gets the case of the plan in use, or if it is the `paper`'s, the settings just as they stand.
    """
    st.set_page_config(f"{name} · Dockplan", _ICON, "wide", "auto")
    st.html(_STYLE)
    WORKER.note_work()
    WORKER.start(warm_up.preparation(state.example_case))
    with waiting():  # says so if any of this has to compile
        state.turn_to(name)
        tab, case, address = state.this_tab(), state.case(), state.address()
        tab.jobs.keep_only(case)
        if st.query_params.to_dict() != address:
            st.query_params.from_dict(address)
        st.sidebar.empty()  # so that the page keeps its width until the settings come
        show_links()
        with st.container(key="title", horizontal=True):
            st.title(question, anchor=False, width="content")
            if case.dataset.simulated and not (tab.board and name == "Shift"):
                say(
                    f"{SIMULATED} Load your own {'below' if name == 'Data' else 'under Data'}.",
                    "note",
                    "content",
                )
        case = case if paper else in_use(case)
        with st.container():  # always there, so that what follows keeps its place
            show_kept_notices(name)
            _notices(case, name)
    with guarded(offer_reset=True):
        yield case
    scroll_to_section()
    state.keep()


@contextmanager
def before_the_settings(names: Collection[str]) -> Iterator[None]:
    """On a new visitor's first page, the browser draws this block before it is sent the settings and the map.

    Otherwise it loads their scripts first, which takes it twice as long. Only the example is sure to be quick.
    """
    if "greeted" in st.session_state or not state.this_tab().dataset.simulated:
        show_settings(names)
        yield
        return
    st.session_state["greeted"] = True
    try:
        yield
        time.sleep(_HEAD_START)
    except InputError:
        show_settings(names)
        raise
    show_settings(names)


@contextmanager
def guarded(offer_reset: bool = False) -> Iterator[None]:
    """Bad input ends this block with a message, and the page goes on."""
    try:
        yield
    except InputError as error:
        say(str(error), "error")
        if offer_reset:
            st.button("Reset the settings", on_click=state.reset_settings)


def _notices(case: Case, name: str) -> None:
    tab = state.this_tab()
    if tab.complaint:
        say(tab.complaint, "error")
        tab.complaint = ""
    if name != "Data":  # which lists every warning itself
        say_each(serious_warnings(case), "warning")
    with suppress(InputError):  # which the page itself then reports
        say_each([case.estimate_note], "info")
    if notes := what_if_notes(case):
        say_each(["What-if in force.", *notes], "warning")
