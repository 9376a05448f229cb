"""What every page says about the planner's kept work."""

import streamlit as st

from ui.data.attempt import Attempt
from ui.session import state
from ui.session.browsers import set_cookie
from ui.session.waiting import watch
from ui.widgets.text import say


def show_kept_notices(page: str) -> None:
    tab = state.this_tab()
    browser, work = tab.browser, tab.browser.work
    set_cookie(browser)
    _stay_in_touch()
    if tab.news:
        say(tab.news, "info")
        tab.news = ""
    if tab.link:
        shown = "the example" if tab.dataset.simulated else "your own data"
        say(
            "This link was made with data that this browser does not have. A link carries settings, never data, "
            f"so you see {shown} under the link's settings. Load the same files on the Data page to see its plan.",
            "warning",
        )
        st.button("Drop the link's settings", on_click=state.catch_up)
    if work.damage:
        say(work.damage, "warning")
        st.button("Dismiss", on_click=setattr, args=(work, "damage", ""))
    if work.trouble:
        say(work.trouble, "warning")
    if page == "Data":
        return
    attempt = browser.attempt
    if attempt.running:
        watch("reading", attempt.running)
    elif attempt.is_read:
        if tab.dataset is not work.dataset:  # it ended during this very run
            st.rerun()
        browser.attempt = Attempt()  # lets go of the files
    elif attempt.problem and not attempt.is_seen:
        say("Your files are not in use yet. The Data page says what they need.", "warning")


@st.fragment(run_every=3600)
def _stay_in_touch() -> None:
    """An open tab counts as a visit.

    A page with a timer also runs again as soon as a lost connection is back. Otherwise the new session would
    start with the planner's next click, before it knows what that click is for.
    """
    if folder := state.this_tab().browser.work.folder:
        folder.touch()
