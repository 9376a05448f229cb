"""The stock right now: from the operator's feed, from a file, or else from the data in use."""

import math
from dataclasses import dataclass

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.errors import InputError
from core.feeds.live import LiveStatus
from core.feeds.visitors import private_allowed
from core.ingest import ReadOptions, Source
from core.ingest.status.readings import read_readings
from core.system import Dataset, Status
from core.words import time_span
from ui.session.state import this_tab
from ui.widgets.pickers import pick_file
from ui.widgets.text import say, say_each

_PURPOSE = "stock"
_OLD_SECONDS = 15 * 60


@dataclass(frozen=True, eq=False)
class StockSource:
    status: Status
    origin: str  # fits “The stock comes from …”
    is_live: bool


def pick_stock(dataset: Dataset, origin: DeltaGenerator | None = None) -> StockSource | None:
    """Draws the choice, and in `origin` where the stock comes from and its age. None if there is no status."""
    left, right = st.columns(2)
    with left:
        refusal = _pick_address(dataset)
    with right:
        about = "A GBFS station_status file, or a CSV with station_id, bikes_available and docks_available."
        source = pick_file(_PURPOSE, "Or a file with the stock right now", about)
    if refusal:
        say(refusal, "error")
    with origin or st.container():
        return _stock(dataset, source)


def _stock(dataset: Dataset, source: Source | None) -> StockSource | None:
    if source:
        try:
            read = read_readings([source], dataset.stations, ReadOptions(timezone=dataset.timezone))
        except InputError as error:
            say(str(error), "error")
            return None
        say_each(read.notes, "warning")
        return _dated(StockSource(read.status, source.name, is_live=False))
    if feed := this_tab().browser.feed:
        if feed.reading is None or st.session_state.get("feed-visit") is not this_tab().boxes:
            st.session_state["feed-visit"] = this_tab().boxes  # once for each visit to the page
            feed.refresh(dataset)
        _show_age(feed, dataset)
        if feed.reading and (live := feed.stock(dataset)):
            say_each(live.notes, "warning")
            return StockSource(live.status, feed.reading.source.name, is_live=True)
    if dataset.status is None:
        return None
    if dataset.simulated:  # the page says which of its readings it takes
        return StockSource(dataset.status, "the example", is_live=False)
    return _dated(StockSource(dataset.status, "the status on the Data page", is_live=False))


def _pick_address(dataset: Dataset) -> str:
    """A new address takes the old one's place only if it works. Returns why it did not."""
    browser, session = this_tab().browser, st.session_state

    def use() -> None:
        address, session["feed-refusal"] = session["feed-address"].strip(), ""
        if not address:
            browser.feed = None
            return
        feed = LiveStatus(address, allow_private=private_allowed())
        feed.refresh(dataset)
        if feed.problem:
            session["feed-refusal"] = f"{feed.problem} The stock in use is unchanged."
        else:
            browser.feed = feed
            this_tab().files.pop(_PURPOSE, None)

    st.text_input(
        "The operator's GBFS address",
        browser.feed.address if browser.feed else "",
        key="feed-address",
        on_change=use,
        placeholder="https://…/gbfs.json",
        help="Of gbfs.json, or of station_status.",
    )
    return str(session.pop("feed-refusal", ""))


@st.fragment(run_every=5)
def _show_age(feed: LiveStatus, dataset: Dataset) -> None:
    """Only this part ticks. The stock changes when asked to, and not under a dispatcher's hands."""
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Refresh the stock", icon=":material/refresh:", disabled=feed.wait > 0)
        if feed.reading and not feed.reading.has_stopped:
            wait = f" The feed may be asked again in {time_span(math.ceil(feed.wait))}." if feed.wait else ""
            age = f"The reading of {feed.reading.source.name} is {time_span(feed.age)} old.{wait}"
            say(age, "warning" if feed.age > _OLD_SECONDS else "note")
    if feed.problem:
        say(feed.problem + (" The last good reading stays in use." if feed.reading else ""), "error")
    if pressed:
        feed.refresh(dataset)
        st.rerun()


def _dated(stock: StockSource) -> StockSource:
    latest = np.fmax.reduce(stock.status.time)
    when = "" if np.isnat(latest) else f", last read on {latest.item():%d %b %Y at %H:%M}"
    say(f"The stock comes from {stock.origin}{when}.", "note")
    return stock
