"""The one thing that the files seldom say: how many bikes there are."""

import streamlit as st

from core.analysis.demand.fleet import suggest_fleet
from core.errors import InputError
from core.planning import Case
from core.settings.text import parse
from ui.session import state
from ui.shell.pages import PAGES
from ui.widgets.text import say


def ask_for_fleet(case: Case) -> None:
    fleet = state.this_tab().settings.fleet
    suggestion = case.remember("suggested fleet", lambda: suggest_fleet(case.dataset), ())
    shown = suggestion.bikes if fleet is None and suggestion else fleet
    with st.form("fleet"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            typed = st.text_input(
                "How many bikes can you put out?",
                "" if shown is None else f"{shown:,}",
                key=f"data-fleet-{shown}",
                width=240,
            )
            pressed = st.form_submit_button("Plan with these bikes", type="primary")
        if suggestion:
            say(suggestion.reason, "note")
    if not pressed:
        return
    try:
        state.change(fleet=parse("fleet", typed.strip()))
    except InputError as error:
        state.this_tab().complaint = str(error)
    if state.this_tab().complaint:
        st.rerun()
    st.switch_page(PAGES["Plan"], query_params=state.address())
