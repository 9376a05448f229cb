"""What a planner can change in a shift that is running."""

import secrets
from collections.abc import Callable
from copy import copy
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.dispatch.truck import ROVING
from core.errors import InputError
from core.shift import changes
from core.shift.events import InService
from core.shift.shift import Decision, Shift
from core.shift.state import TruckState
from core.shift.views import truck_lines
from ui.widgets.pickers import pick_view, station_labels
from ui.widgets.text import say

_REFUSAL = "shift-refusal"
_DEEDS = {"As the dispatcher sees fit": None, "Take": 1, "Leave": -1}


def attempt(change: Callable[[], None]) -> None:
    """For a widget's callback. Why it was refused stays on the board until the next change."""
    try:
        change()
        st.session_state[_REFUSAL] = ""
    except InputError as error:
        st.session_state[_REFUSAL] = str(error)


def show(shift: Shift) -> None:
    views: dict[str, Callable[[Shift], None]] = {
        "Tick for a driver": partial(_for_a_truck, _tick),
        "Send a truck": partial(_for_a_truck, _send),
        "Correct a load": partial(_for_a_truck, _load),
        "Stations off limits": _off_limits,
        "Truck out of service": partial(_for_a_truck, _service),
        "Add a truck": _add,
    }
    pick_view("shift-change", views)(shift)
    if refusal := st.session_state.get(_REFUSAL):
        say(refusal, "error")


def _row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _for_a_truck(change: Callable[[Shift, int, TruckState], None], shift: Shift) -> None:
    """It says how the truck stands, since the board's cards are out of sight from here."""
    with shift.looking() as state:
        trucks, now = list(map(copy, state.trucks)), int(shift.now())
        lines = [truck_lines(state, truck, now) for truck in trucks]
    names, number = [truck.terms.name for truck in trucks], 0
    if len(names) > 1:
        number = names.index(st.selectbox("Truck", names, key=f"truck-{shift.id}", width=160))
    say(". ".join(lines[number][:2]))
    with _row():
        change(shift, number, trucks[number])


def _count(label: str, bikes: int, key: str, least: int = 0) -> int:
    """It follows `bikes` until the planner gives another number."""
    session, offered = st.session_state, f"{key}-offered"
    if key not in session or session[key] == session.get(offered) != bikes:
        session[key] = bikes
    session[offered] = bikes
    return int(st.number_input(label, least, key=key, width=130))


def _apply(shift: Shift, label: str, decide: Decision) -> None:
    if st.button(label, type="primary"):
        attempt(lambda: shift.record(decide))
        st.rerun()


def _tick(shift: Shift, number: int, truck: TruckState) -> None:
    if truck.stops:
        stop = truck.stops[0]
        key, tick = (
            stop.id(number),
            {"tick": secrets.token_hex(8), "stop": stop.id(number), "asked": stop.bikes},
        )
        usual = {"Took": max(stop.bikes, 0), "Left": max(-stop.bikes, 0), "Broken": 0}
        took, left, broken = (_count(label, bikes, f"{label}-{key}") for label, bikes in usual.items())
        outcomes: dict[str, dict[str, object]] = {
            "Done": {"outcome": "done", "pick_up": took, "drop_off": left, "broken": broken},
            "Skip": {"outcome": "skipped", "reason": "Skipped by the planner"},
        }
        for label, outcome in outcomes.items():  # a key for each stop, so that a double click ticks one
            if st.button(label, key=f"{label}-{key}", type="primary" if label == "Done" else "secondary"):
                attempt(lambda: shift.tick(number, tick | outcome, by_planner=True))  # noqa: B023
                st.rerun()
    if truck.visits and st.button("Undo the last tick", key=f"undo-{number}-{len(truck.visits)}"):
        attempt(lambda: shift.undo(number, {"tick": truck.visits[-1].tick.tick}))
        st.rerun()


def _send(shift: Shift, number: int, truck: TruckState) -> None:
    labels = station_labels(shift.opening.stations)
    places = {"Its depot": truck.terms.depot} | {label: place for place, label in enumerate(labels)}
    place = places[st.selectbox("To", list(places), key=f"to-{shift.id}", width=300)]
    sign = _DEEDS[st.selectbox("There", list(_DEEDS), key="deed", width=240)]
    bikes = sign and sign * _count("Bikes", 5, "sent")
    _apply(shift, "Send it there next", lambda state, now: changes.sent(state, now, number, place, bikes))


def _load(shift: Shift, number: int, truck: TruckState) -> None:
    load, broken = (
        _count("On board", truck.load, f"load-{number}"),
        _count("Broken", truck.broken, f"broken-{number}"),
    )
    _apply(shift, "Correct the load", lambda state, now: changes.loaded(state, now, number, load, broken))


def _off_limits(shift: Shift) -> None:
    labels = station_labels(shift.opening.stations)
    with shift.looking() as state:
        shut, key = [labels[place] for place in state.off_limits], f"off-limits-{shift.id}-{state.off_limits}"

    def changed() -> None:
        places = [labels.index(label) for label in st.session_state[key]]
        attempt(lambda: shift.record(lambda _, now: changes.off_limits(now, places)))

    st.multiselect("No truck calls at", labels, shut, key=key, on_change=changed, select_all=False)


def _service(shift: Shift, number: int, truck: TruckState) -> None:
    label = "Take it out of service" if truck.works else "Put it back in service"
    _apply(shift, label, lambda _, now: InService(now, number, not truck.works))


def _add(shift: Shift) -> None:
    opening, zone = shift.opening, 0
    with shift.looking() as state:
        trucks = len(state.trucks)
    with _row():
        name = st.text_input("Name", str(trucks + 1), 60, key=f"name-{trucks}", width=160)
        capacity = _count("Capacity", max(opening.settings.vehicle_capacity, 1), "capacity", 1)
        if len(opening.zones) > 1:
            zones = {opening.zones.label(zone, opening.stations): zone for zone in range(len(opening.zones))}
            zone = zones.get(st.selectbox("Zone", [*zones, "Anywhere"], width=300), ROVING)
        token = changes.new_token(shift.id)
        _apply(
            shift, "Add the truck", lambda state, now: changes.joined(state, now, name, capacity, zone, token)
        )
