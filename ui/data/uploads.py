"""Uploading files and reading them. The data in use changes only when a reading succeeds."""

import streamlit as st

from dockplan.core.errors import InputError
from dockplan.core.example import example
from dockplan.core.ingest import Dataset, ReadOptions, Source, read_dataset
from dockplan.core.ingest.files.templates import TEMPLATES
from dockplan.core.ingest.questions import ColumnQuestion, Question
from dockplan.core.ingest.reading import with_status
from dockplan.ui.data.answers import ask
from dockplan.ui.data.attempt import Attempt, Files, attempt_for
from dockplan.ui.session import state
from dockplan.ui.session.waiting import waiting
from dockplan.ui.widgets.text import say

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
        "Bikes at each station over time: a table, or GBFS station_status files. It shows today's practice.",
    ),
}


def show_uploads(dataset: Dataset) -> None:
    say("Add files just as your operator publishes them: CSV, Excel, Parquet or JSON, plain or zipped.")
    files, attempt = _uploaders()
    _show_problem(attempt.problem)
    with st.container():
        options = ask(files, attempt) if any(files.values()) else ReadOptions()
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Read the files", type="primary", disabled=not any(files.values()))
        if dataset is not example():
            st.button("Go back to the example", on_click=_use_example)
        if any(files.values()) and not attempt.is_read:
            say("These files are not in use yet.", "note")
    if pressed:
        _read(dataset, files, options, attempt)
        st.rerun()


def _uploaders() -> tuple[Files, Attempt]:
    files: Files = {}
    ids = {}
    for column, (kind, (label, about)) in zip(st.columns(len(_UPLOADS)), _UPLOADS.items(), strict=True):
        key = f"data-{kind}-{st.session_state.get('data-cleared', 0)}"
        if kind == "stations":
            uploads = [one] if (one := column.file_uploader(label, help=about, key=key)) else []
        else:
            uploads = column.file_uploader(label, accept_multiple_files=True, help=about, key=key)
        column.download_button(
            "Template", TEMPLATES[kind], f"{kind}_template.csv", "text/csv",
            key=f"template-{kind}", on_click="ignore", type="tertiary", icon=":material/download:",
        )  # fmt: skip
        files[kind] = [Source(upload.name, upload.getvalue()) for upload in uploads]
        ids[kind] = {upload.file_id for upload in uploads}
    return files, attempt_for(ids)


def _show_problem(problem: InputError | None) -> None:
    with st.container():  # always there, so that what follows keeps its place
        if isinstance(problem, Question):
            say(f"{problem.cause} Choose below, then read the files again.", "warning")
        elif problem:
            say(f"{problem} The data in use is unchanged.", "error")


def _read(current: Dataset, files: Files, options: ReadOptions, attempt: Attempt) -> None:
    stations = next(iter(files["stations"]), None)
    try:
        with waiting() as progress:
            if files["trips"]:
                dataset = read_dataset(files["trips"], stations, options, files["status"], progress)
            elif stations or current.simulated:
                raise InputError("There are no trip files. Add them, and all files are read together.")
            else:
                dataset = with_status(current, files["status"], options, progress)
    except InputError as error:
        attempt.problem = error.with_traceback(None)  # its frames would keep the files' rows alive
        error.__cause__ = error.__context__ = None
        if isinstance(error, ColumnQuestion):
            attempt.asked |= {(error.layout.header, role) for role in error.roles}
        return
    attempt.is_read, attempt.problem = True, None
    state.use_dataset(dataset)


def _use_example() -> None:
    st.session_state["data-cleared"] = st.session_state.get("data-cleared", 0) + 1  # empties the uploaders
    state.use_dataset(example())
