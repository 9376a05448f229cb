"""Uploading files and reading them. The data in use changes only when a reading succeeds."""

import streamlit as st

from core.feeds.address import HEADER_HINT
from core.feeds.live import LiveStatus
from core.feeds.visitors import private_allowed, read_given
from core.ingest import ReadOptions, Source
from core.ingest.files.templates import TEMPLATES
from core.ingest.questions import Question
from core.progress import Progress, part
from core.system import Dataset
from core.words import listing
from ui.data.answers import ask, how_to_answer
from ui.data.attempt import Attempt, Files
from ui.session import state
from ui.session.memory import release_uploads
from ui.session.waiting import QUICK, watch
from ui.widgets.text import say

_LARGE_BYTES = 50 * 10**6
_UPLOADS = {
    "trips": (
        "Trips",
        "A row per trip, with its start and end time and station. Add as many files as you like.",
    ),
    "stations": (
        "Station list",
        "Each station's id, position and docks: a table, or GBFS station_information.",
    ),
    "status": (
        "Station status (optional)",
        "Bikes at each station over time: a table, GBFS station_status files, or a folder recorded by Dockplan "
        "(zipped, or all its files). It shows today's practice, and the riders that empty stations hide.",
    ),
}


def show_uploads() -> None:
    """In a form, whose buttons wait for every upload to arrive, and where no upload reruns the page."""
    tab = state.this_tab()
    if tab.browser.attempt.is_read and any(tab.browser.attempt.held.values()):
        tab.browser.start_afresh()  # lets go of files that are in no box
    attempt, edition = tab.browser.attempt, st.session_state.get("data-edition", 0)
    attempt.meet(tab.boxes)
    say("Add files just as your operator publishes them: CSV, Excel, Parquet or JSON, plain or zipped.")
    with st.form("uploads", border=False, enter_to_submit=False):
        for column, (kind, (label, about)) in zip(st.columns(len(_UPLOADS)), _UPLOADS.items(), strict=True):
            column.file_uploader(
                label, accept_multiple_files=kind != "stations", help=about, key=f"data-{kind}-{edition}"
            )
        uploads = _in_boxes(edition)
        address = st.text_input(
            "The operator's GBFS address (optional)",
            key=f"data-address-{edition}",
            placeholder="https://…/gbfs.json",
            help=f"It gives the station list and the stock right now, where you add no file for them. {HEADER_HINT}",
        ).strip()
        outcome, questions = st.container(), st.container()
        with st.container(horizontal=True):
            wants_reading = st.form_submit_button(
                "Read the files", type="primary", on_click=_read_at_once, args=(edition,)
            )
            wants_preview = st.form_submit_button("Preview the columns")
        wants_reading = wants_reading and not st.session_state["data-started"]
        if wants_reading or wants_preview:
            wants_reading &= attempt.take(uploads, address)
        with questions:
            options = ask(attempt.files, attempt) if any(attempt.files.values()) else ReadOptions()
    is_large = sum(source.size for sources in uploads.values() for source in sources) > _LARGE_BYTES
    if is_large:  # Streamlit copies a box's files at every run, so the attempt alone holds these
        _new_boxes()
    if wants_reading:
        _start(attempt, options)
    if is_large or wants_reading:
        st.rerun()
    running = attempt.running
    with outcome:
        _show_outcome(attempt)
    with st.container():
        if running:
            watch("reading", running)
        elif tab.dataset is not tab.browser.work.dataset:  # a reading ended during this very run
            st.rerun()
    _show_extras(attempt)


def empty_the_boxes() -> None:
    state.this_tab().browser.start_afresh()
    _new_boxes()


def _new_boxes() -> None:
    st.session_state["data-edition"] = st.session_state.get("data-edition", 0) + 1
    state.this_tab().boxes = object()
    release_uploads()


def _in_boxes(edition: int) -> Files:
    files: Files = {}
    for kind in _UPLOADS:
        box = st.session_state.get(f"data-{kind}-{edition}") or []
        files[kind] = [
            Source(upload.name, upload.getvalue()) for upload in (box if isinstance(box, list) else [box])
        ]
    return files


def _read_at_once(edition: int) -> None:
    """A callback runs even if a click on another page cuts the run short. A first try has no answers to wait for."""
    attempt, session = state.this_tab().browser.attempt, st.session_state
    address = session.get(f"data-address-{edition}", "").strip()
    session["data-started"] = not any(attempt.files.values()) and attempt.take(_in_boxes(edition), address)
    if session["data-started"]:
        _start(attempt, ReadOptions())


def _start(attempt: Attempt, options: ReadOptions) -> None:
    browser, files, address = state.this_tab().browser, attempt.files, attempt.address
    state.keep(hand_over=True)

    def read(progress: Progress) -> Dataset:
        return read_given(browser.work.dataset, files, address, options, part(progress, 0, 0.95))

    def use(dataset: Dataset) -> None:
        if files["trips"] or address:
            browser.feed = LiveStatus(address, allow_private=private_allowed()) if address else None
        browser.work.use(dataset)
        browser.work.wait()

    attempt.start((address, options), read, use).ended.wait(QUICK)


def _show_outcome(attempt: Attempt) -> None:
    problem = attempt.problem or (attempt.task and attempt.task.error)
    attempt.is_seen = bool(problem)
    if isinstance(problem, Question):
        say(how_to_answer(problem), "warning")
    elif problem:
        say(f"{problem} The data in use is unchanged.", "error")
    if attempt.is_read or attempt.running:
        return
    if held := [source.name for sources in attempt.held.values() for source in sources]:
        say(
            f"Still at hand: {listing(held)}. A file added above takes the place of those of its kind.",
            "note",
        )
    elif any(attempt.files.values()) and not problem:
        say("These files are not in use yet.", "note")


def _show_extras(attempt: Attempt) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for kind, (label, _) in _UPLOADS.items():
            st.download_button(
                f"Template: {label.partition(' (')[0].lower()}",
                TEMPLATES[kind],
                f"{kind}_template.csv",
                "text/csv",
                on_click="ignore",
                type="tertiary",
                icon=":material/download:",
            )
        if any(attempt.files.values()):
            st.button("Clear the files", on_click=empty_the_boxes, type="tertiary", icon=":material/close:")
