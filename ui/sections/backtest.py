"""The Backtest page."""

from datetime import date

import numpy as np
import streamlit as st

from dockplan.core.analysis.evidence.backtest import backtest
from dockplan.core.analysis.evidence.capacity import MORE_DOCKS, SERVICE_LEVEL, fleet_size, more_docks
from dockplan.core.arrays import Ints, digest
from dockplan.core.export.colours import series_colour
from dockplan.core.ingest import read_allocation_table
from dockplan.core.kinds import KINDS
from dockplan.core.planning import Case
from dockplan.core.planning.given import delivered
from dockplan.core.planning.split import default_test_from, split
from dockplan.core.words import ONLY_SERVED, PLAN_MEANINGS, PLAN_NAMES, count, the_plan
from dockplan.ui.charts.base import bars, show_chart, station_axis
from dockplan.ui.charts.replays import by_day, losses_by_plan
from dockplan.ui.charts.studies import fleet_curve
from dockplan.ui.session import state
from dockplan.ui.session.waiting import in_background
from dockplan.ui.shell.frame import guarded
from dockplan.ui.widgets.pickers import data_key, pick_file, pick_mode
from dockplan.ui.widgets.tables import download_table, show_table
from dockplan.ui.widgets.text import say, say_each

_TOP_STATIONS = 15


def pick_test_from(case: Case) -> date:
    default, days = default_test_from(case), case.history.days
    first, last = days[1].item(), days[-1].item()
    about = "Every plan is made from the days before this one, and scored on the days from it on."
    key = data_key(f"test-from-{first}-{last}", case)
    return st.date_input(
        "First test day", default, first, last, key=key, help=about, persist_state="session", width=220
    )


def compare(case: Case, test_from: date) -> None:
    with st.expander("Compare your own allocation too"):
        about = "A CSV with station_id and bikes, or a GBFS station_status snapshot. Every plan gets as many bikes."
        source = pick_file("allocation", "Your allocation", about)
    own: Ints | None = None
    if source:
        with guarded():
            listed = case.dataset.stations
            own = delivered(listed, read_allocation_table(source, listed), source.name)
    test = in_background(
        "backtest", case, lambda report: backtest(case, test_from, own, report), (test_from, digest(own))
    )
    if test is None:
        return
    say(test.sentence, "answer")
    if test.recommended in KINDS and test.recommended != case.settings.model:
        label = f"Use {the_plan(test.recommended)} on every page"
        st.button(label, type="primary", on_click=lambda: state.change(model=test.recommended))
    made = f"The plans were made from {count(len(test.days.training.history.days), 'earlier day')}."
    say_each([made, "The sidebar's fleet sets the number of bikes.", *test.notes, ONLY_SERVED], "info")
    mode = pick_mode()
    summary = test.summary[test.summary["mode"] == mode].drop(columns="mode").sort_values("lost")
    losses_by_plan("backtest", summary)
    show_table(summary)
    say_each(f"{PLAN_NAMES[plan]}: {PLAN_MEANINGS[plan]}" for plan in ("poisson", "docks", "hindsight"))
    st.subheader("Are the differences real?", anchor=False)
    say("Plans are compared day by day. Where the interval includes 0, the data cannot tell the two apart.")
    show_table(test.differences[test.differences["mode"] == mode].drop(columns="mode"))
    by_day(
        "backtest",
        {plan: run.days for plan, run in test.replays[mode].items() if plan != "hindsight"},
        "lost",
        "Riders lost",
    )
    with st.container(horizontal=True):
        download_table("backtest", test.summary, "Results (CSV)")
        download_table("differences", test.differences, "Differences (CSV)")
        download_table("allocations", test.allocations, "The plans (CSV)")


def how_many_bikes(case: Case, test_from: date) -> None:
    about = "The share of rentals and returns that should succeed."
    level = st.slider(
        "Service level (%)",
        80.0,
        100.0,
        SERVICE_LEVEL,
        0.1,
        "%.1f",
        help=about,
        key="level",
        persist_state="session",
    )
    found = fleet_size(split(case, test_from), level)
    say(found.sentence, "answer")
    fleet_curve(found.table, found.needed)
    say(f"Each further bike goes where the training days say it saves most riders. {ONLY_SERVED}", "note")
    download_table("fleet_size", found.table)


def where_docks_help(case: Case) -> None:
    extra = st.slider("More docks at a station", 1, 20, MORE_DOCKS, key="more-docks", persist_state="session")
    found = more_docks(case, extra)
    say(found.sentence, "answer")
    if len(best := found.table.head(_TOP_STATIONS)):
        trace = bars("Riders saved", series_colour(0), np.arange(len(best)), best["saved"])
        show_chart("docks", [trace], station_axis(best["name"]), "Riders saved a morning", 380)
        show_table(found.table.drop(columns="station_id"))
    say(f"Each station opens with its best stock, on all the chosen days. {ONLY_SERVED}", "note")
    download_table("more_docks", found.table)
