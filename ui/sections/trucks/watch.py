"""One test day on the map, and each truck's timeline."""

from datetime import date

import numpy as np
import streamlit as st

from core.analysis.whole_day.playback import Playback, playback, timeline
from core.export.colours import NEUTRAL, PLAN_COLOURS, series_colour
from core.settings.forms import clock
from core.simulate.day.run import SimulatedDays
from core.words import count, truck_label
from ui.charts.base import bars, literal, show_chart
from ui.charts.maps import Pin, StationMarks, station_map
from ui.widgets.text import DISC, SQUARE

_BIKES, _LOST = PLAN_COLOURS["best"], "#C2410C"
_MOST_PINS, _MOST_NAMED_TRUCKS = 25, 8
_FRAME_SECONDS = 0.6
_DOINGS = {
    "drive": ("Driving", NEUTRAL + "66"),
    "take": ("Taking bikes", "#E69F00"),
    "leave": ("Leaving bikes", "#1F7FC2"),
}


def watch_a_day(run: SimulatedDays) -> None:
    st.header("Watch a day", anchor=False)
    days: list[date] = run.riders.history.days.tolist()
    labels = [
        f"{day:%a} {day.day} {day:%b %Y}: {count(lost, 'rider')} lost"
        for day, lost in zip(days, run.lost, strict=True)
    ]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typical = int(np.argsort(run.lost, kind="stable")[len(days) // 2])
        row = st.selectbox("Test day", range(len(days)), typical, format_func=labels.__getitem__, width=320)
        playing = st.session_state.get("day-playing", False)
        st.button(
            "Pause" if playing else "Play",
            icon=f":material/{'pause' if playing else 'play_arrow'}:",
            on_click=st.session_state.update,
            args=({"day-playing": not playing, "day-restarts": True},),
        )
    st.fragment(_moment, run_every=_FRAME_SECONDS if playing else None)(run, playback(run, row))
    _timeline(run, row)


def _moment(run: SimulatedDays, day: Playback) -> None:
    session, minutes, key = st.session_state, day.minutes.tolist(), f"day-minute-{run.trial.hours}"
    if session.get("day-playing"):
        frame = minutes.index(session.get(key, minutes[0])) + 1
        if frame == len(minutes) and not session.get("day-restarts"):
            session["day-playing"] = False
            st.rerun()
        session[key], session["day-restarts"] = minutes[frame % len(minutes)], False
    session.setdefault(key, minutes[len(minutes) // 6])
    frame = minutes.index(st.select_slider("Time", minutes, format_func=clock, key=key))

    stations, stock, lost = run.trial.stations, day.stock[frame], day.lost[frame]
    tips = [
        f"{name}\n{count(bikes, 'bike')} at {clock(minutes[frame])}\n{count(riders, 'rider')} lost so far"
        for name, bikes, riders in zip(stations.names, stock, lost, strict=True)
    ]
    worst = np.argsort(-lost, kind="stable")[: min(_MOST_PINS, np.count_nonzero(lost))]
    pins = [Pin(stations.lat[row], stations.lon[row], f"−{lost[row]}", _LOST) for row in worst]
    keys = {"Bikes": (_BIKES, DISC), f"Riders lost so far: {lost.sum():,}": (_LOST, SQUARE)}
    for truck, load in enumerate(day.load[frame] if len(run.stops) else ()):
        name, colour = truck_label(run.truck_names[truck]), series_colour(truck)
        pins.append(
            Pin(day.lat[frame, truck], day.lon[frame, truck], f"{name}: {load} on board", colour, below=True)
        )
        if truck < _MOST_NAMED_TRUCKS:
            keys[name] = colour, SQUARE
    station_map(
        run.trial.days.training,
        "day",
        StationMarks(stock, _BIKES, tips, keys),
        pins=pins,
        crew=run.trial.crew,
    )


def _timeline(run: SimulatedDays, row: int) -> None:
    table, traces = timeline(run, row), []
    if table.empty:
        return
    for doing, (meaning, colour) in _DOINGS.items():
        part = table[table["doing"] == doing]
        what = "to " if doing == "drive" else doing + " " + part["bikes"].astype(str) + " at "
        traces.append(
            bars(
                meaning,
                colour,
                (part["end"] - part["start"]).dt.total_seconds() * 1000,
                part["truck"].map(truck_label).map(literal),
                base=part["start"].astype(str),
                orientation="h",
                hoverinfo="text",
                hovertext=part["start"].dt.strftime("%H:%M ") + what + part["name"].astype(str).map(literal),
            )
        )
    trucks = [literal(truck_label(name)) for name in run.truck_names[::-1]]
    time = {"type": "date", "tickformat": "%H:%M"}
    # The range keeps a row for a truck that stayed at its depot.
    rows = {"categoryorder": "array", "categoryarray": trucks, "range": [-0.5, len(trucks) - 0.5]}
    show_chart("timeline", traces, time, rows, 90 + 34 * len(trucks), barmode="overlay", hovermode="closest")
