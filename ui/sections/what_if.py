"""The What-if page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import pandas as pd
import streamlit as st

from core.analysis.evidence.capacity import SERVICE_LEVEL, fleet_for_riders
from core.analysis.evidence.wording import tested_on
from core.analysis.explanation.assumptions import what_if_notes, who_is_counted
from core.analysis.finding import Finding
from core.analysis.what_if import runs as what_if
from core.analysis.what_if import sweeps
from core.analysis.what_if.pinned import PinnedRun
from core.analysis.what_if.sweeps import SWEEPS
from core.analysis.what_if.wording import difference
from core.planning import Case
from core.planning.split import default_test_from, split
from core.settings.kinds import KINDS
from core.system.calendar import hours
from ui.charts.studies import fleet_curve, sweep_line
from ui.session import state
from ui.session.waiting import in_background, waiting
from ui.widgets.controls import several, slider
from ui.widgets.labels import SETTING_NAMES
from ui.widgets.pickers import pick_station, station_labels
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say

_MOST_PINS = 12
_SWEEP_STEPS = 9
_NARROW = 360  # pixels
_NOW = "Now"
_SWEPT = {
    "lost": "Riders lost a day",
    "starvation_percent": "Found no bike (%)",
    "congestion_percent": "Found no dock (%)",
    "bikes": "Bikes delivered",
    "cost": "Cost a morning (points)",
    "vss": "Saving a morning (VSS)",
}
_COMPARED = ["bikes", "lost", "starved", "congested", "stations_changed"]


def how_many_bikes(case: Case) -> None:
    answer, about = st.container(), "The share of riders who should find both a bike and a dock."
    level = st.slider(
        "Riders to serve (%)",
        50.0,
        100.0,
        SERVICE_LEVEL,
        0.1,
        "%.1f",
        help=about,
        key="level",
        width=_NARROW,
        persist_state="session",
    )
    with waiting() as progress:
        days, bikes = split(case, default_test_from(case)), case.plan(progress=progress).total
        found = fleet_for_riders(case, days, level)
    with answer:
        say(found.sentence, "finding")
    fleet_curve(found.table, found.needed, bikes)
    say(
        f"Every fleet is placed as the recommended plan would place it. {tested_on(case, days)} {who_is_counted(case)}",
        "note",
    )
    download_table("fleet_size", found.table)


def compare(case: Case) -> None:
    """Against the first pinned run; with none, against the city as recorded."""
    tab, answer = state.this_tab(), st.container()
    _change_city(case)
    with waiting() as progress:
        now = replace(what_if.run(case, _NOW, progress), settings=state.case().settings)
        runs = [*tab.runs, now]
        found = (
            Finding(difference(runs[0], now), what_if.figures_table(runs))
            if tab.runs
            else what_if.city_change(case, progress)
        )
    figures = found.table.drop(columns="cost")
    with answer:
        say(found.sentence, "answer")
        show_table(figures[["run", "plan", *_COMPARED, "judged_on"]])
        if any(run.data != now.data for run in tab.runs):
            say("Some runs were pinned with other trips or stations than those loaded now.", "warning")
    st.header("Pin a run", anchor=False)
    say("Keep these figures, change any setting, and see the difference.")
    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Name for this run", key="pin-name", max_chars=60, placeholder="Optional", width=_NARROW
        )
        st.form_submit_button(
            "Pin this run", type="primary", on_click=_pin, args=(now,), disabled=len(tab.runs) >= _MOST_PINS
        )
    if tab.runs:
        _differences(case, runs)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            chosen = st.selectbox(
                "Pinned run", range(len(tab.runs)), format_func=lambda number: runs[number].name
            )
            st.button("Go back to its settings", on_click=lambda: state.change(**vars(runs[chosen].settings)))
            st.button("Unpin", on_click=lambda: tab.runs.remove(runs[chosen]))
            download_table("runs", figures, "Runs (CSV)")


def _pin(run: PinnedRun) -> None:
    runs = state.this_tab().runs
    name = what_if.free_name(st.session_state["pin-name"], [_NOW, *(one.name for one in runs)])
    runs.append(replace(run, name=name))


def _differences(case: Case, runs: Sequence[PinnedRun]) -> None:
    headings = {str(number): st.column_config.Column(run.name) for number, run in enumerate(runs)}
    if settings := what_if.differing_settings(runs):
        st.subheader("Settings that differ", anchor=False)
        rows = [(SETTING_NAMES[name], *values) for name, values in settings.items()]
        st.dataframe(
            pd.DataFrame(rows, columns=["Setting", *headings]), column_config=headings, hide_index=True
        )
    if len(changed := what_if.changed_stations(runs)):
        st.subheader("Bikes at the stations that change", anchor=False)
        names = dict(zip(case.dataset.stations.ids, case.dataset.stations.names, strict=True))
        table = changed.rename(columns=str).rename(index=names).rename_axis("Station").reset_index()
        st.dataframe(table, column_config=headings, hide_index=True, placeholder="not planned")


def _change_city(case: Case) -> None:
    st.header("Change the city", anchor=False)
    left, right = st.columns(2)
    whole = case.with_settings(closed=())
    with left:
        slider("demand_scale", 0.5, 2.0, 0.05, "%.2f")
    with right:
        several("closed", dict(zip(whole.stations.ids, station_labels(whole.stations), strict=True)), "None")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = pick_station(case, "by-hand")
        room = int(case.stations.docks[row] - case.stations.initial_bikes[row])
        fixed = dict(case.settings.fixed)
        bikes = st.number_input(f"Bikes (0 to {room})", 0, room, 0, width=150)
        st.button(
            "Set by hand",
            on_click=lambda: state.change(fixed=tuple((fixed | {case.stations.ids[row]: bikes}).items())),
        )
    if what_if_notes(case):
        st.button("Undo all changes", on_click=lambda: state.change(**what_if.RECORDED_CITY))


def sweep(case: Case) -> None:
    left, right = st.columns([1, 2])
    setting = left.selectbox(
        "Setting", list(SWEEPS), format_func=SETTING_NAMES.__getitem__, key="swept", persist_state="session"
    )
    if setting != "fleet" and KINDS[case.settings.model].whole_day:  # only the paper's plans heed the others
        case = state.case().with_settings(model="sp")
    least, most, usual = sweeps.sweep_range(case, setting)
    low, high = right.slider(
        "Range", least, most, usual, key=f"range-{setting}-{least}-{most}", persist_state="session"
    )
    values, model = sweeps.sweep_values(setting, low, high, _SWEEP_STEPS), case.settings.model
    inputs = (setting, tuple(values), model)
    found = in_background(
        "sweep", case, lambda report: sweeps.sweep(case, setting, values, report), inputs, setting
    )
    if found is None:
        return
    say(found.sentence, "answer")
    swept = {
        figure: title
        for figure, title in _SWEPT.items()
        if "vss" in found.table or figure not in ("cost", "vss")
    }
    for column, (figure, title) in zip(cycle(st.columns(len(swept) // 2)), swept.items()):
        with column:
            sweep_line(
                found.table,
                setting,
                SETTING_NAMES[setting],
                figure,
                title,
                "sp" if figure == "vss" else model,
            )
    say(
        f"Riders are counted over {hours(case.settings.window)} on the latest third of the days, which the plans never "
        "saw. Every point has the same days and scenarios, so the curves show the setting and not luck.",
        "note",
    )
    if len(refused := found.table["note"][found.table["note"] != ""]):
        say(f"{len(refused)} of the values have no plan. {refused.iloc[-1]}", "warning")
    download_table("sweep", found.table[[setting, *swept, "note"]])
