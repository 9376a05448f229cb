"""The seven pages, and the ways from one to another."""

import streamlit as st

from ui.session import state

# Name → script. A script's name is the page's address; the unnumbered ones beside them forward earlier addresses.
PAGES = {
    "Plan": "app.py",
    "SP against EV": "pages/1_SP_against_EV.py",
    "Trucks": "pages/2_Trucks.py",
    "Shift": "pages/3_Shift.py",
    "Service": "pages/4_Service.py",
    "What if": "pages/5_What_if.py",
    "Data": "pages/6_Data.py",
}

# The section may arrive after this script does.
_SCROLL = """<script>(function look(tries) {
    const section = document.querySelector(".st-key-section-%s");
    if (section) section.scrollIntoView(); else if (tries) setTimeout(look, 100, tries - 1);
})(100);</script>"""


def show_links() -> None:
    address = state.address()
    with st.container(key="pages", horizontal=True, gap=None, vertical_alignment="center"):
        st.html('<span class="dp-brand">Dockplan</span>', width="content")
        for name, script in PAGES.items():
            st.page_link(script, label=name, query_params=address)


def link(name: str, label: str) -> None:
    st.page_link(PAGES[name], label=label, icon=":material/arrow_forward:", query_params=state.address())


def forward_to(name: str, section: str = "") -> None:
    """Go to a page with the address's settings. `section` is the key of a fold or container to open and show."""
    if section:
        st.session_state[f"section-{section}"] = True
        st.session_state["scroll-to"] = section
    st.switch_page(PAGES[name], query_params=st.query_params.to_dict())


def scroll_to_section() -> None:
    """To the one that an earlier address asked for, once."""
    if section := st.session_state.pop("scroll-to", ""):
        st.html(_SCROLL % section, unsafe_allow_javascript=True)
