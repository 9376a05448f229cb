"""The answer, what it rests on, and the way to its details."""

from functools import partial

import streamlit as st

from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import Comparison, compare
from core.arrays import digest
from core.export.days import day_summary, day_tables
from core.export.files import json_bytes
from core.planning import Case
from core.progress import Progress, part
from core.simulate.day.setup import trial_from
from core.system.trips import ONLY_SERVED
from ui.sections.day.policies import show_policies, show_staffing
from ui.sections.day.watch import watch_a_day
from ui.session import state
from ui.session.waiting import in_background
from ui.shell.pages import link
from ui.widgets.controls import control
from ui.widgets.pickers import pick_file, pick_tab
from ui.widgets.tables import download, download_table, show_figures
from ui.widgets.text import say, say_each

_TABLES = {"days": "Each day's figures", "moves": "Every truck stop", "start_stock": "Morning stocks"}
_METHOD = (
    "The latest third of the days is replayed trip by trip. A rider who finds no bike is lost. One who finds no dock "
    "is lost too, and leaves the bike at the nearest free one.",
    "The dispatcher knows the clock, the stock, the trucks and earlier days, but never a later trip. From those it "
    "works out the riders that each station is heading to lose, and sends each truck where it saves most.",
    "With a lower cost of a lost rider (κ) it moves fewer bikes. The Dispatch page gives live stops in the same way.",
)


def show_days(case: Case) -> None:
    answer, choices, details = st.container(), st.expander("Shift, driving and nights"), st.container()
    with choices:
        for column, names in zip(
            st.columns(3),
            (
                ("shift", "policy", "overnight"),
                ("truck_speed", "stop_minutes", "minutes_per_bike"),
                ("depot_bikes",),
            ),
            strict=True,
        ):
            with column:
                for name in names:
                    control(name)
        with column:
            control("morning_stock")
        times = pick_file(
            "drive-times", "Driving times", "Columns from, to and minutes. Missing pairs go by distance."
        )

    def work(progress: Progress) -> Comparison:
        trial, _ = trial_from(state.case(), drive_times=times, progress=part(progress, 0, 0.1))
        return compare(trial, part(progress, 0.1, 1))

    with answer:
        found = in_background("day", case, work, (case.settings.model, times and digest(times.content)))
        if found:
            _answer(found)
    if found:
        with details:
            _details(found)


def _answer(found: Comparison) -> None:
    say(wording.headline(found), "answer")
    say_each([wording.basis(found), *found.trial.notes])
    table = found.table.set_index("policy")
    ours, without = table.loc[found.trial.settings.policy], table.loc["none"]
    figures = {
        "Served with trucks": (
            f"{ours['served_percent']:.1f}%",
            "The share of rentals that finds a bike and a dock.",
        ),
        "Served with no truck": (
            f"{without['served_percent']:.1f}%",
            "On the same days, with the same bikes.",
        ),
        "Bikes moved a day": (f"{ours['bikes_moved']:,.0f}", "By the trucks on shift."),
    }
    if not found.trial.carries:
        figures["Moved at night"] = (
            f"{ours['overnight_moves']:,.0f}",
            "Bikes moved to restore the morning stock.",
        )
    if found.operator:
        about = "What the trips' bike ids show that your own crews moved, nights and repairs included."
        figures["Your crews move"] = f"{found.operator.moved_per_day:,.0f}", about
    show_figures(figures)
    say(wording.CAVEAT, "note")


def _details(found: Comparison) -> None:
    pick_tab(
        "day",
        {
            "Watch a day": partial(watch_a_day, found.chosen),
            "Against a rule of thumb": partial(show_policies, found),
            "How many trucks, and which hours?": partial(show_staffing, found.trial),
        },
    )
    link("Dispatch", "Give the trucks their next stops")
    with st.container(horizontal=True):
        tables = day_tables(found)
        for name, label in _TABLES.items():
            download_table(name, tables[name], label)
        download("Summary (JSON)", "day.json", lambda: json_bytes(day_summary(found)))
    with st.expander("How the days are simulated"):
        for paragraph in (*_METHOD, found.trial.case.estimate_note or ONLY_SERVED):
            say(paragraph)
