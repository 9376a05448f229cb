"""What has been done, and the summary of a shift that has ended."""

from functools import partial

import streamlit as st

from core.export.files import csv_bytes
from core.feeds.recording.folder import zipped
from core.shift import summary
from core.shift.shift import Shift
from core.shift.views import deed
from ui.sections.shift.starting import stop_watching
from ui.session import state as tab_state
from ui.session.shifts import shifts
from ui.widgets.tables import download, show_table
from ui.widgets.text import say


def show(shift: Shift) -> None:
    with shift.looking() as state:
        ended = shift.opening.clock.local(state.ended or 0)
        sentence, speed, pace = (
            summary.sentence(state),
            summary.measured_speed(state),
            summary.speed_sentence(state),
        )
    say(f"The {shift.opening.title.lower()} ended on {ended:%a %d %b at %H:%M}.", "answer")
    say(f"{sentence} {pace}")
    with st.container(horizontal=True):
        st.button("Plan the next shift", type="primary", on_click=stop_watching)
        if speed and speed[0] != tab_state.this_tab().settings.truck_speed:
            label = f"Use {speed[0]:g} km/h as the truck speed"
            st.button(label, on_click=tab_state.change, kwargs={"truck_speed": speed[0]})
    show_ticks(shift)
    if not shift.opening.is_rehearsal and (
        recorded := shifts().recordings(tab_state.this_tab().browser.owner)
    ):
        say(
            "Your shifts have recorded the feed. Given as the status on the Data page, it shows the service.",
            "note",
        )
        download("Status history (zip)", "recording.zip", lambda: zipped(recorded[0]), simulated=False)


def show_ticks(shift: Shift) -> None:
    """The latest first."""
    with shift.looking() as state:
        ticks = summary.ticks_table(state)
    if ticks.empty:
        return
    ticks, tables = ticks[::-1], summary.by_outcome(ticks)
    st.header("What has been done", anchor=False)
    moved = (ticks["pick_up"] - ticks["drop_off"]).map(_done)
    shown = ticks.assign(
        ticked=ticks["ticked"].str[11:16],
        asked=(ticks["asked_pick_up"] - ticks["asked_drop_off"]).map(deed),
        done=moved.where(ticks["outcome"] == "done", "skipped"),
        note=ticks["reason"].where(ticks["broken"] == 0, ticks["broken"].astype(str) + " broken collected"),
    )
    show_table(shown[["ticked", "truck", "name", "asked", "done", "note"]])
    with st.container(horizontal=True):
        for name, label in (("moves", "Stops done (CSV)"), ("skipped", "Stops skipped (CSV)")):
            if len(table := tables[name]):
                is_rehearsal = shift.opening.is_rehearsal
                download(label, f"{name}.csv", partial(csv_bytes, table), simulated=is_rehearsal)


def _done(bikes: int) -> str:
    return f"took {bikes}" if bikes > 0 else f"left {-bikes}" if bikes else "moved none"
