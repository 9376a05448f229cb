"""The roster, in a table that the planner can edit, or from a file."""

import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from core.arrays import digest
from core.dispatch.muster import roster_of
from core.errors import InputError
from core.ingest import Source
from core.ingest.plans.roster import read_roster, roster_from_table, roster_table
from core.planning import Case
from core.settings.text import as_text
from ui.session import state
from ui.widgets.tables import download_table
from ui.widgets.text import say, say_each

_COLUMNS = {
    "truck": TextColumn("Truck", help="Its name or number, as on the sheets.", width=90),
    "capacity": NumberColumn("Bikes it holds", min_value=1, step=1),
    "shift": TextColumn("Shift", help="As in 06:00-14:00.", width=110),
    "breaks": TextColumn("Breaks", help="As in 10:00-10:30. Put a space between two.", width=190),
    "depot_lat": NumberColumn("Depot lat.", min_value=-90, max_value=90, format="%.4f"),
    "depot_lon": NumberColumn("Depot lon.", min_value=-180, max_value=180, format="%.4f"),
    "zone": TextColumn("Zone", help="A zone's name or number, or “all”. Blank: where it saves most."),
}
_FILE, _NOTES = "roster-file", "roster-notes"


def roster_editor(case: Case) -> None:
    """Show it even where the page fails, since the roster may be the cause."""
    settings = state.this_tab().settings
    say(
        "A row for each truck. Write a shift as 06:00-14:00, and a break as 10:00-10:30. A blank cell takes the "
        "setting in the sidebar."
    )
    table = roster_table(roster_of(settings, len(case.stations)))
    with st.form("roster", border=False):
        edited = st.data_editor(
            table,
            hide_index=True,
            column_config=_COLUMNS,
            num_rows="dynamic",
            placeholder="",
            key=f"roster-{digest(as_text(settings, 'crew'), len(table))}",
        )
        if st.form_submit_button("Apply the roster"):
            try:
                state.change(crew=roster_from_table(edited))
            except InputError as error:
                say(f"{error} Nothing was changed.", "error")
            else:
                st.rerun()
    st.file_uploader("Or load a roster file", key=_FILE, on_change=_load)
    say_each(st.session_state.pop(_NOTES, ()), "warning")
    with st.container(horizontal=True):
        download_table("roster", table, "Download the roster")
        if settings.crew:
            st.button("Clear the roster", on_click=state.change, kwargs={"crew": ()})


def _load() -> None:
    if upload := st.session_state[_FILE]:
        try:
            found = read_roster(Source(upload.name, upload.getvalue()))
        except InputError as error:
            st.session_state[_NOTES] = [f"{error} Nothing was changed."]
        else:
            state.change(crew=found.crew)
            st.session_state[_NOTES] = found.notes
