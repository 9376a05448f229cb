"""What the trucks save and the work that it takes, what that rests on, and its files."""

from functools import partial

import pandas as pd
import streamlit as st

from core.analysis.explanation.assumptions import who_is_counted
from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import Comparison, compare, with_hard_day
from core.arrays import digest
from core.export.days import day_summary, day_tables
from core.export.files import json_bytes
from core.ingest import Source
from core.planning import Case
from core.progress import Progress, part
from core.simulate.day.setup import trial_from
from core.words import count, riders, served_share
from ui.session import state
from ui.session.waiting import in_background
from ui.widgets.pickers import DRIVE_TIMES
from ui.widgets.tables import download, download_table, show_figures
from ui.widgets.text import say, say_each

_TABLES = {"days": "Each day's figures", "moves": "Every truck stop", "start_stock": "Morning stocks"}
_METHOD = (
    "The latest third of the days is replayed trip by trip. A rider who finds no bike is lost. One who finds no dock "
    "is lost too, and leaves the bike at the nearest free one.",
    "The dispatcher knows the clock, the stock, the trucks and earlier days, but never a later trip. From those it "
    "works out the riders that each station is heading to lose, and sends each truck where it saves most.",
    "It plans around breaks, and learns the crew's real pace. The Shift page gives live stops in the same way.",
)


def simulate(case: Case, times: Source | None, progress: Progress) -> Comparison:
    """The chosen way of sending trucks against no truck. Other baselines wait until they are asked for."""
    trial, _ = trial_from(case, drive_times=times, progress=part(progress, 0, 0.1))
    return compare(trial, part(progress, 0.1, 1), tuple(dict.fromkeys(("none", case.settings.policy))))


def show_answer(case: Case) -> Comparison | None:
    """None until the days have been simulated."""
    times = state.this_tab().files.get(DRIVE_TIMES)
    inputs = (case.settings.model, times and digest(times.content))
    with st.container():  # one element however many it holds, so that what follows keeps its place
        found = in_background("day", case, lambda progress: simulate(case, times, progress), inputs)
        if found:
            say(f"{wording.headline(found)} {wording.basis(found)}", "answer")
            _gain_and_work(found)
            _hard_day(found)
            say_each([wording.CAVEAT, wording.effort(found), *found.trial.notes])
    return found


def _hard_day(found: Comparison) -> None:
    """It follows the headline, which need not wait for it."""
    trial = found.trial
    with st.container():
        if trial.settings.policy != "none" and (
            hard := in_background("hard day", trial.case, partial(with_hard_day, found), trial.key)
        ):
            say(wording.hard_day(hard))


def _gain_and_work(found: Comparison) -> None:
    served, day = found.table.set_index("policy")["served_percent"].map(served_share), found.chosen.per_day
    show_figures(
        {
            "Riders lost a day": (
                riders(day["lost"]),
                f"{riders(found.runs['none'].per_day['lost'])} with no truck",
            ),
            "Riders served": (served[found.trial.settings.policy], f"{served['none']} with no truck"),
            "Stops a day": (f"{day['stops']:,.0f}", f"to move {count(day['bikes_moved'], 'bike')}"),
            "Km a day": (f"{day['km']:,.0f}", "as the crow flies"),
            "Hours a day": (f"{day['work_hours']:,.1f}", "driving and loading"),
        }
    )


def show_files(found: Comparison) -> None:
    with st.container(horizontal=True):
        for name, label in _TABLES.items():
            download_table(name, partial(_table, found, name), label)
        download("Summary (JSON)", "day.json", lambda: json_bytes(day_summary(found)))


def _table(found: Comparison, name: str) -> pd.DataFrame:
    return day_tables(found)[name]


def method(case: Case) -> None:
    for paragraph in (*_METHOD, who_is_counted(case)):
        say(paragraph)
