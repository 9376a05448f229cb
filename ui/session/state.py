"""The state of one tab. Its settings are its own; data and pinned runs are those of its browser."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core.analysis.what_if.pinned import PinnedRun
from core.errors import InputError
from core.ingest import Source
from core.planning import Case
from core.planning.carry import carried_over, for_listed_stations
from core.planning.memo import Memo
from core.settings import DEFAULTS, Settings
from core.simulate.example import example
from core.storage.kept.links import Link, tag_of
from core.system import Dataset
from ui.session.browsers import Browser, this_browser
from ui.session.defaults import app_defaults
from ui.session.jobs import Jobs
from ui.session.memory import release_uploads

PATIENCE = 60  # seconds for one solve, so that no page waits without end

# Shared by all sessions: an entry is found only by the digest of the very same data.
_MEMO = Memo(int(os.environ.get("DOCKPLAN_CACHE_MB", Memo.MEGABYTES)) * 10**6)


@dataclass
class TabState:
    browser: Browser
    dataset: Dataset
    settings: Settings
    kept: Settings  # as last handed to the browser's work, or as opened: merely looking changes nothing
    link: Link | None = None  # the one that opened this tab, while its data is missing
    jobs: Jobs = field(default_factory=Jobs)
    board: str = ""  # the token of a shift's board, if the address is what leads to it
    page: str = ""  # the one last shown
    boxes: object = field(default_factory=object)  # a new one whenever the upload boxes are emptied
    complaint: str = ""  # about the last change, shown once
    news: str = ""  # likewise

    @property
    def runs(self) -> list[PinnedRun]:
        """The pinned ones."""
        return self.browser.work.runs

    @property
    def files(self) -> dict[str, Source]:
        """Uploads that belong to one page, by purpose."""
        return self.browser.work.files


def this_tab() -> TabState:
    if "tab" not in st.session_state:
        st.session_state["tab"] = _opened()
    found: TabState = st.session_state["tab"]
    return found


def _opened() -> TabState:
    browser = this_browser()
    work = browser.work.now()
    here = TabState(browser, work.dataset, work.settings, work.settings)
    here.board = st.query_params.get("board", "")
    try:
        link = Link.parse(st.query_params.to_dict(), app_defaults(example()), work)
    except InputError as error:
        here.complaint = f"The link's settings were not used. {error}"
        return here
    here.settings = here.kept = link.settings
    if link.tag and link.tag != tag_of(work.dataset):
        here.link, here.settings = link, carried_over(link.settings, DEFAULTS, DEFAULTS, work.dataset)
    elif link.tag != tag_of(work.dataset) and link.settings != work.settings:
        here.news = "The link's settings are in force, on the data that this browser has kept."
    return here


def address() -> dict[str, str]:
    """What the address bar holds: the settings that differ from a new visitor's, and the data's tag."""
    here = this_tab()
    link = Link(here.settings, here.link.tag if here.link else tag_of(here.dataset))
    return link.query(app_defaults(example())) | ({"board": here.board} if here.board else {})


def case() -> Case:
    """This tab's data, under its settings just as the planner gave them."""
    here = this_tab()
    return Case(here.dataset, for_listed_stations(here.settings, here.dataset), _MEMO, patience=PATIENCE)


def example_case() -> Case:
    """What a new visitor's `case` will be."""
    return Case(example(), app_defaults(example()), _MEMO, patience=PATIENCE)


def change(**changes: Any) -> None:
    """Change settings. If the result is not valid, the old ones stay and the page says why."""
    if changes.get("fleet", 0) is None:
        changes["exact_fleet"] = False
    try:
        this_tab().settings = replace(this_tab().settings, **changes)
    except InputError as error:
        this_tab().complaint = str(error)


def reset_settings() -> None:
    this_tab().settings = app_defaults(this_tab().dataset)


def turn_to(page: str) -> None:
    """Call before anything else on a page. It takes up data that another tab, or a reading, has brought."""
    here = this_tab()
    if here.page != page:
        here.page, here.boxes = page, object()
        release_uploads()
    if here.dataset is not here.browser.work.dataset:
        catch_up()
        if page != "Data":
            here.news = "The data has changed. The Data page says what is now in use."
    keep()


def keep(hand_over: bool = False) -> None:
    """Keep what has changed. With `hand_over`, this tab's settings are the ones that new data starts from."""
    here = this_tab()
    work = here.browser.work
    if here.dataset is work.dataset and (hand_over or (here.settings != here.kept and not here.link)):
        work.settings = here.kept = here.settings
    work.keep()


def catch_up() -> None:
    """Take the browser's data and settings, or the link's settings if its data has come."""
    here = this_tab()
    work = here.browser.work.now()
    here.dataset, here.settings, here.kept = work.dataset, work.settings, work.settings
    if here.link and here.link.tag == tag_of(work.dataset):
        here.settings = here.link.settings
    here.link = None


def use_dataset(
    dataset: Dataset, settings: Settings | None = None, runs: Sequence[PinnedRun] | None = None
) -> None:
    """Switch to other data. Without `settings`, the planner's choices carry over where they still apply."""
    keep(hand_over=True)
    work = this_tab().browser.work
    work.use(dataset, settings, runs)
    work.wait(2)  # so that this very run can say if the disk refuses
    catch_up()
