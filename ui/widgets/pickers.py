"""Choices that belong to a page: stations, days, views and files."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date
from typing import TypeVar

import numpy as np
import streamlit as st

from core.arrays import Ints
from core.demand.history import History
from core.demand.riders import MODES, Mode
from core.ingest import Source
from core.planning import Case
from core.simulate.days import days_between
from core.system import Stations
from ui.charts.base import MOST_NAMES
from ui.session.state import this_tab
from ui.shell.frame import guarded
from ui.widgets.labels import MODE_HELP, MODE_NAMES
from ui.widgets.text import say

View = TypeVar("View")

DRIVE_TIMES = "drive-times"
_ALL = "All trucks"


def data_key(name: str, case: Case) -> str:
    """A widget key under which a choice is forgotten when the stations or trips change."""
    return f"{name}-{case.dataset.digest[:8]}"


def station_labels(stations: Stations) -> list[str]:
    """Names, with the id where two stations share one."""
    uses = Counter(stations.names)
    return [
        name if uses[name] == 1 else f"{name} ({key})"
        for key, name in zip(stations.ids, stations.names, strict=True)
    ]


def pick_station(case: Case, key: str, first: int = 0) -> int:
    labels = station_labels(case.stations)
    chosen = st.selectbox("Station", labels, first, key=data_key(key, case), persist_state="session")
    return labels.index(chosen)


def pick_stations(case: Case, by_route: bool = False) -> Ints:
    """Rows, narrowed by a search where there are too many to take in. `by_route` follows the paper's trucks."""
    stations = case.stations
    rows = np.concatenate(case.network.routes) if by_route else np.arange(len(stations))
    if len(rows) <= MOST_NAMES:
        return rows
    left, right = st.columns([3, 2]) if by_route else (st.container(),) * 2
    wanted = left.text_input(
        "Search stations",
        placeholder="Search for a station by name or id",
        key=data_key("search", case),
        label_visibility="collapsed",
        icon=":material/search:",
    )
    if by_route:
        network = case.network
        trucks = {
            f"Truck {name}": route for name, route in zip(network.truck_names, network.routes, strict=True)
        }
        rows = trucks.get(right.selectbox("Route", [_ALL, *trucks], label_visibility="collapsed"), rows)
    labels = [f"{name} {key}" for key, name in zip(stations.ids, stations.names, strict=True)]
    found = np.array([row for row in rows if wanted.strip().casefold() in labels[row].casefold()], np.int64)
    if not len(found):
        say(f"No station here matches “{wanted}”, so all are shown.", "warning")
    return found if len(found) else rows


def pick_days(case: Case, key: str) -> History:
    """The days to replay: the plan's own, unless the planner names others."""
    first, last = case.trip_span
    chosen: tuple[date, ...] = st.date_input(
        "Days to replay",
        [],
        first,
        last,
        key=data_key(f"days-{key}", case),
        persist_state="session",
        help=f"Leave empty for the days that the plans were made from. Trips run from {first} to {last}.",
    )
    return days_between(case, chosen[0], chosen[-1]) if chosen else case.history


def pick_mode() -> Mode:
    mode: Mode = st.radio(
        "Replay",
        MODES,
        format_func=MODE_NAMES.__getitem__,
        horizontal=True,
        help=MODE_HELP,
        key="replay-mode",
        persist_state="session",
    )
    return mode


def pick_view(key: str, views: Mapping[str, View]) -> View:
    """The one whose name is chosen; at first, the first."""
    names = list(views)
    chosen = st.pills(
        "Show",
        names,
        default=names[0],
        required=True,
        key=f"view-{key}",
        label_visibility="collapsed",
        wrap=True,
        persist_state="session",
    )
    return views[chosen]


def fold(key: str, label: str, show: Callable[[], object]) -> None:
    """A section that is computed only while it is open."""
    place = st.expander(label, key=f"section-{key}", on_change="rerun")
    if place.open:
        with place, guarded():
            show()


def pick_drive_times() -> Source | None:
    about = "A table of from, to and minutes. Pairs that it lacks go by distance."
    return pick_file(DRIVE_TIMES, "Driving times between stations", about)


def pick_file(purpose: str, label: str, about: str) -> Source | None:
    """An upload that outlasts a visit to another page, as the widget's own does not."""
    files, key = this_tab().files, f"file-{purpose}"

    def keep() -> None:
        if upload := st.session_state[key]:
            files[purpose] = Source(upload.name, upload.getvalue())
        else:
            files.pop(purpose, None)

    if st.file_uploader(label, key=key, on_change=keep, help=about) is None and purpose in files:
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"Using {files[purpose].name}.", "note")
            st.button("Remove", key=f"remove-{purpose}", on_click=files.__delitem__, args=(purpose,))
    return files.get(purpose)
