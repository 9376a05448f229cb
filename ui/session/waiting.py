"""Progress bars, for work that the page waits for and for work that goes on behind it."""

import re
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import streamlit as st

from core.compiled import COMPILING, announced
from core.planning import Case
from core.progress import Progress, shown
from core.settings.model import ADVICE
from core.settings.text import NAMES
from ui.session.idle import WORKER
from ui.session.jobs import Task
from ui.session.state import case as as_set
from ui.session.state import this_tab
from ui.widgets.text import say

Value = TypeVar("Value")

QUICK = 0.5  # seconds; quicker work shows no bar


@contextmanager
def waiting() -> Iterator[Progress]:
    place, due = st.empty(), time.monotonic() + QUICK

    def report(share: float, label: str) -> None:
        nonlocal due
        WORKER.note_work()
        st.session_state.get("tab")  # Streamlit raises here if a newer slider move has overtaken this run
        if time.monotonic() > due or label == COMPILING:
            due = time.monotonic() + 0.2
            place.progress(shown(share), _literal(label))

    try:
        with announced(report):
            yield report
    finally:
        place.empty()


def in_background(
    name: str,
    case: Case,
    work: Callable[[Progress], Value],
    inputs: Hashable = None,
    ignoring: str = "",
    meanwhile: Callable[[], None] = lambda: None,
) -> Value | None:
    """The result of `work`; until there is one, None, with a progress bar and a Stop button on the page.

    It runs again when the data, its `inputs` or a setting changes, other than `ADVICE` and the one it is `ignoring`.
    `meanwhile` draws what stands in for the result.
    """
    on = tuple(setting for setting in NAMES if setting not in ("model", "distance_unit", ignoring, *ADVICE))
    job = this_tab().jobs.get(name, as_set(), on, (inputs, case.key(on)), work)
    is_running = not job.stopped and not job.ended.wait(QUICK)
    if is_running or job.result is None:
        meanwhile()
    if is_running:
        watch(name, job)
        return None
    if job.error:
        say(job.error, "error")
    elif job.result is None:
        say("Stopped.", "note")
        st.button("Run again", key=f"again-{name}", on_click=this_tab().jobs.forget, args=(name,))
    result: Value | None = job.result
    return result


@st.fragment(run_every=0.5)
def watch(name: str, job: Task) -> None:
    """Its progress and a Stop button. The page runs again when it ends."""
    if job.ended.is_set() or job.stopped:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(shown(job.share), f"{_literal(job.label)}. You can visit other pages meanwhile.")
        st.button("Stop", key=f"stop-{name}", on_click=job.stop)


def _literal(text: str) -> str:
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
