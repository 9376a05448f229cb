"""Starting a shift, and finding the one that this tab is to show."""

import secrets
from collections.abc import Callable
from datetime import datetime
from zoneinfo import ZoneInfo

import streamlit as st

from core.errors import InputError
from core.feeds.visitors import private_allowed
from core.planning import Case
from core.progress import Progress
from core.shift.opening import FeedAccess
from core.shift.rehearsal import SPEED
from core.shift.shift import Shift
from core.shift.start import Start
from ui.session.shifts import serve, shifts
from ui.session.state import this_tab
from ui.session.waiting import waiting
from ui.widgets.stock import StockSource
from ui.widgets.text import say

Starter = Callable[[FeedAccess, Progress], Start]

_WATCHED = "watched-shift"


def watched() -> Shift | None:
    """The one of the tab's link; else this browser's open one; else one that has ended and is still being looked at."""
    tab, session = this_tab(), st.session_state
    try:
        if tab.board and not (linked := _of_link(tab.board)):
            tab.board, session[_WATCHED] = "", None
            say("That board's link does not work any more. Ask for a new one.", "warning")
        earlier = [session[_WATCHED].id] if session.get(_WATCHED) else []
        keys = [linked.id] if tab.board and linked else shifts().open_ids(tab.browser.owner) or earlier
        found = session[_WATCHED] = shifts().find(keys[-1]) if keys else None
    except InputError as error:
        say(str(error), "warning")
        return None
    return found


def _of_link(token: str) -> Shift | None:
    if not (shift := shifts().of_link(token)):
        return None
    with shift.looking() as state:
        if not secrets.compare_digest(state.board_token.encode(), token.encode(errors="replace")):
            return None
    if not (browser := this_tab().browser).wants_keeping:  # a refresh has made it a stranger to its own shift
        browser.visit = shifts().owner_in_memory(shift) or browser.visit
    return shift


def stop_watching() -> None:
    this_tab().board, st.session_state[_WATCHED] = "", None


def offer(case: Case, stock: StockSource | None, start: Starter, rehearse: Callable[[], Start]) -> None:
    """One button, and a line on what it does."""
    feed = this_tab().browser.feed
    with st.container(horizontal=True, vertical_alignment="center"):
        if feed and stock and stock.is_live:
            access = FeedAccess(feed.address, private_allowed())
            pressed = st.button("Start the shift", type="primary", icon=":material/play_arrow:")
            say("Each driver gets a link, and the stops then follow the feed by themselves.", "note")
            if pressed:
                _begin(lambda progress: start(access, progress))
        elif case.dataset.simulated:
            pressed = st.button("Try a shift", type="primary", icon=":material/play_arrow:")
            say(
                f"A rehearsal at {SPEED} times the speed, with scripted drivers. You can take over a truck.",
                "note",
            )
            if pressed:
                _begin(lambda _: rehearse())
        else:
            say(
                "To run this as a live shift, with a link on each driver's phone, give a GBFS address below.",
                "note",
            )


def _begin(start: Callable[[Progress], Start]) -> None:
    tab = this_tab()
    keep = tab.browser.wants_keeping
    with waiting() as progress, st.spinner("Starting the shift"):
        serve(on_disk=keep)  # first, so that no shift opens that nobody could reach
        shift = shifts().start(start(progress), tab.browser.owner, keep)
    if not keep:  # only the address can then lead back to it
        with shift.looking() as state:
            tab.board = state.board_token
    st.rerun()


def show_earlier(timezone: str | None) -> None:
    def watch(key: str) -> None:
        try:
            st.session_state[_WATCHED] = shifts().find(key)
        except InputError as error:
            this_tab().complaint = str(error)

    zone = ZoneInfo(timezone) if timezone else None
    if ended := shifts().ended(this_tab().browser.owner):
        with st.expander("Earlier shifts"), st.container(horizontal=True):
            for key, written in ended.items():
                label = f"Ended {datetime.fromtimestamp(written, zone):%a %d %b, %H:%M}"
                st.button(label, key=f"earlier-{key}", on_click=watch, args=(key,))
