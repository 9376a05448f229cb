"""The drivers' links and QR codes, and the board's own."""

from functools import lru_cache
from html import escape
from urllib.parse import urljoin

import segno
import streamlit as st

from core.shift.changes import new_token
from core.shift.events import BoardLinked, Linked
from core.shift.shift import Shift
from core.words import truck_label
from drivers.server import Door, path_of
from ui.sections.shift.changes import attempt
from ui.session.state import this_tab
from ui.widgets.text import say

_LOCAL = (
    "These links work only on the computer that runs Dockplan. For phones on the same network, start it with "
    "--driver-host 0.0.0.0. On the street, phones need an https address: see docs/serving.md."
)
_PLAIN = (
    "Phones must be able to reach {}, as on the same Wi-Fi or a VPN. Without https, others on that network can read "
    "the links, and the page cannot be reloaded without a signal."
)


def show(shift: Shift, door: Door) -> None:
    with shift.looking() as state:
        trucks = [(truck.terms.name, door.address + path_of(truck.token)) for truck in state.trucks]
        board, is_new = state.board_token, not state.visits
    is_new = st.session_state.setdefault(f"links-open-{shift.id}", is_new)
    with st.expander("Links for the drivers", is_new):
        if shift.opening.is_rehearsal:
            say("Open a truck's page to take over from its scripted driver.")
        if not door.address.startswith("https://"):
            say(_LOCAL if door.is_local else _PLAIN.format(door.address), "info")
        with st.container(horizontal=True):
            for number, (name, link) in enumerate(trucks):
                with st.container(width=250, border=True):
                    _truck(shift, number, name, link)
    with st.expander("A link to this board, for a second planner"):
        say(
            "Whoever has it, and can reach this app, can see and change this shift, but none of your other data."
        )
        st.code(urljoin(st.context.url or "", f"Shift?board={board}"), None, wrap_lines=True)
        st.button("Replace the board's link", on_click=attempt, args=(lambda: _replace_board(shift),))


def _truck(shift: Shift, number: int, name: str, link: str) -> None:
    def replace() -> None:
        shift.record(lambda _, now: Linked(now, number, new_token(shift.id)))

    say(truck_label(name), "heading")
    st.html(
        f'<img src="{_qr_code(link)}" alt="QR code for {escape(truck_label(name))}" width="218" height="218">'
    )
    st.code(link, None, wrap_lines=True)
    with st.container(horizontal=True):
        st.link_button("Open", link)
        with st.popover("Replace", key=f"replace-{link[-8:]}"):
            say("The old link stops working at once, and the driver must scan the new one.")
            st.button("Replace the link", key=f"new-link-{number}", on_click=attempt, args=(replace,))


@lru_cache(512)
def _qr_code(link: str) -> str:
    return segno.make_qr(link, error="m").png_data_uri(scale=8)


def _replace_board(shift: Shift) -> None:
    token = new_token(shift.id)
    shift.record(lambda _, now: BoardLinked(now, token))
    this_tab().board = this_tab().board and token
