"""The planner's current try at loading files, as far as it outlasts one run of the page."""

import uuid
from dataclasses import dataclass, field

import streamlit as st

from dockplan.core.errors import InputError
from dockplan.core.ingest import Source
from dockplan.core.ingest.columns.preview import Preview

Files = dict[str, list[Source]]
"""By kind: trips, stations, status."""


@dataclass
class Attempt:
    """Answers belong to one attempt, so that one city's time zone is never applied to the next city's files."""

    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # part of every answer's widget key
    uploads: dict[str, set[str]] = field(default_factory=dict)  # the files' ids, by kind
    is_read: bool = False
    problem: InputError | None = None
    asked: set[tuple[tuple[str, ...], str]] = field(default_factory=set)  # a header and a role
    previews: dict[str, list[Preview]] = field(default_factory=dict)


def attempt_for(uploads: dict[str, set[str]]) -> Attempt:
    """A new attempt starts when none of the earlier trip files is left."""
    attempt: Attempt = st.session_state.setdefault("data-attempt", Attempt())
    if uploads != attempt.uploads:
        if not uploads["trips"] & attempt.uploads.get("trips", set()):
            attempt = st.session_state["data-attempt"] = Attempt()
        attempt.uploads, attempt.is_read, attempt.problem, attempt.previews = uploads, False, None, {}
    return attempt
