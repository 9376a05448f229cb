"""The settings, on every page."""

import streamlit as st

from dockplan.core.demand.calendar import holiday_countries
from dockplan.core.planning import Case
from dockplan.ui.session import state
from dockplan.ui.widgets.controls import choice, control, day


def show_sidebar(case: Case) -> None:
    st.header("Dockplan", anchor=False)
    _controls("model", "kappa", "vehicle_capacity", "scenarios", "fleet")
    control("exact_fleet", disabled=case.settings.fleet is None)
    with st.expander("Days and hours"):
        _history(case)
    with st.expander("Trucks and costs"):
        _controls("trucks", "depot", "min_bikes", "delivery_cost", "rebalancing_cost", "distance_unit")
    with st.expander("Scenarios and solver"):
        _controls("sampling", "seed", "smoothing", "running_days", "upgrade", "solver", "time_limit", "gap")
    st.button("Reset settings", on_click=state.reset_settings, type="tertiary", icon=":material/restart_alt:")


def _controls(*names: str) -> None:
    for name in names:
        control(name)


def _history(case: Case) -> None:
    first, last = case.trip_span
    day("date_from", first)
    day("date_to", last)
    _controls("months", "days")
    countries = {code: code for code in filter(None, [*holiday_countries(), case.settings.holidays])}
    choice("holidays", {None: "No", **countries})
    _controls("window", "half_life")
