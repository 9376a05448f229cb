"""What the planner can say about the files: day order, time zone, units, and which column is which."""

from dataclasses import replace
from functools import cache
from zoneinfo import available_timezones

import pandas as pd
import streamlit as st

from core.arrays import digest
from core.ingest import ReadOptions
from core.ingest.columns.preview import Preview, previews
from core.ingest.columns.roles import KINDS
from core.ingest.options import DURATION_UNITS
from core.ingest.questions import ColumnQuestion, Layout, Question
from core.words import listing, quoted
from ui.data.attempt import Attempt, Files
from ui.widgets.text import say

_TABS = {"trips": "Trip columns", "stations": "Station list columns", "status": "Status columns"}
_ROLES = {
    "trips": (
        *("start_time", "start_station", "end_time", "end_station"),
        *("start_date", "start_clock", "end_date", "end_clock"),
        *("start_name", "end_name", "duration", "trip_id"),
        *("bike_id", "vehicle_type"),
    ),
    "stations": (
        *("station_id", "name", "capacity", "active"),
        *("lat", "lon", "position", "min_bikes"),
        *("initial_bikes", "route_order", "truck", "zone"),
        *("min_docks", "max_docks"),
    ),
    "status": (
        "station_id",
        "bikes",
        "more_bikes",
        "free_docks",
        "ebikes",
        "disabled_bikes",
        "time",
        "reported",
        "active",
    ),
}
_ORDERS = {"Day first: 03/04 is 3 April": True, "Month first: 03/04 is 4 March": False}
_ENCODINGS = {
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Baltic": "cp1257",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Simplified Chinese": "gb18030",
    "Traditional Chinese": "big5",
}
_CONTROLS = {  # by the field of `ReadOptions` that each sets
    "day_first": "Day and month",
    "timezone": "Time zone",
    "duration_unit": "Unit of durations",
    "encoding": "Alphabet of older files",
}
_FOLD = "Check dates and columns"
_UNUSED = "(do not use)"
_PER_ROW = 4
_MOST_LAYOUTS = 12


def ask(files: Files, attempt: Attempt) -> ReadOptions:
    """Folded away, unless the last reading ended in a question."""
    problem = attempt.problem
    with st.expander(_FOLD, expanded=isinstance(problem, Question)):
        options = _general(attempt)
        kinds = [kind for kind in _TABS if files[kind]]
        if isinstance(problem, ColumnQuestion):
            kinds.sort(key=lambda kind: kind != problem.layout.kind)
        layouts: dict[tuple[str, ...], dict[str, str]] = {}
        for kind, tab in zip(kinds, st.tabs([_TABS[kind] for kind in kinds]), strict=True):
            with tab:
                layouts |= _map_columns(files, kind, options, attempt)
    return replace(options, layouts=layouts)


def how_to_answer(question: Question) -> str:
    """What is unclear, and which of the controls that `ask` shows will settle it."""
    if isinstance(question, ColumnQuestion):
        controls = [_label(question.layout.kind, role) for role in question.roles]
    else:
        controls = [_CONTROLS[question.field]]
    return f"{question.cause} Choose {listing(map(quoted, controls))} under “{_FOLD}”, then read the files again."


def _general(attempt: Attempt) -> ReadOptions:
    questions = {
        _CONTROLS["day_first"]: (list(_ORDERS), "From the dates"),
        _CONTROLS["timezone"]: (_zones(), "From the positions"),
        _CONTROLS["duration_unit"]: (list(DURATION_UNITS), "From the file"),
        _CONTROLS["encoding"]: (list(_ENCODINGS), "From the file"),
    }
    order, zone, unit, alphabet = (
        column.selectbox(label, choices, None, placeholder=blank, key=f"{attempt.key}-{label}")
        for column, (label, (choices, blank)) in zip(st.columns(_PER_ROW), questions.items(), strict=True)
    )
    return ReadOptions(
        zone, _ORDERS.get(order or ""), duration_unit=unit, encoding=_ENCODINGS.get(alphabet or "")
    )


@cache
def _zones() -> list[str]:
    return sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))


def _map_columns(
    files: Files, kind: str, options: ReadOptions, attempt: Attempt
) -> dict[tuple[str, ...], dict[str, str]]:
    def preview(options: ReadOptions) -> list[Preview]:
        key = repr((kind, options.encoding, options.layouts))
        if key not in attempt.previews:
            attempt.previews[key] = previews(files[kind], kind, options)
        return attempt.previews[key]

    layouts = {}
    for found in preview(options)[:_MOST_LAYOUTS]:
        header = found.layout.header
        say(f"{found.layout.file}, and any file with the same columns", "note")
        if choices := _choose(found.layout, attempt):
            layouts[header] = choices
            changed = preview(replace(options, layouts={header: choices}))
            found = next((other for other in changed if other.layout.header == header), found)
        shown = {_label(kind, role): found.cells[role] for role in _ROLES[kind] if role in found.cells}
        if shown:
            st.dataframe(pd.DataFrame(shown), hide_index=True)
    return layouts


def _choose(layout: Layout, attempt: Attempt) -> dict[str, str]:
    """The planner's changes, and whatever stands in a box that they were asked about."""
    names, roles, choices = [*dict.fromkeys(filter(None, layout.header)), _UNUSED], _ROLES[layout.kind], {}
    roles += tuple(
        role for header, role in sorted(attempt.asked) if header == layout.header and role not in roles
    )
    boxes = [box for _ in range(0, len(roles), _PER_ROW) for box in st.columns(_PER_ROW)]
    for role, box in zip(roles, boxes, strict=False):
        if role not in KINDS[layout.kind]:
            continue
        found = layout.columns.get(role)
        key = f"{attempt.key}-{layout.kind}-{digest(layout.header)}-{role}"
        place = names.index(found) if found else None
        is_asked = (layout.header, role) in attempt.asked
        blank = "Choose a column" if is_asked else "None found"
        name = box.selectbox(_label(layout.kind, role), names, place, placeholder=blank, key=key)
        if name and (name != found or is_asked):
            choices[role] = "" if name == _UNUSED else name
    return choices


def _label(kind: str, role: str) -> str:
    return KINDS[kind][role].label.capitalize()
