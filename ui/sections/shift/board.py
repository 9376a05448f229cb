"""The board of a shift that is running. It updates itself."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from core.errors import InputError
from core.export.colours import NEUTRAL
from core.planning import Case
from core.shift import summary, views
from core.shift.opening import Opening
from core.shift.shift import Shift
from core.shift.state import ShiftState
from core.system import Dataset, Trips
from ui.charts.maps import DEPOT_ROW, Route, StationMarks, station_map
from ui.sections.shift import changes, ended, links
from ui.session.shifts import door_for
from ui.shell.frame import guarded
from ui.widgets.text import DISC, DOWN, SQUARE, UP, say

_EMPTY, _FULL, _SHUT = "#D55E00", "#1F7FC2", "#46505A"
_SECONDS = 3  # between updates
_MOST_CARDS = 4  # more get a scroll bar


def show(shift: Shift) -> None:
    with st.sidebar:
        say("A shift keeps the settings that it started with.", "note")
    if not shift.is_open:
        ended.show(shift)
        return
    _updating(_overview, shift)
    with guarded():
        links.show(shift, door_for(shift))
    st.header("Change something", anchor=False)
    _updating(changes.show, shift)
    _updating(ended.show_ticks, shift)
    with st.popover("End the shift", icon=":material/stop:"):
        say(
            "The drivers' links stop working, and ticks that phones have not yet sent are lost. The log stays."
        )
        st.button("End it now", type="primary", on_click=changes.attempt, args=(shift.end,))


@st.fragment(run_every=_SECONDS)
def _updating(part: Callable[[Shift], None], shift: Shift) -> None:
    if not shift.is_open:
        st.rerun()
    with guarded():
        part(shift)


def _overview(shift: Shift) -> None:
    """The page is drawn after the look, so that no tick waits for it."""
    with shift.looking() as state:
        now = int(shift.now())
        headline, so_far = views.headline(state, now), summary.sentence(state)
        feed = views.feed_line(shift, state, now)
        is_amiss = state.feed_problem or views.is_stale(shift, state, now)
        cards = [views.truck_lines(state, truck, now) for truck in state.trucks]
        marks, routes = _marks(state, now), _routes(state)
    with st.container(gap=None):
        say(headline, "answer")
        say(so_far)
    say(feed, "warning" if is_amiss else "note")
    try:
        door_for(shift)  # takes over if another server has stopped
    except InputError as error:
        say(f"The shift is not running. {error}", "error")
    left, right = st.columns([2, 3])
    with left, st.container(height=480 if len(cards) > _MOST_CARDS else "content", border=False):
        for name, next_stop, later in cards:
            with st.container(border=True, gap=None):
                say(name, "heading")
                say(next_stop)
                say(later, "note")
    with right:
        station_map(_as_case(shift.opening), "board", marks, routes, zones=shift.opening.zones)


def _as_case(opening: Opening) -> Case:
    """For the map. A second planner has none of the first one's data."""
    no_time, no_station = np.zeros(0, "datetime64[us]"), np.zeros(0, np.int32)
    dataset = Dataset(opening.stations, Trips(no_time, no_time, no_station, no_station))
    return Case(dataset, also=tuple(range(len(opening.stations))))


def _marks(state: ShiftState, now: int) -> StationMarks:
    bikes, free = state.stock.at(now)
    shut = np.array([state.is_closed(place) for place in range(len(bikes))])
    colours = np.select([shut, bikes == 0, free == 0], [_SHUT, _EMPTY, _FULL], NEUTRAL)
    tips = [
        f"{name}\n" + ("Closed or off limits" if closed else f"Bikes: {there}, free docks: {room}")
        for name, closed, there, room in zip(state.opening.stations.names, shut, bikes, free, strict=True)
    ]
    keys = {
        f"Empty ({(colours == _EMPTY).sum():,})": (_EMPTY, DOWN),
        f"Full ({(colours == _FULL).sum():,})": (_FULL, UP),
        **({f"Closed or off limits ({shut.sum():,})": (_SHUT, SQUARE)} if shut.any() else {}),
        "Others": (NEUTRAL, DISC),
    }
    return StationMarks(np.where(colours == NEUTRAL, 0.06, 0.4), colours.tolist(), tips, keys, largest=1)


def _routes(state: ShiftState) -> list[Route]:
    opening = state.opening
    return [
        Route(
            number,
            truck.terms.name,
            np.array([DEPOT_ROW if opening.is_depot(s.place) else s.place for s in truck.stops], np.int64),
            opening.position(truck.place),
            opening.position(truck.terms.depot),
        )
        for number, truck in enumerate(state.trucks)
        if truck.works
    ]
