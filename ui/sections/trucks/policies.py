"""The policies side by side, and the riders lost against stops and against truck-hours."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.analysis.whole_day import wording
from core.analysis.whole_day.comparison import compare
from core.analysis.whole_day.staffing import SHIFT_HOURS, staffing
from core.analysis.whole_day.stop_trade import stop_trade
from core.export.colours import NEUTRAL, PLAN_COLOURS, series_colour
from core.settings.policies import POLICIES
from core.simulate.day.trial import Trial
from core.system.calendar import hours
from core.words import count
from ui.charts.base import bars, dots, line, show_chart
from ui.session import state
from ui.session.waiting import in_background
from ui.shell.sidebar import unless_rostered
from ui.widgets.tables import download_table, show_table
from ui.widgets.text import say

_LOST = "Riders lost a day"


def _whiskers(table: pd.DataFrame) -> dict[str, Any]:
    above, below = table["lost_high"] - table["lost"], table["lost"] - table["lost_low"]
    return {"array": above, "arrayminus": below, "color": NEUTRAL, "thickness": 1.5}


def show_policies(trial: Trial) -> None:
    found = in_background(
        "policies", trial.case, lambda progress: compare(trial, progress, tuple(POLICIES)), trial.key
    )
    if found is None:
        return
    say(wording.against_the_rule(found), "finding")
    table = found.table.replace({"policy": wording.POLICY_NAMES})
    trace = bars(_LOST, PLAN_COLOURS["best"], table["policy"], table["lost"], error_y=_whiskers(table))
    show_chart("policies", [trace], "", _LOST, 280)
    say(
        "The look-ahead is Dockplan's dispatcher. The threshold rule sends a truck to the nearest station that is "
        "nearly empty or full, and brings it to half. Whiskers are 95% intervals.",
        "note",
    )
    show_table(
        table.drop(columns=["saved", "saved_low", "saved_high", "served_percent", "lost_low", "lost_high"])
    )


def show_stop_trade(trial: Trial) -> None:
    if trial.settings.policy != "look-ahead":
        say(
            "Only Dockplan's own dispatcher weighs a stop's cost. Choose it under Trucks and depot.",
            "finding",
        )
        return
    found = in_background("stop trade", trial.case, partial(stop_trade, trial), trial.key)
    if found is None:
        return
    say(found.sentence, "finding")
    table, colour = found.table, PLAN_COLOURS["best"]
    in_use = table[table["stop_cost"] == trial.settings.stop_cost]
    traces = [
        line(
            "Other choices",
            NEUTRAL,
            table["stops"],
            table["lost"],
            mode="lines+markers",
            error_y=_whiskers(table),
        ),
        dots("In use", colour, in_use["stops"], in_use["lost"], "diamond"),
    ]
    show_chart("stop-trade", traces, "Stops a day", _LOST, 280, hovermode="closest")
    show_table(table.drop(columns=["lost_low", "lost_high"]))
    with st.container(horizontal=True):
        for cost, stops in zip(table["stop_cost"], table["stops"], strict=True):
            st.button(
                f"Use {count(stops, 'stop')}",
                key=f"use-stop-cost-{cost}",
                on_click=state.change,
                kwargs={"stop_cost": float(cost)},
                disabled=cost == trial.settings.stop_cost,
            )
    say("A dearer stop has to save more riders, so fewer are made. Whiskers are 95% intervals.", "note")


def show_staffing(trial: Trial) -> None:
    length = st.number_input(
        "Length of a shift (hours)", 1, 24, SHIFT_HOURS, key="shift-hours", persist_state="session", width=200
    )
    found = in_background(
        "staffing", trial.case, lambda progress: staffing(trial, length, progress), (trial.key, length)
    )
    if found is None:
        return
    say(wording.staffing_sentence(found), "finding")
    curve, traces = found.curve, []
    for number, shift in enumerate(curve["shift"][curve["trucks"] > 0].unique()):
        points = curve[(curve["shift"] == shift) | (curve["trucks"] == 0)]
        trace = line(f"Out {shift}", series_colour(number), points["truck_hours"], points["lost"])
        labels = [count(trucks, "truck") if trucks else "" for trucks in points["trucks"]]
        marks = {"text": labels, "textposition": "top right", "marker": {"size": 9, "symbol": number}}
        traces.append(
            trace | marks | {"mode": "lines+markers+text", "error_y": _whiskers(points), "cliponaxis": False}
        )
    show_chart("staffing", traces, "Truck-hours a day", _LOST, 360, hovermode="closest")
    say(
        f"The shift was the best of {len(found.starts)} on the last days before the test days, and is judged here on "
        "the test days. Whiskers are 95% intervals."
        + " Trucks of the usual kind, with no breaks, stand in for your roster."
        * bool(trial.settings.crew),
        "note",
    )
    with st.container(horizontal=True):
        chosen = trial.settings.shift == found.shift or not unless_rostered({"shift"})
        st.button(
            f"Use the shift {hours(found.shift)}",
            on_click=state.change,
            kwargs={"shift": found.shift},
            disabled=chosen,
        )
        download_table("truck_hours", curve)
