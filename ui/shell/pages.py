"""The pages, in the order of a planner's work, and links between them."""

import streamlit as st

from ui.session import state

# Group → name → script. A script's name is the page's address, so it never changes.
_GROUPS = {
    "work": {
        "Data": "pages/1_Data.py",
        "Plan": "app.py",
        "Day": "pages/10_Day.py",
        "Dispatch": "pages/7_Dispatch.py",
        "Export": "pages/8_Export.py",
    },
    "evidence": {
        "Backtest": "pages/4_Backtest.py",
        "Demand": "pages/9_Demand.py",
        "What if": "pages/6_What_if.py",
    },
    "paper": {
        "SP against EV": "pages/3_Value.py",
        "Simulation": "pages/2_Simulation.py",
        "Checks": "pages/5_Study.py",
    },
}
PAGES = {name: script for group in _GROUPS.values() for name, script in group.items()}


def show_links() -> None:
    """The style sheet names the groups."""
    address = state.address()
    with st.container(key="pages", horizontal=True, gap="xsmall"):
        for group, pages in _GROUPS.items():
            with st.container(key=f"pages-{group}", horizontal=True, gap=None, width="content"):
                for name, script in pages.items():
                    st.page_link(script, label=name, query_params=address)


def link(name: str, label: str) -> None:
    st.page_link(PAGES[name], label=label, icon=":material/arrow_forward:", query_params=state.address())
