"""What one planner has on the desk. It lives in their session, so no one else can reach it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dockplan.core.analysis.what_if.runs import Run
from dockplan.core.errors import InputError
from dockplan.core.example import example
from dockplan.core.ingest import Dataset, Source
from dockplan.core.memo import Memo
from dockplan.core.planning import Case
from dockplan.core.planning.carry import carried_over, for_listed_stations
from dockplan.core.settings import Settings
from dockplan.core.settings.text import NAMES, from_text, to_text
from dockplan.ui.session.defaults import app_defaults
from dockplan.ui.session.jobs import Jobs
from dockplan.ui.session.memory import give_back

PATIENCE = 60  # seconds for one solve, so that no page waits without end

# Shared by all sessions: an entry is found only by the digest of the very same data.
_MEMO = Memo(int(os.environ.get("DOCKPLAN_CACHE_MB", Memo.MEGABYTES)) * 10**6)


@dataclass
class Desk:
    dataset: Dataset
    settings: Settings
    runs: list[Run] = field(default_factory=list)  # pinned
    files: dict[str, Source] = field(default_factory=dict)  # uploads that belong to one page, by purpose
    jobs: Jobs = field(default_factory=Jobs)
    page: str = ""  # the one last shown
    complaint: str = ""  # about the last change, shown once


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = _from_address()
    found: Desk = st.session_state["desk"]
    return found


def _from_address() -> Desk:
    try:
        texts = {name: text for name, text in st.query_params.items() if name in NAMES}
        return Desk(example(), from_text(texts, app_defaults(example())))
    except InputError as error:
        return Desk(
            example(), app_defaults(example()), complaint=f"The link's settings were not used. {error}"
        )


def address() -> dict[str, str]:
    """The settings as the address bar holds them: those that differ from a new session's."""
    return to_text(desk().settings, app_defaults(example()))


def case() -> Case:
    here = desk()
    return Case(here.dataset, for_listed_stations(here.settings, here.dataset), _MEMO, patience=PATIENCE)


def change(**changes: Any) -> None:
    """Change settings. If the result is not valid, the old ones stay and the page says why."""
    if changes.get("fleet", 0) is None:
        changes["exact_fleet"] = False
    try:
        desk().settings = replace(desk().settings, **changes)
    except InputError as error:
        desk().complaint = str(error)


def turn_to(page: str) -> None:
    """Upload boxes empty when the page changes, but Streamlit would keep their files until the session ends."""
    if desk().page != page and (run := get_script_run_ctx()):
        run.uploaded_file_mgr.remove_session_files(run.session_id)
        give_back()
    desk().page = page


def reset_settings() -> None:
    desk().settings = app_defaults(desk().dataset)


def use_dataset(
    dataset: Dataset, settings: Settings | None = None, runs: Sequence[Run] | None = None
) -> None:
    """Switch to other data. Without `settings`, the planner's choices carry over where they still apply."""
    here = desk()
    here.settings = settings or carried_over(
        here.settings, app_defaults(here.dataset), app_defaults(dataset), dataset
    )
    if set(dataset.stations.ids) != set(here.dataset.stations.ids):
        here.files.clear()
    here.dataset = dataset
    if runs is not None:
        here.runs = list(runs)
