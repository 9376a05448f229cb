"""The settings, on every page. Those of the trucks' day and night are on the Day and Dispatch pages."""

from collections.abc import Callable

import streamlit as st

from core.planning import Case
from core.settings.kinds import KINDS
from ui.session import state
from ui.widgets.controls import control, day
from ui.widgets.holidays import pick_holidays

_COSTS = ("depot", "min_bikes", "delivery_cost", "rebalancing_cost", "distance_unit")
_SOLVING = ("sampling", "seed", "smoothing", "running_days", "upgrade", "solver", "time_limit", "gap")


def show_sidebar(case: Case, paper: bool) -> None:
    """`case` holds the settings as the planner gave them. `paper` is for the paper's own pages."""
    whole_days = KINDS[case.settings.model].whole_day and not paper
    _controls("fleet", "trucks")
    control("days")
    control("model")
    if not (whole_days and KINDS[case.settings.model].whole_fleet):
        control("exact_fleet", disabled=case.settings.fleet is None)
    st.subheader("The paper's model", anchor=False)
    _controls("kappa", "vehicle_capacity", "scenarios")
    _fold("Days and hours", lambda: _history(case))
    _fold("Depot and costs", lambda: _controls(*_COSTS))
    _fold("Scenarios and solver", lambda: _controls(*_SOLVING))
    st.button("Reset settings", on_click=state.reset_settings, type="tertiary", icon=":material/restart_alt:")


def _fold(label: str, show: Callable[[], None]) -> None:
    """Closed ones are left out, since every widget adds to the time of every move."""
    if (place := st.expander(label, key=f"sidebar-{label}", on_change="rerun")).open:
        with place:
            show()


def _controls(*names: str) -> None:
    for name in names:
        control(name)


def _history(case: Case) -> None:
    first, last = case.trip_span
    _controls("day_window", "window")
    day("date_from", first)
    day("date_to", last)
    control("months")
    pick_holidays(case.settings.holidays)
    control("half_life")
